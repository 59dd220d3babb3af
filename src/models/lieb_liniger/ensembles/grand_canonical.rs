//! A Metropolis walk over the eigenstates of a ring with any particle number and any twist.
//!
//! A state is a list of boson modes b_j = I_j − j + (N − 1)/2, ascending with repeats, and a twist
//! within half a site that boosts every rapidity. Its weight is that of a [`Driving`]. See
//! docs/infinite-gas-method.md, "The ensemble".

use rand::{Rng, RngExt};

use super::Driving;
use super::settings::GRAND_CANONICAL;
use crate::Result;
use crate::lattice::Site;
use crate::models::lieb_liniger::Gas;
use crate::models::lieb_liniger::eigenstate::not_converged;
use crate::models::lieb_liniger::equations::Solver;
use crate::models::lieb_liniger::roots::Roots;

/// No mode further out is proposed, so that no difference of sites overflows.
const FARTHEST_MODE: f64 = 1e8;

/// An ensemble, and the scales of the walk's proposals, which affect only its speed.
#[derive(Clone, Debug)]
pub struct Ensemble {
    pub gas: Gas,
    pub driving: Driving,
    /// Whether the particle number stays as it starts.
    pub fixed_number: bool,
    /// The twist's typical spread in a given state, as a momentum; 0 for a periodic ring.
    pub twist_width: f64,
    /// Where the occupied modes typically lie.
    pub mode_centre: f64,
    pub mode_width: f64,
    /// The most bosons that one step moves.
    pub most_moved: usize,
}

/// Where a walk stands: all that is needed to go on.
#[derive(Clone, Debug, Default)]
pub struct Position {
    pub modes: Vec<i32>,
    /// In sites.
    pub twist: f64,
}

/// A position with its rapidities, which leave out the twist.
#[derive(Clone, Debug, Default)]
pub(super) struct Solved {
    pub position: Position,
    pub sites: Vec<Site>,
    pub roots: Roots,
    rapidities: Vec<f64>,
    log_weight: f64,
}

/// Where a walk is, and what it has proposed. `Walks` solves the proposals.
#[derive(Clone, Debug)]
pub(super) struct Walk {
    pub here: Solved,
    pub there: Solved,
}

impl Ensemble {
    /// The logarithm of the weight of `rapidities` under a twist, both as momenta.
    pub fn log_weight(&self, rapidities: &[f64], twist: f64) -> f64 {
        self.driving.log_weight(rapidities, twist)
            + self.driving.log_regulator(rapidities, twist, self.gas.length())
    }

    /// Modes are drawn from Student's t with two degrees of freedom, whose tails outlast those of
    /// any state of finite energy. This is its distribution function, less one half.
    fn distribution(&self, mode: f64) -> f64 {
        let x = (mode - self.mode_centre) / self.mode_width;
        0.5 * x / (1.0 + x * x).sqrt()
    }

    fn draw_mode(&self, rng: &mut impl Rng) -> Option<i32> {
        let y = 2.0 * rng.random::<f64>() - 1.0;
        let mode = self.mode_centre + self.mode_width * y / (1.0 - y * y).sqrt();
        (mode.abs() < FARTHEST_MODE).then_some(mode.round() as i32)
    }

    fn chance_of_mode(&self, mode: i32) -> f64 {
        self.distribution(f64::from(mode) + 0.5) - self.distribution(f64::from(mode) - 0.5)
    }
}

fn occupied(modes: &[i32]) -> impl Iterator<Item = &[i32]> {
    modes.chunk_by(|a, b| a == b)
}

impl Solved {
    fn set_sites(&mut self) {
        let modes = &self.position.modes;
        self.sites.clear();
        let lowest = -(modes.len() as i32 / 2);
        self.sites.extend((lowest..).zip(modes).map(|(site, mode)| Site(site + mode)));
        self.roots.set_sites(&self.sites);
    }

    fn weigh(&mut self, ensemble: &Ensemble) {
        let (unit, roots) = (ensemble.gas.unit(), &self.roots);
        self.rapidities.clear();
        self.rapidities.extend((0..roots.len()).map(|j| unit * roots.value(j)));
        self.log_weight = ensemble.log_weight(&self.rapidities, unit * self.position.twist);
    }

