//! A run of references from one walk: the piece of work that a thread or a worker takes.

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::reference::Reference;
use super::{Ring, Sums};
use crate::Result;
use crate::models::lieb_liniger::ensembles::{Position, Walk};
use crate::search::Budget;

/// A walk's phases are the multiples of this, which fill the unit interval most evenly.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// Its sums follow from its arguments alone, wherever it was paused.
pub struct Batch {
    ring: Arc<Ring>,
    survival: Vec<f64>,
    walk: Walk,
    rng: Xoshiro256PlusPlus,
    steps_left: usize,
    references_left: usize,
    phase: f64,
    reference: Option<Reference>,
    sums: Sums,
}

impl Batch {
    /// The walk first takes `burn_in` further steps. `survival` is that of a `RouletteScan`.
    ///
    /// `turn` is a random number that belongs to the walk, and the references that it has had. They
    /// decide which sectors are scanned, and how far, more evenly than independent draws would.
    pub fn new(
        ring: Arc<Ring>,
        start: Position,
        burn_in: usize,
        references: usize,
        survival: Vec<f64>,
        random_seed: u64,
        turn: (f64, usize),
    ) -> Result<Batch> {
        Ok(Batch {
            walk: Walk::new(&ring.ensemble, start)?,
            rng: Xoshiro256PlusPlus::seed_from_u64(random_seed),
            steps_left: burn_in + ring.steps,
            references_left: references,
            phase: (turn.0 + GOLDEN_RATIO * turn.1 as f64).fract(),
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
                if let Some(coherence) = &ring.coherence
                    && self.steps_left < ring.steps
                {
                    let winding = coherence.winding(&ring.ensemble, walk);
                    sums.add_winding(ring, winding / ring.steps as f64);
                }
            } else {
                let state = walk.eigenstate(ring.ensemble.gas)?;
                let twist = walk.position().twist;
                self.reference = Reference::new(ring, &state, twist, self.phase, sums, rng)?;
                self.phase = (self.phase + GOLDEN_RATIO).fract();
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
