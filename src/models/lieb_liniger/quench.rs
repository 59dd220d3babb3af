//! The matrix of g2 in a basis of eigenstates, which a quench of c adds to the Hamiltonian
//! (de Klerk and Caux, 2023, section 8.2).

use std::ops::Range;

use rayon::prelude::*;

use super::operators::LocalOperator;
use super::{Eigenstate, FormFactors, Gas, Scratch};
use crate::Result;
use crate::lattice::Site;
use crate::search::map_rows;

/// The symmetric matrix, built a few rows at a time.
pub struct G2Matrix {
    gas: Gas,
    size: usize,
    /// The basis states so far.
    pub states: Vec<Eigenstate>,
    /// Row after row.
    pub entries: Vec<f64>,
}

impl G2Matrix {
    pub fn new(gas: Gas, size: usize) -> G2Matrix {
        G2Matrix { gas, size, states: Vec::new(), entries: vec![0.0; size * size] }
    }

    /// Adds the next `rows` and their columns, in parallel.
    pub fn add_rows(
        &mut self,
        rows: Range<usize>,
        sites: impl Fn(usize) -> Vec<Site> + Sync,
    ) -> Result<()> {
        let G2Matrix { gas, size, states, entries } = self;
        let size = *size;
        states.extend(map_rows(rows.clone(), |row| Eigenstate::solve(*gas, &sites(row)))?);
        let own = entries[rows.start * size..rows.end * size].par_chunks_mut(size).with_max_len(1);
        own.zip(rows.clone()).try_for_each(|(entries, row)| lower_row(&states[..=row], entries))?;
        for column in 0..rows.end {
            (rows.start.max(column + 1)..rows.end)
                .for_each(|row| entries[column * size + row] = entries[row * size + column]);
        }
        Ok(())
    }
}

/// The elements between the last of `states` and each of them.
fn lower_row(states: &[Eigenstate], entries: &mut [f64]) -> Result<()> {
    let elements = FormFactors::of(LocalOperator::named("g2")?, &states[states.len() - 1])?;
    let mut scratch = Scratch::default();
    for (entry, bra) in entries.iter_mut().zip(states) {
        *entry = elements.evaluate_solved(bra, &mut scratch)?.form_factor;
    }
    Ok(())
}
