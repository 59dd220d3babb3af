//! When to pause.

use std::time::Instant;

/// Limits on a search. They are totals, so a larger budget continues a smaller one.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Form factors evaluated.
    pub evaluations: usize,
    /// States kept: those at a target momentum.
    pub states: usize,
    /// The work returns within a few hundredths of a second of this moment.
    pub deadline: Option<Instant>,
}

impl Budget {
    /// A limit on evaluations alone.
    pub fn evaluations(evaluations: usize) -> Budget {
        Budget { evaluations, states: usize::MAX, deadline: None }
    }

    pub(crate) fn out_of_time(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
