//! What sets each operator's matrix element apart: its prefactor, and its diagonal.
//!
//! Off the diagonal an element is a prefactor times the reduced form factor F. The formulas are
//! those of Slavnov (1989, 1990), for g2 and the fields of Piroli and Calabrese (2015), and for g3
//! after Pozsgay (2011): see docs/kernel.md.

use super::{Eigenstate, Gas};
use crate::numerics::{Approximation, Scaled};

/// F in lattice units over F, if the bra has `added` particles more than the ket.
pub fn units(gas: Gas, added: isize) -> f64 {
    let (unit, length) = (gas.unit(), gas.length());
    match added {
        0 => length * unit * unit,
        1 => length.sqrt(),
        _ => length.sqrt() / (length.sqrt() * unit * unit).powi(-1 - added as i32),
    }
}

/// The kinds of matrix element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefactor {
    /// ΔP².
    Density,
    /// ΔP ΔE.
    Current,
    /// −(ΔP⁴ − 4 ΔP ΔQ + 3 ΔE²)/6c.
    G2,
    /// A sum over triples of rapidities.
    G3,
    /// 1/((R − 1)! (−c)^(R − 1)), for R fields that all annihilate, or one that creates.
    Fields(i32),
}

impl Prefactor {
    /// ⟨ket|O(0)|ket⟩.
    pub fn diagonal(self, ket: &Eigenstate) -> f64 {
        match self {
            Prefactor::Density => ket.density(),
            Prefactor::Current => 2.0 * ket.momentum() / ket.gas().length(),
            Prefactor::G2 => ket.g2(),
            Prefactor::G3 => ket.g3(),
            Prefactor::Fields(_) => 0.0,
        }
    }

    /// From ΔP, ΔE and (ΔP⁴ − 4 ΔP ΔQ + 3 ΔE²)/12, in lattice units, and likewise from the
    /// factor of g3, which fewer than three particles lack.
    pub fn exact(
        self,
        gas: Gas,
        momentum: f64,
        energy: Approximation,
        quartic: impl FnOnce() -> Approximation,
        three_body: Option<Approximation>,
    ) -> Approximation {
        let (momentum, unit) = (momentum * gas.unit(), gas.unit());
        let one = Approximation { value: Scaled::ONE, error: 0.0 };
        let (part, factor) = match self {
            Prefactor::Density => (one, momentum * momentum),
            Prefactor::Current => (energy, momentum * unit * unit),
            Prefactor::G2 => (quartic(), -2.0 * unit.powi(4) / gas.c()),
            Prefactor::G3 => {
                three_body.map_or((one, 0.0), |own| (own, (unit / gas.length()).powi(2)))
            }
            Prefactor::Fields(count) => (one, of_fields(count, gas.c())),
        };
        Approximation { value: part.value * factor, ..part }
    }

    /// Its size from rough values of ΔP, |ΔE| and |ΔP⁴ − 4 ΔP ΔQ + 3 ΔE²|, in physical units.
    /// For g3 it is only how that size grows.
    #[inline(always)]
    pub fn rough(self, c: f64, momentum: f64, frequency: f64, quartic: impl Fn() -> f64) -> f64 {
        match self {
            Prefactor::Density => momentum.powi(2),
            Prefactor::Current => momentum * frequency,
            Prefactor::G2 => quartic() / (6.0 * c),
            Prefactor::G3 => frequency * frequency,
            Prefactor::Fields(count) => of_fields(count, c).abs(),
        }
    }

    /// Whether it is zero at ΔP = 0, as for the density of a conserved charge.
    pub fn vanishes_at_zero_momentum(self) -> bool {
        match self {
            Prefactor::Density | Prefactor::Current => true,
            Prefactor::G2 | Prefactor::G3 | Prefactor::Fields(_) => false,
        }
    }

    /// Whether it depends on ΔQ, the change of Σ λ³.
    pub fn needs_cubic_charge(self) -> bool {
        match self {
            Prefactor::G2 => true,
            Prefactor::Density | Prefactor::Current | Prefactor::G3 | Prefactor::Fields(_) => false,
        }
    }
}

#[inline(always)]
fn of_fields(count: i32, c: f64) -> f64 {
    (1..count).fold(1.0, |product, j| product / (-c * f64::from(j)))
}
