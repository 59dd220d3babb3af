//! The local operators whose matrix elements are known.

use std::str::FromStr;

use crate::Error;

/// An operator at x = 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Ψ†Ψ
    Density,
    /// −i(Ψ†∂Ψ − ∂Ψ†Ψ)
    Current,
    /// Ψ†Ψ†ΨΨ
    G2,
    /// Ψ
    Annihilate,
    /// Ψ†
    Create,
}

impl Operator {
    /// The particle number of the states that the operator reaches. Ψ leaves nothing of the
    /// vacuum: that case gives 0, and [`FormFactors::new`](super::FormFactors::new) refuses it.
    pub fn bra_particles(self, ket_particles: usize) -> usize {
        match self {
            Operator::Density | Operator::Current | Operator::G2 => ket_particles,
            Operator::Annihilate => ket_particles.saturating_sub(1),
            Operator::Create => ket_particles + 1,
        }
    }
}

impl FromStr for Operator {
    type Err = Error;

    fn from_str(name: &str) -> Result<Operator, Error> {
        match name {
            "density" => Ok(Operator::Density),
            "current" => Ok(Operator::Current),
            "g2" => Ok(Operator::G2),
            "annihilate" => Ok(Operator::Annihilate),
            "create" => Ok(Operator::Create),
            _ => Err(Error::Invalid(format!(
                "unknown operator {name:?}: choose density, current, g2, annihilate or create"
            ))),
        }
    }
}
