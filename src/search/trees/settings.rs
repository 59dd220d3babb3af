//! The tuning numbers of the tree builder.

/// How far the builder departs from the order of de Klerk and Caux, to keep the threads busy.
pub struct BuilderSettings {
    /// A batch holds one new state for each time that this many evaluations have been made. Early
    /// on that is the paper's order exactly. Later the order barely changes, and the threads have
    /// enough to do.
    pub evaluations_per_batch_state: usize,
    /// A batch holds at most this many states. Larger ones would stray further from the paper's
    /// order, and speed nothing up.
    pub largest_batch: usize,
    /// The builder looks at most this many states ahead for the one at which the budget ends.
    pub longest_chunk: usize,
    /// A state without a weight gets this share of its parent's rank, so it is tried soon, but not
    /// first.
    pub inherited_rank: f64,
    /// A thread lists at least this many groups at a time. Fewer do not repay waking it.
    pub groups_per_piece: usize,
}

pub const BUILDER: BuilderSettings = BuilderSettings {
    evaluations_per_batch_state: 256,
    largest_batch: 1 << 14,
    longest_chunk: 1 << 16,
    inherited_rank: 0.5,
    groups_per_piece: 4,
};
