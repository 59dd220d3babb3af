//! The smooth sum φ(x) = Σ_m log(1 + i(x − μ_m)/c) over the particles of a state, as a series.
//!
//! Im φ/π is the phase in the Bethe equations. Particles in the [`Interval`] enter through their
//! moments, and each one outside through a series that is known in closed form. See
//! docs/kernel.md, "The steps".

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use num_complex::Complex64;

use super::interval::{Interval, most_outliers};
use super::settings::INTERVAL;
use crate::models::lieb_liniger::roots::{Roots, kernel};
use crate::numerics::lanes::{Isa, dispatch, starts};
use crate::numerics::{Matrix, chebyshev, dot};

/// A particle outside the interval, and the sum over all other particles at its place.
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
pub struct PhaseSeries {
    /// Every rapidity, from the centre of the interval.
    pub offsets: Vec<f64>,
    /// The particles in the interval.
    pub inside: Range<usize>,
    /// Their coordinates t, from −1 to 1.
    pub points: Vec<f64>,
    pub outliers: Vec<Outlier>,
    /// The series of Im φ/π.
    pub phase: Vec<f64>,
    /// The series of 2 Re φ; whole only after [`PhaseSeries::expand_to`].
    pub log_modulus: Vec<f64>,
    /// Σ_{j<k} log(1 + (μ_j − μ_k)²/c²), likewise.
    pub log_pairs: f64,
    moments: Vec<f64>,
    lanes: Matrix,
}

impl PhaseSeries {
    /// Expands the phase to `order` terms. Fails if too many particles lie outside the interval.
    pub fn expand(&mut self, interval: &Interval, roots: &Roots, order: usize) -> Option<()> {
        roots.measure_from(interval.centre, &mut self.offsets);
        let below = |edge: f64| self.offsets.partition_point(|&x| x < edge);
        self.inside = below(-interval.half_width)..below(interval.half_width);
        if roots.len() - self.inside.len() > most_outliers(roots.len()) {
            return None;
        }
        let scale = interval.half_width.recip();
        self.points.clear();
        self.points.extend(self.offsets[self.inside.clone()].iter().map(|x| x * scale));
        for series in [&mut self.moments, &mut self.phase, &mut self.log_modulus] {
            series.clear();
            series.resize(order, 0.0);
        }
        chebyshev::moments(&self.points, None, &mut self.moments, &mut self.lanes);
        interval.phase.add_rows(&self.moments, &mut self.phase);
        self.outliers.clear();
        for index in (0..self.inside.start).chain(self.inside.end..roots.len()) {
            let mut outlier = self.add_outlier(interval, index);
            for earlier in &mut self.outliers {
                let gap = roots.gap(index, earlier.index);
                let (phase, slope) = ((gap / interval.c).atan() / PI, kernel(gap, interval.c));
                (outlier.phase, earlier.phase) = (outlier.phase + phase, earlier.phase - phase);
                (outlier.slope, earlier.slope) = (outlier.slope + slope, earlier.slope + slope);
            }
            self.outliers.push(outlier);
        }
        Some(())
    }

    /// Expands the phase and the modulus to full accuracy.
    pub fn expand_fully(&mut self, interval: &Interval, roots: &Roots) -> Option<()> {
        self.expand_to(interval, roots, INTERVAL.full_accuracy)
    }

    /// Expands the phase and the modulus to a relative `accuracy`.
    pub fn expand_to(&mut self, interval: &Interval, roots: &Roots, accuracy: f64) -> Option<()> {
        self.expand(interval, roots, interval.order(accuracy))?;
        let with_outliers = dot(&self.log_modulus, &self.moments);
        interval.log_modulus.add_rows(&self.moments, &mut self.log_modulus);
        // A pair in the interval is counted twice in the second sum, a mixed pair once in each.
        self.log_pairs = (with_outliers + dot(&self.log_modulus, &self.moments)) / 2.0;
        for (count, outlier) in self.outliers.iter().enumerate() {
            for earlier in &self.outliers[..count] {
                self.log_pairs +=
                    (roots.gap(outlier.index, earlier.index) / interval.c).powi(2).ln_1p();
            }
        }
        Some(())
    }

    /// Adds one outlier's term to the series, and returns the sum over the interval at its place.
    ///
    /// With z = (μ − centre + ic)/half_width and ζ = z + √(z² − 1), that term is
    /// log(−iζ half_width/2c) − 2 Σ_n T_n(t)/(n ζⁿ).
    fn add_outlier(&mut self, interval: &Interval, index: usize) -> Outlier {
        let z = Complex64::new(self.offsets[index], interval.c) / interval.half_width;
        let root = upper_root(z * z - 1.0);
        let zeta = z + root;
        let constant = (-zeta.re / zeta.im).atan() / PI;
        self.phase[0] += constant;
        self.log_modulus[0] += (zeta.norm_sqr() / (2.0 * z.im).powi(2)).ln();

        let ratio = zeta.inv();
        let (square, negligible) = (ratio * ratio, INTERVAL.negligible_term * ratio.im.abs());
        let (first, stride) = ([1.0.into(), ratio, square, square * ratio], square * square);
        let (phase, resolvent) = dispatch!(|isa| {
            // The powers ζ⁻ⁿ of four consecutive n.
            let (mut re, mut im) = (isa.lanes(first.map(|z| z.re)), isa.lanes(first.map(|z| z.im)));
            let [mut phase, mut sum_re, mut sum_im] = [isa.splat(0.0); 3];
            for n in starts(self.moments.len()) {
                let moments = isa.load(&self.moments, n, 0.0);
                let factors = isa.load(&interval.outlier_factors, n, 0.0);
                im.mul_add(factors, isa.load(&self.phase, n, 0.0)).store(&mut self.phase, n);
                let modulus = isa.load(&self.log_modulus, n, 0.0);
                re.mul_add(factors * TAU, modulus).store(&mut self.log_modulus, n);
                phase = (im * factors).mul_add(moments, phase);
                (sum_re, sum_im) = (re.mul_add(moments, sum_re), im.mul_add(moments, sum_im));
                (re, im) = (re * stride.re - im * stride.im, im * stride.re + re * stride.im);
                if re.values[0].abs() + im.values[0].abs() < negligible {
                    break;
                }
            }
            let resolvent = Complex64::new(sum_re.sum() - self.moments[0] / 2.0, sum_im.sum());
            (phase.sum() + constant * self.moments[0], resolvent)
        });
        let slope = -2.0 / (PI * interval.half_width) * (resolvent / root).im;
        Outlier { index, phase: -phase, slope }
    }
}

/// The square root in the upper half plane, with both of its factors to full relative accuracy.
fn upper_root(square: Complex64) -> Complex64 {
    let larger = ((square.norm_sqr().sqrt() + square.re.abs()) / 2.0).sqrt();
    let smaller = square.im / (2.0 * larger);
    if square.re < 0.0 {
        Complex64::new(smaller, larger)
    } else {
        Complex64::new(larger.copysign(square.im), smaller.abs())
    }
}
