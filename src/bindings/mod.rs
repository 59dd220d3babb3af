//! The Python module: convert and delegate.

mod arrays;
mod ensembles;
mod explore;
mod states;
mod tree;

use numpy::PyReadonlyArray1;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Error;
use crate::lattice::{Site, Window};

pyo3::import_exception!(bethescan._errors, ConvergenceError);

impl From<Error> for PyErr {
    fn from(error: Error) -> PyErr {
        match error {
            Error::Invalid(message) => PyValueError::new_err(message),
            Error::NotConverged(message) => ConvergenceError::new_err(message),
            Error::Callback(cause) => match cause.downcast::<PyErr>() {
                Ok(original) => *original,
                Err(other) => PyRuntimeError::new_err(other.to_string()),
            },
        }
    }
}

fn sites(array: &PyReadonlyArray1<'_, i32>) -> Vec<Site> {
    array.as_array().iter().copied().map(Site).collect()
}

fn window((first, last): (i32, i32)) -> Window {
    Window { first: Site(first), last: Site(last) }
}

/// Each call owns its threads: rayon's global pool would hang a forked child.
fn private_pool(threads: usize) -> PyResult<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| PyOSError::new_err(format!("cannot start {threads} threads: {error}")))
}

/// The CPUs that this process's affinity and cgroup quota allow.
#[pyfunction]
fn available_threads() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::available_threads;
    #[pymodule_export]
    use super::ensembles::{g2_matrix, gibbs_sites};
    #[pymodule_export]
    use super::explore::{PyChain, PyPool, PyProblem, PySearch};
    #[pymodule_export]
    use super::states::{PyEigenstate, form_factor, form_factors};
    #[pymodule_export]
    use super::tree::{PyTree, PyWalk};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
