//! The parameters of the Hamiltonian.

use std::f64::consts::TAU;

use crate::{Error, Result};

/// Below this coupling, in lattice units, rapidities gather on the modes of free bosons, and the
/// search needs more starting states and trusts its estimates less.
const NEARLY_FREE: f64 = 4.0;

/// The spacing 2π/L of a ring's momenta. Nothing else, in either language, works it out.
pub fn momentum_unit(length: f64) -> f64 {
    TAU / length
}

/// Bosons on a ring: H = −Σ ∂²_j + 2c Σ_{i<j} δ(x_i − x_j), with ħ = 2m = 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gas {
    c: f64,
    length: f64,
}

impl Gas {
    /// Refuses a coupling or a length that is not positive and finite.
    pub fn new(c: f64, length: f64) -> Result<Gas> {
        for (name, value) in [("c", c), ("length", length)] {
            if !(value > 0.0 && value.is_finite()) {
                return Err(Error::Invalid(format!(
                    "{name} must be positive and finite, not {value}"
                )));
            }
        }
        Ok(Gas { c, length })
    }

    /// The interaction strength.
    pub fn c(self) -> f64 {
        self.c
    }

    /// The circumference of the ring.
    pub fn length(self) -> f64 {
        self.length
    }

    /// The lattice unit of rapidity, 2π/L.
    pub(super) fn unit(self) -> f64 {
        momentum_unit(self.length)
    }

    /// c in lattice units: the one parameter of the Bethe equations.
    pub(super) fn coupling(self) -> f64 {
        self.c / self.unit()
    }

    pub(super) fn is_nearly_free(self) -> bool {
        self.coupling() < NEARLY_FREE
    }
}
