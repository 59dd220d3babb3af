//! What is summed on one ring, and the sums.

use num_complex::Complex64;

use super::Coherence;
use crate::models::lieb_liniger::ensembles::Ensemble;
use crate::models::lieb_liniger::operators::LocalOperator;
use crate::numerics::nodes::Nodes;
use crate::{Error, Result};

/// One momentum of a spectrum.
#[derive(Clone, Debug)]
pub struct Row {
    /// A multiple of 2π/L, unless the operator changes the particle number on a twisted ring.
    pub k: f64,
    pub frequencies: Nodes,
}

/// An ensemble on one ring, and what to measure in it.
#[derive(Clone, Debug)]
pub struct Ring {
    pub ensemble: Ensemble,
    pub operator: &'static LocalOperator,
    /// Each has as many frequencies.
    pub rows: Vec<Row>,
    /// A ring that sums g1(x) has no rows, and its sums are one row of distances.
    pub coherence: Option<Coherence>,
    /// Whether a field's rows are interpolated between the sectors on either side of them. The
    /// twist of a cold ring is too narrow to carry a sector to every momentum.
    pub interpolated: bool,
    /// Whether the ensemble has parity, so that each row is the mean over ±k.
    pub mirrored: bool,
    /// The ranking of the scans, as for `Weight::Sampling`.
    pub power: i32,
    pub offset: f64,
    /// The operator's mean in the infinite gas, which a connected function leaves out at k = 0.
    pub mean: f64,
    /// An error in a line's strength that is not worth more digits.
    pub negligible: f64,
    /// The most starting states in the first stage of a scan.
    pub leading: usize,
    /// The walk's steps from one reference to the next.
    pub steps: usize,
}

/// The columns of a row that follow its frequencies.
const TOTALS: usize = 4;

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
    /// By stage, the scans that reached it, and the sums of their weight in it and of its square,
    /// each counted as its lines are.
    pub stages: Vec<[f64; 3]>,
    pub evaluations: usize,
}

impl Row {
    /// Needs at least four frequencies, which ascend.
    pub fn new(k: f64, frequencies: Vec<f64>) -> Result<Row> {
        let frequencies = Nodes::new(frequencies)
            .ok_or_else(|| Error::Invalid("the frequencies must ascend".into()))?;
        Ok(Row { k, frequencies })
    }
}

impl Ring {
    /// The numbers in each row of [`Sums::lines`].
    pub fn columns(&self) -> usize {
        let parts = if self.mirrored { 1 } else { 2 };
        let values = match &self.coherence {
            Some(coherence) => parts * coherence.points,
            None => self.rows[0].frequencies.len(),
        };
        values + TOTALS
    }
}

impl Sums {
    /// Makes room for this many stages.
    pub fn reach(&mut self, ring: &Ring, stages: usize) {
        if stages > self.stages.len() {
            self.stages.resize(stages, [0.0; 3]);
            self.lines.resize(stages * ring.rows.len().max(1) * ring.columns(), 0.0);
        }
    }

    /// Adds to the line at ω = 0, which no nodes could resolve. It has no part in the moments.
    pub fn add_elastic(&mut self, ring: &Ring, row: usize, strength: f64) {
        self.lines[(row + 1) * ring.columns() - 1] += strength;
    }

    /// Adds one sector's `waves`, times the sum of its squared form factors, to g1.
    pub fn add_waves(&mut self, ring: &Ring, stage: usize, squares: f64, waves: &[Complex64]) {
        let row = &mut self.lines[stage * ring.columns()..][..ring.columns() - TOTALS];
        let (real, imaginary) = row.split_at_mut(waves.len());
        real.iter_mut().zip(waves).for_each(|(sum, wave)| *sum += squares * wave.re);
        imaginary.iter_mut().zip(waves).for_each(|(sum, wave)| *sum += squares * wave.im);
    }

    pub fn add_winding(&mut self, ring: &Ring, winding: Complex64) {
        self.reach(ring, 1);
        self.lines[ring.columns() - TOTALS] += winding.re;
        self.lines[ring.columns() - TOTALS + 1] += winding.im;
    }

    /// Adds a Gaussian line at the frequency `centre`.
    pub fn add_line(
        &mut self,
        ring: &Ring,
        (stage, row): (usize, usize),
        strength: f64,
        centre: f64,
        deviation: f64,
    ) {
        let first = (stage * ring.rows.len() + row) * ring.columns();
        let (weights, moments) =
            self.lines[first..][..ring.columns()].split_at_mut(ring.columns() - TOTALS);
        ring.rows[row].frequencies.add(strength, centre, deviation, weights);
        moments[0] += strength;
        moments[1] += strength * centre;
        moments[2] += strength * (centre * centre + deviation * deviation);
    }
}
