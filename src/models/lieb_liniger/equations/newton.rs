//! Newton's method, each step of which is only as accurate as the next one needs.

use std::f64::consts::PI;

use super::accuracy::Accuracy;
use super::interval::Interval;
use super::pairwise::Pairwise;
use super::phase_series::PhaseSeries;
use super::series::Series;
use crate::models::lieb_liniger::roots::Roots;
use crate::numerics::Scaled;
use crate::numerics::lanes::{Isa, dispatch, starts};

/// Newton's method stops when its bound on the error is under this share of a typical shift.
const PRECISION: f64 = 1e-13;
/// Below c = 1 the phases magnify an error, so that share falls with c, down to rounding.
const FINEST_SHARE: f64 = 1e-3;
/// An exact step of size s leaves an error of at most about this times s²/c.
const CURVATURE: f64 = 0.2;
/// A step may close a gap by at most this share, which keeps the rapidities in order.
const MOST_CLOSING: f64 = 0.7;
/// No step is computed less accurately than this.
const COARSEST: f64 = 2e-2;
/// After this many steps from a good start, starting from scratch is the better bet.
const STEPS_FROM_NEARBY: usize = 40;
/// Nearly free bosons need hundreds of damped steps.
const STEPS_FROM_SCRATCH: usize = 1000;
/// From this many particles, the tables of an interval pay for one state alone.
const OWN_INTERVAL_FROM: usize = 200;
/// An interval may prove too narrow. So many are tried before the sums go pair by pair.
const INTERVALS_TRIED: usize = 4;
/// The first step is expected to be this share of the largest shift, and at most so many sites.
/// Expecting too little makes it needlessly exact, and too much costs a further step.
const FIRST_STEP_SHARE: f64 = 0.02;
const LARGEST_FIRST_STEP: f64 = 0.3;
/// A later step is expected to be this share of the bound on its size.
const TYPICAL_OVER_BOUND: f64 = 0.15;
/// A step that would end within this factor of the target aims at the share of it below, which
/// saves a whole step.
const NEARLY_THERE: f64 = 30.0;
const LAST_STEP_AIM: f64 = 0.3;
/// A Gaudin matrix with a relative error below this is used again, which saves factorising it.
const FRESH_ENOUGH: f64 = 3e-4;
/// From this many particles dense factors cost several steps, and are kept up to that error.
const COSTLY_FACTORS: usize = 48;
const FRESH_BESIDE_COSTLY: f64 = 0.01;
/// Counting the windings of the phases is skipped when a residual, with the safety factor, is
/// under the bound, and the last step changed the Gaudin matrix by less than the last number.
const WINDING_SAFETY: f64 = 10.0;
const WINDING_BOUND: f64 = 0.2;
const WINDING_STALENESS: f64 = 0.1;
/// No shift in the bulk is asked for more finely than that share of the largest allows.
const FINEST_SHIFT_SHARE: f64 = 1e-3;

/// Working memory for solving states.
#[derive(Debug, Default)]
pub struct Solver {
    /// In place of `PRECISION`.
    precision: Option<f64>,
    pairwise: Pairwise,
    series: Series,
    step: Vec<f64>,
}

/// An interval for use with one state alone, if that repays the making of its tables.
fn own_interval(roots: &Roots, c: f64) -> Option<Interval> {
    (roots.len() >= OWN_INTERVAL_FROM)
        .then(|| Interval::around(roots, c, roots.len() / 2))
        .flatten()
}

impl Solver {
    pub fn with_precision(precision: f64) -> Solver {
        Solver { precision: Some(precision), ..Solver::default() }
    }

    /// Solves from the shifts of a state that differs in a few particles, which may be empty.
    pub fn solve_near(&mut self, nearby: &Roots, roots: &mut Roots, c: f64) -> Option<()> {
        if nearby.len() > 1 {
            roots.copy_shifts_by_rank(nearby);
            let in_order = (1..roots.len()).all(|j| roots.gap(j, j - 1) > 0.0);
            if in_order
                && self.newton(None, roots, c, (STEPS_FROM_NEARBY, LARGEST_FIRST_STEP)).is_some()
            {
                return Some(());
            }
        }
        self.solve_from_scratch(roots, c).map(drop)
    }

