//! Moving Δ a little off the values at which a string lies at infinity.

use std::f64::consts::PI;

use super::chain::Chain;
use super::content::Content;
use crate::Result;

/// Where a string would lie at infinity, as at Δ = ½, Δ is lowered in steps of this until none is
/// nearer than a share of it. A smaller step loses more states, which lie ever further out.
const DETUNING: f64 = 2e-5;
const CLEARANCE: f64 = 0.5;
/// A Δ above this counts as 1.
const ISOTROPIC_FROM: f64 = 1.0 - 1e-7;

/// The nearest chain at which no bra with so many roots has a string at infinity.
pub fn detuned(mut chain: Chain, roots: usize) -> Result<Chain> {
    if chain.delta > ISOTROPIC_FROM {
        return Chain::new(chain.length, 1.0);
    }
    chain = Chain::new(chain.length, chain.delta.max(DETUNING))?;
    let is_whole =
        |turns: f64, rate: f64| (turns - turns.round()).abs() < CLEARANCE * DETUNING * rate;
    let is_resonant = |chain: &Chain| {
        // `Content::lattice` changes where one of these is whole.
        let passages = |more: usize| Content::of_reals(roots).passages(chain, more);
        let of_strings = [3.0, 4.0].map(|order| order * chain.zeta / PI);
        (0..3).map(passages).chain(of_strings).any(|turns| is_whole(turns, turns / chain.zeta))
    };
    while chain.delta > 2.0 * DETUNING && is_resonant(&chain) {
        chain = Chain::new(chain.length, chain.delta - DETUNING)?;
    }
    Ok(chain)
}
