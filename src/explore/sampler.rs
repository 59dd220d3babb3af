//! Sampling the tail: all states of a sector that a guided scan, the head, has not reached.
//!
//! A Metropolis-Hastings chain has the weight π as its target on the tail, and a flattened
//! weight π' on the head. The head is known exactly, so whenever the chain enters it, it starts
//! afresh from a head state drawn from π'. Its tours through the tail are then independent. Each
//! step from the head adds 1/Σπ' to the chain's *exposure*, and a tail state is visited π times
//! the exposure on average. That normalises the tail by the head alone. It holds for every head,
//! so samples taken while the head was smaller stay valid.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::guided::Guided;
use super::problem::Scorer;
use super::proposal::Proposer;
use super::samples::{BLOCKS, Sample, Samples};
use super::snapshot::ensure;
use super::{Budget, Problem, Score, Search, Snapshot};
use crate::Result;
use crate::lattice::{Site, StateList, fingerprint, scramble, toggle};

/// The steps taken from one head state, which share the cost of its estimates.
const STEPS_PER_LAUNCH: usize = 8;
/// So many steps count as an evaluation, so that a chain that finds no tail still ends.
const STEPS_PER_EVALUATION: usize = 32;

/// π' = boost · edge · (π/edge)^exponent. The errors depend only weakly on either number.
const HEAD_BOOST: f64 = 0.8;
const HEAD_EXPONENT: f64 = 0.6;
/// No state counts for more than this share of the head would at its edge.
const HEAD_CEILING: f64 = 0.1;

/// A head whose later half holds this share of its weight is far from converged, and tours would
/// seldom find their way back to it. Raising π to the power 1 + `MOST_LEAN` then shortens them.
const UNCONVERGED: f64 = 0.15;
const MOST_LEAN: f64 = 0.12;

/// The cap on a particle's amplitude in proposals. Without one, nearly every proposal from a
/// light state is the move back to its heavy parent: from the head, a wasted step.
fn cap(in_head: bool) -> f32 {
    if in_head { 2.0 } else { 20.0 }
}

/// The chain's target.
#[derive(Clone, Copy, Debug, Default)]
struct Law {
    /// The mean weight where the head ends.
    edge: f64,
    /// Keeps a few enormous weights from taking nearly all launches.
    ceiling: f64,
    /// How far the tail's target leans towards the heavier states, and so the head.
    lean: f64,
    /// Σπ'.
    total: f64,
}

impl Law {
    /// π'. Flattening starts more tours from the light states, which border on the tail.
    fn on_head(&self, weight: f64) -> f64 {
        HEAD_BOOST * self.edge * (weight / self.edge).powf(HEAD_EXPONENT).min(self.ceiling)
    }

    fn on_tail(&self, weight: f64) -> f64 {
        weight * (weight / self.edge).min(1.0).powf(self.lean)
    }
}

/// Draws head states from π'.
#[derive(Debug)]
pub(super) struct Launcher {
    law: Law,
    cumulative: Vec<f64>,
}

impl Launcher {
    pub fn new(scores: &[Score]) -> Launcher {
        let weights = || scores.iter().map(|score| score.weight);
        let late = scores.len().div_ceil(2);
        let mean = weights().rev().take(late).sum::<f64>() / late as f64;
        let edge = if mean > 0.0 { mean } else { 1.0 };
        let late_share = mean * late as f64 / weights().sum::<f64>().max(f64::MIN_POSITIVE);
        let lean = MOST_LEAN * (late_share / UNCONVERGED).min(1.0);
        let mut law = Law { edge, ceiling: HEAD_CEILING * scores.len() as f64, lean, total: 0.0 };
        let accumulate = |weight| {
            law.total += law.on_head(weight);
            law.total
        };
        let cumulative = weights().map(accumulate).collect();
        Launcher { law, cumulative }
    }
}

/// One Markov chain through the tail of a guided [`Search`].
///
/// Its [`snapshot`](Chain::snapshot) holds its samples. For any function q, the sum of
/// |form factor|² q(ω) over the tail is estimated by Σ `sample_mass` · q(`sample_omega`) over
/// Σ `exposure`, without the samples whose fingerprint has since joined the head.
#[derive(Clone, Debug, Default)]
pub struct Chain {
    key: u64,
    steps: usize,
    evaluations: usize,
    launches: usize,
    /// The head state of this launch, the steps left from it, and the size that the head had.
    origin: usize,
    steps_left: usize,
    head_size: usize,
    /// The tail state that the chain is on, if any; its flips are in `flips`.
    tour: Option<Score>,
    flips: Vec<Site>,
    samples: Samples,
    /// Whether `here` describes the current state.
    surveyed: bool,
    here: Proposer,
    there: Proposer,
    proposed: Vec<Site>,
}

impl Chain {
    /// Chains with different keys are independent.
    pub fn new(key: u64) -> Chain {
        Chain { key, ..Chain::default() }
    }

    /// A new chain that sets out from where this one is. Starting in the head would leave out
    /// the part of a tour that a chain in equilibrium has ahead of it, and bias the tail low.
    pub fn fork(&self, key: u64) -> Chain {
        let mut twin = Chain {
            head_size: self.head_size,
            tour: self.tour,
            flips: self.flips.clone(),
            ..Chain::new(key)
        };
        let stay = self.tour.and(self.samples.stays.last());
        twin.samples.stays.extend(stay.map(|&stay| Sample { mass: 0.0, block: 0, ..stay }));
        twin
    }

    /// The form factors evaluated.
    pub fn evaluations(&self) -> usize {
        self.evaluations
    }

    /// What counts against the budget: the evaluations, unless nearly all steps needed none.
    pub fn effort(&self) -> usize {
        self.evaluations.max(self.steps / STEPS_PER_EVALUATION)
    }

