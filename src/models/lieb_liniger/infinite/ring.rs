//! What is summed on one ring.

use super::{Charges, Coherence};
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
    /// The control variates, of which there may be none.
    pub charges: Charges,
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
pub const TOTALS: usize = 4;

impl Row {
    /// Needs at least four frequencies, which ascend.
    pub fn new(k: f64, frequencies: Vec<f64>) -> Result<Row> {
        let frequencies = Nodes::new(frequencies)
            .ok_or_else(|| Error::Invalid("the frequencies must ascend".into()))?;
        Ok(Row { k, frequencies })
    }
}

impl Ring {
    /// The numbers in each row of `Sums::lines`.
    pub fn columns(&self) -> usize {
        let parts = if self.mirrored { 1 } else { 2 };
        let values = match &self.coherence {
            Some(coherence) => parts * coherence.points,
            None => self.rows[0].frequencies.len(),
        };
        values + TOTALS
    }

    /// The numbers in each stage of `Sums::lines`.
    pub fn stage_size(&self) -> usize {
        self.rows.len().max(1) * self.columns()
    }
}
