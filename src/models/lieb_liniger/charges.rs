//! Differences of the conserved charges of two states, in forms that cancel little.

use super::roots::Roots;
use super::settings::CHARGES;
use crate::lattice::{KIndex, Site};
use crate::numerics::ENTRY_ERROR;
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
    pub root_error: f64,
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
        let particles = ket.len() as f64;
        let is_far = spread > CHARGES.far_spread * particles * particles.sqrt();
        let share = if is_far { CHARGES.far_share } else { CHARGES.bulk_share };
        let root_error = share * ENTRY_ERROR * bra.largest_shift().max(ket.largest_shift());
        let free_residue_sum = i128::from(2 * momentum).pow(2) - squares;
        Changes {
            momentum: momentum as f64,
            energy: to_double(squares) / 4.0 + interaction,
            energy_error: 2.0 * spread * root_error,
            residue_sum: (to_double(free_residue_sum) / 4.0 - interaction) / 2.0,
            root_error,
        }
    }
}

/// The conversion from 128 bits is slow, and seldom needed.
fn to_double(integer: i128) -> f64 {
    i64::try_from(integer).map_or_else(|_| integer as f64, |small| small as f64)
}
