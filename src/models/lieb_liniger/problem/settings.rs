//! The tuning numbers with which the gas steers a search. See docs/algorithms.md.

/// How far the Cauchy estimates of a neighbour's weight are trusted.
pub struct EstimateSettings {
    /// Among nearly free bosons the shifts are whole sites, and the amplitudes u and v swing over
    /// many decades that the form factors do not follow. They are then kept within a factor
    /// `free_range` + `range_per_coupling` · cL/2π of 1.
    pub free_range: f32,
    /// This is the part of that factor which grows with the coupling.
    pub range_per_coupling: f32,
    /// Elsewhere u and v are kept within this factor of 1, which only keeps their sums finite and
    /// positive.
    pub full_range: f32,
    /// Every shift counts as at least this, so that no estimate vanishes.
    pub clearance: f64,
    /// This replaces `clearance` for g3. Where shifts are small, at strong coupling, g3 still makes
    /// three pairs as readily as one.
    pub three_body_clearance: f64,
    /// A predicted frequency is too rough to trust a zero of the weight, so it is raised by this
    /// share and by (2π/L)². More would blunt the ranking.
    pub frequency_blur: f64,
    /// For g3 the predictor's `frequency_offset` is this many times the variance of the rapidities.
    /// Anything from 1 to 4 ranks as well.
    pub three_body_offset: f64,
}

pub const ESTIMATES: EstimateSettings = EstimateSettings {
    free_range: 8.0,
    range_per_coupling: 40.0,
    full_range: 1e12,
    clearance: 2e-3,
    three_body_clearance: 0.05,
    frequency_blur: 0.01,
    three_body_offset: 2.0,
};

/// When candidates get a second estimate, which costs time and mends the order where the Cauchy
/// estimates fail.
pub struct ScreeningSettings {
    /// Up to this many particles `slope_of_few` applies, and beyond it `slope_of_many`.
    pub few_particles: usize,
    /// With few particles, the Cauchy estimates fail where the counting function is steeper than
    /// this, which means c/density under 3.
    pub slope_of_few: f64,
    /// With many particles, they fail only where it is steeper than this, which means c/density
    /// under 1.3.
    pub slope_of_many: f64,
    /// With many particles, the ket must also be so cold that it has at most this many runs of
    /// neighbours. A hot ket's weight is spread over states that the Cauchy estimates rank well.
    pub most_runs: usize,
    /// Even then they fail only in the far tail, which begins after about N²/`pairs_per_state`
    /// states.
    pub pairs_per_state: usize,
    /// A scan estimates `least_depth` + `depth_of_one`/N candidates for each state that it
    /// evaluates. With a smaller depth the order is over a tenth off the best, and a larger one
    /// costs time for nothing.
    pub least_depth: f64,
    /// This is the part of the depth which falls as 1/N.
    pub depth_of_one: f64,
    /// The depth is at most this.
    pub most_depth: f64,
    /// Amplitudes above this times N come from chance near misses of a y_k and a site, and are
    /// capped.
    pub range_per_particle: f32,
    /// That cap is never below this.
    pub least_range: f32,
    /// If cL/2π is below this, all amplitudes above `least_range` are such artefacts, and are
    /// capped.
    pub free_coupling: f64,
}

pub const SCREENING: ScreeningSettings = ScreeningSettings {
    few_particles: 32,
    slope_of_few: 1.55,
    slope_of_many: 2.0,
    most_runs: 4,
    pairs_per_state: 8,
    least_depth: 1.5,
    depth_of_one: 40.0,
    most_depth: 4.0,
    range_per_particle: 0.45,
    least_range: 3.0,
    free_coupling: 0.1,
};

/// How many states a scan sets out from. Each of them costs an evaluation.
pub struct StartSettings {
    /// If the ket has more single moves than this each way, its nearest neighbours are joined to
    /// one another by two-particle moves, and a spread of them will do.
    pub most_nearest_moves: usize,
    /// This many removals are tried, those nearest to the momentum wanted. That is enough for one
    /// on either side of it.
    pub nearest_removals: usize,
}

pub const STARTS: StartSettings = StartSettings { most_nearest_moves: 64, nearest_removals: 2 };

/// When the tail is sampled by independent draws from free fermions, in place of a Markov chain.
pub struct DrawSettings {
    /// A draw shifts all orbitals by one of these amounts, in sites, each given with its
    /// probability. The outer ones reach momenta that need most particles to move the same way.
    pub tilts: [(f64, f64); 5],
    /// A ket with fewer runs of neighbouring particles than this has few heavy bras, and Markov
    /// chains do better.
    pub fewest_runs: usize,
    /// A draw costs N³ operations, and would hold up a run with more particles than this.
    pub most_particles: usize,
    /// Draws are used only while √(N (2σ² + k²))/c is at most this, where σ is the spread of the
    /// rapidities. That is about the standard deviation which the scattering phases give to the
    /// logarithm of a draw's weight.
    pub most_mismatch: f64,
}

pub const DRAWS: DrawSettings = DrawSettings {
    tilts: [(-0.25, 0.1), (-0.12, 0.2), (0.0, 0.4), (0.12, 0.2), (0.25, 0.1)],
    fewest_runs: 3,
    most_particles: 512,
    most_mismatch: 2.0,
};
