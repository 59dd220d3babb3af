//! The tuning numbers of the guided scan. See docs/algorithms.md, "The guided scan".

/// Which states a guided scan expands, and how it lowers its threshold.
pub struct GuidedSettings {
    /// A wave expands only this share of the states, the heaviest. Expanding a state costs more
    /// than evaluating it, and a light state's neighbours are mostly those of a heavy one too.
    pub heavy_share: f64,
    /// With N below this, `heavy_share` is multiplied by `many_particles`/N, because the estimates
    /// are rougher and expanding is cheaper.
    pub many_particles: f64,
    /// That factor is at most this.
    pub most_heavy_factor: f64,
    /// The weight that marks off the heavy share is read from a sample of about this many states,
    /// which saves sorting them all.
    pub heavy_sample: usize,
    /// A light state is expanded too, once its form factor is this many times what the threshold
    /// asks. So in the end all states are expanded.
    pub heavy_margin: f64,
    /// A scan with a reserve takes the smaller waves of `Waves::EARLY` until it has found this many
    /// states.
    pub early_states: usize,
    /// The descent is the logarithm of the factor by which a wave lowers the threshold. After a
    /// wave with too many candidates it is multiplied by this. Faster steering overshoots, and
    /// wastes expansions.
    pub descent_after_overflow: f64,
    /// The first wave has this descent.
    pub first_descent: f64,
    /// After a wave with too few candidates the descent grows by at most this factor, for the same
    /// reason.
    pub most_descent_growth: f64,
    /// The descent is at least this, which ensures progress.
    pub least_descent: f64,
    /// The descent is at most this, which is enough to take any threshold to zero.
    pub most_descent: f64,
    /// The rank of a state whose custom weight is zero is multiplied by this. It is low enough that
    /// the state comes late, and high enough that it leads on to weighted states behind it.
    pub unweighted_rank: f64,
    /// Tests in single precision multiply the threshold by this, so that rounding loses no
    /// candidate.
    pub single_precision_slack: f64,
    /// A candidate's second estimate counts as at least this share of its first, so that every
    /// candidate's turn comes.
    pub least_second_estimate: f64,
    /// Between two looks at the clock, the scan expands states that hold about this many particles
    /// in all. A larger chunk answers a deadline later.
    pub particles_per_chunk: usize,
    /// In that count each state has this many particles more, for the cost that does not grow with
    /// N.
    pub state_overhead: usize,
    /// A chunk may always take this many states, to feed the threads.
    pub fewest_in_chunk: usize,
}

pub const GUIDED: GuidedSettings = GuidedSettings {
    heavy_share: 0.04,
    many_particles: 128.0,
    most_heavy_factor: 20.0,
    heavy_sample: 1024,
    heavy_margin: 7.0,
    early_states: 256,
    descent_after_overflow: 0.7,
    first_descent: 1.0,
    most_descent_growth: 2.0,
    least_descent: 0.05,
    most_descent: 1000.0,
    unweighted_rank: 1e-4,
    single_precision_slack: 0.999,
    least_second_estimate: 1e-9,
    particles_per_chunk: 1 << 18,
    state_overhead: 64,
    fewest_in_chunk: 8,
};

/// How a scan sizes its waves. Larger ones expand each state less often, and keep a worse order.
#[derive(Clone, Copy, Debug)]
pub struct Waves {
    /// A wave aims to add this fraction to the states found.
    growth: f64,
    /// A wave adds at least this many states.
    smallest: usize,
}

impl Waves {
    const USUAL: Waves = Waves { growth: 0.4, smallest: 32 };
    /// For the first states, if the scan has a reserve: then the order is limited by the time that
    /// it takes a heavy state's neighbours to be proposed.
    const EARLY: Waves = Waves { growth: 0.15, smallest: 6 };

    /// The states that a wave is to add to those found.
    pub(super) fn size(found: usize, has_reserve: bool) -> usize {
        let is_early = has_reserve && found < GUIDED.early_states;
        let waves = if is_early { Waves::EARLY } else { Waves::USUAL };
        waves.smallest.max((waves.growth * found as f64) as usize)
    }
}

/// Which states a scan of known length expands, and how many it takes at a time.
pub struct ShortSettings {
    /// Up to this many starting states are expanded before any other is evaluated.
    pub first_expansions: usize,
    /// For each further state this many are expanded, always the heaviest. More give a better
    /// order, but an expansion costs several evaluations of a short state.
    pub heavy_share: f64,
    /// A wave adds this fraction to the states found.
    pub growth: f64,
    /// Waves are multiples of this, which fills whole vectors.
    pub smallest_wave: usize,
    /// The queue starts with room for this many candidates for each state of the scan, up to
    /// `most_reserved` states. Growing it costs more.
    pub candidates_per_state: usize,
    pub most_reserved: usize,
}

pub const SHORT: ShortSettings = ShortSettings {
    first_expansions: 3,
    heavy_share: 0.06,
    growth: 0.4,
    smallest_wave: 16,
    candidates_per_state: 6,
    most_reserved: 1 << 12,
};
