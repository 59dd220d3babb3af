//! A run of references from one block's walk: the piece of work that a thread or a worker takes.

use std::sync::Arc;

use num_complex::Complex64;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::reference::Reference;
use super::{Ring, Sums};
use crate::Result;
use crate::models::lieb_liniger::Eigenstate;
use crate::models::lieb_liniger::ensembles::{Position, Walks};
use crate::search::Budget;
use crate::search::roulette::Roulette;

/// A walk's phases are the multiples of this, which fill the unit interval most evenly.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// A state that a walk has stopped at.
struct Drawn {
    state: Eigenstate,
    twist: f64,
    winding: Complex64,
}

/// Its sums follow from its arguments alone, wherever it was paused.
///
/// After its burn-in the walk forks into several, which give references in turn.
pub struct Batch {
    ring: Arc<Ring>,
    roulette: Roulette,
    walks: Walks,
    /// The mean winding of each walk since its last reference.
    windings: Vec<Complex64>,
    rng: Xoshiro256PlusPlus,
    steps_left: usize,
    references_left: usize,
    phase: f64,
    drawn: Vec<Drawn>,
    reference: Option<Reference>,
    sums: Sums,
}

impl Batch {
    /// The walk first takes `burn_in` further steps.
    ///
    /// `turn` is a random number that belongs to the walk, and the references that it has had. They
    /// decide which sectors are scanned, and how far, more evenly than independent draws would.
    pub fn new(
        ring: Arc<Ring>,
        start: Position,
        burn_in: usize,
        references: usize,
        roulette: Roulette,
        random_seed: u64,
        turn: (f64, usize),
    ) -> Result<Batch> {
        let walks = Walks::new(&ring.ensemble, start)?;
        Ok(Batch {
            windings: vec![Complex64::ZERO; walks.count_for(ring.ensemble.gas, references)],
            walks,
            rng: Xoshiro256PlusPlus::seed_from_u64(random_seed),
            steps_left: burn_in + ring.steps,
            references_left: references,
            phase: (turn.0 + GOLDEN_RATIO * turn.1 as f64).fract(),
            drawn: Vec::new(),
            reference: None,
            sums: Sums::default(),
            ring,
            roulette,
        })
    }

    /// Works on this thread until it is done, or the budget's deadline passes.
    pub fn advance(&mut self, budget: &Budget) -> Result<()> {
        while !self.is_done() && !budget.out_of_time() {
            let Batch { ring, roulette, rng, sums, .. } = self;
            if let Some(reference) = &mut self.reference {
                if reference.advance(ring, roulette, sums, budget)? {
                    self.reference = None;
                }
            } else if let Some(Drawn { state, twist, winding }) = self.drawn.pop() {
                sums.add_winding(ring, winding);
                self.reference = Some(Reference::new(ring, &state, twist, self.phase, sums, rng)?);
                self.phase = (self.phase + GOLDEN_RATIO).fract();
            } else if self.steps_left > 0 {
                self.step()?;
            } else {
                self.draw()?;
            }
        }
        Ok(())
    }

    fn step(&mut self) -> Result<()> {
        let Batch { ring, walks, windings, .. } = self;
        self.steps_left -= 1;
        if self.steps_left >= ring.steps {
            return walks.step(&ring.ensemble, &mut self.rng);
        }
        walks.fork(windings.len());
        walks.step(&ring.ensemble, &mut self.rng)?;
        if let Some(coherence) = &ring.coherence {
            for (winding, position) in windings.iter_mut().zip(walks.positions()) {
                *winding += coherence.winding(&ring.ensemble, position) / ring.steps as f64;
            }
        }
        Ok(())
    }

    /// Takes a reference from each walk, as far as they are wanted. The walks take turns to be
    /// first, lest one's successive phases be nearly the same.
    fn draw(&mut self) -> Result<()> {
        let states = self.walks.eigenstates(self.ring.ensemble.gas)?;
        let (count, sweeps_left) = (states.len(), self.references_left / states.len());
        for ((state, at), winding) in
            states.into_iter().zip(self.walks.positions()).zip(&mut self.windings)
        {
            self.drawn.push(Drawn { state, twist: at.twist, winding: std::mem::take(winding) });
        }
        self.drawn.rotate_left(sweeps_left % count);
        self.drawn.truncate(self.references_left);
        self.steps_left = self.ring.steps;
        self.references_left -= self.drawn.len();
        Ok(())
    }

    fn is_done(&self) -> bool {
        self.references_left == 0 && self.drawn.is_empty() && self.reference.is_none()
    }

    /// The sums, and where the first walk has ended, once it is done.
    pub fn outcome(&self) -> Option<(&Sums, &Position)> {
        self.walks.positions().next().filter(|_| self.is_done()).map(|end| (&self.sums, end))
    }
}
