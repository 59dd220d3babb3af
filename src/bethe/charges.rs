//! Differences of the conserved charges of two states, in forms that cancel little.

use super::overlap::{Estimate, NOISE, OverlapScratch};
use super::roots::Roots;
use crate::lattice::{KIndex, Site};
use crate::numerics::Scaled;
use crate::numerics::lanes::{Isa, dispatch, starts};

/// The charges of the quantum numbers themselves, which are exact.
#[derive(Clone, Copy, Debug)]
pub struct FreeCharges {
    pub momentum: KIndex,
    /// Σ (2I)².
    squares: i128,
}

impl FreeCharges {
    pub fn of(sites: &[Site]) -> FreeCharges {
        let square = |site: &Site| i128::from(site.quantum_number(sites.len()).twice).pow(2);
        FreeCharges { momentum: KIndex::of(sites), squares: sites.iter().map(square).sum() }
    }
}

/// The bra's charges less the ket's.
#[derive(Clone, Copy, Debug)]
pub struct Changes {
    /// ΔP.
    pub momentum: f64,
    /// ΔE.
    pub energy: f64,
    /// The absolute error of ΔE.
    pub energy_error: f64,
    /// (ΔP² − ΔE)/2, which is Σ r_j if the bra has a particle more.
    pub residue_sum: f64,
    /// The absolute error of a rapidity.
    root_error: f64,
}

impl Changes {
    pub fn new(
        bra: &Roots,
        bra_charges: FreeCharges,
        ket: &Roots,
        ket_charges: FreeCharges,
    ) -> Self {
        let momentum = (bra_charges.momentum - ket_charges.momentum).0;
        let squares = bra_charges.squares - ket_charges.squares;
        // Σ (λ² − I²), with like terms of bra and ket subtracted before they are summed.
        let (interaction, spread) = dispatch!(|isa| {
            let (mut total, mut spread) = (isa.splat(0.0), isa.splat(0.0));
            for j in starts(bra.len().max(ket.len())) {
                let (s, t) = (isa.load(&bra.shifts, j, 0.0), isa.load(&ket.shifts, j, 0.0));
                let (x, y) = (isa.load(&bra.numbers, j, 0.0), isa.load(&ket.numbers, j, 0.0));
                total = total + (s - t).mul_add(x * 2.0 + (s + t), (x - y) * t * 2.0);
                spread = x.mul_add(x, y.mul_add(y, spread));
            }
            (total.sum(), spread.sum().sqrt())
        });
        // Errors in the sea largely cancel, but that of a far particle counts in full.
        let particles = ket.len() as f64;
        let share = if spread > 10.0 * particles * particles.sqrt() { 3.0 } else { 0.1 };
        let root_error = share * NOISE * bra.largest_shift().max(ket.largest_shift());
        let free_residue_sum = i128::from(2 * momentum).pow(2) - squares;
        Changes {
            momentum: momentum as f64,
            energy: to_double(squares) / 4.0 + interaction,
            energy_error: 2.0 * spread * root_error,
            residue_sum: (to_double(free_residue_sum) / 4.0 - interaction) / 2.0,
            root_error,
        }
    }

    /// (ΔP⁴ − 4 ΔP ΔQ + 3 ΔE²)/12 for equal particle numbers, in the better of two forms.
    pub fn quartic(&self, bra: &Roots, ket: &Roots, overlap: &OverlapScratch) -> Estimate {
        let as_written = self.quartic_as_written(bra, ket);
        if self.momentum == 0.0 || as_written.error < 100.0 * NOISE {
            return as_written;
        }
        let from_residues = self.quartic_from_residues(ket, overlap);
        if from_residues.error < as_written.error { from_residues } else { as_written }
    }

    /// This form cancels at strong coupling, and for far particles.
    fn quartic_as_written(&self, bra: &Roots, ket: &Roots) -> Estimate {
        let (p, e) = (self.momentum, self.energy);
        let (mut q, mut q_error) = (0.0, 0.0);
        for j in 0..if p == 0.0 { 0 } else { ket.len() } {
            let (x, y) = (bra.value(j), ket.value(j));
            let gap = (bra.numbers[j] - ket.numbers[j]) + (bra.shifts[j] - ket.shifts[j]);
            q += gap * (x * x + x * y + y * y);
            q_error += (self.root_error + f64::EPSILON * gap.abs()) * (x * x + y * y);
        }
        let value = p.powi(4) - 4.0 * p * q + 3.0 * e * e;
        let error = f64::EPSILON * (p.powi(4) + 3.0 * e * e)
            + 4.0 * p.abs() * q_error
            + 6.0 * e.abs() * self.energy_error;
        Estimate { value: Scaled::from(value / 12.0), error: error / value.abs() }
    }

    /// m₁² − m₀ m₂, with m_n = Σ_j r_j (λ_j − λ_p)ⁿ and m₀ = −ΔP. It follows from the expansion of
    /// Π(z − μ)/Π(z − λ) = 1 + Σ r_j/(z − λ_j), and cancels at weak coupling.
    fn quartic_from_residues(&self, ket: &Roots, overlap: &OverlapScratch) -> Estimate {
        let (mut m1, mut m2, mut m1_error, mut m2_error) = (0.0, 0.0, 0.0, 0.0);
        for (j, (residue, partner_gap)) in overlap.residues.iter().zip(overlap.gaps()).enumerate() {
            let gap = ket.gap(j, overlap.pivot);
            let error = (residue * gap).abs() * (0.1 * NOISE + self.root_error / partner_gap.abs());
            (m1, m2) = (m1 + residue * gap, m2 + residue * gap * gap);
            (m1_error, m2_error) = (m1_error + error, m2_error + error * gap.abs());
        }
        let m0 = Scaled::new(-self.momentum, -overlap.residue_exponent).value();
        let value = m1 * m1 - m0 * m2;
        Estimate {
            value: Scaled::new(value, 2 * overlap.residue_exponent),
            error: (2.0 * m1.abs() * m1_error + m0.abs() * m2_error) / value.abs(),
        }
    }
}

/// The conversion from 128 bits is slow, and seldom needed.
fn to_double(integer: i128) -> f64 {
    i64::try_from(integer).map_or_else(|_| integer as f64, |small| small as f64)
}
