//! Numbers that carry a bound on their own rounding.

use super::Scaled;

/// A number, and a rough figure for its relative error.
#[derive(Clone, Copy, Debug)]
pub struct Approximation {
    pub value: Scaled,
    pub error: f64,
}

/// The relative error that rounding and truncation leave in a rapidity, and in a matrix entry.
pub const ENTRY_ERROR: f64 = 1e-14;
