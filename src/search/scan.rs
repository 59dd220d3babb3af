//! A scan by any of the algorithms.

use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use super::guided::Guided;
use super::moves::{Moves, PairMoves};
use super::scorer::Scorer;
use super::tail_target::Launcher;
use super::trees::{Builder, Grower, Growth};
use super::{Budget, Model, Score, Snapshot, Weight};
use crate::lattice::{KIndex, Rule, Site, StateList, StateSet, Tree, Window, fingerprint};
use crate::{Error, Result};

/// The order in which states are evaluated. All but the first are de Klerk and Caux's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Algorithm {
    /// Stays at the target momentum, and follows estimates of the weights.
    Guided,
    /// The momentum-preserving leapwise tree, its children taken by their added pairs.
    IlwsMp,
    /// The momentum-preserving leapwise tree, best first.
    LwsMp,
    /// The momentum-preserving stepwise tree, best first.
    SwsMp,
    /// SWS-MP with forced recombination: a model of ABACUS's order, not ABACUS.
    SwsFr,
    /// The leapwise tree over all momenta.
    Lws,
    /// The stepwise tree over all momenta.
    Sws,
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Algorithm> {
        Ok(match name {
            "guided" => Algorithm::Guided,
            "ilws-mp" => Algorithm::IlwsMp,
            "lws-mp" => Algorithm::LwsMp,
            "sws-mp" => Algorithm::SwsMp,
            "sws-fr" => Algorithm::SwsFr,
            "lws" => Algorithm::Lws,
            "sws" => Algorithm::Sws,
            _ => return Err(Error::Invalid(format!("unknown algorithm {name:?}"))),
        })
    }
}

/// What to scan, and how.
#[derive(Clone)]
pub struct Settings {
    /// The order of evaluation.
    pub algorithm: Algorithm,
    /// One momentum. [`Algorithm::Lws`] and [`Algorithm::Sws`] take several, or none to keep all.
    pub momenta: Vec<KIndex>,
    /// What the order aims at.
    pub weight: Weight,
    /// The sites that states may occupy.
    pub window: Window,
    /// Chooses the probes of [`Algorithm::IlwsMp`].
    pub random_seed: u64,
}

impl Settings {
    /// An unconfined guided scan of one momentum.
    pub fn guided(k_index: KIndex, weight: Weight) -> Settings {
        let (algorithm, window) = (Algorithm::Guided, Window::ALL);
        Settings { algorithm, momenta: vec![k_index], weight, window, random_seed: 0 }
    }
}

/// A state that a search has kept.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    /// The ascending sites where it differs from the seed state: its holes and its particles.
    pub flips: &'a [Site],
    /// Its momentum less the reference state's.
    pub k_index: KIndex,
    /// Its frequency, form factor and weight.
    pub score: Score,
}

enum Engine {
    Tree(Box<Builder>),
    Guided(Box<Guided>),
}

/// A scan that can be paused, saved and continued.
pub struct Search<M, P = PairMoves> {
    scorer: Scorer<M>,
    engine: Engine,
    moves: P,
    launcher: OnceLock<Launcher>,
}

impl<M: Model, P: Moves<M>> Search<M, P> {
    /// A search that has evaluated nothing yet.
    pub fn new(model: Arc<M>, settings: Settings) -> Result<Self> {
        use Algorithm::{IlwsMp, Lws, LwsMp, Sws, SwsFr};
        let Settings { algorithm, momenta, weight, window, random_seed } = settings;
        let refuse = |message: &str| Err(Error::Invalid(message.into()));
        let target = match (algorithm, momenta.as_slice()) {
            (Lws | Sws, _) => None,
            (_, &[k_index]) => Some(k_index),
            _ => return refuse("this algorithm scans one momentum at a time"),
        };
        if !Window::ALL.holds(&[window.first, window.last])
            || momenta.iter().any(|k| k.0.unsigned_abs() > Site::LIMIT as u64 / 2)
        {
            return refuse("the window or a momentum reaches beyond the lattice");
        }
        let engine = if let (Algorithm::Guided, Some(k_index)) = (algorithm, target) {
            Engine::Guided(Box::new(Guided::new(&*model, k_index, window)))
        } else if !model.seed_is_ket() {
            return refuse(
                "the trees keep the particle number: only the guided scan can change it",
            );
        } else if !window.holds(model.seed_state().sites()) {
            return refuse("the window must hold the reference state");
        } else {
            let leapwise = matches!(algorithm, IlwsMp | LwsMp | Lws);
            let rule = if leapwise { Rule::Leapwise } else { Rule::Stepwise };
            let growth = match algorithm {
                IlwsMp => Growth::MultiList,
                SwsFr => Growth::ForcedRecombination,
                _ => Growth::BestFirst,
            };
            let tree = Tree::new(model.seed_state().sites(), rule, target)?;
            Engine::Tree(Box::new(Builder::new(
                Grower { tree, growth, window, random_seed },
                momenta,
            )))
        };
        Ok(Search {
            scorer: Scorer { model, weight },
            engine,
            moves: P::default(),
            launcher: OnceLock::new(),
        })
    }

