//! Samples of the canonical ensemble.

use std::time::{Duration, Instant};

use numpy::PyArray1;
use pyo3::prelude::*;
use rayon::prelude::*;

use super::convert::{private_pool, site_array};
use super::states::PyEigenstate;
use crate::models::lieb_liniger::ensembles::canonical::CanonicalEnsemble;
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
    let ensemble = py.detach(|| CanonicalEnsemble::new(&typical.0, temperature));
    let mut samplers: Vec<_> = (0..count).map(|number| ensemble.sampler(seed, number)).collect();
    while let left @ 1.. = samplers.iter().map(|sampler| sampler.steps_left()).sum::<usize>() {
        report.call1((1.0 - left as f64 / (samplers.len() * ensemble.steps()) as f64,))?;
        let deadline = Some(Instant::now() + TIME_SLICE);
        let budget = Budget { deadline, ..Budget::evaluations(usize::MAX) };
        let each = samplers.par_iter_mut().with_max_len(1);
        py.detach(|| {
            pool.install(|| each.try_for_each(|sampler| sampler.advance(&ensemble, budget)))
        })?;
        py.check_signals()?;
    }
    Ok(site_array(py, samplers.iter().flat_map(|sampler| sampler.sites())))
}
