//! Samples of the canonical ensemble.

use std::time::{Duration, Instant};

use numpy::PyArray1;
use pyo3::prelude::*;
use rayon::prelude::*;

use super::convert::{private_pool, site_array};
use super::states::PyEigenstate;
use crate::models::lieb_liniger::ensembles::canonical::Ensemble;
use crate::search::Budget;

/// The time between looks at signals and progress.
const TIME_SLICE: Duration = Duration::from_millis(100);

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
    let mut chains: Vec<_> = (0..count).map(|number| ensemble.sampler(seed, number)).collect();
    while let left @ 1.. = chains.iter().map(|chain| chain.steps_left()).sum::<usize>() {
        report.call1((1.0 - left as f64 / (chains.len() * ensemble.steps()) as f64,))?;
        let deadline = Some(Instant::now() + TIME_SLICE);
        let budget = Budget { deadline, ..Budget::evaluations(usize::MAX) };
        let each = chains.par_iter_mut().with_max_len(1);
        py.detach(|| pool.install(|| each.try_for_each(|chain| chain.advance(&ensemble, budget))))?;
        py.check_signals()?;
    }
    Ok(site_array(py, chains.iter().flat_map(|chain| chain.sites())))
}