    /// Solves the Bethe equations, from the shifts of a `nearby` state.
    pub fn solve(
        &mut self,
        ensemble: &Ensemble,
        nearby: &Roots,
        solver: &mut Solver,
    ) -> Result<()> {
        solver
            .solve_near(nearby, &mut self.roots, ensemble.gas.coupling())
            .ok_or_else(|| not_converged("the Bethe equations", ensemble.gas, &self.sites))
    }
}

impl Walk {
    pub fn new(ensemble: &Ensemble, position: Position, solver: &mut Solver) -> Result<Walk> {
        let mut here = Solved { position, ..Solved::default() };
        here.position.modes.sort_unstable();
        here.set_sites();
        here.solve(ensemble, &Roots::default(), solver)?;
        here.weigh(ensemble);
        Ok(Walk { here, there: Solved::default() })
    }

    /// Accepts or refuses the proposal, once that is solved.
    pub fn decide(&mut self, ensemble: &Ensemble, hastings_ratio: f64, rng: &mut impl Rng) {
        self.there.weigh(ensemble);
        if accepts(self.there.log_weight + hastings_ratio.ln(), self.here.log_weight, rng) {
            std::mem::swap(&mut self.here, &mut self.there);
        }
    }

    /// Takes some bosons from an occupied mode, puts as many into a drawn one, or does both.
    /// Returns the probability of proposing the way back, over that of this proposal.
    pub fn propose(&mut self, ensemble: &Ensemble, rng: &mut impl Rng) -> Option<f64> {
        let (from, to) = (&self.here.position, &mut self.there.position);
        to.modes.clone_from(&from.modes);
        to.twist = from.twist;
        // A crowded mode relaxes faster when its bosons go several at a time.
        let count = (ensemble.most_moved as f64 + 1.0).powf(rng.random::<f64>().powi(2)) as usize;
        let exchanges =
            !ensemble.fixed_number && rng.random::<f64>() < GRAND_CANONICAL.exchange_share;
        let adds = exchanges && rng.random();
        let (takes, puts) = (!adds, adds || !exchanges);

        let (mut ratio, mut source) = (1.0, None);
        if takes {
            let choices = occupied(&from.modes).count();
            let bosons = occupied(&from.modes).nth(rng.random_range(0..choices.max(1)))?;
            let first = from.modes.partition_point(|&mode| mode < bosons[0]);
            to.modes.drain(first..first + bosons.get(..count)?.len());
            (ratio, source) =
                (ensemble.chance_of_mode(bosons[0]) * choices as f64, Some(bosons[0]));
        }
        if puts {
            let mode = ensemble.draw_mode(rng).filter(|&mode| Some(mode) != source)?;
            let place = to.modes.partition_point(|&other| other < mode);
            to.modes.splice(place..place, std::iter::repeat_n(mode, count));
            ratio /= ensemble.chance_of_mode(mode) * occupied(&to.modes).count() as f64;
        }
        self.there.set_sites();
        Some(ratio)
    }

    /// A whole site of twist is the same as moving every boson to the next mode.
    pub fn step_twist(&mut self, ensemble: &Ensemble, rng: &mut impl Rng) {
        if ensemble.twist_width == 0.0 {
            return;
        }
        let (here, unit) = (&mut self.here, ensemble.gas.unit());
        let jump = GRAND_CANONICAL.twist_reach * ensemble.twist_width / unit
            * (2.0 * rng.random::<f64>() - 1.0);
        let twist = here.position.twist + jump;
        if accepts(ensemble.log_weight(&here.rapidities, unit * twist), here.log_weight, rng) {
            let whole = twist.round();
            here.position.twist = twist - whole;
            if whole != 0.0 {
                here.position.modes.iter_mut().for_each(|mode| *mode += whole as i32);
                here.set_sites();
            }
            here.weigh(ensemble);
        }
    }
}

/// Metropolis's rule. A walk that starts where the weight vanishes moves freely until it has left.
fn accepts(proposed: f64, current: f64, rng: &mut impl Rng) -> bool {
    !current.is_finite() || rng.random::<f64>() < (proposed - current).exp()
}
