//! The first-order response of a state to one more particle, tabulated over the lattice.
//!
//! A particle at position s, with rapidity x_s, pushes the others by G⁻¹ θ, where
//! θ_k = atan((λ_k − x_s)/c)/π. Everything here is an estimate, good to about 1e-3.
//! This is the backflow, or shift function, of Lieb (1963), at finite N.

use super::Eigenstate;
use super::counting::{Counting, Resolution};
use super::equations::Gaudin;
use crate::numerics::lanes::dispatch;
use crate::numerics::{Matrix, dot};
use crate::search::cauchy::Shifts;

/// Estimates of how the rapidities and charges of a state answer an added particle.
#[derive(Debug)]
pub struct Backflow {
    unit: f64,
    counting: Counting,
    /// Row i is f(s, ·) = D G⁻¹ θ at node i, where D_k is the slope of the counting function.
    responses: Matrix,
    /// D.
    slopes: Vec<f64>,
    /// What the other particles lose of Σ λ² and of Σ λ³, at each node.
    dressings: Vec<[f64; 2]>,
    /// The dressed Σ λ² and Σ λ³ at even steps near the particles, from `first_nearby` on.
    nearby: Vec<[f64; 2]>,
    first_nearby: f64,
    entries_per_site: f64,
}

impl Backflow {
    /// Tabulates the response of `state`.
    pub fn new(state: &Eigenstate) -> Backflow {
        let counting = Counting::new(&state.roots, state.gas().coupling(), Resolution::FINE);
        Backflow::on_nodes(state, counting, Resolution::FINE)
    }

    pub(super) fn on_nodes(
        state: &Eigenstate,
        counting: Counting,
        resolution: Resolution,
    ) -> Backflow {
        let (roots, c, n) = (&state.roots, state.gas().coupling(), state.roots.len());
        let mut gaudin = Gaudin::new(roots, c);
        let mut push = vec![0.0; n];
        let slopes: Vec<f64> = (0..n)
            .map(|k| 1.0 + roots.phases_at(roots.numbers[k], roots.shifts[k], c, &mut push).1)
            .collect();
        let energy_rates: Vec<f64> = (0..n).map(|k| 2.0 * roots.value(k)).collect();
        let cubic_rates: Vec<f64> = (0..n).map(|k| 3.0 * roots.value(k).powi(2)).collect();

        let (mut responses, mut dressings) = (Matrix::default(), Vec::new());
        responses.reset(counting.positions.len(), n);
        for (i, (&position, &shift)) in counting.positions.iter().zip(&counting.shifts).enumerate()
        {
            roots.phases_at(position, shift, c, &mut push);
            push.iter_mut().for_each(|phase| *phase = -*phase);
            gaudin.divide(&mut push);
            dressings.push([dot(&energy_rates, &push), dot(&cubic_rates, &push)]);
            for ((response, push), slope) in responses.row_mut(i).iter_mut().zip(&push).zip(&slopes)
            {
                *response = push * slope;
            }
        }

        let reach = resolution.nearby_per_particle * n + resolution.nearby_sites;
        let first_nearby = roots.numbers.get(n / 2).unwrap_or(&0.0) - reach as f64;
        let unit = state.gas().unit();
        let (nearby, entries_per_site) = (Vec::new(), resolution.entries_per_site);
        let mut backflow = Backflow {
            unit,
            counting,
            responses,
            slopes,
            dressings,
            nearby,
            first_nearby,
            entries_per_site,
        };
        let entries = 0..=(2.0 * entries_per_site * reach as f64) as usize;
        backflow.nearby = entries
            .map(|i| backflow.interpolate(first_nearby + i as f64 / entries_per_site))
            .collect();
        backflow
    }

    pub(super) fn counting(&self) -> &Counting {
        &self.counting
    }

    /// The shift of every particle, in sites, that one on this node causes.
    pub(super) fn response(&self, node: usize) -> &[f64] {
        self.responses.row(node)
    }

    /// The slope of the counting function at a particle.
    pub(super) fn slope(&self, particle: usize) -> f64 {
        self.slopes[particle]
    }

    /// Adds `sign` times the shift of every particle, in sites, that a particle at
    /// `quantum_number` causes.
    pub fn add_shift(&self, quantum_number: f64, sign: f64, shifts: &mut [f64]) {
        let (node, share) = self.counting.locate(quantum_number);
        let upper = sign * share;
        let rows = self.responses.row(node).iter().zip(self.responses.row(node + 1));
        dispatch!(|_isa| {
            for (shift, (a, b)) in shifts.iter_mut().zip(rows) {
                *shift += (sign - upper) * a + upper * b;
            }
        })
    }

    /// The dressed energy of a particle at `quantum_number`.
    #[inline]
    pub fn energy(&self, quantum_number: f64) -> f64 {
        self.charge(quantum_number, 0)
    }

    /// Its dressed contribution to Σ λ³.
    #[inline]
    pub fn cubic_charge(&self, quantum_number: f64) -> f64 {
        self.charge(quantum_number, 1)
    }

    #[inline]
    fn charge(&self, position: f64, which: usize) -> f64 {
        let place = self.entries_per_site * (position - self.first_nearby);
        let index = place as i32;
        match self.nearby.get(index as usize..).and_then(<[_]>::first_chunk) {
            Some([a, b]) if place >= 0.0 => {
                a[which] + (place - f64::from(index)) * (b[which] - a[which])
            }
            _ => self.interpolate(position)[which],
        }
    }

    /// Both charges, by a cubic through four nodes: users take differences between nearby sites.
    fn interpolate(&self, position: f64) -> [f64; 2] {
        let Counting { positions, shifts, .. } = &self.counting;
        let first = self.counting.node_below(position).clamp(1, positions.len() - 3) - 1;
        let (mut x, mut dressing) = (position, [0.0; 2]);
        for i in first..first + 4 {
            let (mut numerator, mut denominator) = (1.0, 1.0);
            for k in (first..first + 4).filter(|&k| k != i) {
                numerator *= position - positions[k];
                denominator *= positions[i] - positions[k];
            }
            let weight = numerator / denominator;
            x += weight * shifts[i];
            dressing = [0, 1].map(|which| dressing[which] + weight * self.dressings[i][which]);
        }
        [(x * x - dressing[0]) * self.unit.powi(2), (x * x * x - dressing[1]) * self.unit.powi(3)]
    }
}

impl Shifts for Backflow {
    #[inline]
    fn add_shift(&self, position: f64, sign: f64, shifts: &mut [f64]) {
        Backflow::add_shift(self, position, sign, shifts);
    }
}
