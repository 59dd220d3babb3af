//! The sums over the references of one batch.

use num_complex::Complex64;

use super::Ring;
use super::ring::TOTALS;
use crate::models::lieb_liniger::ensembles::Twist;
use crate::numerics::lanes::{Isa, dispatch_widest};

/// Sums over references.
#[derive(Clone, Debug, Default)]
pub struct Sums {
    /// The count of references, and the sums of their N, E and L⟨g2⟩.
    pub controls: [f64; 4],
    /// By stage and row, the strength of the lines: on each frequency, then its moments 0, 1 and
    /// 2 in ω, and then the elastic line. It holds only the stages that were reached.
    /// For g1 the one row holds its real parts, its imaginary parts unless the ring is mirrored,
    /// and then the two parts of the winding.
    pub lines: Vec<f64>,
    /// By stage, the scans that reached it, and the sums of their weight in it, of its square and
    /// of 1, each counted as its lines are.
    pub stages: Vec<[f64; 4]>,
    pub evaluations: usize,
    /// The sums of each control variate, of the product of any two, and of the product of each with
    /// the lines of all stages.
    pub charges: Vec<f64>,
    pub charge_squares: Vec<f64>,
    pub charge_lines: Vec<f64>,
    /// The lines of the reference that is under way, in the stages that it has reached.
    current: Vec<f64>,
}

impl Sums {
    /// Makes room for this many stages of the current reference.
    pub fn reach(&mut self, ring: &Ring, stages: usize) {
        self.stages.resize(stages.max(self.stages.len()), [0.0; 4]);
        self.current.resize((stages * ring.stage_size()).max(self.current.len()), 0.0);
    }

    /// Takes in the current reference, with the values of its control variates.
    pub fn finish_reference(&mut self, ring: &Ring, controls: &[f64]) {
        let add = |sums: &mut [f64], values: &[f64]| {
            sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value);
        };
        self.lines.resize(self.lines.len().max(self.current.len()), 0.0);
        add(&mut self.lines, &self.current);
        let (total, later) = self.current.split_at_mut(ring.stage_size());
        later.chunks(total.len()).for_each(|stage| add(total, stage));
        add_outer(&mut self.charges, &[1.0], controls);
        add_outer(&mut self.charge_squares, controls, controls);
        add_outer(&mut self.charge_lines, controls, total);
        self.current.clear();
    }

    /// Adds to the line at ω = 0, which no nodes could resolve. It has no part in the moments.
    pub fn add_elastic(&mut self, ring: &Ring, row: usize, strength: f64) {
        self.current[(row + 1) * ring.columns() - 1] += strength;
    }

    /// Adds one sector's `waves`, times the sum of its squared form factors, to g1.
    pub fn add_waves(&mut self, ring: &Ring, stage: usize, squares: f64, waves: &[Complex64]) {
        let row = &mut self.current[stage * ring.columns()..][..ring.columns() - TOTALS];
        let (real, imaginary) = row.split_at_mut(waves.len());
        real.iter_mut().zip(waves).for_each(|(sum, wave)| *sum += squares * wave.re);
        imaginary.iter_mut().zip(waves).for_each(|(sum, wave)| *sum += squares * wave.im);
    }

    pub fn add_winding(&mut self, ring: &Ring, winding: Complex64) {
        self.reach(ring, 1);
        self.current[ring.columns() - TOTALS] += winding.re;
        self.current[ring.columns() - TOTALS + 1] += winding.im;
    }

    /// Adds a line that lies at `centre` + `slope` · u under the twist u.
    pub fn add_line(
        &mut self,
        ring: &Ring,
        (stage, row): (usize, usize),
        strength: f64,
        (centre, slope): (f64, f64),
        twist: &Twist,
    ) {
        let first = (stage * ring.rows.len() + row) * ring.columns();
        let (weights, moments) =
            self.current[first..][..ring.columns()].split_at_mut(ring.columns() - TOTALS);
        let nodes = &ring.rows[row].frequencies;
        match twist {
            Twist::Gaussian { mean, deviation } => {
                nodes.add(strength, centre + slope * mean, slope.abs() * deviation, weights)
            }
            Twist::Grid { points, .. } => {
                let moved = points.iter().map(|&(u, share)| (strength * share, centre + slope * u));
                nodes.add_points(moved, weights)
            }
        }
        twist.each_part(|share, u, deviation| {
            let (part, omega, width) = (strength * share, centre + slope * u, slope * deviation);
            moments[0] += part;
            moments[1] += part * omega;
            moments[2] += part * (omega * omega + width * width);
        });
    }
}

/// Adds the product of each of the `factors` with `values` to one row of `sums`.
fn add_outer(sums: &mut Vec<f64>, factors: &[f64], values: &[f64]) {
    sums.resize(factors.len() * values.len(), 0.0);
    dispatch_widest!(|isa| add_outer_in(isa, sums, factors, values))
}

#[inline(always)]
fn add_outer_in<I: Isa<W>, const W: usize>(
    isa: I,
    sums: &mut [f64],
    factors: &[f64],
    values: &[f64],
) {
    // Most frequencies of a reference are empty.
    let first = values.iter().position(|&value| value != 0.0).unwrap_or(0);
    let (whole, rest) = values[first..].as_chunks::<W>();
    for (row, &factor) in sums.chunks_exact_mut(values.len().max(1)).zip(factors) {
        let (row, end) = row[first..].as_chunks_mut::<W>();
        for (sum, &value) in row.iter_mut().zip(whole) {
            *sum = isa.mul_add([factor; W], value, *sum);
        }
        end.iter_mut().zip(rest).for_each(|(sum, value)| *sum += factor * value);
    }
}
