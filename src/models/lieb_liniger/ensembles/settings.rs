//! The tuning numbers of the two Metropolis walks, and of the average over the twist.

/// The length and the proposals of a walk at a fixed particle number.
pub struct CanonicalSettings {
    /// A walk takes `least_steps` + `steps_per_particle` · N steps. Each particle that is free to
    /// move at all then moves about ten times. A shorter walk remembers more of its start.
    pub steps_per_particle: usize,
    /// A few particles in a hot gas need this many steps to wander over its width.
    pub least_steps: usize,
    /// This share of the steps shifts all particles together, and the rest move one particle.
    pub boost_share: f64,
    /// The longest jump spans the typical state, plus this many thermal widths and this many sites.
    /// Longer ones would all be refused.
    pub jump_margin: f64,
}

pub const CANONICAL: CanonicalSettings = CanonicalSettings {
    steps_per_particle: 100,
    least_steps: 2000,
    boost_share: 0.01,
    jump_margin: 4.0,
};

/// The accuracy and the proposals of a walk over particle numbers and twists.
pub struct GrandCanonicalSettings {
    /// The walk's rapidities have this relative accuracy. It moves no weight by more than about
    /// 1e-4, and saves a step of Newton's method.
    pub precision: f64,
    /// The norm of a reference is found to this relative accuracy.
    pub norm_precision: f64,
    /// This many walks step side by side, which fills the widest vector.
    pub walks: usize,
    /// Each of them must give this many references, lest they all repeat their common start.
    pub references_per_walk: usize,
    /// This share of the steps adds or removes bosons, and the rest move them. The particle number
    /// is the slowest variable.
    pub exchange_share: f64,
    /// A step of the twist reaches up to this many of its standard deviations, so that about half
    /// of the steps are accepted.
    pub twist_reach: f64,
}

pub const GRAND_CANONICAL: GrandCanonicalSettings = GrandCanonicalSettings {
    precision: 1e-7,
    norm_precision: 1e-10,
    walks: 8,
    references_per_walk: 3,
    exchange_share: 0.5,
    twist_reach: 3.0,
};

/// The grid that holds the distribution of the twist, in a state that is not thermal.
pub struct TwistSettings {
    /// The grid has this many points. A longer grid holds the whole distribution more often, and
    /// each point costs a weight.
    pub points: usize,
    /// The grid has this many points to a standard deviation. A finer grid gives a smoother line,
    /// but is shorter.
    pub points_per_width: f64,
    /// Points lighter than this share of the heaviest are dropped, which saves most of the work of
    /// laying down a line.
    pub lightest_point: f64,
}

pub const TWIST: TwistSettings =
    TwistSettings { points: 96, points_per_width: 4.0, lightest_point: 1e-7 };
