//! The rapidities of a bra without solving its equations: the start of Newton's method.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::OnceLock;

use super::counting::{Counting, Resolution};
use super::equations::Solver;
use super::roots::{Roots, kernel};
use super::settings::GUESS;
use super::{Backflow, Eigenstate};
use crate::lattice::Site;
use crate::numerics::lanes::{Isa, dispatch, starts};
use crate::numerics::{Matrix, Scaled, elementary};

/// What is known of a guessed bra beside its rapidities.
pub struct Guessed {
    /// Their typical error, if it is known.
    pub error: Option<f64>,
    /// det G, roughly.
    pub gaudin: Scaled,
}

/// Guesses for the bras of one ket.
#[derive(Debug)]
pub enum Guess {
    /// From the ket's counting function alone.
    Plain,
    /// To first order in the backflow.
    Response(Response),
    /// As nearly free bosons.
    Modes(Modes),
}

impl Guess {
    /// Only the tables that it needs are asked for.
    pub fn new<'a>(
        ket: &Eigenstate,
        resolution: Resolution,
        counting: impl FnOnce() -> &'a Counting,
        backflow: impl FnOnce() -> &'a Backflow,
    ) -> Guess {
        let (ket, c) = (&ket.roots, ket.gas().coupling());
        let fullest = modes(ket).map(|(_, members)| members.len()).max().unwrap_or(1);
        if c * (fullest as f64) < GUESS.separate_modes {
            Guess::Modes(Modes { c, clusters: vec![OnceLock::new(); ket.len() + 2] })
        } else if resolution.guesses_backflow && counting().mean_slope > GUESS.steep_slope {
            Guess::Response(Response::new(ket, c, backflow()))
        } else {
            Guess::Plain
        }
    }
}

/// How the counting function answers one more particle, from node to node of the ket's table.
#[derive(Debug)]
pub struct Response {
    c: f64,
    rapidities: Vec<f64>,
    /// K(x − λ_k) over the slope of the counting function at λ_k, for each node x.
    kernels: Matrix,
    /// Each is made when first needed.
    rows: Vec<OnceLock<Vec<f64>>>,
    /// What a particle on each node adds to the logarithm of the diagonal of G, and a hole takes.
    log_gaudin: [Vec<f64>; 2],
    /// The nodes that the ket's particles lie between.
    sea: Range<usize>,
}

/// A particle, with a charge of 1, or a hole.
#[derive(Debug)]
struct Difference {
    position: f64,
    charge: f64,
    /// The node below it, and the share of the way to the next.
    place: (usize, f64),
}

#[derive(Debug, Default)]
pub struct GuessScratch {
    differences: Vec<Difference>,
    /// The bra's counting function less the ket's, at each node.
    rises: Vec<f64>,
    /// The momentum of each mode, and its bosons.
    modes: Vec<(f64, f64)>,
}

impl Response {
    fn new(ket: &Roots, c: f64, backflow: &Backflow) -> Response {
        let nodes = backflow.counting();
        let rapidities: Vec<f64> =
            nodes.positions.iter().zip(&nodes.shifts).map(|(x, shift)| x + shift).collect();
        let entry =
            |i: usize, k: usize| kernel(rapidities[i] - ket.value(k), c) / backflow.slope(k);
        let kernels = Matrix::from_fn(rapidities.len(), ket.len(), entry);
        // A hole's own kernel is part of the slope, but not of G.
        let log_gaudin = [0.0, kernel(0.0, c)].map(|own| {
            let others = |i: usize| kernels.row(i).iter().sum::<f64>() - own / nodes.slopes[i];
            let gain = |i: usize| (nodes.slopes[i] - own).max(1.0).ln() + others(i).max(0.0);
            (0..rapidities.len()).map(gain).collect()
        });
        let sea =
            nodes.node_below(ket.numbers[0])..nodes.node_below(ket.numbers[ket.len() - 1]) + 2;
        let rows = vec![OnceLock::new(); rapidities.len()];
        Response { c, rows, rapidities, kernels, log_gaudin, sea }
    }

    /// The dressed phase of a particle on node `source`.
    #[inline(always)]
    fn row(&self, source: usize, backflow: &Backflow) -> &[f64] {
        self.rows[source].get_or_init(|| {
            let mut row = vec![0.0; self.rapidities.len()];
            self.kernels.multiply(backflow.response(source), &mut row);
            let phases = &mut row;
            dispatch!(|isa| {
                for i in starts(phases.len()) {
                    let gaps = isa.load(&self.rapidities, i, 0.0) - self.rapidities[source];
                    let bare = elementary::atan_of_ratio(gaps, isa.splat(self.c)) * PI.recip();
                    (bare + isa.load(phases, i, 0.0)).store(phases, i);
                }
            });
            row
        })
    }

    /// Fills in the `rises` that these differences cause on the nodes within `reach`.
    fn add_up(
        &self,
        all: &[Difference],
        backflow: &Backflow,
        reach: Range<usize>,
        rises: &mut [f64],
    ) {
        let rises = &mut rises[reach.clone()];
        rises.fill(0.0);
        dispatch!(|_isa| {
            for together in all.chunk_by(|a, b| a.place.0 == b.place.0) {
                let charge: f64 = together.iter().map(|one| one.charge).sum();
                let upper: f64 = together.iter().map(|one| one.charge * one.place.1).sum();
                let row = |node: usize| &self.row(node, backflow)[reach.clone()];
                let node = together[0].place.0;
                for (rise, (a, b)) in rises.iter_mut().zip(row(node).iter().zip(row(node + 1))) {
                    *rise += (charge - upper) * a + upper * b;
                }
            }
        })
    }

