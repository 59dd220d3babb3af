//! The determinant and the prefactor of an element, each with as many digits as it needs.

use super::charges::Changes;
use super::overlap::{Estimate, OverlapScratch};
use super::precise::{self, Precise};
use super::roots::Roots;
use super::{Gas, Operator};
use crate::numerics::{DoubleDouble, Scaled, Wide};

/// The relative error beyond which an element is evaluated again with more digits.
const TOLERANCE: f64 = 1e-10;
/// That costs O(N³), so above this particle number the tolerance grows as N⁴.
const FEW: usize = 64;
/// The evaluations with more digits, and the most particles that each is used for.
const LADDER: [(Evaluation, usize); 2] =
    [(precise::evaluate::<DoubleDouble>, 256), (precise::evaluate::<Wide>, FEW)];
/// With an estimated error above this, a determinant may be nothing but rounding errors.
const MEANINGLESS: f64 = 1e-3;

type Evaluation = fn(&Roots, &Roots, f64) -> Precise;

/// The parts of an element in which digits may cancel.
#[derive(Clone, Copy)]
pub struct Parts {
    /// D, in lattice units.
    pub determinant: Estimate,
    /// The form factor over F.
    pub prefactor: Estimate,
    /// ΔE, in lattice units.
    pub energy: f64,
}

/// One operator between two solved states.
#[derive(Clone, Copy)]
pub struct Transition<'a> {
    pub operator: Operator,
    pub gas: Gas,
    pub bra: &'a Roots,
    pub ket: &'a Roots,
    pub changes: Changes,
}

impl Transition<'_> {
    /// Adds the prefactor to `determinant`, and turns to more digits if too many have cancelled.
    pub fn parts(&self, determinant: Estimate, overlap: &OverlapScratch) -> Parts {
        let Transition { operator, bra, ket, changes, .. } = self;
        let Changes { momentum, energy, energy_error, .. } = *changes;
        let estimate = Estimate { value: energy.into(), error: energy_error / energy.abs() };
        let prefactor = self.prefactor(estimate, || changes.quartic(bra, ket, overlap));
        let mut best = Parts { determinant, prefactor, energy };
        if momentum == 0.0 && matches!(operator, Operator::Density | Operator::Current) {
            return best;
        }
        let tolerance = TOLERANCE * (ket.len() as f64 / FEW as f64).max(1.0).powi(4);
        for (evaluate, most_particles) in LADDER {
            let good = best.determinant.error + best.prefactor.error <= tolerance;
            if good || ket.len() > most_particles {
                break;
            }
            let precise = self.parts_from(evaluate(bra, ket, self.gas.coupling()));
            best = Parts { determinant: better(best.determinant, precise.determinant), ..precise };
        }
        best
    }

    pub fn parts_from(&self, Precise { determinant, energy, quartic }: Precise) -> Parts {
        let prefactor = self.prefactor(energy, || quartic);
        Parts { determinant, prefactor, energy: energy.value.value() }
    }

    /// From ΔE and (ΔP⁴ − 4 ΔP ΔQ + 3 ΔE²)/12, in lattice units.
    fn prefactor(&self, energy: Estimate, quartic: impl FnOnce() -> Estimate) -> Estimate {
        let (momentum, unit) = (self.changes.momentum * self.gas.unit(), self.gas.unit());
        let one = Estimate { value: Scaled::ONE, error: 0.0 };
        let (estimate, factor) = match self.operator {
            Operator::Density => (one, momentum * momentum),
            Operator::Current => (energy, momentum * unit * unit),
            Operator::G2 => (quartic(), -2.0 * unit.powi(4) / self.gas.c()),
            Operator::Annihilate | Operator::Create => (one, 1.0),
        };
        Estimate { value: estimate.value * factor, ..estimate }
    }
}

/// Rounding errors make a determinant too large, so of two meaningless ones the smaller is better.
fn better(old: Estimate, new: Estimate) -> Estimate {
    let prefer_new = if old.error.min(new.error) < MEANINGLESS {
        new.error < old.error
    } else {
        (new.value / old.value).value().abs() < 1.0
    };
    if prefer_new { new } else { old }
}
