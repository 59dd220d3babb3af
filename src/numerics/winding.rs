//! The argument of a long product of complex factors, in each lane.

use std::f64::consts::PI;

use super::elementary::atan_of_ratio;
use super::lanes::{Isa, Lanes};

/// A product whose half turns are counted on the way. Without that `COUNT`, its argument is known
/// only up to multiples of π.
#[derive(Clone, Copy)]
pub struct Winding<I, const COUNT: bool> {
    pub re: Lanes<I>,
    pub im: Lanes<I>,
    /// The power of two that has been taken out.
    pub exponent: Lanes<I>,
    side: Lanes<I>,
    quarter_turns: Lanes<I>,
}

impl<I: Isa, const COUNT: bool> Winding<I, COUNT> {
    #[inline(always)]
    pub fn one(isa: I) -> Self {
        let (zero, one) = (isa.splat(0.0), isa.splat(1.0));
        Winding { re: one, im: zero, exponent: zero, side: one, quarter_turns: zero }
    }

    /// Multiplies by 1 + it.
    #[inline(always)]
    pub fn turn(&mut self, t: Lanes<I>) {
        self.set(t.neg_mul_add(self.im, self.re), t.mul_add(self.re, self.im));
    }

    /// Multiplies by x + iy. To be counted, x must be positive.
    #[inline(always)]
    pub fn times(&mut self, x: Lanes<I>, y: Lanes<I>) {
        self.set(self.re.mul_sub(x, self.im * y), self.im.mul_add(x, self.re * y));
    }

    #[inline(always)]
    fn set(&mut self, re: Lanes<I>, im: Lanes<I>) {
        (self.re, self.im) = (re, im);
        if COUNT {
            self.quarter_turns = (self.side - re.signum()).mul_add(im.signum(), self.quarter_turns);
            self.side = re.signum();
        }
    }

    #[inline(always)]
    pub fn normalise(&mut self) {
        let excess = self.re.abs().max(self.im.abs()).exponent();
        let shrink = (excess.isa.splat(0.0) - excess).exp2();
        (self.re, self.im) = (self.re * shrink, self.im * shrink);
        self.exponent = self.exponent + excess;
    }

    /// The argument over π: the whole half turns that were counted, and the rest.
    #[inline(always)]
    pub fn half_turns(self) -> (Lanes<I>, Lanes<I>) {
        (self.quarter_turns * 0.5, atan_of_ratio(self.im, self.re) * PI.recip())
    }
}
