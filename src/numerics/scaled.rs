//! Products that neither overflow nor underflow.

use std::ops::{Div, Mul};

/// The number `mantissa · 2^exponent`.
#[derive(Clone, Copy, Debug)]
pub struct Scaled {
    mantissa: f64,
    exponent: i64,
}

const EXPONENT_BITS: u64 = 0x7ff << 52;

impl Scaled {
    pub const ONE: Scaled = Scaled { mantissa: 1.0, exponent: 0 };

    #[inline(always)]
    pub fn new(value: f64, exponent: i64) -> Scaled {
        if !value.is_normal() {
            return Scaled { mantissa: value, exponent };
        }
        let bits = value.to_bits();
        Scaled {
            mantissa: f64::from_bits(bits & !EXPONENT_BITS | 1f64.to_bits()),
            exponent: exponent + ((bits & EXPONENT_BITS) >> 52) as i64 - 1023,
        }
    }

    pub fn product(factors: impl IntoIterator<Item = f64>) -> Scaled {
        factors.into_iter().fold(Scaled::ONE, |product, factor| product * factor)
    }

    pub fn sqrt(self) -> Scaled {
        let odd = (self.exponent & 1) as f64;
        Scaled::new((self.mantissa * (1.0 + odd)).sqrt(), self.exponent >> 1)
    }

    /// The nearest double: zero or infinite outside its range.
    pub fn value(self) -> f64 {
        let power_of_two = |n: i64| f64::from_bits(((n + 1023) as u64) << 52);
        let exponent = self.exponent.clamp(-2000, 2000);
        self.mantissa * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }
}

impl Mul<f64> for Scaled {
    type Output = Scaled;
    #[inline(always)]
    fn mul(self, factor: f64) -> Scaled {
        Scaled::new(self.mantissa * factor, self.exponent)
    }
}

impl Mul for Scaled {
    type Output = Scaled;
    #[inline(always)]
    fn mul(self, other: Scaled) -> Scaled {
        Scaled::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Scaled {
    type Output = Scaled;
    #[inline(always)]
    fn div(self, other: Scaled) -> Scaled {
        Scaled::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}
