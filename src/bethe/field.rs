//! The smooth sum φ(x) = Σ_m log(1 + i(x − μ_m)/c) over the particles of a state, as a series.
//!
//! Im φ/π is the phase in the Bethe equations. Particles in the [`Sea`] enter through their
//! moments, and each one outside through a series that is known in closed form.

use std::f64::consts::PI;
use std::ops::Range;

use pulp::num_complex::Complex64;

use super::roots::{Roots, kernel};
use super::sea::{FULL_ACCURACY, Sea, most_outliers};
use crate::numerics::{Matrix, chebyshev, dot};

/// A particle outside the sea, and the sum over all other particles at its place.
#[derive(Clone, Copy, Debug)]
pub struct Outlier {
    pub index: usize,
    /// Im φ/π.
    pub phase: f64,
    /// Its derivative, Σ K.
    pub slope: f64,
}

/// φ for one state. It keeps its memory from one state to the next.
#[derive(Debug, Default)]
pub struct Field {
    /// Every rapidity, from the centre of the sea.
    pub offsets: Vec<f64>,
    /// The particles in the sea.
    pub inside: Range<usize>,
    /// Their coordinates t, from −1 to 1.
    pub points: Vec<f64>,
    pub outliers: Vec<Outlier>,
    /// The series of Im φ/π.
    pub phase: Vec<f64>,
    /// The series of 2 Re φ; whole only after [`Field::expand_fully`].
    pub log_modulus: Vec<f64>,
    /// Σ_{j<k} log(1 + (μ_j − μ_k)²/c²), likewise.
    pub log_pairs: f64,
    moments: Vec<f64>,
    lanes: Matrix,
}

impl Field {
    /// Expands the phase to `order` terms. Fails if too many particles lie outside the sea.
    pub fn expand(&mut self, sea: &Sea, roots: &Roots, order: usize) -> Option<()> {
        roots.measure_from(sea.centre, &mut self.offsets);
        let below = |edge: f64| self.offsets.partition_point(|&x| x < edge);
        self.inside = below(-sea.half_width)..below(sea.half_width);
        if roots.len() - self.inside.len() > most_outliers(roots.len()) {
            return None;
        }
        let scale = sea.half_width.recip();
        self.points.clear();
        self.points.extend(self.offsets[self.inside.clone()].iter().map(|x| x * scale));
        for series in [&mut self.moments, &mut self.phase, &mut self.log_modulus] {
            series.clear();
            series.resize(order, 0.0);
        }
        chebyshev::moments(&self.points, None, &mut self.moments, &mut self.lanes);
        sea.phase.add_rows(&self.moments, &mut self.phase);
        self.outliers.clear();
        for index in (0..self.inside.start).chain(self.inside.end..roots.len()) {
            let mut outlier = self.add_outlier(sea, index);
            for earlier in &mut self.outliers {
                let gap = roots.gap(index, earlier.index);
                let (phase, slope) = ((gap / sea.c).atan() / PI, kernel(gap, sea.c));
                (outlier.phase, earlier.phase) = (outlier.phase + phase, earlier.phase - phase);
                (outlier.slope, earlier.slope) = (outlier.slope + slope, earlier.slope + slope);
            }
            self.outliers.push(outlier);
        }
        Some(())
    }

    /// Expands the phase and the modulus to full accuracy.
    pub fn expand_fully(&mut self, sea: &Sea, roots: &Roots) -> Option<()> {
        self.expand(sea, roots, sea.order(FULL_ACCURACY))?;
        let with_outliers = dot(&self.log_modulus, &self.moments);
        sea.log_modulus.add_rows(&self.moments, &mut self.log_modulus);
        // A pair in the sea is counted twice in the second sum, a mixed pair once in each.
        self.log_pairs = (with_outliers + dot(&self.log_modulus, &self.moments)) / 2.0;
        for (count, outlier) in self.outliers.iter().enumerate() {
            for earlier in &self.outliers[..count] {
                self.log_pairs += (roots.gap(outlier.index, earlier.index) / sea.c).powi(2).ln_1p();
            }
        }
        Some(())
    }

    /// Adds one outlier's term to the series, and returns the sum over the sea at its place.
    ///
    /// With z = (μ − centre + ic)/half_width and ζ = z + √(z² − 1), that term is
    /// log(−iζ half_width/2c) − 2 Σ_n T_n(t)/(n ζⁿ).
    fn add_outlier(&mut self, sea: &Sea, index: usize) -> Outlier {
        let z = Complex64::new(self.offsets[index], sea.c) / sea.half_width;
        let root = upper_root(z * z - 1.0);
        let zeta = z + root;
        let constant = (-zeta.re / zeta.im).atan() / PI;
        self.phase[0] += constant;
        self.log_modulus[0] += (zeta.norm_sqr() / (2.0 * z.im).powi(2)).ln();

        let ratio = zeta.inv();
        let negligible = 1e-20 * ratio.im.abs();
        let mut power = ratio;
        let mut phase = constant * self.moments[0];
        let mut resolvent = Complex64::from(self.moments[0] / 2.0);
        let terms = self.moments.iter().zip(&mut self.phase).zip(&mut self.log_modulus);
        for (n, ((&moment, phase_term), modulus_term)) in (1i32..).zip(terms.skip(1)) {
            let term = power * (-2.0 / (PI * f64::from(n)));
            *phase_term += term.im;
            *modulus_term += 2.0 * PI * term.re;
            phase += term.im * moment;
            resolvent += power * moment;
            power *= ratio;
            if power.re.abs() + power.im.abs() < negligible {
                break;
            }
        }
        let slope = -2.0 / (PI * sea.half_width) * (resolvent / root).im;
        Outlier { index, phase: -phase, slope }
    }
}

/// The square root in the upper half plane, with both of its parts to full relative accuracy.
fn upper_root(square: Complex64) -> Complex64 {
    let larger = ((square.norm_sqr().sqrt() + square.re.abs()) / 2.0).sqrt();
    let smaller = square.im / (2.0 * larger);
    if square.re < 0.0 {
        Complex64::new(smaller, larger)
    } else {
        Complex64::new(larger.copysign(square.im), smaller.abs())
    }
}
