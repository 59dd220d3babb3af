//! The tuning numbers of the first guess at a bra's rapidities, and of the error of its charges.

/// How a bra's rapidities are guessed from the ket's. A better guess costs tables, and saves steps
/// of Newton's method.
pub struct GuessSettings {
    /// The m bosons of one mode spread over ±√(2mc/π). While mc is under this, the modes stay
    /// apart, and the guess treats them one by one.
    pub separate_modes: f64,
    /// Where the counting function is steeper than this, adding the backflow saves a step of
    /// Newton's method.
    pub steep_slope: f64,
    /// Particles and holes push from where this share of their own shift takes them. The rest makes
    /// up for the second order in the shifts of the others.
    pub own_shift_share: f64,
    /// The backflow leaves an error of about this over c in a rapidity. The solver sets the
    /// accuracy of its first step by that.
    pub second_order_error: f64,
    /// Interpolating between nodes adds about this times N to that error.
    pub interpolation_error: f64,
}

pub const GUESS: GuessSettings = GuessSettings {
    separate_modes: 0.3,
    steep_slope: 1.5,
    own_shift_share: 0.7,
    second_order_error: 0.04,
    interpolation_error: 3e-6,
};

/// How much of the rapidities' error is expected in ΔE. Expecting too much sends more elements to
/// slow arithmetic.
pub struct ChargeSettings {
    /// In the bulk the errors largely cancel, and only this share of `ENTRY_ERROR` reaches ΔE.
    pub bulk_share: f64,
    /// This replaces `bulk_share` in a state with a far particle, whose error counts in full.
    pub far_share: f64,
    /// A state has a far particle if √(Σ I²) exceeds this times N^(3/2).
    pub far_spread: f64,
}

pub const CHARGES: ChargeSettings =
    ChargeSettings { bulk_share: 0.1, far_share: 3.0, far_spread: 10.0 };
