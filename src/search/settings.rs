//! The tuning numbers of the tail sampler, of the scan by steps, and of the sharing of work.

use std::time::Duration;

/// The target and the proposals of the Markov chain that samples the tail. The scan of the head
/// computes the target, so these lie outside `tail`.
pub struct TailSettings {
    /// On the head the target is π' = `head_boost` · edge · (π/edge)^`head_exponent`, where edge is
    /// the mean weight at which the head ends. The errors depend only weakly on this factor.
    pub head_boost: f64,
    /// An exponent under 1 starts more tours from the light states, which border on the tail. The
    /// errors depend only weakly on it.
    pub head_exponent: f64,
    /// The power in π' is at most this times the number of states in the head, so that a few
    /// enormous weights do not take nearly all launches.
    pub head_ceiling: f64,
    /// A head whose later half holds this share of its weight is far from converged, and tours
    /// would seldom find their way back to it. Such a head gets the whole of `most_tilt`.
    pub unconverged_share: f64,
    /// On the tail π is raised to the power 1 + tilt, which shortens the tours. The tilt is at most
    /// this.
    pub most_tilt: f64,
    /// This many steps set out from one head state, and share the cost of its estimates.
    pub steps_per_launch: usize,
    /// This many steps count as one evaluation, so that a Markov chain that finds no tail still
    /// ends.
    pub steps_per_evaluation: usize,
    /// In proposals from the head, a particle's amplitude is capped at this. Without a cap nearly
    /// every proposal from a light state is the move back to its heavy parent, which is a wasted
    /// step.
    pub cap_in_head: f32,
    /// In proposals from the tail the cap is this. It is higher, because there the move back is not
    /// wasted.
    pub cap_in_tail: f32,
    /// The two outermost particles may also leap, once at least this many sites part them from all
    /// others.
    pub leap_gap: i32,
    /// Where leaps are possible, they take this share of the steps from the ordinary moves.
    pub leap_share: f64,
    /// A leap multiplies the gap by at most exp(`leap_range`), or divides it by as much.
    pub leap_range: f64,
}

pub const TAIL: TailSettings = TailSettings {
    head_boost: 0.8,
    head_exponent: 0.6,
    head_ceiling: 0.1,
    unconverged_share: 0.15,
    most_tilt: 0.12,
    steps_per_launch: 8,
    steps_per_evaluation: 32,
    cap_in_head: 2.0,
    cap_in_tail: 20.0,
    leap_gap: 8,
    leap_share: 0.3,
    leap_range: 1.5,
};

/// The waves of a scan whose model lists each state's neighbours, as the spin chain does.
pub struct StepSettings {
    /// A wave adds this share to the states. Smaller waves follow a ridge of weight more closely,
    /// but look through the candidates more often.
    pub growth: f64,
    /// A wave adds at least this many states, with the same trade.
    pub smallest_wave: usize,
    /// This many states are expanded between two looks at the clock. A larger chunk answers a
    /// deadline later.
    pub states_per_chunk: usize,
}

pub const STEPS: StepSettings =
    StepSettings { growth: 0.02, smallest_wave: 6, states_per_chunk: 2048 };

/// How work is cut up for the threads. No result depends on it.
pub struct ParallelSettings {
    /// A thread takes at most this many states at a time. Short pieces keep every thread busy to
    /// the end of a chunk, at the cost of more stealing.
    pub rows_per_piece: usize,
    /// A chunk of work grows until it takes this long. Shorter chunks answer Ctrl-C sooner, but
    /// leave the threads idle more often.
    pub chunk_time: Duration,
}

pub const PARALLEL: ParallelSettings =
    ParallelSettings { rows_per_piece: 8, chunk_time: Duration::from_millis(20) };
