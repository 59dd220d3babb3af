//! Expansions after a quench, each on threads of its own, and their lines.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use numpy::PyArray1;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::ThreadPool;

use super::aligned::Array1;
use super::convert::{private_pool, site_array, sites};
use crate::Error;
use crate::models::lieb_liniger::Gas;
use crate::models::lieb_liniger::quench::{Expansion, Lines, Progress, Quench, Start};
use crate::search::Pace;

/// A dictionary with the fields of one kind of [`Start`]; an empty one for the condensate.
#[derive(FromPyObject)]
enum StartArgument<'py> {
    #[pyo3(from_item_all)]
    Eigenstate {
        sites: Array1<'py, i32>,
        sizes: Array1<'py, f64>,
        from: f64,
        offset: f64,
        nodes: usize,
    },
    #[pyo3(from_item_all)]
    Known {
        sites: Array1<'py, i32>,
        overlaps: Array1<'py, f64>,
    },
    Condensate(#[expect(dead_code)] Bound<'py, PyDict>),
}

/// It works in the background from the start, until it is done or dropped.
#[pyclass(name = "Expansion", module = "bethescan._core", frozen)]
pub struct PyExpansion {
    progress: Arc<Progress>,
    outcome: Mutex<Receiver<crate::Result<Expansion>>>,
    _pool: ThreadPool,
}

#[pymethods]
impl PyExpansion {
    #[new]
    fn new(
        gas: (f64, f64, usize),
        start: StartArgument<'_>,
        levels: [(usize, usize); 3],
        times: Vec<f64>,
        threads: usize,
    ) -> PyResult<Self> {
        let start = match start {
            StartArgument::Eigenstate { sites: all, sizes, from, offset, nodes } => {
                Start::Eigenstate {
                    sites: sites(&all),
                    sizes: sizes.as_array().to_vec(),
                    from,
                    offset,
                    nodes,
                }
            }
            StartArgument::Known { sites: all, overlaps } => {
                Start::Known { sites: sites(&all), overlaps: overlaps.as_array().to_vec() }
            }
            StartArgument::Condensate(_) => Start::Condensate,
        };
        let (c, length, particles) = gas;
        let quench = Quench { gas: Gas::new(c, length)?, particles, start, levels, times };
        let (pool, progress, (sender, outcome)) =
            (private_pool(threads)?, Arc::default(), channel());
        let shared = Arc::clone(&progress);
        pool.spawn(move || {
            // A panic would end the process. It drops the sender instead.
            let expand = std::panic::AssertUnwindSafe(|| quench.expand(&shared));
            _ = std::panic::catch_unwind(expand).map(|found| sender.send(found).is_ok());
        });
        Ok(Self { progress, outcome: Mutex::new(outcome), _pool: pool })
    }

    fn evaluations(&self) -> usize {
        self.progress.evaluations()
    }

    fn cancel(&self) {
        self.progress.cancel();
    }

    /// The fields of the [`Expansion`], once, if it is done within so many seconds.
    fn wait<'py>(&self, py: Python<'py>, seconds: f64) -> PyResult<Option<Bound<'py, PyDict>>> {
        let patience = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        let received = py.detach(|| match self.outcome.lock() {
            Ok(receiver) => receiver.recv_timeout(patience),
            Err(_) => Err(RecvTimeoutError::Disconnected),
        });
        let found = match received {
            Ok(found) => found?,
            Err(RecvTimeoutError::Timeout) => return Ok(None),
            Err(_) => return Err(PyRuntimeError::new_err("the expansion ended with no result")),
        };
        let (fields, array) = (PyDict::new(py), |values| PyArray1::<f64>::from_vec(py, values));
        fields.set_item("sites", site_array(py, &found.sites))?;
        fields.set_item("first", PyArray1::from_vec(py, found.first))?;
        fields.set_item("second", PyArray1::from_vec(py, found.second))?;
        fields.set_item("energies", array(found.energies))?;
        fields.set_item("diagonal", array(found.diagonal))?;
        fields.set_item("weights", array(found.weights))?;
        fields.set_item("of_the_seed", array(found.of_the_seed))?;
        fields.set_item("overlaps", found.overlaps.into_iter().map(array).collect::<Vec<_>>())?;
        fields.set_item("curves", found.curves.into_iter().map(array).collect::<Vec<_>>())?;
        Ok(Some(fields))
    }
}

impl Drop for PyExpansion {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// The sum of [`Lines`] at each time.
#[pyfunction]
pub fn sum_of_lines<'py>(
    py: Python<'py>,
    energies: Array1<'py, f64>,
    pairs: (Array1<'py, u32>, Array1<'py, u32>),
    weights: Array1<'py, f64>,
    times: Vec<f64>,
    threads: usize,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (first, second) = pairs;
    let (energies, weights) = (energies.as_slice()?, weights.as_slice()?);
    let lines = Lines { energies, first: first.as_slice()?, second: second.as_slice()?, weights };
    if lines.first.iter().chain(lines.second).any(|&index| index as usize >= energies.len()) {
        return Err(Error::Invalid("a pair names a state that the basis lacks".into()).into());
    }
    let (pool, mut pace, mut values) = (private_pool(threads)?, Pace::default(), Vec::new());
    let groups: Vec<&[f64]> = times.chunks(crate::numerics::lanes::WIDTH).collect();
    let mut done = 0;
    while done < groups.len() {
        let work = |own: std::ops::Range<usize>| {
            (own.end, lines.at(&groups[own].concat(), &Progress::default()))
        };
        let (end, chunk) = py.detach(|| pool.install(|| pace.chunk(done..groups.len(), work)));
        values.extend(chunk?);
        done = end;
        py.check_signals()?;
    }
    Ok(PyArray1::from_vec(py, values))
}
