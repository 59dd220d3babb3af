//! The tuning numbers of the low-rank determinant, and of the weights on nodes.

/// How accurately det(diag(d) − K) is taken, and by which method. A higher rank of K costs time.
pub struct MinorSettings {
    /// The truncation of K is meant to leave this relative error, before any amplification. A
    /// smaller error needs a higher rank.
    pub truncation: f64,
    /// This replaces `truncation` where the solutions go into a sum that cancels.
    pub truncation_to_solve: f64,
    /// This replaces `truncation` for an estimate, which only has to rank states.
    pub rough_truncation: f64,
    /// The rank of an estimate is about this share of the full one.
    pub rough_rank: f64,
    /// The truncation's error is about this times (largest leftover of K) · Σ_j 1/|d_j|. It is well
    /// under 1, because the diagonal of the leftover is kept and the rest of it varies in sign.
    pub leftover_effect: f64,
    /// The truncation is corrected to first order only if its error is below this. Above it, the
    /// correction would make the result far too large.
    pub first_order_below: f64,
    /// A truncation error that is amplified by more than this factor is worth a second pass at a
    /// higher rank.
    pub tolerated_amplification: f64,
    /// That second pass lowers the truncation error by at most this factor.
    pub most_refinement: f64,
    /// A row is heavy if K(0)/|d_j| exceeds this. Each heavy row adds a dense one, but would
    /// otherwise swamp the low-rank sum.
    pub heavy_ratio: f64,
    /// At most `most_heavy` + `heavy_per_rank` · rank rows count as heavy, which bounds the dense
    /// part.
    pub most_heavy: usize,
    /// This is the part of that bound which grows with the rank.
    pub heavy_per_rank: usize,
    /// A row is tiny if |d_j|/K(0) is below this.
    pub tiny_ratio: f64,
    /// With this many tiny rows the low-rank form is used even where it is slower. The small
    /// eigenvalues of K then matter, and the rounded entries of a dense matrix have lost them.
    pub several_tiny: usize,
    /// The rank of K is expected to be this, plus `rank_per_width` for each width of K that the
    /// points span.
    pub base_rank: f64,
    /// This is the part of the expected rank which grows with the span.
    pub rank_per_width: f64,
    /// If the expected rank exceeds this share of N, the dense matrix is faster.
    pub dense_share: f64,
    /// K is factorised until this share of its peak is left. Rows far below rounding serve bras
    /// with many far particles, whose d_j are all tiny.
    pub deepest_leftover: f64,
    /// Beyond this rank, such rows cost too much.
    pub affordable_rank: usize,
    /// Beyond `affordable_rank`, K is factorised only until this share of its peak is left.
    pub rounding_leftover: f64,
    /// A row with this many times the typical error sets the error of the whole matrix.
    pub noisy_row: f64,
    /// This share of a noisy row's error counts for the matrix.
    pub noisy_row_share: f64,
    /// From this size a matrix is first eliminated as a symmetric one, without pivoting.
    pub symmetric_from: usize,
    /// In a dense matrix, doing without pivots may cost this share of the truncation's error for
    /// each row.
    pub harmless_per_row: f64,
}

pub const MINOR: MinorSettings = MinorSettings {
    truncation: 4e-12,
    truncation_to_solve: 2e-14,
    rough_truncation: 3e-3,
    rough_rank: 0.35,
    leftover_effect: 0.02,
    first_order_below: 1e-4,
    tolerated_amplification: 10.0,
    most_refinement: 1e6,
    heavy_ratio: 16.0,
    most_heavy: 64,
    heavy_per_rank: 4,
    tiny_ratio: 1e-4,
    several_tiny: 3,
    base_rank: 8.0,
    rank_per_width: 7.0,
    dense_share: 0.6,
    deepest_leftover: 1e-30,
    affordable_rank: 128,
    rounding_leftover: 1e-18,
    noisy_row: 100.0,
    noisy_row_share: 0.1,
    symmetric_from: 12,
    harmless_per_row: 0.2,
};

/// How a Gaussian is laid down on fixed nodes.
pub struct NodeSettings {
    /// A Gaussian narrower than this share of the nodes' spacing is not resolved by them, and is
    /// replaced by two points with the same first three moments.
    pub resolved_share: f64,
    /// A Gaussian is followed to this many standard deviations, where it has fallen by 3e-7. A
    /// longer reach touches more nodes.
    pub reach: f64,
}

pub const NODES: NodeSettings = NodeSettings { resolved_share: 0.9, reach: 5.5 };