    /// Solves from shifts that are nearly right, and returns det G. `error` is about theirs.
    pub fn refine(
        &mut self,
        interval: Option<&Interval>,
        roots: &mut Roots,
        c: f64,
        error: Option<f64>,
    ) -> Option<Scaled> {
        let first_step = error.map_or(LARGEST_FIRST_STEP, |error| error.min(LARGEST_FIRST_STEP));
        self.newton(interval, roots, c, (STEPS_FROM_NEARBY, first_step))?;
        self.factorise(interval, roots, c)
    }

    /// Solves from the quantum numbers alone, and returns det G.
    pub fn solve_from_scratch(&mut self, roots: &mut Roots, c: f64) -> Option<Scaled> {
        guess(roots, c);
        // The steps in an interval that proves too narrow tell where to put the next.
        for _ in 0..INTERVALS_TRIED {
            let Some(interval) = own_interval(roots, c) else { break };
            if let Some(determinant) = self.refine(Some(&interval), roots, c, None) {
                return Some(determinant);
            }
        }
        guess(roots, c);
        self.newton(None, roots, c, (STEPS_FROM_SCRATCH, LARGEST_FIRST_STEP))?;
        self.factorise(None, roots, c)
    }

    /// Factorises G, and returns its determinant.
    fn factorise(&mut self, interval: Option<&Interval>, roots: &Roots, c: f64) -> Option<Scaled> {
        let determinant = match interval {
            Some(interval) => self.series.factorise(interval, roots)?,
            None => self.pairwise.factorise(roots, c),
        };
        determinant.is_positive().then_some(determinant)
    }

    /// The phase series of the last state that was factorised through an interval.
    pub fn phases(&mut self) -> &mut PhaseSeries {
        &mut self.series.phases
    }

    fn newton(
        &mut self,
        interval: Option<&Interval>,
        roots: &mut Roots,
        c: f64,
        (steps, first_step): (usize, f64),
    ) -> Option<()> {
        if roots.len() < 2 {
            roots.shifts.fill(0.0);
            return Some(());
        }

        self.step.resize(roots.len(), 0.0);
        let mut expected = (FIRST_STEP_SHARE * roots.largest_shift()).min(first_step);
        // Whether the last step had the factors of a dense matrix.
        let mut exact = false;
        // The relative error of the Gaudin matrix at hand.
        let mut staleness = 1.0;
        let precision = self.precision.unwrap_or(PRECISION * c.clamp(FINEST_SHARE, 1.0));
        for _ in 0..steps {
            let scale = typical_shift(roots);
            let target = precision * scale;
            // Curvature leaves this share of the error, however exact the step is.
            let mut share = (CURVATURE * expected / c).min(COARSEST);
            if share * expected < NEARLY_THERE * target {
                share = (LAST_STEP_AIM * target / expected).min(COARSEST);
            }
            let reuse = staleness < FRESH_ENOUGH && staleness * expected < NEARLY_THERE * target
                || exact && roots.len() >= COSTLY_FACTORS && staleness < FRESH_BESIDE_COSTLY;
            let accuracy = Accuracy {
                residual: if reuse { LAST_STEP_AIM * precision } else { share * expected / scale },
                gaudin: if reuse { share.max(staleness) } else { share },
                reuse,
                close: WINDING_SAFETY * expected * (1.0 + roots.len() as f64 / c) < WINDING_BOUND
                    && staleness < WINDING_STALENESS,
            };
            match interval {
                Some(interval) => self.series.step(interval, roots, accuracy, &mut self.step)?,
                None => exact = self.pairwise.step(roots, c, accuracy, &mut self.step),
            }
            let gaudin_error = match (exact, reuse) {
                (true, true) => staleness,
                (true, false) => 0.0,
                (false, _) => accuracy.gaudin,
            };
            let Step { size, strain, closing } = Step::measure(roots, &self.step)?;
            let damping = if closing > MOST_CLOSING { MOST_CLOSING / closing } else { 1.0 };
            roots.shifts.iter_mut().zip(&self.step).for_each(|(s, step)| *s -= damping * step);

            let curvature = (0.5 * strain).min(CURVATURE * size / c) + (1.0 - damping);
            let truncation = if interval.is_some() { accuracy.residual * scale } else { 0.0 };
            let bound = size * (gaudin_error + curvature).min(1.0) + truncation;
            if bound <= target {
                return Some(());
            }
            (expected, staleness) = (TYPICAL_OVER_BOUND * bound, gaudin_error + 2.0 * curvature);
        }
        None
    }
}

