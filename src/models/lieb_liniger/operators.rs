//! One record for each local operator. Python reads the same records.
//!
//! The sum rules are those of docs/conventions.md, "Operators and spectral functions".

use std::f64::consts::TAU;
use std::sync::OnceLock;

use super::prefactor::Prefactor;
use super::{Eigenstate, Gas};
use crate::lattice::KIndex;
use crate::{Error, Result};

/// An operator at x = 0.
#[derive(Debug)]
pub struct LocalOperator {
    pub name: &'static str,
    /// For the titles of plots, in matplotlib's notation.
    pub label: &'static str,
    /// Its matrix element.
    pub prefactor: Prefactor,
    pub added_particles: isize,
    /// The unit of its form factor, as a power of length.
    pub length_power: f64,
    /// What a scan ranks by unless it is told otherwise.
    pub default_weight: DefaultWeight,
    /// A spectrum ranks and samples states by |form factor|² (|ω| + const) to this power: as near
    /// to the sum rule as will still serve every other sum, and low enough for a finite total.
    pub sampling_power: i32,
    /// The power of ω by which weight counts for less, far out, when a plot chooses its range.
    /// Undamped, a slow tail would stretch the range until no structure was seen.
    pub range_damping: i32,
    /// Whether ∫ dω S(k, ω) is finite.
    pub has_static_part: bool,
    /// The density whose current this is. Its element is then ω/k times that one's, under any
    /// boost; no other element changes under a boost.
    pub current_of: Option<&'static str>,
    pub sum_rule: SumRule,
}

/// The weights that need no further argument.
#[derive(Clone, Copy, Debug)]
pub enum DefaultWeight {
    FSum,
    Static,
    Quench,
}

/// A line of strength L|form factor|² holds the share strength × `factor` of a sum rule.
#[derive(Debug)]
pub struct SumRule {
    pub closes: Closes,
    /// What a summary calls the total of the shares, and what a plot does.
    pub name: &'static str,
    pub label: &'static str,
    /// The numerator and the denominator of the factor, from the reference, k and ω.
    factor: fn(&Reference, f64, f64) -> Result<(f64, f64)>,
}

/// Where the shares of a sum rule add up to 1.
#[derive(Clone, Copy, Debug)]
pub enum Closes {
    /// At each k ≠ 0; without parity symmetry, in the mean over ±k.
    AtEachMomentum,
    AtZeroMomentum,
    OverAllMomenta,
    /// They add up to something that is not known beforehand.
    OnUnknownTotal,
    /// There is no rule, and every share is 0.
    NoRule,
}

/// Every operator. To add one, add its record here and its element to `prefactor.rs`.
pub static OPERATORS: &[LocalOperator] = &[
    // Ψ†Ψ
    LocalOperator {
        name: "density",
        label: "Density",
        prefactor: Prefactor::Density,
        added_particles: 0,
        length_power: -1.0,
        default_weight: DefaultWeight::FSum,
        sampling_power: 1,
        range_damping: 0,
        has_static_part: true,
        current_of: None,
        sum_rule: SumRule::f_sum(|reference, k, omega| {
            Ok((omega / reference.ket.density(), k * k))
        }),
    },
    // −i(Ψ†∂Ψ − ∂Ψ†Ψ)
    LocalOperator {
        name: "current",
        label: "Current",
        prefactor: Prefactor::Current,
        added_particles: 0,
        length_power: -2.0,
        default_weight: DefaultWeight::FSum,
        sampling_power: 0,
        range_damping: 2,
        has_static_part: true,
        current_of: Some("density"),
        sum_rule: SumRule::f_sum(|reference, k, omega| {
            Ok((f64::from(k != 0.0) / reference.ket.density(), omega))
        }),
    },
    // Ψ†Ψ†ΨΨ
    LocalOperator {
        name: "g2",
        label: "Pair density $g_2$",
        prefactor: Prefactor::G2,
        added_particles: 0,
        length_power: -2.0,
        default_weight: DefaultWeight::Quench,
        sampling_power: -1,
        range_damping: 5,
        has_static_part: false,
        current_of: None,
        // Second-order perturbation theory in c.
        sum_rule: SumRule {
            closes: Closes::AtZeroMomentum,
            name: "sum rule",
            label: "saturation of the sum rule at $k = 0$",
            factor: |reference, k, omega| {
                Ok(if k == 0.0 { (-2.0, omega * reference.g2_slope()?) } else { (0.0, 1.0) })
            },
        },
    },
    // Ψ
    LocalOperator {
        name: "annihilate",
        label: r"Field $\Psi$",
        prefactor: Prefactor::Fields(1),
        added_particles: -1,
        length_power: -0.5,
        default_weight: DefaultWeight::Static,
        sampling_power: 0,
        range_damping: 3,
        has_static_part: true,
        current_of: None,
        sum_rule: SumRule {
            closes: Closes::OverAllMomenta,
            name: "sum of n(k)/N",
            label: r"$\sum\, n(k)/N$ over the momenta",
            factor: |reference, _, _| Ok((1.0, reference.ket.sites().len() as f64)),
        },
    },
    // Ψ†
    LocalOperator {
        name: "create",
        label: r"Field $\Psi^\dagger$",
        prefactor: Prefactor::Fields(1),
        added_particles: 1,
        length_power: -0.5,
        default_weight: DefaultWeight::Static,
        sampling_power: 0,
        range_damping: 3,
        has_static_part: true,
        current_of: None,
        sum_rule: SumRule {
            closes: Closes::OnUnknownTotal,
            name: "mean of 1 + n(k)",
            label: "$1 + n(k)$, mean over the momenta",
            factor: |_, _, _| Ok((1.0, 1.0)),
        },
    },
    // (Ψ†)³Ψ³. Its spectrum tends to a constant, so even the sum with 1/ω diverges.
    LocalOperator {
        name: "g3",
        label: "Triple density $g_3$",
        prefactor: Prefactor::G3,
        added_particles: 0,
        length_power: -3.0,
        default_weight: DefaultWeight::Quench,
        sampling_power: -2,
        range_damping: 6,
        has_static_part: false,
        current_of: None,
        sum_rule: SumRule {
            closes: Closes::NoRule,
            name: "",
            label: "",
            factor: |_, _, _| Ok((0.0, 1.0)),
        },
    },
    // Ψ²
    LocalOperator {
        name: "annihilate2",
        label: r"Pair loss $\Psi^2$",
        prefactor: Prefactor::Fields(2),
        added_particles: -2,
        length_power: -1.0,
        default_weight: DefaultWeight::Static,
        sampling_power: 0,
        range_damping: 3,
        has_static_part: true,
        current_of: None,
        sum_rule: SumRule {
            closes: Closes::OverAllMomenta,
            name: "share of g2",
            label: r"share of $\langle g_2 \rangle$ at these momenta",
            factor: |reference, _, _| Ok((1.0, reference.total(Eigenstate::g2))),
        },
    },
    // Ψ³
    LocalOperator {
        name: "annihilate3",
        label: r"Three-body loss $\Psi^3$",
        prefactor: Prefactor::Fields(3),
        added_particles: -3,
        length_power: -1.5,
        default_weight: DefaultWeight::Static,
        sampling_power: 0,
        range_damping: 3,
        has_static_part: true,
        current_of: None,
        sum_rule: SumRule {
            closes: Closes::OverAllMomenta,
            name: "share of g3",
            label: r"share of $\langle g_3 \rangle$ at these momenta",
            factor: |reference, _, _| Ok((1.0, reference.total(Eigenstate::g3))),
        },
    },
];

