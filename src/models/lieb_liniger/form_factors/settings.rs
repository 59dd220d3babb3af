//! The tuning numbers of the form factors. See docs/kernel.md.

/// Which form of the determinant is taken, and how its rows are filled.
pub struct DeterminantSettings {
    /// For a bra with one particle more, a residue above this many times c/π makes the matrix
    /// nearly singular, and is taken as a basis vector instead.
    pub large_residue: f64,
    /// Series are faster than pairs while they have fewer than `terms_per_four_particles` · N/4 −
    /// `series_overhead` terms.
    pub terms_per_four_particles: usize,
    /// Setting up the series costs as much time as this many terms.
    pub series_overhead: usize,
    /// From this many particles it is faster to let the distant ones act in boxes.
    pub boxes_from: usize,
    /// The number of boxes is this times √N.
    pub boxes_per_root_n: f64,
    /// The series of an estimate are accurate to this over N, which saves terms. Five times that
    /// error spoils the order of a scan.
    pub rough_phase: f64,
}

pub const DETERMINANT: DeterminantSettings = DeterminantSettings {
    large_residue: 1.0,
    terms_per_four_particles: 5,
    series_overhead: 12,
    boxes_from: 320,
    boxes_per_root_n: 0.8,
    rough_phase: 1.0,
};

/// When an element is evaluated again with more digits, which is far slower.
pub struct PrecisionSettings {
    /// An element whose relative error exceeds this is evaluated again with more digits.
    pub tolerance: f64,
    /// More digits cost O(N³). So 112 digits are tried only up to this many particles, and beyond
    /// it `tolerance` grows as N⁴.
    pub few_particles: usize,
    /// For the same reason, 31 digits are tried only up to this many particles.
    pub most_particles: usize,
    /// With an estimated error above this, a determinant may be nothing but rounding errors. Of two
    /// such values the smaller is kept.
    pub meaningless_error: f64,
    /// If the quartic factor is good to this many times the error of an entry, its second form is
    /// not worth the time.
    pub quartic_good_enough: f64,
    /// A Newton step with the Gaudin matrix in doubles is taken to gain at least this many digits.
    /// A smaller number allows more steps.
    pub digits_per_step: i32,
    /// The rapidities are taken to come with this many digits. That is fewer than they have, so
    /// that the count of steps is rounded up.
    pub digits_at_start: i32,
    /// A step that changes no more than this many of the last digits is the last one needed.
    pub digits_of_last_step: i32,
}

pub const PRECISION: PrecisionSettings = PrecisionSettings {
    tolerance: 1e-10,
    few_particles: 64,
    most_particles: 256,
    meaningless_error: 1e-3,
    quartic_good_enough: 100.0,
    digits_per_step: 9,
    digits_at_start: 5,
    digits_of_last_step: 12,
};

/// The errors of elements that are evaluated in lanes.
pub struct LaneElementSettings {
    /// A rapidity is taken to be off by this share of the largest shifts.
    pub root_error: f64,
    /// A product over the particles is taken to be off by this share.
    pub rounding: f64,
    /// Beyond this, a product of the ket's gaps leaves the residues no room in a double.
    pub largest_product: f64,
    /// A lane whose estimated error exceeds this is evaluated carefully. The true error is
    /// typically thirty times smaller than the estimate.
    pub tolerance: f64,
    /// Elements that are only summed need no more than this relative accuracy, which saves a step
    /// of Newton's method and most of the careful evaluations.
    pub tolerance_of_sums: f64,
}

pub const LANE_ELEMENTS: LaneElementSettings = LaneElementSettings {
    root_error: 1e-16,
    rounding: 2e-16,
    largest_product: 1e200,
    tolerance: 1e-9,
    tolerance_of_sums: 1e-6,
};
