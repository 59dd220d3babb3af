//! All that the search knows of the physics.

use std::ops::{Add, Range};

use rand_xoshiro::SplitMix64;

use super::cauchy::MoveAmplitudes;
use crate::Result;
use crate::lattice::{KIndex, SeedState, Site, StateList, StateSet, Window};

/// One operator of a Bethe-ansatz model, acting on one eigenstate: the *ket*.
///
/// The states that it reaches, the *bras*, are sets of sites. Each is named by its *flips*, the
/// sites where it differs from the seed state.
///
/// Every method must be a pure function of its arguments, to the bit: that is what makes a scan a
/// fixed sequence. Only [`Model::element`] and the weights must be right. The predictions choose
/// what to evaluate, and need only be finite and not zero.
pub trait Model: Send + Sync {
    /// The bra against which all others are stored.
    fn seed_state(&self) -> &SeedState;

    /// Whether the seed state is the ket itself, as the trees need.
    fn seed_is_ket(&self) -> bool;

    /// The momentum of a bra less the ket's. Moving two particles by opposite steps must keep it.
    fn momentum(&self, flips: &[Site]) -> KIndex;

    /// Solves a bra, and evaluates its matrix element. It is called from many threads.
    fn element(&self, flips: &[Site]) -> Result<Element>;

    /// The elements of several bras, to the accuracy of [`Model::element`]. A model may find them
    /// side by side, but none may depend on the others.
    fn elements(&self, bras: &StateList, rows: Range<usize>) -> Result<Vec<Element>> {
        rows.map(|row| self.element(bras.get(row))).collect()
    }

    /// The length L that turns a squared form factor into a share of the static correlator.
    fn length(&self) -> f64;

    /// A state's share of the first moment in frequency, for k and ω other than zero.
    fn f_sum_weight(&self, k_index: KIndex, omega: f64, form_factor: f64) -> f64;

    /// The simplest bras of one momentum within `window`: none only if there are none at all.
    fn starting_states(&self, k_index: KIndex, window: Window) -> StateSet;

    /// Whether flips from a file name a bra.
    fn admits(&self, flips: &[Site]) -> bool {
        self.seed_state().admits(flips)
    }

    /// Whether these flips name the ket.
    fn is_ket(&self, flips: &[Site]) -> bool {
        flips.is_empty() && self.seed_is_ket()
    }
}

/// A model whose bras are one set of sites each, among which any two particles may jump.
pub trait PairModel: Model {
    /// Predicts by what factor each two-particle move from a bra changes its reduced form factor.
    fn move_amplitudes(&self, flips: &[Site], window: Window, amplitudes: &mut MoveAmplitudes);

    /// Predicts the elements of the neighbours of an evaluated bra.
    fn predictor(&self, k_index: KIndex, score: &Score) -> impl ElementPredictor;

    /// Where those predictions are poor: how a scan of so many states is to use
    /// [`Model::rough_element`]. It keeps to the first answer that it gets.
    fn screening(&self, _states: usize) -> Option<Screening> {
        None
    }

    /// A prediction of [`Model::element`] that needs no neighbour, for a fraction of its cost.
    fn rough_element(&self, _: &[Site]) -> Option<Element> {
        None
    }

    /// Independent draws of the bras of one momentum, where they do better than a Markov chain.
    fn draws(&self, _: KIndex) -> Option<Box<dyn Draws>> {
        None
    }
}

/// A model that lists the few neighbours of a bra. The steps must lead from the seeds to every bra
/// of a momentum. The search applies no window to either.
pub trait StepModel: Model {
    /// Visits bras to set out from, each with an estimate of its weight.
    fn seeds(&self, k_index: KIndex, visit: impl FnMut(&[Site], f64));

    /// Visits the neighbours of a bra, each with the share of its weight, at most 1, that it may
    /// have.
    fn steps(&self, flips: &[Site], visit: impl FnMut(&[Site], f64));
}

/// How candidates are proposed for a second estimate.
#[derive(Clone, Copy, Debug)]
pub struct Screening {
    /// The candidates for each state that is evaluated.
    pub depth: f64,
    /// The amplitudes u and v of their moves are kept within this factor of 1.
    pub range: f32,
}

/// A distribution over all bras of one momentum, roughly that of their squared form factors.
pub trait Draws {
    /// Fills `sites` with a bra, and gives its exact probability. A draw may come to nothing.
    fn draw(&mut self, rng: &mut SplitMix64, sites: &mut Vec<Site>) -> Option<f64>;
}

/// Turns the ratio of two reduced form factors into the whole element of a neighbouring bra.
pub trait ElementPredictor {
    /// What moving one particle between two quantum numbers does to the charges.
    fn change(&self, from: f64, to: f64) -> Change;

    /// The bra whose reduced form factor is `ratio` times this one's, after that `change`.
    fn after(&self, ratio: f64, change: Change) -> Predicted;

    /// About the most that [`Self::after`] gives at a ratio of 1 for moves by `distance` sites,
    /// in a state that is `width` sites wide and whose |quantum numbers| reach `extent`.
    fn ceiling(&self, distance: f64, width: f64, extent: f64) -> Predicted;
}

/// A change of the conserved charges.
#[derive(Clone, Copy, Debug, Default)]
pub struct Change {
    pub energy: f64,
    /// The next charge, if the operator's prefactor depends on it.
    pub higher_charge: f64,
}

impl Add for Change {
    type Output = Change;

    #[inline(always)]
    fn add(self, other: Change) -> Change {
        Change {
            energy: self.energy + other.energy,
            higher_charge: self.higher_charge + other.higher_charge,
        }
    }
}

/// What a weight is predicted from.
#[derive(Clone, Copy, Debug)]
pub struct Predicted {
    /// The momentum by whose weights the bra is ranked.
    pub k_index: KIndex,
    /// |ω|, never zero.
    pub frequency: f64,
    /// The form factor, up to its sign.
    pub form_factor: f64,
}

/// One matrix element.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Element {
    /// ⟨bra|O(0)|ket⟩ between normalised states. Below 1e-308 it rounds to zero.
    pub form_factor: f64,
    /// The form factor without the operator's prefactor; 0 on the diagonal.
    pub reduced: f64,
    /// The bra's energy less the ket's.
    pub omega: f64,
}

/// What is known of an evaluated state.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Score {
    /// Its energy less the ket's.
    pub omega: f64,
    /// Its matrix element.
    pub form_factor: f64,
    /// The same without the operator's prefactor.
    pub reduced: f64,
    /// Its weight.
    pub weight: f64,
}
