//! Which string contents the bras have, and the Δ at which they can be solved.

use std::f64::consts::PI;

use super::chain::Chain;
use super::content::Content;
use crate::Result;

/// A bra has at most so many strings that are not real roots, of which so many are 3-strings.
const MOST_OTHERS: usize = 4;
const MOST_TRIPLES: usize = 1;
/// Where a string would lie at infinity, as at Δ = ½, Δ is lowered in steps of this until none is
/// nearer than a share of it. A smaller step loses more states, which lie ever further out.
const DETUNING: f64 = 2e-5;
const CLEARANCE: f64 = 0.5;
/// A Δ this near to 1 counts as 1.
const NEARLY_ONE: f64 = 1.0 - 1e-7;

/// The contents with so many roots. Below Δ = ½ there is no 3-string of this kind. Beside
/// other strings a 3-string holds little, and its lattice is not known.
pub fn contents(chain: &Chain, roots: usize) -> impl Iterator<Item = Content> {
    let negatives = if chain.is_isotropic() { 0 } else { MOST_OTHERS };
    let triples = if chain.delta > 0.5 { MOST_TRIPLES } else { 0 };
    let counts = (0..=negatives).flat_map(move |negatives| {
        (0..=MOST_OTHERS)
            .flat_map(move |pairs| (0..=triples).map(move |triples| [0, negatives, pairs, triples]))
    });
    counts.map(Content).filter_map(move |Content([_, a, b, c])| {
        let content = Content([roots.checked_sub(Content([0, a, b, c]).roots())?, a, b, c]);
        (content.others() <= MOST_OTHERS && (c == 0 || a <= 1 && b == 0) && content.fits(chain))
            .then_some(content)
    })
}

/// The nearest chain at which no bra with so many roots has a string at infinity.
pub fn detuned(mut chain: Chain, roots: usize) -> Result<Chain> {
    if chain.delta > NEARLY_ONE {
        return Chain::new(chain.length, 1.0);
    }
    chain = Chain::new(chain.length, chain.delta.max(DETUNING))?;
    let is_whole =
        |turns: f64, rate: f64| (turns - turns.round()).abs() < CLEARANCE * DETUNING * rate;
    let is_resonant = |chain: &Chain| {
        let passages = |more: usize| Content::of_reals(roots).passages(chain, more);
        let of_strings = [3.0, 4.0].map(|order| order * chain.zeta / PI);
        (0..3).map(passages).chain(of_strings).any(|turns| is_whole(turns, turns / chain.zeta))
    };
    while chain.delta > 2.0 * DETUNING && is_resonant(&chain) {
        chain = Chain::new(chain.length, chain.delta - DETUNING)?;
    }
    Ok(chain)
}
