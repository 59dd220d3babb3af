//! Work on many eigenstates at once: Gibbs samples, and the matrix of a quench.

use std::time::{Duration, Instant};

use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use rayon::prelude::*;

use super::private_pool;
use super::states::PyEigenstate;
use crate::bethe::{Eigenstate, FormFactors, Gas, Operator, Scratch};
use crate::explore::{Budget, Ensemble, Pace, map_rows};
use crate::lattice::Site;

/// The sites of `count` samples, one after the other. `report` gets the fraction done.
#[pyfunction]
pub fn gibbs_sites<'py>(
    typical: &PyEigenstate,
    temperature: f64,
    count: u64,
    seed: u64,
    threads: usize,
    report: Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyArray1<i32>>> {
    let (py, pool) = (report.py(), private_pool(threads)?);
    let ensemble = py.detach(|| Ensemble::new(&typical.0, temperature));
    let mut chains: Vec<_> = (0..count).map(|number| ensemble.chain(seed, number)).collect();
    while let left @ 1.. = chains.iter().map(|chain| chain.steps_left()).sum::<usize>() {
        report.call1((1.0 - left as f64 / (chains.len() * ensemble.steps()) as f64,))?;
        let deadline = Some(Instant::now() + Duration::from_millis(100));
        let budget = Budget { deadline, ..Budget::evaluations(usize::MAX) };
        let each = chains.par_iter_mut().with_max_len(1);
        py.detach(|| pool.install(|| each.try_for_each(|chain| chain.advance(&ensemble, budget))))?;
        py.check_signals()?;
    }
    Ok(PyArray1::from_iter(py, chains.iter().flat_map(|chain| chain.sites()).map(|site| site.0)))
}

/// The energies of the states, and their symmetric matrix of g2, row after row.
#[pyfunction]
pub fn g2_matrix<'py>(
    c: f64,
    length: f64,
    basis: PyReadonlyArray2<'py, i32>,
    threads: usize,
    report: Bound<'py, PyAny>,
) -> PyResult<[Bound<'py, PyArray1<f64>>; 2]> {
    let (py, pool, gas) = (report.py(), private_pool(threads)?, Gas::new(c, length)?);
    let basis = basis.as_array();
    let size = basis.nrows();
    let (mut states, mut matrix) = (Vec::new(), vec![0.0; size * size]);
    let mut pace = Pace::default();
    while states.len() < size {
        let first = states.len();
        let add_rows = |rows: std::ops::Range<usize>| -> crate::Result<()> {
            let sites = |row| basis.row(row).iter().copied().map(Site).collect::<Vec<_>>();
            states.extend(map_rows(rows.clone(), |row| Eigenstate::solve(gas, &sites(row)))?);
            let own = matrix[first * size..rows.end * size].par_chunks_mut(size).with_max_len(1);
            own.zip(rows).try_for_each(|(entries, row)| lower_row(&states[..=row], entries))
        };
        py.detach(|| pool.install(|| pace.chunk(first..size, add_rows)))?;
        for column in 0..states.len() {
            (first.max(column + 1)..states.len())
                .for_each(|row| matrix[column * size + row] = matrix[row * size + column]);
        }
        report.call1(((states.len() as f64 / size as f64).powi(2),))?;
        py.check_signals()?;
    }
    let energies = PyArray1::from_iter(py, states.iter().map(Eigenstate::energy));
    Ok([energies, PyArray1::from_vec(py, matrix)])
}

/// The elements between the last of `states` and each of them.
fn lower_row(states: &[Eigenstate], entries: &mut [f64]) -> crate::Result<()> {
    let elements = FormFactors::new(Operator::G2, &states[states.len() - 1])?;
    let mut scratch = Scratch::default();
    for (entry, bra) in entries.iter_mut().zip(states) {
        *entry = elements.evaluate_solved(bra, &mut scratch)?.form_factor;
    }
    Ok(())
}