impl LocalOperator {
    pub fn named(name: &str) -> Result<&'static LocalOperator> {
        OPERATORS.iter().find(|operator| operator.name == name).ok_or_else(|| {
            let names: Vec<_> = OPERATORS.iter().map(|operator| operator.name).collect();
            Error::Invalid(format!("unknown operator {name:?}: choose from {}", names.join(", ")))
        })
    }

    /// The particle number of the states that it reaches, or 0 if it leaves nothing of the ket.
    pub fn bra_particles(&self, ket_particles: usize) -> usize {
        ket_particles.saturating_add_signed(self.added_particles)
    }

    /// Whether a ket has the particles that it takes away.
    pub fn can_act_on(&self, ket_particles: usize) -> bool {
        ket_particles.checked_add_signed(self.added_particles).is_some()
    }

    /// The f-sum rule's share as a scan ranks by it. It is strength × factor, but rounded in the
    /// order that saved scans were: another order would break their ties differently.
    #[inline]
    pub fn f_sum_weight(&self, ket: &Eigenstate, k: KIndex, omega: f64, element: f64) -> f64 {
        let (length, n, squared) =
            (ket.gas().length(), ket.sites().len() as f64, element * element);
        if self.prefactor == Prefactor::Current {
            return length * length * squared / (n * omega);
        }
        (length * length / (TAU * k.0 as f64)).powi(2) * omega * squared / n
    }
}

impl SumRule {
    const fn f_sum(factor: fn(&Reference, f64, f64) -> Result<(f64, f64)>) -> SumRule {
        let (name, label) = ("sum rule", "saturation of the f-sum rule");
        SumRule { closes: Closes::AtEachMomentum, name, label, factor }
    }

    /// The factor is 0 where its denominator vanishes: the form factor does so faster.
    pub fn factor(&self, reference: &Reference, k: KIndex, omega: f64) -> Result<f64> {
        let momentum = reference.ket.gas().unit() * k.0 as f64;
        let (numerator, denominator) = (self.factor)(reference, momentum, omega)?;
        Ok(if denominator == 0.0 { 0.0 } else { numerator / denominator })
    }
}

/// A ket, with what one sum rule needs of it.
pub struct Reference {
    ket: Eigenstate,
    g2_slope: OnceLock<f64>,
    total: OnceLock<f64>,
}

impl Reference {
    /// The relative step in c: its fourth power, and rounding over it, are both about 1e-12.
    const STEP: f64 = 1e-3;

    pub fn new(ket: Eigenstate) -> Reference {
        Reference { ket, g2_slope: OnceLock::new(), total: OnceLock::new() }
    }

    /// L times a local mean, which must be the same one each time.
    fn total(&self, mean: fn(&Eigenstate) -> f64) -> f64 {
        *self.total.get_or_init(|| self.ket.gas().length() * mean(&self.ket))
    }

    /// d⟨g2⟩/dc by a five-point difference, good to about 1e-10.
    fn g2_slope(&self) -> Result<f64> {
        if let Some(&known) = self.g2_slope.get() {
            return Ok(known);
        }
        let (gas, step) = (self.ket.gas(), Self::STEP * self.ket.gas().c());
        let at = |steps: f64| -> Result<f64> {
            let nearby = Gas::new(gas.c() + steps * step, gas.length())?;
            Ok(Eigenstate::solve(nearby, self.ket.sites())?.g2())
        };
        let slope = (8.0 * (at(1.0)? - at(-1.0)?) - (at(2.0)? - at(-2.0)?)) / (12.0 * step);
        Ok(*self.g2_slope.get_or_init(|| slope))
    }
}
