//! How a guided scan finds its next states.

use super::PairModel;
use super::guided::Guided;
use super::scorer::Scorer;
use crate::Result;

pub trait Moves<M>: Default {
    /// Does a little towards queueing more states in a scan that has evaluated all of its own.
    fn propose(&mut self, scan: &mut Guided, scorer: &Scorer<M>) -> Result<()>;

    /// The memory held.
    fn bytes(&self) -> usize {
        0
    }
}

/// Jumps of two particles, out of the millions that the Cauchy estimates rank.
#[derive(Default)]
pub struct PairMoves;

impl<M: PairModel> Moves<M> for PairMoves {
    fn propose(&mut self, scan: &mut Guided, scorer: &Scorer<M>) -> Result<()> {
        scan.propose_pair_moves(scorer)
    }
}
