//! The Bethe equations summed pair by pair, with a dense Gaudin matrix: for few particles, or
//! for rapidities that spread over many times c.

use std::f64::consts::PI;

use super::Accuracy;
use crate::bethe::roots::{Roots, kernel};
use crate::numerics::lanes::{Isa, WIDTH, dispatch, starts};
use crate::numerics::{PositiveDefinite, Scaled, dot, elementary};

/// Up to this many particles, factorising G is faster than iterating with it.
const FEW: usize = 48;
/// Factors 1 + it between normalisations, for |t| up to 1e18.
const RUN: usize = 16;

#[derive(Debug, Default)]
pub struct Pairwise {
    gaudin: PositiveDefinite,
    inverse_diagonal: Vec<f64>,
    residual: Vec<f64>,
    direction: Vec<f64>,
    image: Vec<f64>,
}

impl Pairwise {
    /// The Newton step.
    pub fn step(&mut self, roots: &Roots, c: f64, accuracy: Accuracy, step: &mut Vec<f64>) {
        if accuracy.reuse {
            self.linearise::<true, false>(roots, c);
        } else {
            self.linearise::<true, true>(roots, c);
        }
        if roots.len() > FEW {
            return self.conjugate_gradients(accuracy.gaudin, step);
        }
        if !accuracy.reuse {
            self.gaudin.factorise();
        }
        step.copy_from_slice(&self.residual);
        self.gaudin.solve(step);
    }

    pub fn factorise(&mut self, roots: &Roots, c: f64) -> Scaled {
        self.linearise::<false, true>(roots, c);
        self.gaudin.factorise()
    }

    pub fn divide(&self, vector: &mut Vec<f64>) {
        self.gaudin.solve(vector);
    }

    /// Fills in the residual of the Bethe equations, or G, or both.
    ///
    /// Σ_k atan t_k is the argument of Π_k (1 + i t_k), whose half turns are counted on the way.
    fn linearise<const RESIDUAL: bool, const GAUDIN: bool>(&mut self, roots: &Roots, c: f64) {
        let n = roots.len();
        let matrix = &mut self.gaudin.matrix;
        if GAUDIN {
            matrix.reset_square(n);
        }
        self.inverse_diagonal.resize(n, 0.0);
        self.residual.resize(n, 0.0);
        let (inverse_diagonal, residual) = (&mut self.inverse_diagonal[..], &mut self.residual[..]);
        dispatch!(|isa| {
            let (zero, one, stride) = (isa.splat(0.0), isa.splat(1.0), matrix.stride());
            let (entries, scale) = (matrix.vectors_mut(), c.recip());
            for j in starts(n) {
                let numbers = isa.load(&roots.numbers, j, 0.0);
                let shifts = isa.load(&roots.shifts, j, 0.0);
                let peak = isa.first(n - j) * -kernel(0.0, c);
                let (mut re, mut im, mut side, mut quarter_turns) = (one, zero, one, zero);
                let mut slope = one;
                for (k, (&number, &shift)) in roots.numbers.iter().zip(&roots.shifts).enumerate() {
                    let t = ((numbers - number) + (shifts - shift)) * scale;
                    if GAUDIN {
                        let entry = t.abs().if_greater(zero, peak / t.mul_add(t, one), zero);
                        entries[k * stride + j / WIDTH] = entry.values;
                        slope = slope - entry;
                    }
                    if RESIDUAL {
                        (re, im) = (t.neg_mul_add(im, re), t.mul_add(re, im));
                        quarter_turns = (side - re.signum()).mul_add(im.signum(), quarter_turns);
                        side = re.signum();
                        if k % RUN == RUN - 1 {
                            let shrink = (zero - re.abs().max(im.abs()).exponent()).exp2();
                            (re, im) = (re * shrink, im * shrink);
                        }
                    }
                }
                if GAUDIN {
                    (one / slope).store(inverse_diagonal, j);
                    for (lane, k) in (j..n.min(j + WIDTH)).enumerate() {
                        entries[k * stride + j / WIDTH][lane] = slope.values[lane];
                    }
                }
                if RESIDUAL {
                    let rest = elementary::atan_of_ratio(im, re) * PI.recip();
                    (quarter_turns.mul_add(isa.splat(0.5), shifts) + rest).store(residual, j);
                }
            }
        })
    }

    /// Solves G step = residual, with the diagonal as the preconditioner.
    fn conjugate_gradients(&mut self, accuracy: f64, step: &mut [f64]) {
        let Pairwise { gaudin, inverse_diagonal, residual, direction, image } = self;
        let n = step.len();
        step.fill(0.0);
        direction.clear();
        direction.resize(n, 0.0);
        image.resize(n, 0.0);
        // The eigenvalues of G lie between one and about its largest diagonal entry.
        let softness = inverse_diagonal.iter().fold(1.0, |least: f64, &inverse| least.min(inverse));
        let (mut previous, mut enough) = (1.0, None);
        for _ in 0..2 * n {
            image
                .iter_mut()
                .zip(residual.iter().zip(&*inverse_diagonal))
                .for_each(|(z, (r, d))| *z = r * d);
            let norm = dot(residual, image);
            if norm <= *enough.get_or_insert(norm * accuracy * accuracy * softness) {
                break;
            }
            let memory = norm / previous;
            direction.iter_mut().zip(&*image).for_each(|(p, z)| *p = z + memory * *p);
            gaudin.matrix.multiply(direction, image);
            let length = norm / dot(direction, image);
            step.iter_mut().zip(&*direction).for_each(|(x, p)| *x += length * p);
            residual.iter_mut().zip(&*image).for_each(|(r, q)| *r -= length * q);
            previous = norm;
        }
    }
}
