//! Listing the unvisited neighbours of a state whose estimated weight is high enough.

use std::cell::RefCell;

use super::predictor::WeightPredictor;
use super::settings::GUIDED;
use crate::lattice::{Site, StateList, StateSet, Window, toggle};
use crate::numerics::lanes::dispatch;
use crate::numerics::nth_largest;
use crate::search::cauchy::{MoveAmplitudes, PairMove};
use crate::search::{Change, ElementPredictor, PairModel};

/// A momentum-conserving move, and the estimated |weight| of the state that it reaches.
pub type Candidate = (f64, PairMove);

/// What an expansion is to find.
pub struct Request<'a, M> {
    pub model: &'a M,
    pub visited: &'a StateSet,
    pub window: Window,
    /// The least estimate wanted.
    pub threshold: f64,
    /// If a state has far more candidates than this, only about as many of its best are wanted.
    pub most: usize,
    /// A further limit on the amplitudes.
    pub range: Option<f32>,
}

/// One particle's half of a [`PairMove`].
struct Half {
    site: Site,
    amplitude: f64,
    change: Change,
}

#[derive(Default)]
struct Workspace {
    amplitudes: MoveAmplitudes,
    peaks: Vec<f32>,
    halves: [Vec<Half>; 2],
    unchecked: Unchecked,
}

/// Candidates that wait to be looked up, together, among the visited states.
#[derive(Default)]
struct Unchecked {
    candidates: Vec<Candidate>,
    states: StateList,
    child: Vec<Site>,
}

impl Unchecked {
    fn push(&mut self, parent: &[Site], candidate: Candidate) {
        toggle(parent, candidate.1.sites(), &mut self.child);
        self.states.push(&self.child);
        self.candidates.push(candidate);
    }

    fn is_full(&self) -> bool {
        self.candidates.len() == StateSet::LOOKUP_BATCH
    }

    fn pass_on_new(&mut self, visited: &StateSet, found: &mut Vec<Candidate>) {
        let checked = self.candidates.drain(..).zip(visited.find_each(self.states.iter()));
        found.extend(checked.filter_map(|(candidate, row)| row.is_none().then_some(candidate)));
        self.states.clear();
    }
}

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

impl<M: PairModel> Request<'_, M> {
    /// The candidates of one state with estimates below `taken`, and the threshold down to which
    /// they are complete.
    pub fn expand(
        &self,
        flips: &[Site],
        predictor: &WeightPredictor<M, impl ElementPredictor>,
        taken: f64,
    ) -> (Vec<Candidate>, f64) {
        WORKSPACE
            .with_borrow_mut(|work| dispatch!(|_isa| self.expand_in(work, flips, predictor, taken)))
    }

    #[inline(always)]
    fn expand_in(
        &self,
        work: &mut Workspace,
        flips: &[Site],
        predictor: &WeightPredictor<M, impl ElementPredictor>,
        taken: f64,
    ) -> (Vec<Candidate>, f64) {
        let Workspace { amplitudes, peaks, halves: [rights, lefts], unchecked } = work;
        self.model.move_amplitudes(flips, self.window, amplitudes);
        self.range.into_iter().for_each(|range| amplitudes.limit(range));
        amplitudes.peaks(peaks);
        amplitudes.index_by_site();
        let (mut found, mut threshold) = (Vec::<Candidate>::new(), self.threshold);
        let (Some(&first), Some(&last)) = (amplitudes.sites().first(), amplitudes.sites().last())
        else {
            return (found, threshold);
        };
        let (width, extent) = (f64::from(last - first), f64::from(first.0.abs().max(last.0.abs())));
        let peak =
            |displacement: i32| f64::from(peaks[(amplitudes.reach() + displacement) as usize]);
        let mut crowded = 2 * self.most;

        for distance in 1..amplitudes.reach() {
            let inverse_square = f64::from(distance).powi(-2);
            // Estimates are clipped to this ceiling, so no test below can lose one by mistake.
            let ceiling = predictor.ceiling(f64::from(distance), width, extent);
            let best = peak(distance) * peak(-distance) * inverse_square;
            if best == 0.0
                || ceiling * predictor.factor_of(best) < GUIDED.single_precision_slack * threshold
            {
                continue;
            }
            let least_product = |threshold: f64| match threshold > 0.0 {
                true => {
                    GUIDED.single_precision_slack * predictor.ratio_for(threshold / ceiling)
                        / inverse_square
                }
                false => 0.0,
            };
            let mut least = least_product(threshold);
            self.gather(amplitudes, predictor, distance, least / peak(-distance), rights);
            self.gather(amplitudes, predictor, -distance, least / peak(distance), lefts);
            lefts.sort_unstable_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
            for right in rights.iter() {
                let least_partner = least / right.amplitude;
                for left in lefts.iter().take_while(|left| left.amplitude >= least_partner) {
                    let pair = PairMove { rightward: right.site, leftward: left.site, distance };
                    let ratio =
                        right.amplitude * left.amplitude * inverse_square * pair.exchange_factor();
                    if ratio == 0.0 {
                        continue;
                    }
                    let estimate = predictor
                        .weight(ratio, right.change + left.change)
                        .min(ceiling * predictor.factor_of(ratio));
                    if threshold <= estimate && estimate < taken {
                        unchecked.push(flips, (estimate, pair));
                        if unchecked.is_full() {
                            unchecked.pass_on_new(self.visited, &mut found);
                        }
                    }
                }
                if found.len() > crowded {
                    threshold = nth_largest(found.iter().map(|one| one.0).collect(), self.most);
                    found.retain(|one| one.0 >= threshold);
                    (crowded, least) = (2 * found.len(), least_product(threshold));
                }
            }
        }
        unchecked.pass_on_new(self.visited, &mut found);
        (found, threshold)
    }

    /// The moves of single particles by `displacement` whose amplitude exceeds `least`.
    #[inline(always)]
    fn gather(
        &self,
        amplitudes: &MoveAmplitudes,
        predictor: &WeightPredictor<M, impl ElementPredictor>,
        displacement: i32,
        least: f64,
        halves: &mut Vec<Half>,
    ) {
        let (particles, least) = (amplitudes.sites().len(), least as f32);
        halves.clear();
        amplitudes.each_above(displacement, least, |site, amplitude| {
            let from = site.position(particles);
            let change = predictor.elements.change(from, from + f64::from(displacement));
            halves.push(Half { site, amplitude: f64::from(amplitude), change });
        });
    }
}