    /// The search that gave this snapshot, with the same model and settings.
    pub fn restore(model: Arc<M>, settings: Settings, snapshot: &Snapshot) -> Result<Self> {
        let mut search = Self::new(model, settings)?;
        match &mut search.engine {
            Engine::Tree(builder) => builder.restore(snapshot)?,
            Engine::Guided(guided) => guided.restore(&*search.scorer.model, snapshot)?,
        }
        Ok(search)
    }

    /// Works until the budget is spent or no state is left. After an error it can go on.
    pub fn advance(&mut self, budget: Budget) -> Result<()> {
        while self.evaluations() < budget.evaluations
            && self.kept() < budget.states
            && !self.is_exhausted()
            && !budget.out_of_time()
        {
            if self.states().len() > StateSet::CAPACITY {
                return Err(Error::Invalid("one search holds at most 2^31 states".into()));
            }
            self.launcher.take();
            match &mut self.engine {
                Engine::Tree(builder) => builder.step(&self.scorer, &budget)?,
                Engine::Guided(guided) => {
                    if !guided.evaluate(&self.scorer, &budget)? {
                        self.moves.propose(guided, &self.scorer)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The form factors evaluated, at any momentum.
    pub fn evaluations(&self) -> usize {
        self.scores().len()
    }

    /// The evaluated states at a target momentum.
    pub fn kept(&self) -> usize {
        match &self.engine {
            Engine::Tree(builder) => builder.kept,
            Engine::Guided(guided) => guided.scores.len(),
        }
    }

    /// Whether every state within the window has been found.
    pub fn is_exhausted(&self) -> bool {
        match &self.engine {
            Engine::Tree(builder) => builder.is_exhausted(),
            Engine::Guided(guided) => guided.is_exhausted(),
        }
    }

    /// The memory held.
    pub fn bytes(&self) -> usize {
        match &self.engine {
            Engine::Tree(builder) => builder.bytes(),
            Engine::Guided(guided) => guided.bytes() + self.moves.bytes(),
        }
    }

    /// The states kept, in the order found, without those among the first `skipped` evaluations.
    pub fn rows(&self, skipped: usize) -> impl Iterator<Item = Row<'_>> {
        (skipped..self.evaluations()).filter_map(|row| {
            let k_index = match &self.engine {
                Engine::Tree(builder) => {
                    builder.keeps(row).then(|| KIndex(builder.momenta[row]))?
                }
                Engine::Guided(guided) => guided.k_index,
            };
            Some(Row { flips: self.states().get(row), k_index, score: self.scores()[row] })
        })
    }

    /// For a guided scan, `Guided::expanded_to` of the evaluations after the first `skipped`.
    pub(crate) fn expanded_to(&self, skipped: usize) -> &[f64] {
        match &self.engine {
            Engine::Tree(_) => &[],
            Engine::Guided(guided) => {
                guided.expanded_to.get(skipped..guided.scores.len()).unwrap_or(&[])
            }
        }
    }

    /// The results, and all that is needed to go on.
    pub fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot::default();
        snapshot.put_states(self.states());
        snapshot.put_scores(self.scores());
        match &self.engine {
            Engine::Tree(builder) => builder.save(&mut snapshot),
            Engine::Guided(guided) => guided.save(&mut snapshot),
        }
        if let Weight::Sampling { .. } = self.scorer.weight {
            let evaluated = self.states().iter().take(self.evaluations());
            snapshot.put("fingerprint", evaluated.map(|flips| fingerprint(flips) as i64));
        }
        snapshot
    }

    pub(super) fn as_head(&self) -> Result<(&Scorer<M>, &Guided, &Launcher)> {
        let (Engine::Guided(guided), Weight::Sampling { .. }) = (&self.engine, &self.scorer.weight)
        else {
            return Err(Error::Invalid(
                "a chain needs a guided search by the sampling weight".into(),
            ));
        };
        Ok((&self.scorer, guided, self.launcher.get_or_init(|| Launcher::new(&guided.scores))))
    }

    fn states(&self) -> &StateList {
        match &self.engine {
            Engine::Tree(builder) => &builder.states,
            Engine::Guided(guided) => guided.states.list(),
        }
    }

    fn scores(&self) -> &[Score] {
        match &self.engine {
            Engine::Tree(builder) => &builder.scores,
            Engine::Guided(guided) => &guided.scores,
        }
    }
}
