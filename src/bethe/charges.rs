//! Differences of the conserved charges of two states, in forms that do not cancel.

use super::overlap::OverlapScratch;
use super::roots::Roots;
use crate::lattice::Site;
use crate::numerics::Scaled;
use crate::numerics::lanes::{Isa, dispatch, starts};

/// Σ I² of a state, times four.
pub fn squared_numbers(sites: &[Site]) -> i128 {
    sites.iter().map(|site| i128::from(site.quantum_number(sites.len()).twice).pow(2)).sum()
}

/// Σ λ² − Σ I² of the bra, less that of the ket. Like terms are subtracted before they are summed.
pub fn interaction_energy_change(bra: &Roots, ket: &Roots) -> f64 {
    dispatch!(|isa| {
        let mut total = isa.splat(0.0);
        for j in starts(bra.len().max(ket.len())) {
            let (s, t) = (isa.load(&bra.shifts, j, 0.0), isa.load(&ket.shifts, j, 0.0));
            let (x, y) = (isa.load(&bra.numbers, j, 0.0), isa.load(&ket.numbers, j, 0.0));
            total = total + (s - t).mul_add(x * 2.0 + (s + t), (x - y) * t * 2.0);
        }
        total.sum()
    })
}

/// (ΔP⁴ − 4 ΔP ΔQ + 3 ΔE²)/12, for equal particle numbers.
///
/// As written it cancels at strong coupling and for far particles. It equals m₁² − m₀ m₂, with
/// m_n = Σ_j r_j (λ_j − λ_p)ⁿ, since Π(z − μ)/Π(z − λ) = 1 + Σ r_j/(z − λ_j). Also m₀ = −ΔP.
pub fn quartic(ket: &Roots, momentum: f64, overlap: &OverlapScratch) -> Scaled {
    let (mut first, mut second) = (0.0, 0.0);
    for (j, residue) in overlap.residues.iter().enumerate() {
        let gap = ket.gap(j, overlap.pivot);
        first += residue * gap;
        second += residue * gap * gap;
    }
    let exponent = overlap.residue_exponent;
    let zeroth = Scaled::new(-momentum, -exponent).value();
    Scaled::new(first * first - zeroth * second, 2 * exponent)
}
