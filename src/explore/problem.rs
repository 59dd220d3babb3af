//! An operator on a reference state, and the scoring of bras against it.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::parallel::{evaluate_all, evaluate_one};
use super::{Batch, Weight};
use crate::bethe::estimates::{Estimator, Landscape, bra_seed};
use crate::bethe::{Eigenstate, Element, FormFactors, Operator};
use crate::lattice::{KIndex, Seed, Site, StateList, Window};
use crate::{Error, Result};

/// An operator and the state it acts on, with the tables that all their searches share.
#[derive(Debug)]
pub struct Problem {
    pub(super) elements: FormFactors,
    pub(super) seed: Seed,
    /// The seed's momentum less the ket's.
    seed_momentum: KIndex,
    estimator: OnceLock<Estimator>,
}

impl Problem {
    /// The reference state needs at least one particle.
    pub fn new(operator: Operator, ket: &Eigenstate) -> Result<Arc<Problem>> {
        if ket.sites().is_empty() {
            return Err(Error::Invalid("the reference state has no particles".into()));
        }
        let seed = Seed::new(&bra_seed(operator, ket.sites()))?;
        Ok(Arc::new(Problem {
            elements: FormFactors::new(operator, ket)?,
            seed_momentum: KIndex::of(seed.sites()) - KIndex::of(ket.sites()),
            seed,
            estimator: OnceLock::new(),
        }))
    }

    /// The bra from which particles and holes are counted: the reference state or, for the field
    /// operators, that state with its middle particle removed or one added beside it.
    pub fn seed(&self) -> &[Site] {
        self.seed.sites()
    }

    /// The sites of the state with these [`Row::flips`](super::Row::flips).
    pub fn state(&self, flips: &[Site]) -> Vec<Site> {
        let mut state = Vec::with_capacity(self.seed().len());
        self.seed.apply(flips, &mut state);
        state
    }

    pub(super) fn keeps_particle_number(&self) -> bool {
        self.seed().len() == self.elements.ket().sites().len()
    }

    pub(super) fn is_the_ket(&self, flips: &[Site]) -> bool {
        flips.is_empty() && self.keeps_particle_number()
    }

    pub(super) fn momentum(&self, flips: &[Site]) -> KIndex {
        KIndex(self.seed_momentum.0 + self.seed.displacement(flips))
    }

    pub(super) fn survey(&self, flips: &[Site], window: Window, landscape: &mut Landscape) {
        let estimator = self.estimator.get_or_init(|| Estimator::new(&self.elements, &self.seed));
        landscape.survey(estimator, self.elements.backflow(), &self.seed, flips, window);
    }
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
    /// Its [`Weight`].
    pub weight: f64,
}

/// All that the tree builder sees of the physics.
pub(super) trait Objective: Sync {
    /// Evaluates and weighs some rows of `states`, in parallel.
    fn score(&self, states: &StateList, rows: Range<usize>) -> Result<Vec<Score>>;
}

/// A problem with a weight.
#[derive(Clone)]
pub(super) struct Scorer {
    pub problem: Arc<Problem>,
    pub weight: Weight,
}

impl Scorer {
    /// Scores one state on this thread, by a weight that is not custom.
    pub fn score_one(&self, flips: &[Site]) -> Result<Score> {
        let Problem { elements, seed, .. } = &*self.problem;
        Ok(self.weigh(flips, evaluate_one(elements, |bra| seed.apply(flips, bra))?))
    }

    fn weigh(&self, flips: &[Site], element: Element) -> Score {
        let Element { omega, form_factor, reduced } = element;
        let weight = if self.weight.omits_the_ket() && self.problem.is_the_ket(flips) {
            0.0
        } else {
            self.weight.of(&self.problem.elements, self.problem.momentum(flips), omega, form_factor)
        };
        Score { omega, form_factor, reduced, weight }
    }

    fn batch<'a>(
        &self,
        states: &StateList,
        rows: Range<usize>,
        elements: &'a [Element],
    ) -> Batch<'a> {
        let mut batch = Batch { sites: vec![], k_index: vec![], pairs: vec![], elements };
        let mut state = Vec::new();
        for flips in rows.map(|row| states.get(row)) {
            self.problem.seed.apply(flips, &mut state);
            batch.sites.extend(&state);
            batch.k_index.push(self.problem.momentum(flips));
            batch.pairs.push(flips.len() / 2);
        }
        batch
    }
}

impl Objective for Scorer {
    fn score(&self, states: &StateList, rows: Range<usize>) -> Result<Vec<Score>> {
        let Weight::Custom(function) = &self.weight else {
            return super::parallel::map_rows(rows, |row| self.score_one(states.get(row)));
        };
        let write_bra = |row, bra: &mut Vec<Site>| self.problem.seed.apply(states.get(row), bra);
        let elements = evaluate_all(&self.problem.elements, rows.clone(), write_bra)?;
        let weights = function(self.batch(states, rows, &elements))?;
        if weights.len() != elements.len() || !weights.iter().all(|weight| weight.is_finite()) {
            return Err(Error::Invalid(
                "the weight function must give one finite number a state".into(),
            ));
        }
        let score = |(&Element { omega, form_factor, reduced }, weight)| Score {
            omega,
            form_factor,
            reduced,
            weight,
        };
        Ok(elements.iter().zip(weights).map(score).collect())
    }
}
