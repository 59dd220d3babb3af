//! A guided scan of random length, whose weighted sum is that of the whole sector on average.
//!
//! The scan is unique, complete and a fixed sequence. It is cut into *stages*: the starting
//! states, and then runs that double in length. If stage j is reached with the probability P_j and
//! its states count 1/P_j times, the sum is unbiased (Russian roulette; Rhee and Glynn, 2015).

use std::sync::Arc;

use super::guided::ShortScan;
use super::scorer::Scorer;
use super::{Budget, PairModel, Score, Weight};
use crate::Result;
use crate::lattice::KIndex;

/// The states in the stage after the starting ones. Fewer would hardly repay finding them.
pub const FIRST_STAGE: usize = 16;

/// The states up to the end of a stage. Stage 0 holds the `starts`.
fn stage_end(starts: usize, stage: usize) -> usize {
    starts + FIRST_STAGE * ((1 << stage) - 1)
}

/// How far scans are to go.
#[derive(Clone, Debug)]
pub struct Roulette {
    /// The P_j, which start at 1 and never rise.
    pub survival: Vec<f64>,
    /// About the share of the weight that each stage holds.
    pub shares: Vec<f64>,
}

impl Roulette {
    /// About the share by which a scan of so many `stages` overrates the sum. Its mean is exactly
    /// zero whatever the `shares` are, so it is a control variate.
    pub fn luck(&self, stages: usize) -> f64 {
        let each = self.survival.iter().zip(&self.shares).take_while(|own| *own.0 > 0.0);
        each.enumerate()
            .map(|(j, (chance, share))| share * (f64::from(j < stages) / chance - 1.0))
            .sum()
    }
}

pub struct RouletteScan<M> {
    scorer: Scorer<M>,
    guided: ShortScan,
    starts: usize,
    /// The states after which it ends.
    length: usize,
}

impl<M: PairModel> RouletteScan<M> {
    /// `draw` is uniform from 0 to 1.
    /// Starting states beyond the `leading` ones fall into the later stages.
    pub fn new(
        model: Arc<M>,
        k: KIndex,
        weight: Weight,
        leading: usize,
        roulette: &Roulette,
        draw: f64,
    ) -> Self {
        let guided = ShortScan::new(&*model, k);
        let starts = guided.starts.min(leading);
        let later_stages =
            roulette.survival.partition_point(|&chance| draw < chance).saturating_sub(1);
        let length = stage_end(starts, later_stages);
        RouletteScan { scorer: Scorer { model, weight }, guided, starts, length }
    }

    /// Works on this thread until the scan ends, or the deadline passes. Says whether it ended.
    pub fn advance(&mut self, deadline: &Budget) -> Result<bool> {
        while self.guided.step(&self.scorer, self.length)? {
            if deadline.out_of_time() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn evaluations(&self) -> usize {
        self.guided.scores.len()
    }

    /// The states of each stage that was drawn. Those of an exhausted sector may be empty.
    pub fn stages(&self) -> impl Iterator<Item = &[Score]> {
        let end = |stage: usize| stage_end(self.starts, stage);
        (0..).take_while(move |&stage| end(stage) <= self.length).map(move |stage| {
            let first = stage.checked_sub(1).map_or(0, end);
            &self.guided.scores[first.min(self.evaluations())..end(stage).min(self.evaluations())]
        })
    }
}
