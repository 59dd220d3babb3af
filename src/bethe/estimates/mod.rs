//! Predicting form factors without evaluating them.
//!
//! Under the counting function of a bra J, the ket's rapidities sit at positions y_k, which the
//! backflow gives to first order. The form factor then behaves like det[1/(J_j − y_k)]. With
//!
//! ```text
//! u(x) = Π_j |x − J_j| / Π_k |x − y_k|              on an empty site x
//! v(a) = Π_k |a − y_k| / Π_{j: J_j ≠ a} |a − J_j|   on an occupied site a
//! ```
//!
//! moving a → x = a + δ and b → z = b − δ multiplies it by v(a) u(x) v(b) u(z) |1/δ² − 1/(z − a)²|.
//! Estimates only choose what to evaluate: no result holds one.

mod kernels;
mod landscape;

pub use kernels::vectorized;
pub use landscape::{Landscape, PairMove};

use super::{FormFactors, Gas, Operator};
use crate::lattice::{QuantumNumber, Seed, Site};
use kernels::BLOCK;

/// The least distance of a y_k from a site, so that no estimate vanishes.
const CLEARANCE: f64 = 2e-3;
/// Points on either side of the core, between which the far field is interpolated.
const FAR_POINTS: usize = BLOCK / 2;

/// What the estimates of all bras of one ket share.
///
/// Each y_k is written as a site, its *anchor* A_k, plus a shift F_k. Then u is a short product
/// over the bra's particles and holes, divided by the *dressing* Π_k (1 − F_k/(x − A_k)).
#[derive(Debug)]
pub struct Estimator {
    anchors: Vec<Site>,
    /// The shifts in the seed: zero unless the operator changes the particle number.
    seed_shifts: Vec<f64>,
    /// The site that the seed has beyond the anchors (Ψ†), or the anchor that it lacks (Ψ).
    extra_particle: Option<Site>,
    extra_hole: Option<Site>,
    /// The dressing is computed on `core_len` sites from `core_first` and interpolated outside.
    core_first: Site,
    core_len: usize,
    margin: i32,
    /// The anchors in the core. A stray one far from the rest is left undressed.
    dressed: std::ops::Range<usize>,
    /// 1/d for d from −`core_len` up, with 0 at d = 0.
    inverses: Vec<f32>,
    /// For each dressed anchor, its inverse distance to each far point.
    far_inverses: Vec<f32>,
    /// Particles are moved by fewer sites than this.
    reach: i32,
    /// u and v are kept within this factor of 1.
    range: f32,
}

impl Estimator {
    /// `seed` must be [`bra_seed`] of the same operator and ket.
    pub fn new(elements: &FormFactors, seed: &Seed) -> Estimator {
        let ket = elements.ket().sites();
        let (n, m, middle) = (ket.len(), seed.sites().len(), ket.len() / 2);
        let mut anchors = seed.sites().to_vec();
        let extra_particle = (m > n).then(|| anchors.remove(middle));
        let extra_hole = (m < n).then(|| half_step(ket[middle], n, -1));
        anchors.splice(middle..middle, extra_hole);

        let offsets = ket.iter().zip(&anchors).map(|(&k, &a)| position(k, n) - position(a, m));
        let mut seed_shifts: Vec<f64> = offsets.collect();
        if m != n {
            for (state, sign) in [(seed.sites(), 1.0), (ket, -1.0)] {
                for &site in state {
                    let place = position(site, state.len());
                    elements.backflow().add_shift(place, sign, &mut seed_shifts);
                }
            }
        }

        let near = |site: &Site| (*site - anchors[middle]).unsigned_abs() as usize <= 32 * n + 512;
        let dressed = anchors.iter().position(near).unwrap_or(0)
            ..anchors.iter().rposition(near).unwrap_or(0) + 1;
        let (low, high) = (anchors[dressed.start], anchors[dressed.end - 1]);
        let width = (high - low) as usize + 1;
        let core_len = (width + 2 * (width / 12).max(6)).next_multiple_of(BLOCK);
        let margin = ((core_len - width) / 2) as i32;
        let core_first = low + -margin;
        let inverse = |d: i32| if d == 0 { 0.0 } else { 1.0 / d as f32 };
        let far_inverse = |anchor: Site, point: usize| {
            // Far point j of a side is where margin/(margin + distance from the core) = (j + 1)/16.
            let beyond =
                margin as f32 * (FAR_POINTS as f32 / (point % FAR_POINTS + 1) as f32 - 1.0);
            let from_first =
                if point < FAR_POINTS { -beyond } else { (core_len - 1) as f32 + beyond };
            1.0 / (from_first - (anchor - core_first) as f32)
        };
        Estimator {
            inverses: (-(core_len as i32)..core_len as i32).map(inverse).collect(),
            far_inverses: anchors[dressed.clone()]
                .iter()
                .flat_map(|&anchor| (0..BLOCK).map(move |point| far_inverse(anchor, point)))
                .collect(),
            reach: width.max(BLOCK).next_multiple_of(BLOCK / 2) as i32,
            range: trusted_range(elements.ket().gas()),
            anchors,
            seed_shifts,
            extra_particle,
            extra_hole,
            core_first,
            core_len,
            margin,
            dressed,
        }
    }
}

/// Among nearly free bosons the shifts are whole sites, and u and v swing over many decades that
/// the form factors do not follow. Elsewhere the limit only keeps their sums finite and positive.
fn trusted_range(gas: Gas) -> f32 {
    if gas.is_nearly_free() { 8.0 + 40.0 * gas.coupling() as f32 } else { 1e12 }
}

/// The quantum number of a site in a state of `particles` particles.
pub fn position(site: Site, particles: usize) -> f64 {
    0.5 * site.quantum_number(particles).twice as f64
}

/// The site of the other lattice, half a step to the left (−1) or right (+1).
fn half_step(site: Site, particles: usize, direction: i64) -> Site {
    QuantumNumber { twice: site.quantum_number(particles).twice + direction }.site()
}

/// The ket without particle `removed`, the others closing in on it by half a step.
pub fn without_particle(ket: &[Site], removed: usize) -> Vec<Site> {
    let others = ket.iter().enumerate().filter(|&(j, _)| j != removed);
    others.map(|(j, &site)| half_step(site, ket.len(), if j < removed { 1 } else { -1 })).collect()
}

/// The ket with a particle on `site` of the bra's lattice, the others making way by half a step.
pub fn with_particle(ket: &[Site], site: Site) -> Vec<Site> {
    let n = ket.len();
    let place = ket.partition_point(|&other| half_step(other, n, -1) < site);
    let moved =
        ket.iter().enumerate().map(|(j, &s)| half_step(s, n, if j < place { -1 } else { 1 }));
    let mut bra: Vec<Site> = moved.collect();
    bra.insert(place, site);
    bra
}

/// The bra against which all others are stored, and their pairs counted: the ket itself or,
/// for the field operators, the ket with its middle particle removed or one added beside it.
pub fn bra_seed(operator: Operator, ket: &[Site]) -> Vec<Site> {
    let middle = ket.len() / 2;
    match operator {
        Operator::Annihilate => without_particle(ket, middle),
        Operator::Create => with_particle(ket, half_step(ket[middle], ket.len(), -1)),
        _ => ket.to_vec(),
    }
}