    /// Sets the shifts of `bra`.
    pub fn apply(
        &self,
        bra: &mut Roots,
        ket: &Eigenstate,
        backflow: &Backflow,
        work: &mut GuessScratch,
    ) -> Guessed {
        let (nodes, GuessScratch { differences, rises, .. }) = (backflow.counting(), work);
        let (mut log_gaudin, mut node) = (0.0, self.sea.start);
        differences.clear();
        each_difference(&bra.numbers, &ket.roots.numbers, |position, charge| {
            let place = nodes.locate_near(position, node);
            log_gaudin += charge * between(&self.log_gaudin[usize::from(charge < 0.0)], place);
            differences.push(Difference { position, charge, place });
            node = place.0;
        });
        let first = differences.first().map_or(node, |one| one.place.0);
        let span = first.min(self.sea.start)..self.sea.end.max(node + 2);
        let reach = nodes.widened(span, differences.len() as f64);
        rises.clear();
        rises.resize(self.rows.len(), 0.0);
        self.add_up(differences, backflow, reach.clone(), rises);
        for Difference { position, place, .. } in differences.iter_mut() {
            let moved = *position - GUESS.own_shift_share * between(rises, *place);
            *place = nodes.locate_near(moved, place.0);
        }
        self.add_up(differences, backflow, reach, rises);
        nodes.invert(|node| rises[node], bra);
        let error =
            GUESS.second_order_error / self.c + GUESS.interpolation_error * bra.len() as f64;
        Guessed { error: Some(error), gaudin: ket.gaudin * Scaled::exp(log_gaudin) }
    }
}

fn between(values: &[f64], (node, upper): (usize, f64)) -> f64 {
    values[node] + upper * (values[node + 1] - values[node])
}

/// Visits, in ascending order, the numbers that only `bra` has with 1, and only `ket` with −1.
fn each_difference<'a>(mut bra: &'a [f64], mut ket: &'a [f64], mut visit: impl FnMut(f64, f64)) {
    loop {
        let shared = bra.iter().zip(ket).take_while(|(a, b)| a == b).count();
        (bra, ket) = (&bra[shared..], &ket[shared..]);
        let (side, charge) = match (bra.first(), ket.first()) {
            (None, None) => return,
            (Some(a), b) if b.is_none_or(|b| a < b) => (&mut bra, 1.0),
            _ => (&mut ket, -1.0),
        };
        visit(side[0], charge);
        *side = &side[1..];
    }
}

/// Nearly free bosons: each mode holds the ground state of its particles, pushed by the others.
#[derive(Debug)]
pub struct Modes {
    c: f64,
    /// The shifts and det G of the ground state of each particle number, solved when first needed.
    clusters: Vec<OnceLock<(Vec<f64>, Scaled)>>,
}

/// The momentum of each mode that bosons occupy, and which they are: a run of neighbouring sites.
fn modes(roots: &Roots) -> impl Iterator<Item = (f64, Range<usize>)> {
    let (middle, mut end) = ((roots.len() as f64 - 1.0) / 2.0, 0);
    roots.numbers.chunk_by(|a, b| b - a == 1.0).map(move |run| {
        end += run.len();
        let start = end - run.len();
        (run[0] + middle - start as f64, start..end)
    })
}

impl Modes {
    fn cluster(&self, count: usize) -> &(Vec<f64>, Scaled) {
        self.clusters[count].get_or_init(|| {
            let mut roots = Roots::default();
            roots.set_sites(&Site::fermi_sea(count));
            // If this fails, the bra's own iteration will, and that is reported.
            let gaudin = Solver::default().solve_from_scratch(&mut roots, self.c);
            (roots.shifts, gaudin.unwrap_or(Scaled::ONE))
        })
    }

    /// Sets the shifts of `bra`.
    pub fn apply(&self, bra: &mut Roots, work: &mut GuessScratch) -> Guessed {
        work.modes.clear();
        work.modes.extend(modes(bra).map(|(momentum, members)| (momentum, members.len() as f64)));
        let (mut first, mut gaudin) = (0, Scaled::ONE);
        for &(momentum, count) in &work.modes {
            let others = work.modes.iter().filter(|other| other.0 != momentum);
            let push: f64 = others.map(|(other, count)| count / (momentum - other)).sum();
            let centre = (momentum - bra.numbers[first]) - (count - 1.0) / 2.0;
            let (shifts, own_gaudin) = self.cluster(count as usize);
            gaudin = gaudin * *own_gaudin;
            for (shift, own) in bra.shifts[first..].iter_mut().zip(shifts) {
                *shift = centre + own + self.c / PI * push;
            }
            first += count as usize;
        }
        // What is left out is the uneven push across a mode.
        Guessed { error: Some(self.c * self.c.sqrt()), gaudin }
    }
}
