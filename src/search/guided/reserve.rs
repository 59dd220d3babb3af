//! Candidates that wait for their turn, ranked by the model's second, closer estimate.
//!
//! See docs/algorithms.md, "Weak coupling".

use super::predictor;
use crate::Result;
use crate::lattice::{KIndex, SeedState, Site, StateList, StateSet};
use crate::search::parallel::{Pace, map_rows};
use crate::search::scorer::Scorer;
use crate::search::snapshot::ensure;
use crate::search::{Change, Element, Model, Score, Screening, Snapshot};

/// The second estimate counts as at least this share of the first, so every candidate's turn comes.
const LEAST_SHARE: f64 = 1e-9;
/// What the names of its arrays start with.
const PREFIX: &str = "reserve_";

pub struct Reserve {
    pub screening: Screening,
    /// Every state that was ever proposed, evaluated or not.
    pub proposed: StateSet,
    /// The estimate of each state that waits, and its row in `proposed`.
    waiting: Vec<(f64, u32)>,
    /// Those from this one on have only their first estimate so far.
    ranked: usize,
    pace: Pace,
}

impl Reserve {
    /// An empty reserve for a scan that already holds `states`.
    pub fn new(screening: Screening, states: &StateSet) -> Reserve {
        let (proposed, pace) = (states.clone(), Pace::default());
        Reserve { screening, proposed, waiting: Vec::new(), ranked: 0, pace }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn is_ranked(&self) -> bool {
        self.ranked == self.waiting.len()
    }

    /// The candidates that it lacks for a scan of that many states.
    pub fn shortfall(&self, states: usize) -> usize {
        ((self.screening.depth * states as f64) as usize).saturating_sub(self.proposed.list().len())
    }

    /// The states that a scan of so many may take, and leave it at its depth.
    pub fn surplus(&self, states: usize) -> usize {
        ((self.proposed.list().len() as f64 / self.screening.depth) as usize).saturating_sub(states)
    }

    /// Takes in a batch of new candidates, with their first estimates.
    pub fn add(&mut self, states: &[&[Site]], estimates: impl Iterator<Item = f64>) {
        let rows = self.proposed.insert_each(states);
        self.waiting.extend(estimates.zip(rows.map(|row| row as u32)));
    }

    /// Gives the next few their second estimate.
    pub fn rank(&mut self, scorer: &Scorer<impl Model>, k_index: KIndex) -> Result<()> {
        let estimate = |place: usize| {
            let (first, row) = self.waiting[place];
            let rough = scorer.model.rough_element(self.proposed.list().get(row as usize));
            Ok(rough.map_or(first, |Element { form_factor, reduced, omega }| {
                let score = Score { omega, form_factor, reduced, weight: 0.0 };
                let own = predictor::around(scorer, k_index, &score, 1.0);
                own.weight(1.0, Change::default()).max(LEAST_SHARE * first)
            }))
        };
        let rest = self.ranked..self.waiting.len();
        for estimate in self.pace.chunk(rest, |places| map_rows(places, estimate))? {
            self.waiting[self.ranked].0 = estimate;
            self.ranked += 1;
        }
        Ok(())
    }

    /// Gives up its best `count` states, in order.
    pub fn take(&mut self, count: usize) -> impl Iterator<Item = &[Site]> {
        // A stable sort leaves ties as they are, whatever rows a restored reserve has.
        self.waiting.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.ranked = self.waiting.len().saturating_sub(count);
        let list = self.proposed.list();
        self.waiting.drain(self.ranked..).rev().map(|(_, row)| list.get(row as usize))
    }

    pub fn bytes(&self) -> usize {
        self.proposed.bytes() + size_of_val(self.waiting.as_slice())
    }

    pub fn save(&self, snapshot: &mut Snapshot) {
        let (mut own, mut states) = (Snapshot::default(), StateList::default());
        self.waiting.iter().for_each(|one| states.push(self.proposed.list().get(one.1 as usize)));
        own.put_states(&states);
        own.put("estimate", self.waiting.iter().map(|one| one.0));
        own.put("ranked", [self.ranked as i64]);
        own.put("depth", [self.screening.depth]);
        own.put("range", [f64::from(self.screening.range)]);
        snapshot.nest(PREFIX, own);
    }

    /// The reserve of a saved scan with these `states`, if it had one.
    pub fn restore(seed: &SeedState, states: &StateSet, saved: &Snapshot) -> Result<Option<Self>> {
        let own = saved.nested(PREFIX);
        // In a file, a scan without one has empty arrays if another scan has one.
        if own.0.is_empty() || own.get::<f64>("depth")?.is_empty() {
            return Ok(None);
        }
        let (depth, range) = (own.scalar("depth")?, own.scalar::<f64>("range")? as f32);
        ensure(depth >= 1.0 && range >= 1.0, "reserve_depth")?;
        let mut reserve = Reserve::new(Screening { depth, range }, states);
        own.each_state(seed, |flips| _ = reserve.proposed.insert(flips))?;
        let rows = states.list().len() as u32..reserve.proposed.list().len() as u32;
        reserve.waiting = own.sized("estimate", rows.len())?.iter().copied().zip(rows).collect();
        reserve.ranked = own.count("ranked", reserve.waiting.len())?;
        ensure(reserve.waiting.iter().all(|one| one.0 >= 0.0), "reserve_estimate")?;
        Ok(Some(reserve))
    }
}
