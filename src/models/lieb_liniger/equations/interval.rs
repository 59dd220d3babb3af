//! An interval that holds most rapidities, with the Chebyshev tables of the interaction on it.
//!
//! log(1 + i(x − y)/c) is analytic within c of the real axis. So the number of terms that a sum
//! over particles needs is set by (width of the interval)/c, and not by the number of particles.

use std::f64::consts::PI;
use std::sync::OnceLock;

use crate::models::lieb_liniger::roots::{Roots, precise_kernel};
use crate::numerics::chebyshev::Grid;
use crate::numerics::{DoubleDouble, LowRank, Matrix};

/// The relative accuracy of the longest series.
pub const FULL_ACCURACY: f64 = 1e-13;
/// The relative accuracy of the finest quadrature is ten to the minus this.
const FINEST_DIGITS: usize = 9;
/// A particle outside the interval costs about as much time as this many more terms.
const TERMS_PER_OUTLIER: f64 = 1.0;
/// The half width is this share of the rapidities' span, and so many mean gaps more. A margin
/// costs terms, and saves the outliers of bras that are a little wider than the ket.
const HALF_WIDTH_SHARE: f64 = 0.52;
const MARGIN_GAPS: f64 = 2.0;
/// Places in the interval are plain doubles: beyond this half width, and so much more for each
/// particle, small gaps would lose digits.
const WIDEST: f64 = 1e4;
const WIDEST_PER_PARTICLE: f64 = 100.0;
/// The low-rank kernel may leave this many times the accuracy asked of it, as its errors average
/// out; more at the finest, where the determinant also takes in the trace of what is left.
const RANK_MARGIN: f64 = 10.0;
const FINEST_RANK_MARGIN: f64 = 50.0;
/// Each outlier adds a dense row. Beyond so many, and one in so many particles, pairs are faster.
const MOST_OUTLIERS: usize = 64;
const PARTICLES_PER_OUTLIER: usize = 16;

/// The interval `centre` ± `half_width`, on which x = centre + half_width · t.
#[derive(Debug)]
pub struct Interval {
    pub c: f64,
    pub centre: f64,
    pub half_width: f64,
    particles: usize,
    /// atan((x − y)/c)/π: turns the moments of the y into a series in x.
    pub phase: Matrix,
    /// log(1 + (x − y)²/c²), likewise.
    pub log_modulus: Matrix,
    /// −2/(πn), or zero for n = 0: the factors in the series of a particle outside.
    pub outlier_factors: Vec<f64>,
    quadratures: [OnceLock<Quadrature>; FINEST_DIGITS],
}

/// Chebyshev nodes that stand in for the particles of the interval, and K ≈ Wᵀ W on those nodes.
#[derive(Debug)]
pub struct Quadrature {
    pub grid: Grid,
    pub kernel: LowRank,
    /// The `bound` of [`LowRank::couples`] at this accuracy.
    pub coupling_bound: f64,
}

/// The terms of a series that reaches a relative `accuracy`.
fn terms(half_width: f64, c: f64, accuracy: f64) -> f64 {
    2.0 - accuracy.ln() / (c / half_width).asinh()
}

impl Interval {
    /// The interval that makes states like this one cheapest, unless even that needs series of
    /// more than `most_terms`.
    pub fn around(roots: &Roots, c: f64, most_terms: usize) -> Option<Interval> {
        let n = roots.len();
        let with_margin = |first: usize, last: usize| {
            roots.gap(last, first) * (HALF_WIDTH_SHARE + MARGIN_GAPS / (last - first) as f64)
        };
        let narrowest = |outliers: usize| {
            let span = n - 1 - outliers;
            let width = |first: &usize| roots.gap(first + span, *first);
            let first = (0..=outliers).min_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
            let half_width = with_margin(first, first + span);
            let too_wide = half_width > WIDEST + WIDEST_PER_PARTICLE * n as f64;
            let cost = if too_wide { f64::INFINITY } else { terms(half_width, c, FULL_ACCURACY) };
            (cost + TERMS_PER_OUTLIER * outliers as f64, first, first + span)
        };
        let candidates = (0..most_outliers(n) / 2).map(narrowest);
        let (cost, first, last) = candidates.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (cost <= most_terms as f64).then(|| {
            let centre = (roots.value(first) + roots.value(last)) / 2.0;
            Interval::new(c, centre, with_margin(first, last), n)
        })
    }

    fn new(c: f64, centre: f64, half_width: f64, particles: usize) -> Interval {
        let grid = Grid::new(terms(half_width, c, FULL_ACCURACY) as usize + 1);
        let scale = half_width / c;
        Interval {
            c,
            centre,
            half_width,
            particles,
            phase: grid.expand(|y, x| ((x - y) * scale).atan() / PI),
            log_modulus: grid.expand(|y, x| ((x - y) * scale).powi(2).ln_1p()),
            outlier_factors: (0..grid.nodes.len())
                .map(|n| if n == 0 { 0.0 } else { -2.0 / (PI * n as f64) })
                .collect(),
            quadratures: Default::default(),
        }
    }

    /// The terms of a series that reaches a relative `accuracy`.
    pub fn order(&self, accuracy: f64) -> usize {
        let order = terms(self.half_width, self.c, accuracy.min(1.0)) as usize;
        order.saturating_add(1).min(self.phase.rows())
    }

    /// The coarsest quadrature that gives the Gaudin matrix to a relative `accuracy`.
    pub fn quadrature(&self, accuracy: f64) -> &Quadrature {
        let digits = ((0.5 - accuracy.log10()) as usize).clamp(1, FINEST_DIGITS);
        self.quadratures[digits - 1].get_or_init(|| {
            // The Gaudin matrix has eigenvalues from 1 up to about this.
            let stiffness = 1.0 + self.particles as f64 / (PI * self.half_width.hypot(self.c));
            let accuracy = 0.1f64.powi(digits as i32) / stiffness;
            let grid = Grid::new(self.order(accuracy));
            let entry = |i: usize, k: usize| {
                let gap = DoubleDouble::sum(grid.nodes[i], -grid.nodes[k]);
                precise_kernel(gap * self.half_width.into(), self.c)
            };
            let margin = if digits == FINEST_DIGITS { FINEST_RANK_MARGIN } else { RANK_MARGIN };
            let negligible = margin * accuracy * stiffness / self.particles as f64;
            let kernel = LowRank::new(grid.nodes.len(), entry, |_, left| left < negligible);
            Quadrature { grid, kernel, coupling_bound: negligible / margin / self.particles as f64 }
        })
    }
}

/// With more particles outside the interval than this, a state is better solved without it.
pub fn most_outliers(particles: usize) -> usize {
    (particles / 2).min(MOST_OUTLIERS + particles / PARTICLES_PER_OUTLIER)
}
