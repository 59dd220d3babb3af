//! The tuning numbers of a quench's expansion. See docs/quench-method.md.

/// How the basis and its pairs are chosen, and how accurately the overlaps are carried along c.
pub struct QuenchSettings {
    /// In a product of excitations no factor counts for more than this, or the products would never
    /// end.
    pub largest_factor: f64,
    /// A product has at most this many factors. Each further factor costs a round through the
    /// basis.
    pub most_factors: usize,
    /// In the condensate, the least overlap that is followed up is multiplied by this in each
    /// round. A factor nearer to 1 wastes fewer states, but leaves the threads less to do at once.
    pub overlap_fall: f64,
    /// g2 moves two particles readily. For each further particle in which two states differ, their
    /// element is expected to shrink by this factor.
    pub further_particle: f64,
    /// A pair that differs in more particles than this ranks no lower.
    pub most_moved: usize,
    /// A trial threshold aims at this many times the pairs that are wanted, as if their count went
    /// as its inverse. The count grows more slowly, so no trial holds many more.
    pub count_margin: f64,
    /// A run of at most this many pairs shares the tables of its first state. Longer runs would
    /// idle the threads.
    pub longest_run: usize,
    /// A thread finds the partners of at most this many states at a time, because the first states
    /// have most of the partners.
    pub ranks_per_piece: usize,
    /// A thread evaluates at most this many runs at a time, because runs differ widely in length.
    pub runs_per_piece: usize,
    /// An error in an element of this share of the seed's g2 is not worth more digits.
    pub negligible_element: f64,
    /// The steps of Runge and Kutta's rule are halved until the norm is kept to this. Each halving
    /// doubles their cost.
    pub norm_tolerance: f64,
    /// A state that needs more steps than this is refused.
    pub most_steps: usize,
}

pub const QUENCH: QuenchSettings = QuenchSettings {
    largest_factor: 0.7,
    most_factors: 8,
    overlap_fall: 0.9,
    further_particle: 0.1,
    most_moved: 8,
    count_margin: 1.5,
    longest_run: 512,
    ranks_per_piece: 16,
    runs_per_piece: 4,
    negligible_element: 1e-7,
    norm_tolerance: 1e-7,
    most_steps: 1 << 14,
};
