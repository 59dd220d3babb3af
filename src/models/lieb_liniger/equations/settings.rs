//! The tuning numbers of the solver of the Bethe equations. See docs/kernel.md.

/// When Newton's method stops, and how much accuracy each of its steps pays for.
pub struct NewtonSettings {
    /// The method stops when its bound on the error is under this share of a typical shift.
    pub precision: f64,
    /// Below c = 1 the phases magnify an error, so `precision` is multiplied by c, but by no less
    /// than this, where rounding takes over.
    pub finest_share: f64,
    /// The typical shift counts as at least this share of the largest, so that no shift in the bulk
    /// is asked for more finely than the largest allows.
    pub finest_shift_share: f64,
    /// An exact step of size s leaves an error of at most about `curvature` · s²/c. Computing a
    /// step more accurately than that gains nothing.
    pub curvature: f64,
    /// No step is computed with a larger relative error than this.
    pub coarsest: f64,
    /// A step may close a gap by at most this share, which keeps the rapidities in order.
    pub most_closing: f64,
    /// After this many steps from a good start, starting from scratch is the better bet.
    pub steps_from_nearby: usize,
    /// A start from scratch is given up after this many steps. Nearly free bosons need hundreds of
    /// damped ones.
    pub steps_from_scratch: usize,
    /// From this many particles, the tables of an interval pay for one state alone.
    pub own_interval_from: usize,
    /// An interval may prove too narrow. This many are tried before the sums go pair by pair.
    pub intervals_tried: usize,
    /// The first step is expected to be this share of the largest shift. Expecting too little makes
    /// it needlessly exact, and expecting too much costs a further step.
    pub first_step_share: f64,
    /// The first step is expected to be at most this many sites, with the same trade.
    pub largest_first_step: f64,
    /// A later step is expected to be this share of the bound on its size.
    pub typical_over_bound: f64,
    /// A step that would end within this factor of the target is made accurate enough to reach it,
    /// which saves a whole step.
    pub nearly_there: f64,
    /// Such a step aims at this share of the target.
    pub last_step_aim: f64,
    /// A Gaudin matrix with a relative error below this is used again, which saves factorising it.
    pub fresh_enough: f64,
    /// From this many particles, dense factors of the Gaudin matrix cost as much as several steps.
    pub costly_factors: usize,
    /// Such costly factors are used again up to this relative error.
    pub fresh_beside_costly: f64,
    /// A step saves counting the windings of the phases if its expected residual, times
    /// `winding_safety`, is under this bound.
    pub winding_bound: f64,
    /// This factor allows for a residual that is larger than expected.
    pub winding_safety: f64,
    /// The count is skipped only if the last step also changed the Gaudin matrix by less than this
    /// share.
    pub winding_staleness: f64,
    /// Up to this many particles, factorising the Gaudin matrix is faster than iterating with it.
    /// For a stiff matrix that holds up to this number times the root of its largest entry.
    pub factorised_up_to: usize,
    /// If a step may have this relative error, iterating is faster even for a stiff matrix.
    pub rough_step: f64,
    /// The last step is iterated to this share of its usual tolerance, because weak coupling
    /// amplifies what it leaves.
    pub last_step_margin: f64,
    /// Once its diagonal exceeds this, a matrix is iterated to a smaller residual, which it needs
    /// for the same error.
    pub stiff_diagonal: f64,
}

pub const NEWTON: NewtonSettings = NewtonSettings {
    precision: 1e-13,
    finest_share: 1e-3,
    finest_shift_share: 1e-3,
    curvature: 0.2,
    coarsest: 2e-2,
    most_closing: 0.7,
    steps_from_nearby: 40,
    steps_from_scratch: 1000,
    own_interval_from: 200,
    intervals_tried: 4,
    first_step_share: 0.02,
    largest_first_step: 0.3,
    typical_over_bound: 0.15,
    nearly_there: 30.0,
    last_step_aim: 0.3,
    fresh_enough: 3e-4,
    costly_factors: 48,
    fresh_beside_costly: 0.01,
    winding_bound: 0.2,
    winding_safety: 10.0,
    winding_staleness: 0.1,
    factorised_up_to: 48,
    rough_step: 5e-3,
    last_step_margin: 0.05,
    stiff_diagonal: 8.0,
};

/// The interval on which the sums over rapidities become series. A wider one needs more terms, and
/// a narrower one leaves more outliers.
pub struct IntervalSettings {
    /// The longest series has this relative accuracy. Each further digit costs terms.
    pub full_accuracy: f64,
    /// An outlier's series ends where its terms have fallen by this factor, far below rounding.
    pub negligible_term: f64,
    /// A particle outside the interval costs about as much time as this many more terms.
    pub terms_per_outlier: f64,
    /// The half width is this share of the rapidities' span, plus `margin_gaps`. A margin costs
    /// terms, and saves the outliers of bras that are a little wider than the ket.
    pub half_width_share: f64,
    /// The half width gains this many mean gaps between rapidities, with the same trade.
    pub margin_gaps: f64,
    /// The half width is at most `widest` + `widest_per_particle` · N. Places in the interval are
    /// plain doubles, so in a wider one small gaps would lose digits.
    pub widest: f64,
    /// This is the part of that bound which grows with N.
    pub widest_per_particle: f64,
    /// The low-rank kernel may leave this many times the accuracy asked of it, because its errors
    /// average out. A smaller margin needs a higher rank.
    pub rank_margin: f64,
    /// The finest quadrature has this larger margin, because there the determinant also takes in
    /// the trace of what is left.
    pub finest_rank_margin: f64,
    /// Each outlier adds a dense row. With more than `most_outliers` + N/`particles_per_outlier` of
    /// them, summing pair by pair is faster.
    pub most_outliers: usize,
    /// That bound allows one more outlier for each time that the state has this many particles.
    pub particles_per_outlier: usize,
}

pub const INTERVAL: IntervalSettings = IntervalSettings {
    full_accuracy: 1e-13,
    negligible_term: 1e-20,
    terms_per_outlier: 1.0,
    half_width_share: 0.52,
    margin_gaps: 2.0,
    widest: 1e4,
    widest_per_particle: 100.0,
    rank_margin: 10.0,
    finest_rank_margin: 50.0,
    most_outliers: 64,
    particles_per_outlier: 16,
};

/// Newton's method with one state in each lane.
pub struct LaneSettings {
    /// Dense matrices in lanes are faster than series up to this many particles: with AVX-512, with
    /// AVX2, and with neither.
    pub most_particles: [usize; 3],
    /// If c/N is below this the series are long too, and twice as many particles fit.
    pub weak_coupling: f64,
    /// A lane that has not converged after this many steps is left to the careful solver.
    pub most_steps: usize,
    /// The argument of a product gives a residual only modulo 2. It serves after a step from a
    /// residual below this, and a lane whose residual then exceeds twice this is given up.
    pub near_residual: f64,
    /// A first guess keeps each gap above this share of a ground state's.
    pub least_gap: f64,
}

pub const LANES: LaneSettings = LaneSettings {
    most_particles: [56, 32, 12],
    weak_coupling: 0.05,
    most_steps: 24,
    near_residual: 0.4,
    least_gap: 0.8,
};
