//! How a scan of the chain goes from one state to the next.

use super::chain::Chain;
use super::configuration::{Configuration, listed};
use super::content::{Content, Kind};
use super::settings::SEARCH;
use crate::lattice::{Site, runs, toggle};

/// One string moving by one site.
struct Step {
    from: Site,
    to: Site,
    factor: f64,
}

/// Visits every state with one string a site further right and another a site further left. These
/// join all states of one content and one sum of quantum numbers.
pub fn neighbours(
    chain: &Chain,
    state: &Configuration,
    flips: &[Site],
    mut visit: impl FnMut(&[Site], f64),
) {
    let [rights, lefts] = [1, -1].map(|direction| single_steps(chain, state, direction));
    let mut next = Vec::new();
    for right in &rights {
        for left in lefts.iter().filter(|left| left.from != right.from && left.to != right.to) {
            toggle(flips, [right.from, right.to, left.from, left.to], &mut next);
            visit(&next, right.factor * left.factor);
        }
    }
}

fn single_steps(chain: &Chain, state: &Configuration, direction: i32) -> Vec<Step> {
    let mut steps = Vec::new();
    for kind in Kind::ALL.into_iter().filter(|&kind| !state.of(kind).is_empty()) {
        let lattice = state.content().lattice(chain, kind);
        for run in runs(state.of(kind)) {
            let from = if direction > 0 { run[run.len() - 1] } else { run[0] };
            let joins = || state.of(kind).binary_search(&(from + 2 * direction)).is_ok();
            let splits = kind == Kind::Real && run.len() > 1 && !joins();
            if lattice.contains(from + direction) {
                let factor = if splits { SEARCH.after_split } else { SEARCH.after_step };
                steps.push(Step {
                    from: listed(kind, from),
                    to: listed(kind, from + direction),
                    factor,
                });
            }
        }
    }
    steps
}

/// The state with this sum of quantum numbers, if there is one, whose last strings have gone
/// furthest right.
pub fn packed(chain: &Chain, content: Content, total: i64) -> Option<Configuration> {
    let mut state = leftmost(chain, content);
    let mut rest = i32::try_from(total - state.total()).ok().filter(|&rest| rest >= 0)?;
    for kind in Kind::ALL {
        let last = content.lattice(chain, kind).last;
        for (site, rank) in state.sites[kind as usize].iter_mut().rev().zip(0..) {
            let jump = rest.min(last - *site - rank);
            (*site, rest) = (*site + jump, rest - jump);
        }
    }
    (rest == 0).then_some(state)
}

pub fn leftmost(chain: &Chain, content: Content) -> Configuration {
    let sites = |kind: Kind| {
        let first = content.lattice(chain, kind).first;
        (0..content.count(kind) as i32).map(|rank| first + rank).collect()
    };
    Configuration { sites: Kind::ALL.map(sites) }
}