/// The spread of the shifts in the bulk. At strong coupling a far particle has a much larger one,
/// which must not set the accuracy of the others.
fn typical_shift(roots: &Roots) -> f64 {
    let quarter = roots.len() / 4;
    let spread = roots.shifts[quarter] - roots.shifts[roots.len() - 1 - quarter];
    spread.max(FINEST_SHIFT_SHARE * roots.largest_shift()).max(f64::MIN_POSITIVE)
}

/// The factorised Gaudin matrix of a solved state.
pub struct Gaudin {
    solver: Solver,
    interval: Option<Interval>,
}

impl Gaudin {
    pub fn new(roots: &Roots, c: f64) -> Gaudin {
        let mut solver = Solver::default();
        let interval = own_interval(roots, c)
            .filter(|interval| solver.factorise(Some(interval), roots, c).is_some());
        if interval.is_none() {
            solver.pairwise.factorise(roots, c);
        }
        Gaudin { solver, interval }
    }

    /// Replaces `vector` by G⁻¹ `vector`.
    pub fn divide(&mut self, vector: &mut Vec<f64>) {
        match &self.interval {
            Some(interval) => self.solver.series.divide(interval, vector),
            None => self.solver.pairwise.divide(vector),
        }
    }
}

/// Shrinks the gap between neighbouring sites about as the ground state does, at any coupling.
fn guess(roots: &mut Roots, c: f64) {
    let n = roots.len() as f64;
    let strength = PI * c / n;
    let gap = (strength / (strength + 2.0)).sqrt();
    let shrinkage = 2.0 / ((strength + 2.0) * (1.0 + gap)); // 1 − gap
    for (j, shift) in roots.shifts.iter_mut().enumerate() {
        *shift = ((n - 1.0) / 2.0 - j as f64) * shrinkage;
    }
}

/// The extremes of a Newton step.
struct Step {
    size: f64,
    /// The largest relative change of a gap between neighbours.
    strain: f64,
    /// Likewise, among the gaps that close.
    closing: f64,
}

impl Step {
    /// Fails if the step is not finite.
    fn measure(roots: &Roots, step: &[f64]) -> Option<Step> {
        dispatch!(|isa| {
            let (mut size, mut total) = (isa.splat(step[0].abs()), isa.splat(0.0));
            let (mut strain, mut closing) = (total, total);
            let last = step.len() - 1;
            for j in starts(last) {
                let numbers = isa.load(&roots.numbers[1..], j, 1.0)
                    - isa.load(&roots.numbers[..last], j, 0.0);
                let shifts =
                    isa.load(&roots.shifts[1..], j, 0.0) - isa.load(&roots.shifts[..last], j, 0.0);
                let upper = isa.load(&step[1..], j, 0.0);
                let change = (upper - isa.load(&step[..last], j, 0.0)) / (numbers + shifts);
                (size, total) = (size.max(upper.abs()), total + change);
                (strain, closing) = (strain.max(change.abs()), closing.max(change));
            }
            total.sum().is_finite().then_some(Step {
                size: size.largest(),
                strain: strain.largest(),
                closing: closing.largest(),
            })
        })
    }
}
