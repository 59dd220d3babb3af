//! The Bethe equations, λ_j + Σ_k atan((λ_j − λ_k)/c)/π = I_j, by Newton's method.
//!
//! Their Jacobian is the Gaudin matrix G_jk = δ_jk (1 + Σ_l K(λ_j − λ_l)) − K(λ_j − λ_k). The sums
//! are taken through a [`Sea`] where one is given, and else pair by pair.

mod pairwise;
mod series;

use std::f64::consts::PI;

use super::field::Field;
use super::roots::Roots;
use super::sea::Sea;
use crate::numerics::Scaled;
use crate::numerics::lanes::{Isa, dispatch, starts};
use pairwise::Pairwise;
use series::Series;

/// Newton's method stops when its bound on the error is under this share of a typical shift.
const PRECISION: f64 = 1e-13;
/// An exact step of size s leaves an error of at most about this times s²/c.
const CURVATURE: f64 = 0.2;
/// A step may close a gap by at most this share, which keeps the rapidities in order.
const MOST_CLOSING: f64 = 0.7;
/// No step is computed less accurately than this.
const COARSEST: f64 = 2e-2;
const STEPS_FROM_NEARBY: usize = 40;
const STEPS_FROM_SCRATCH: usize = 1000;

/// Working memory for solving states.
#[derive(Debug, Default)]
pub struct Solver {
    pairwise: Pairwise,
    series: Series,
    step: Vec<f64>,
}

/// A sea for use with one state alone, if that repays the making of its tables.
fn own_sea(roots: &Roots, c: f64) -> Option<Sea> {
    (roots.len() >= 200).then(|| Sea::around(roots, c, roots.len() / 2)).flatten()
}

impl Solver {
    /// Solves from shifts that are nearly right, and returns det G.
    pub fn refine(&mut self, sea: Option<&Sea>, roots: &mut Roots, c: f64) -> Option<Scaled> {
        self.newton(sea, roots, c, STEPS_FROM_NEARBY)?;
        self.factorise(sea, roots, c)
    }

    /// Solves from the quantum numbers alone, and returns det G.
    pub fn solve_from_scratch(&mut self, roots: &mut Roots, c: f64) -> Option<Scaled> {
        guess(roots, c);
        // A sea may prove too narrow. The steps up to then tell where to put the next.
        for _ in 0..4 {
            let Some(sea) = own_sea(roots, c) else { break };
            if let Some(determinant) = self.refine(Some(&sea), roots, c) {
                return Some(determinant);
            }
        }
        guess(roots, c);
        self.newton(None, roots, c, STEPS_FROM_SCRATCH)?;
        self.factorise(None, roots, c)
    }

    /// Factorises G, and returns its determinant.
    fn factorise(&mut self, sea: Option<&Sea>, roots: &Roots, c: f64) -> Option<Scaled> {
        let determinant = match sea {
            Some(sea) => self.series.factorise(sea, roots)?,
            None => self.pairwise.factorise(roots, c),
        };
        determinant.is_positive().then_some(determinant)
    }

    /// The field of the last state that was factorised through a sea.
    pub fn field(&mut self) -> &mut Field {
        &mut self.series.field
    }

    /// Each step is computed only as accurately as the next one needs.
    fn newton(&mut self, sea: Option<&Sea>, roots: &mut Roots, c: f64, steps: usize) -> Option<()> {
        if roots.len() < 2 {
            roots.shifts.fill(0.0);
            return Some(());
        }

        self.step.resize(roots.len(), 0.0);
        let mut expected = (0.02 * roots.largest_shift()).min(0.3);
        // The relative error of the Gaudin matrix at hand.
        let mut staleness = 1.0;
        for _ in 0..steps {
            let scale = typical_shift(roots);
            let target = PRECISION * scale;
            // Curvature leaves this share of the error, however exact the step is.
            let mut share = (CURVATURE * expected / c).min(COARSEST);
            if share * expected < 30.0 * target {
                share = (0.3 * target / expected).min(COARSEST);
            }
            let reuse = staleness < 3e-4 && staleness * expected < 30.0 * target;
            let accuracy = Accuracy {
                residual: if reuse { 0.3 * PRECISION } else { share * expected / scale },
                gaudin: if reuse { share.max(staleness) } else { share },
                reuse,
                close: 10.0 * expected * (1.0 + roots.len() as f64 / c) < 0.2 && staleness < 0.1,
            };
            match sea {
                Some(sea) => self.series.step(sea, roots, accuracy, &mut self.step)?,
                None => self.pairwise.step(roots, c, accuracy, &mut self.step),
            }
            let Step { size, strain, closing } = Step::measure(roots, &self.step)?;
            let damping = if closing > MOST_CLOSING { MOST_CLOSING / closing } else { 1.0 };
            roots.shifts.iter_mut().zip(&self.step).for_each(|(s, step)| *s -= damping * step);

            let curvature = (0.5 * strain).min(CURVATURE * size / c) + (1.0 - damping);
            let truncation = if sea.is_some() { accuracy.residual * scale } else { 0.0 };
            let bound = size * (accuracy.gaudin + curvature).min(1.0) + truncation;
            if bound <= target {
                return Some(());
            }
            (expected, staleness) = (0.15 * bound, accuracy.gaudin + 2.0 * curvature);
        }
        None
    }
}

/// The spread of the shifts in the bulk. At strong coupling a far particle has a much larger one,
/// which must not set the accuracy of the others.
fn typical_shift(roots: &Roots) -> f64 {
    let quarter = roots.len() / 4;
    let spread = roots.shifts[quarter] - roots.shifts[roots.len() - 1 - quarter];
    spread.max(1e-3 * roots.largest_shift()).max(f64::MIN_POSITIVE)
}

/// The relative accuracies that a Newton step needs.
#[derive(Clone, Copy)]
struct Accuracy {
    residual: f64,
    gaudin: f64,
    /// Whether the Gaudin matrix of the step before will do.
    reuse: bool,
    /// Whether the step before has left every residual far below one half.
    close: bool,
}

/// The factorised Gaudin matrix of a solved state.
pub struct Gaudin {
    solver: Solver,
    sea: Option<Sea>,
}

impl Gaudin {
    pub fn new(roots: &Roots, c: f64) -> Gaudin {
        let mut solver = Solver::default();
        let sea = own_sea(roots, c).filter(|sea| solver.factorise(Some(sea), roots, c).is_some());
        if sea.is_none() {
            solver.pairwise.factorise(roots, c);
        }
        Gaudin { solver, sea }
    }

    /// Replaces `vector` by G⁻¹ `vector`.
    pub fn divide(&mut self, vector: &mut Vec<f64>) {
        match &self.sea {
            Some(sea) => self.solver.series.divide(sea, vector),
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
