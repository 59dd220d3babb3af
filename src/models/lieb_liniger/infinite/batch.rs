//! A run of references from one walk: the piece of work that a thread or a worker takes.

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::reference::Reference;
use super::{Ring, Sums};
use crate::Result;
use crate::models::lieb_liniger::ensembles::{Position, Walk};
use crate::search::Budget;

/// Its sums follow from its arguments alone, wherever it was paused.
pub struct Batch {
    ring: Arc<Ring>,
    survival: Vec<f64>,
    walk: Walk,
    rng: Xoshiro256PlusPlus,
    steps_left: usize,
    references_left: usize,
    reference: Option<Reference>,
    sums: Sums,
}

impl Batch {
    /// The walk first takes `burn_in` further steps. `survival` is that of a `RouletteScan`.
    pub fn new(
        ring: Arc<Ring>,
        start: Position,
        burn_in: usize,
        references: usize,
        survival: Vec<f64>,
        random_seed: u64,
    ) -> Result<Batch> {
        Ok(Batch {
            walk: Walk::new(&ring.ensemble, start)?,
            rng: Xoshiro256PlusPlus::seed_from_u64(random_seed),
            steps_left: burn_in + ring.steps,
            references_left: references,
            reference: None,
            sums: Sums::default(),
            ring,
            survival,
        })
    }

    /// Works on this thread until it is done, or the budget's deadline passes.
    pub fn advance(&mut self, budget: &Budget) -> Result<()> {
        let Batch { ring, survival, walk, rng, sums, .. } = self;
        while (self.references_left > 0 || self.reference.is_some()) && !budget.out_of_time() {
            if let Some(reference) = &mut self.reference {
                if reference.advance(ring, survival, sums, budget)? {
                    self.reference = None;
                }
            } else if self.steps_left > 0 {
                self.steps_left -= 1;
                walk.step(&ring.ensemble, rng)?;
            } else {
                let state = walk.eigenstate(ring.ensemble.gas)?;
                self.reference = Reference::new(ring, &state, walk.position().twist, sums, rng)?;
                (self.steps_left, self.references_left) = (ring.steps, self.references_left - 1);
            }
        }
        Ok(())
    }

    /// The sums, and where the walk has ended, once it is done.
    pub fn outcome(&self) -> Option<(&Sums, &Position)> {
        let is_done = self.references_left == 0 && self.reference.is_none();
        is_done.then(|| (&self.sums, self.walk.position()))
    }
}
