//! The first-order response of a state to one more particle, tabulated over the lattice.

use std::f64::consts::PI;

use super::{Eigenstate, plain};
use crate::numerics::dense;

/// Estimates of how the rapidities and charges of a state answer an added particle.
#[derive(Debug)]
pub struct Backflow {
    unit: f64,
    positions: Vec<f64>,
    rapidities: Vec<f64>,
    shifts: Vec<Vec<f64>>,
    dressings: Vec<[f64; 2]>,
}

impl Backflow {
    /// Tabulates the response of `state`.
    pub fn new(state: &Eigenstate) -> Backflow {
        let c = state.gas().coupling();
        let roots: Vec<f64> = state.roots.iter().map(|root| root.value()).collect();
        let mut rapidities = vec![];
        let mut x = -4e9;
        while x < 8e9 {
            rapidities.push(x);
            let distance = roots.iter().fold(4e9, |least: f64, y| least.min((x - y).abs()));
            x += (0.05 * distance.hypot(c).min(distance + 20.0)).max(1e-5);
        }
        let factor = plain::gaudin(&state.roots, c).0;
        let slope = |x: f64| 1.0 + roots.iter().map(|y| plain::kernel(x - y, c)).sum::<f64>();
        let slopes: Vec<f64> = roots.iter().map(|&x| slope(x)).collect();
        let (mut positions, mut shifts, mut dressings) = (vec![], vec![], vec![]);
        for &x in &rapidities {
            let mut row: Vec<f64> = roots.iter().map(|y| ((y - x) / c).atan() / PI).collect();
            positions.push(x - row.iter().sum::<f64>());
            dense::solve(&factor, &mut row);
            let moment = |n| roots.iter().zip(&row).map(|(y, f)| y.powi(n) * f).sum::<f64>();
            dressings.push([2.0 * moment(1), 3.0 * moment(2)]);
            shifts.push(row.iter().zip(&slopes).map(|(f, slope)| f * slope).collect());
        }
        Backflow { unit: state.gas().unit(), positions, rapidities, shifts, dressings }
    }

    fn locate(&self, s: f64) -> (usize, f64) {
        let node = self.positions.partition_point(|&p| p < s).clamp(1, self.positions.len() - 1);
        let (left, right) = (self.positions[node - 1], self.positions[node]);
        (node - 1, (s - left) / (right - left))
    }

    fn charge(&self, s: f64, n: usize) -> f64 {
        let (node, t) = self.locate(s);
        let x = (1.0 - t) * self.rapidities[node] + t * self.rapidities[node + 1];
        let dressing =
            (1.0 - t) * self.dressings[node][n - 2] + t * self.dressings[node + 1][n - 2];
        (x.powi(n as i32) - dressing) * self.unit.powi(n as i32)
    }

    /// Adds `sign` times the shift of every particle, in sites, that a particle at
    /// `quantum_number` causes.
    pub fn add_shift(&self, quantum_number: f64, sign: f64, shifts: &mut [f64]) {
        let (node, t) = self.locate(quantum_number);
        for ((shift, a), b) in shifts.iter_mut().zip(&self.shifts[node]).zip(&self.shifts[node + 1])
        {
            *shift += sign * ((1.0 - t) * a + t * b);
        }
    }

    /// The dressed energy of a particle at `quantum_number`.
    pub fn energy(&self, quantum_number: f64) -> f64 {
        self.charge(quantum_number, 2)
    }

    /// Its dressed contribution to Σ λ³.
    pub fn cubic_charge(&self, quantum_number: f64) -> f64 {
        self.charge(quantum_number, 3)
    }
}
