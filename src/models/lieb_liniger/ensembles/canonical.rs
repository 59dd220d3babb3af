//! Sampling eigenstates from the canonical ensemble, with weight exp(−E/T).
//!
//! See docs/algorithms.md, "Gibbs states".

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Result;
use crate::lattice::{Site, scramble};
use crate::models::lieb_liniger::{Backflow, Eigenstate};
use crate::search::Budget;

/// Each particle that is free to move at all then moves about ten times.
const STEPS_PER_PARTICLE: usize = 100;
/// A few particles in a hot gas need this many to wander over its width.
const LEAST_STEPS: usize = 2000;
/// The share of steps that shift all particles together.
const BOOST_SHARE: f64 = 0.01;
/// The longest jump spans the typical state, and this many thermal widths and sites more. Longer
/// ones would all be refused.
const JUMP_MARGIN: f64 = 4.0;
/// States stay within what the Python package accepts.
const FARTHEST: i32 = 100_000_000 - 1;

/// What the chains of one ensemble share.
pub struct CanonicalEnsemble {
    /// A typical state, where chains start and whose dressed energies screen their moves.
    typical: Eigenstate,
    backflow: Backflow,
    temperature: f64,
    log_longest_jump: f64,
}

/// A Metropolis chain whose last state is one sample.
pub struct GibbsSampler {
    state: Eigenstate,
    steps_left: usize,
    rng: Xoshiro256PlusPlus,
}

impl CanonicalEnsemble {
    pub fn new(typical: &Eigenstate, temperature: f64) -> CanonicalEnsemble {
        let sites = typical.sites();
        let width = sites.last().zip(sites.first()).map_or(0, |(&last, &first)| last - first);
        let thermal_width = temperature.sqrt() / typical.gas().unit();
        let longest =
            (f64::from(width) + JUMP_MARGIN * thermal_width + JUMP_MARGIN).min(f64::from(FARTHEST));
        let (typical, backflow) = (typical.clone(), Backflow::new(typical));
        CanonicalEnsemble { typical, backflow, temperature, log_longest_jump: longest.ln() }
    }

    pub fn steps(&self) -> usize {
        LEAST_STEPS + STEPS_PER_PARTICLE * self.typical.sites().len()
    }

    pub fn sampler(&self, random_seed: u64, number: u64) -> GibbsSampler {
        let rng = Xoshiro256PlusPlus::seed_from_u64(scramble(random_seed) ^ number);
        GibbsSampler { state: self.typical.clone(), steps_left: self.steps(), rng }
    }
}

impl GibbsSampler {
    pub fn sites(&self) -> &[Site] {
        self.state.sites()
    }

    pub fn steps_left(&self) -> usize {
        self.steps_left
    }

    /// Steps on until the chain ends or the budget's deadline passes.
    pub fn advance(&mut self, ensemble: &CanonicalEnsemble, budget: Budget) -> Result<()> {
        while self.steps_left > 0 && !budget.out_of_time() {
            self.steps_left -= 1;
            let Some((sites, estimate)) = self.propose(ensemble) else { continue };
            // Delayed acceptance (Christen and Fox, 2005): only a move that passes on its estimate
            // is solved, and the second test, on what the estimate missed, makes the weights exact.
            if self.accepts(estimate, ensemble) && sites.iter().all(|s| s.0.abs() <= FARTHEST) {
                let next = Eigenstate::solve(self.state.gas(), &sites)?;
                if self.accepts(next.energy() - self.state.energy() - estimate, ensemble) {
                    self.state = next;
                }
            }
        }
        Ok(())
    }

    fn accepts(&mut self, cost: f64, ensemble: &CanonicalEnsemble) -> bool {
        self.rng.random::<f64>() < (-cost / ensemble.temperature).exp()
    }

    /// A symmetric proposal, and an estimate of its cost that changes sign when it is reversed.
    fn propose(&mut self, ensemble: &CanonicalEnsemble) -> Option<(Vec<Site>, f64)> {
        let sites = self.state.sites();
        let direction = if self.rng.random() { 1 } else { -1 };
        if self.rng.random::<f64>() < BOOST_SHARE {
            let boost = f64::from(direction) * self.state.gas().unit();
            let cost = boost * (2.0 * self.state.momentum() + sites.len() as f64 * boost);
            return Some((sites.iter().map(|&site| site + direction).collect(), cost));
        }
        let particle = self.rng.random_range(0..sites.len());
        let jump = (self.rng.random::<f64>() * ensemble.log_longest_jump).exp() as i32;
        let (from, to) = (sites[particle], sites[particle] + direction * jump);
        let place = sites.binary_search(&to).err()?;
        let mut moved = sites.to_vec();
        moved.insert(place, to);
        moved.remove(particle + usize::from(place <= particle));
        let energy = |site: Site| ensemble.backflow.energy(site.position(sites.len()));
        Some((moved, energy(to) - energy(from)))
    }
}
