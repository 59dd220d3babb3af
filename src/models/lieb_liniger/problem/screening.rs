//! When a second estimate repays its time. See docs/algorithms.md, "Weak coupling".

use crate::lattice::runs;
use crate::models::lieb_liniger::FormFactors;
use crate::models::lieb_liniger::prefactor::Prefactor;
use crate::search::Screening;

/// Up to so many particles, the Cauchy estimates fail where the counting function is steeper than
/// the first slope (c/density under 3). With more, it takes the second (c/density under 1.3), and a
/// state so cold that it has few runs of neighbours: a hot one's weight is spread over states that
/// they rank well.
const FEW: usize = 32;
const SLOPE_OF_FEW: f64 = 1.55;
const SLOPE_OF_MANY: f64 = 2.0;
const MOST_RUNS: usize = 4;
/// Even then they fail only in the far tail, which begins after about N² over this many states.
const PAIRS_PER_STATE: usize = 8;
/// The depth is the least, plus the second number over N, up to the most. With less the order is
/// over a tenth off the best, and more costs time for nothing.
const LEAST_DEPTH: f64 = 1.5;
const DEPTH_OF_ONE: f64 = 40.0;
const MOST_DEPTH: f64 = 4.0;
/// Larger amplitudes than so much for each particle come from chance near misses of a y_k and a
/// site. Among nearly free bosons, below the coupling, all do that exceed the least range.
const RANGE_PER_PARTICLE: f32 = 0.45;
const LEAST_RANGE: f32 = 3.0;
const FREE_COUPLING: f64 = 0.1;

/// How a scan that has evaluated so many `states` is to screen its candidates, if at all.
pub fn of(elements: &FormFactors, states: usize) -> Option<Screening> {
    let (sites, slope) = (elements.ket().sites(), elements.counting().mean_slope);
    let (n, runs) = (sites.len(), runs(sites).count());
    let is_weak = if n <= FEW {
        slope > SLOPE_OF_FEW
    } else {
        slope > SLOPE_OF_MANY && runs <= MOST_RUNS && states >= n * n / PAIRS_PER_STATE
    };
    let has_estimate = elements.local_operator().prefactor != Prefactor::G3;
    let is_free = elements.ket().gas().coupling() < FREE_COUPLING;
    let range = if is_free { 0.0 } else { RANGE_PER_PARTICLE * n as f32 };
    (is_weak && has_estimate).then_some(Screening {
        depth: (LEAST_DEPTH + DEPTH_OF_ONE / n as f64).min(MOST_DEPTH),
        range: range.max(LEAST_RANGE),
    })
}