    /// The memory held.
    pub fn bytes(&self) -> usize {
        size_of_val(self.samples.stays.as_slice())
    }

    /// Samples on this thread until the budget is spent. `head` must be the same guided search
    /// each time, or that search carried further.
    pub fn advance(&mut self, head: &Search, budget: Budget) -> Result<()> {
        let (scorer, guided, launcher) = head.as_head()?;
        ensure(self.head_size <= guided.scores.len(), "head_size")?;
        while self.effort() < budget.evaluations && !budget.out_of_time() {
            if self.head_size < guided.scores.len() {
                (self.head_size, self.steps_left) = (guided.scores.len(), 0);
                if guided.states.find(&self.flips).is_some_and(|row| row < self.head_size) {
                    self.tour = None;
                }
            }
            let effort = self.effort();
            self.step(scorer, guided, launcher)?;
            if self.effort() > effort && self.effort().is_power_of_two() {
                self.samples.begin_stage(self.tour.is_some());
            }
        }
        // A spectrum has thousands of chains, so an idle one gives its tables back.
        (self.surveyed, self.here, self.there) = Default::default();
        Ok(())
    }

    fn step(&mut self, scorer: &Scorer, head: &Guided, launcher: &Launcher) -> Result<()> {
        // One generator a step: the chain's random state is then just its step count.
        let mut rng = SplitMix64::seed_from_u64(scramble(scramble(self.key) ^ self.steps as u64));
        self.steps += 1;
        if self.tour.is_none() {
            if launcher.law.total == 0.0 {
                return Ok(());
            }
            if self.steps_left == 0 {
                let mark = rng.random::<f64>() * launcher.law.total;
                self.origin = launcher.cumulative.partition_point(|&total| total <= mark);
                self.origin = self.origin.min(self.head_size - 1);
                (self.steps_left, self.surveyed) = (STEPS_PER_LAUNCH, false);
                self.launches += 1;
            }
            self.steps_left -= 1;
            self.samples.expose(self.launches % BLOCKS, 1.0 / launcher.law.total);
            self.flips.clear();
            self.flips.extend(head.states.list().get(self.origin));
        }
        if !std::mem::replace(&mut self.surveyed, true) {
            self.here.survey(&scorer.problem, &self.flips, head.window, cap(self.tour.is_none()));
        }
        self.attempt_move(scorer, head, launcher.law, &mut rng)?;
        if let (Some(score), Some(sample)) = (self.tour, self.samples.stays.last_mut()) {
            sample.mass += score.form_factor.powi(2) / launcher.law.on_tail(score.weight);
        }
        Ok(())
    }

    fn attempt_move(
        &mut self,
        scorer: &Scorer,
        head: &Guided,
        law: Law,
        rng: &mut SplitMix64,
    ) -> Result<()> {
        let Some(proposal) = self.here.draw(head.window, rng) else { return Ok(()) };
        toggle(&self.flips, proposal.sites(), &mut self.proposed);
        let row = head.states.find(&self.proposed).unwrap_or(usize::MAX);
        let in_head = row < self.head_size;
        if in_head && self.tour.is_none() {
            return Ok(());
        }
        let score = match head.scores.get(row) {
            Some(&known) => known,
            None => {
                self.evaluations += 1;
                scorer.score_one(&self.proposed)?
            }
        };
        self.there.survey(&scorer.problem, &self.proposed, head.window, cap(in_head));
        let target = if in_head { law.on_head(score.weight) } else { law.on_tail(score.weight) };
        let current = match self.tour {
            Some(score) => law.on_tail(score.weight),
            None => law.on_head(head.scores[self.origin].weight),
        };
        if rng.random::<f64>() * current < target * proposal.hastings_ratio(&self.here, &self.there)
        {
            self.tour = (!in_head).then_some(score);
            self.surveyed = !in_head;
            if !in_head {
                std::mem::swap(&mut self.here, &mut self.there);
                std::mem::swap(&mut self.flips, &mut self.proposed);
                let (fingerprint, block) =
                    (fingerprint(&self.flips), (self.launches % BLOCKS) as u8);
                self.samples.stays.push(Sample {
                    omega: score.omega,
                    mass: 0.0,
                    fingerprint,
                    block,
                });
            }
        }
        Ok(())
    }

    /// The samples, and all that is needed to go on.
    pub fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot::default();
        let counts = [
            ("steps", self.steps),
            ("evaluations", self.evaluations),
            ("launches", self.launches),
            ("origin", self.origin),
            ("steps_left", self.steps_left),
            ("head_size", self.head_size),
        ];
        counts.into_iter().for_each(|(name, count)| snapshot.put(name, [count as i64]));
        snapshot.put("key", [self.key as i64]);
        let mut position = StateList::default();
        position.push(&self.flips);
        snapshot.put_states(&position);
        snapshot.put_scores(self.tour.as_slice());
        self.samples.save(&mut snapshot);
        snapshot
    }

    /// The chain that gave this snapshot.
    pub fn restore(problem: &Problem, snapshot: &Snapshot) -> Result<Chain> {
        let count = |name| snapshot.count(name, usize::MAX);
        let mut chain = Chain::new(snapshot.scalar::<i64>("key")? as u64);
        (chain.steps, chain.evaluations) = (count("steps")?, count("evaluations")?);
        (chain.launches, chain.steps_left) = (count("launches")?, count("steps_left")?);
        chain.head_size = count("head_size")?;
        chain.origin = snapshot.count("origin", chain.head_size.saturating_sub(1))?;
        snapshot.each_state(&problem.seed, |flips| chain.flips = flips.to_vec())?;
        chain.tour = snapshot.scores(1)?.pop();
        chain.samples = Samples::restore(snapshot)?;
        Ok(chain)
    }
}
