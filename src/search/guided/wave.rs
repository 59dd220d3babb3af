//! One wave of a guided scan: its size, its threshold, and the candidates that pass it.

use rayon::prelude::*;

use super::predictor::WeightPredictor;
use crate::lattice::{Site, StateSet};
use crate::numerics::nth_largest;
use crate::search::{Change, ElementPredictor, PairModel};

/// How a scan sizes its waves. Larger ones expand each state less often, and keep a worse order.
#[derive(Clone, Copy, Debug)]
pub struct Waves {
    /// A wave aims to add this fraction to the states found, and at least the smallest number.
    growth: f64,
    smallest: usize,
    /// The logarithm of the factor by which the first wave lowers the threshold.
    pub(super) first_descent: f64,
    /// The most that the share of expanded states is raised for few particles.
    pub(super) most_heavy_factor: f64,
    /// Whether the work goes to the pool.
    pub(super) parallel: bool,
    /// Whether candidates get a second estimate, where the model asks for one.
    pub(super) reserve: bool,
}

impl Waves {
    /// For one long scan.
    pub const LONG: Waves = Waves {
        growth: 0.4,
        smallest: 32,
        first_descent: 1.0,
        most_heavy_factor: 20.0,
        parallel: true,
        reserve: true,
    };
    /// For its first states, if it has a reserve: then the order is limited by the time that it
    /// takes a heavy state's neighbours to be proposed.
    const EARLY: Waves = Waves { growth: 0.15, smallest: 6, ..Waves::LONG };
    /// For each of many short ones, which mostly end after a wave or two.
    pub const SHORT: Waves = Waves {
        growth: 1.0,
        smallest: 16,
        first_descent: 8.0,
        most_heavy_factor: 3.0,
        parallel: false,
        reserve: false,
    };

    /// The states that a wave is to add to those found.
    pub(super) fn size(self, found: usize, has_reserve: bool) -> usize {
        let waves = if has_reserve && found < EARLY_STATES { Waves::EARLY } else { self };
        waves.smallest.max((waves.growth * found as f64) as usize)
    }
}

/// A scan with a reserve takes early waves until it has so many states.
const EARLY_STATES: usize = 256;

/// A light state too is expanded, once its form factor is this many times what the threshold asks.
/// So in the end all are.
const HEAVY_MARGIN: f64 = 7.0;
/// After a wave with too many candidates the descent shrinks by the first factor. After one with
/// too few it grows by at most the second. Faster steering overshoots, and wastes expansions.
const DESCENT_AFTER_OVERFLOW: f64 = 0.7;
const MOST_DESCENT_GROWTH: f64 = 2.0;
/// The least descent ensures progress, and the most takes any threshold to zero.
const LEAST_DESCENT: f64 = 0.05;
const MOST_DESCENT: f64 = 1000.0;

/// A wave whose candidates are being collected. It is not saved: a restored scan starts it anew.
pub struct Wave {
    pub threshold: f64,
    pub size: usize,
    overflowed: bool,
    /// The next state to consider, and those expanded so far.
    pub cursor: usize,
    pub expanded: Vec<u32>,
    pub candidates: StateSet,
    estimates: Vec<f64>,
    /// The number of candidates at which the threshold is next raised.
    crowded: usize,
    pub unweighted_scale: f64,
    /// The weight above which a state is expanded in any case.
    heavy: f64,
}

impl Wave {
    pub fn new(
        threshold: f64,
        size: usize,
        cursor: usize,
        heavy: f64,
        unweighted_scale: f64,
    ) -> Wave {
        Wave {
            threshold,
            size,
            overflowed: false,
            cursor,
            expanded: Vec::new(),
            candidates: StateSet::default(),
            estimates: Vec::new(),
            crowded: size + size / 2,
            unweighted_scale,
            heavy,
        }
    }

    pub fn is_heavy(&self, state: &WeightPredictor<impl PairModel, impl ElementPredictor>) -> bool {
        let clear_of_threshold = state.factor_of(HEAVY_MARGIN) * self.threshold;
        state.weight(1.0, Change::default()) >= self.heavy.min(clear_of_threshold)
    }

    pub fn raise(&mut self, threshold: f64) {
        if threshold > self.threshold {
            (self.threshold, self.overflowed) = (threshold, true);
        }
    }

    /// Takes in a batch of candidates. One that several states lead to keeps its highest estimate.
    pub fn offer(&mut self, offers: &mut Vec<(f64, &[Site])>) {
        let states: Vec<_> = offers.iter().map(|offer| offer.1).collect();
        let rows = self.candidates.insert_each(&states);
        self.estimates.resize(self.candidates.list().len(), 0.0);
        for ((estimate, _), row) in offers.drain(..).zip(rows) {
            self.estimates[row] = self.estimates[row].max(estimate);
        }
        if self.estimates.len() > self.crowded {
            self.raise(nth_largest(self.estimates.clone(), self.size));
            self.crowded += self.size / 2;
        }
    }

    /// The estimate and the row of each candidate that passes the threshold.
    pub fn best_first(&self, parallel: bool) -> Vec<(f64, u32)> {
        let ranked = self.estimates.iter().copied().zip(0u32..);
        let mut best: Vec<_> = ranked.filter(|one| one.0 >= self.threshold).collect();
        let order = |a: &(f64, u32), b: &(f64, u32)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
        match parallel {
            true => best.par_sort_unstable_by(order),
            false => best.sort_unstable_by(order),
        }
        best
    }

    /// The next wave's descent, after this one has yielded so many candidates.
    pub fn next_descent(&self, descent: f64, candidates: usize) -> f64 {
        match self.overflowed {
            true => (DESCENT_AFTER_OVERFLOW * descent).min(1.0),
            false => descent * (self.size as f64 / candidates as f64).min(MOST_DESCENT_GROWTH),
        }
        .clamp(LEAST_DESCENT, MOST_DESCENT)
    }
}
