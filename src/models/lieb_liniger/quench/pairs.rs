//! Choosing the pairs of states whose element of g2 is worth evaluating.
//!
//! A pair's score is a rough size of its line in g2(t). Sampling the pairs below the threshold, in
//! place of dropping them, adds more noise than it removes bias.

use std::ops::Range;

use rayon::prelude::*;

use super::basis::Basis;
use super::progress::Progress;
use super::settings::QUENCH;
use crate::Result;
use crate::numerics::lanes::dispatch;

/// The sizes at which an expansion is made, the finest first.
pub const LEVELS: usize = 3;

/// The occupied sites, hashed to bits. Sites that share a bit only make states seem closer.
type Signature = [u64; 4];
/// The largest prime that fits.
const SIGNATURE_BITS: i32 = 251;

#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub first: u32,
    pub second: u32,
    score: f32,
}

/// All those of the seed, in the order of the basis, and then runs that share their first state.
#[derive(Debug)]
pub struct Pairs {
    pub list: Vec<Pair>,
    /// The count of states, and the least score.
    levels: [(usize, f32); LEVELS],
}

/// The states but the seed, by falling importance. A pair's score is the product of two.
struct Ranking {
    states: Vec<u32>,
    importances: Vec<f64>,
    signatures: Vec<Signature>,
    penalties: [f64; QUENCH.most_moved + 1],
}

impl Ranking {
    /// `c` is in lattice units.
    fn new(basis: &Basis, c: f64) -> Ranking {
        // Two particles meet more readily once their relative momentum nears c.
        let importance = |index: usize| {
            let state = basis.state(index);
            let width = f64::from(state[state.len() - 1] - state[0]);
            (basis.sizes[index] * width / width.hypot(c)).max(f64::MIN_POSITIVE)
        };
        let mut ranked: Vec<_> = (1..basis.len()).map(|j| (importance(j), j as u32)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let signature = |&(_, index): &(f64, u32)| {
            let mut words = Signature::default();
            for site in basis.state(index as usize) {
                let bit = site.0.rem_euclid(SIGNATURE_BITS) as usize;
                words[bit / 64] ^= 1 << (bit % 64);
            }
            words
        };
        Ranking {
            states: ranked.iter().map(|one| one.1).collect(),
            // On this scale a score fits a single, however gentle the quench.
            importances: ranked.iter().map(|one| one.0 / ranked[0].0).collect(),
            signatures: ranked.iter().map(signature).collect(),
            penalties: std::array::from_fn(|m| {
                QUENCH.further_particle.powi(m.saturating_sub(2) as i32)
            }),
        }
    }

    /// The pairs of one rank with the later ones, down to a score.
    fn partners(&self, rank: usize, least: f64) -> Vec<Pair> {
        let (own, signature) = (self.importances[rank], self.signatures[rank]);
        let end = self.importances.partition_point(|importance| own * importance >= least);
        dispatch!(|_isa| {
            let mut pairs = Vec::new();
            for other in rank + 1..end {
                let words = signature.iter().zip(&self.signatures[other]);
                let moved = words.map(|(a, b)| (a ^ b).count_ones() as usize).sum::<usize>() / 2;
                let score =
                    own * self.importances[other] * self.penalties[moved.min(QUENCH.most_moved)];
                if score >= least {
                    let (first, second) = (self.states[rank], self.states[other]);
                    pairs.push(Pair { first, second, score: score as f32 });
                }
            }
            pairs
        })
    }

    /// The best pairs: more than `count`, unless those are all.
    fn more_than(&self, count: usize, progress: &Progress) -> Result<Vec<Pair>> {
        let states = self.states.len();
        let takes_all = count >= states * states.saturating_sub(1) / 2;
        let mut least = if takes_all { 0.0 } else { self.importances[states.min(count) / 2] };
        loop {
            let of_rank = |rank| progress.check_cancelled().map(|()| self.partners(rank, least));
            let rows =
                (0..states).into_par_iter().with_max_len(QUENCH.ranks_per_piece).map(of_rank);
            let pairs = rows.collect::<Result<Vec<_>>>()?.concat();
            if pairs.len() > count || least == 0.0 {
                return Ok(pairs);
            }
            least *= (pairs.len() + 1) as f64 / (QUENCH.count_margin * (count + 1) as f64);
        }
    }
}

impl Pairs {
    /// For each level so many pairs at most, among so many states; but always those with the seed.
    pub fn best(
        basis: &Basis,
        c: f64,
        levels: [(usize, usize); LEVELS],
        progress: &Progress,
    ) -> Result<Pairs> {
        let others = |(states, pairs): (usize, usize)| pairs.saturating_sub(states - 1);
        let found = Ranking::new(basis, c).more_than(others(levels[0]), progress)?;
        let mut least = 0f32;
        let levels = levels.map(|level| {
            let within =
                found.iter().filter(|pair| (pair.first.max(pair.second) as usize) < level.0);
            let mut scores: Vec<f32> = within.map(|pair| pair.score).collect();
            if scores.len() > others(level) {
                let next = scores.select_nth_unstable_by(others(level), |a, b| b.total_cmp(a));
                least = least.max(next.1.next_up());
            }
            (level.0, least)
        });
        let with_the_seed = |second| Pair { first: 0, second, score: f32::INFINITY };
        let kept = found.into_iter().filter(|pair| pair.score >= levels[0].1);
        Ok(Pairs { list: (1..basis.len() as u32).map(with_the_seed).chain(kept).collect(), levels })
    }

    /// The pairs in pieces that share their first state.
    pub fn runs(&self) -> Vec<Range<usize>> {
        let mut end = 0;
        let range = |own: &[Pair]| {
            end += own.len();
            end - own.len()..end
        };
        let shared = self.list.chunk_by(|a, b| a.first == b.first);
        shared.flat_map(|own| own.chunks(QUENCH.longest_run)).map(range).collect()
    }

    /// Each pair of a level: its index, and its two states.
    pub fn of_level(&self, level: usize) -> impl Iterator<Item = (usize, usize, usize)> {
        let (count, least) = self.levels[level];
        self.list.iter().enumerate().filter_map(move |(index, pair)| {
            let (first, second) = (pair.first as usize, pair.second as usize);
            (pair.score >= least && first.max(second) < count).then_some((index, first, second))
        })
    }
}
