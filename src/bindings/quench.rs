//! The matrix of a quench.

use numpy::PyArray1;
use pyo3::prelude::*;

use super::aligned::Array2;
use super::convert::private_pool;
use crate::lattice::Site;
use crate::models::lieb_liniger::quench::G2Matrix;
use crate::models::lieb_liniger::{Eigenstate, Gas};
use crate::search::Pace;

/// The energies of the states, and their symmetric matrix of g2, row after row.
#[pyfunction]
pub fn g2_matrix<'py>(
    c: f64,
    length: f64,
    basis: Array2<'py, i32>,
    threads: usize,
    report: Bound<'py, PyAny>,
) -> PyResult<[Bound<'py, PyArray1<f64>>; 2]> {
    let (py, pool, basis) = (report.py(), private_pool(threads)?, basis.as_array());
    let (size, mut pace) = (basis.nrows(), Pace::default());
    let mut matrix = G2Matrix::new(Gas::new(c, length)?, size);
    let sites = |row| basis.row(row).iter().copied().map(Site).collect();
    while matrix.states.len() < size {
        let rest = matrix.states.len()..size;
        py.detach(|| pool.install(|| pace.chunk(rest, |rows| matrix.add_rows(rows, sites))))?;
        report.call1(((matrix.states.len() as f64 / size as f64).powi(2),))?;
        py.check_signals()?;
    }
    let energies = PyArray1::from_iter(py, matrix.states.iter().map(Eigenstate::energy));
    Ok([energies, PyArray1::from_vec(py, matrix.entries)])
}
