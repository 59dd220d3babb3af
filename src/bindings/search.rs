//! Searches, samplers and the threads that advance them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;

use super::aligned::Array1;
use super::arrays::{WeightArgument, from_arrays, to_arrays};
use super::convert::{private_pool, window};
use super::infinite::PyBatch;
use super::states::PyEigenstate;
use crate::lattice::{KIndex, Site, Window};
use crate::models::lieb_liniger::Problem;
use crate::models::lieb_liniger::operators::LocalOperator;
use crate::search::{Budget, Search, Settings, TailSampler};

#[pyclass(name = "Problem", module = "bethescan._core", frozen)]
pub struct PyProblem(Arc<Problem>);

#[pymethods]
impl PyProblem {
    #[new]
    fn new(py: Python<'_>, operator: &str, ket: &PyEigenstate) -> PyResult<Self> {
        Ok(Self(Arc::new(py.detach(|| Problem::of(LocalOperator::named(operator)?, &ket.0))?)))
    }

    fn seed_state<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i32>> {
        PyArray1::from_iter(py, self.0.seed().iter().map(|site| site.0))
    }

    /// The sites, state after state, of the states whose flips lie between `starts` and `ends`.
    fn states<'py>(
        &self,
        flips: Array1<'py, i32>,
        starts: Array1<'py, i64>,
        ends: Array1<'py, i64>,
    ) -> PyResult<Bound<'py, PyArray1<i32>>> {
        let (all, mut sites) = (flips.as_slice()?, Vec::new());
        for (&start, &end) in starts.as_slice()?.iter().zip(ends.as_slice()?) {
            let own = all.get(start as usize..end as usize).unwrap_or_default();
            let state = self.0.state(&own.iter().copied().map(Site).collect::<Vec<_>>());
            sites.extend(state.iter().map(|site| site.0));
        }
        Ok(PyArray1::from_vec(flips.py(), sites))
    }
}

#[pyclass(name = "Search", module = "bethescan._core")]
pub struct PySearch(Search<Problem>);

#[pymethods]
impl PySearch {
    #[new]
    fn new(
        problem: &Bound<'_, PyProblem>,
        algorithm: &str,
        momenta: Vec<i64>,
        weight: WeightArgument,
        limits: Option<(i32, i32)>,
        random_seed: u64,
        arrays: Option<Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let settings = Settings {
            algorithm: algorithm.parse()?,
            momenta: momenta.into_iter().map(KIndex).collect(),
            weight: weight.try_into()?,
            window: limits.map_or(Window::ALL, window),
            random_seed,
        };
        let (snapshot, shared) =
            (arrays.as_ref().map(from_arrays).transpose()?, problem.get().0.clone());
        Ok(Self(problem.py().detach(|| match snapshot {
            Some(snapshot) => Search::restore(shared, settings, &snapshot),
            None => Search::new(shared, settings),
        })?))
    }

    /// Evaluations, states kept, whether it is exhausted, and bytes.
    fn status(&self) -> (usize, usize, bool, usize) {
        (self.0.evaluations(), self.0.kept(), self.0.is_exhausted(), self.0.bytes())
    }

    fn rows<'py>(&self, py: Python<'py>, skipped: usize) -> PyResult<Bound<'py, PyDict>> {
        let (rows, arrays) = (|| self.0.rows(skipped), PyDict::new(py));
        arrays.set_item("k_index", PyArray1::from_iter(py, rows().map(|row| row.k_index.0)))?;
        arrays.set_item("omega", PyArray1::from_iter(py, rows().map(|row| row.score.omega)))?;
        arrays.set_item(
            "form_factor",
            PyArray1::from_iter(py, rows().map(|r| r.score.form_factor)),
        )?;
        arrays.set_item("weight", PyArray1::from_iter(py, rows().map(|row| row.score.weight)))?;
        Ok(arrays)
    }

    fn snapshot<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        to_arrays(py, self.0.snapshot())
    }
}

#[pyclass(name = "TailSampler", module = "bethescan._core")]
pub struct PyTailSampler(TailSampler);

#[pymethods]
impl PyTailSampler {
    #[new]
    fn new(problem: &PyProblem, key: u64, arrays: Option<Bound<'_, PyDict>>) -> PyResult<Self> {
        Ok(Self(match arrays {
            Some(arrays) => TailSampler::from_snapshot(&*problem.0, &from_arrays(&arrays)?)?,
            None => TailSampler::new(key),
        }))
    }

    fn fork(&self, key: u64) -> Self {
        Self(self.0.fork(key))
    }

    /// Evaluations, effort and bytes.
    fn status(&self) -> (usize, usize, usize) {
        (self.0.evaluations(), self.0.effort(), self.0.bytes())
    }

    fn snapshot<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        to_arrays(py, self.0.snapshot())
    }
}

/// Works in short time slices, between which Python attends to signals, progress and checkpoints.
#[pyclass(name = "Pool", module = "bethescan._core", frozen)]
pub struct PyPool(rayon::ThreadPool);

#[pymethods]
impl PyPool {
    #[new]
    fn new(threads: usize) -> PyResult<Self> {
        private_pool(threads).map(Self)
    }

    fn scan(
        &self,
        py: Python<'_>,
        mut tasks: Vec<(PyRefMut<'_, PySearch>, usize, usize)>,
        seconds: f64,
    ) -> PyResult<()> {
        let tasks = tasks.iter_mut().map(|task| (&mut task.0.0, task.1, task.2)).collect();
        self.run(py, tasks, seconds, |(search, evaluations, states), deadline| {
            search.advance(Budget { evaluations, states, deadline })
        })
    }

    fn sample(
        &self,
        py: Python<'_>,
        mut tasks: Vec<(PyRefMut<'_, PyTailSampler>, PyRef<'_, PySearch>, usize)>,
        seconds: f64,
    ) -> PyResult<()> {
        let tasks = tasks.iter_mut().map(|task| (&mut task.0.0, &task.1.0, task.2)).collect();
        self.run(py, tasks, seconds, |(chain, head, evaluations), deadline| {
            chain.sample(head, Budget { deadline, ..Budget::evaluations(evaluations) })
        })
    }

    fn average(
        &self,
        py: Python<'_>,
        mut tasks: Vec<PyRefMut<'_, PyBatch>>,
        seconds: f64,
    ) -> PyResult<()> {
        let tasks = tasks.iter_mut().map(|task| &mut task.0).collect();
        self.run(py, tasks, seconds, |batch, deadline| {
            batch.advance(&Budget { deadline, ..Budget::evaluations(usize::MAX) })
        })
    }
}

impl PyPool {
    /// The threads take the tasks in order.
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        tasks: Vec<T>,
        seconds: f64,
        work: impl Fn(T, Option<Instant>) -> crate::Result<()> + Sync,
    ) -> PyResult<()> {
        let deadline =
            Duration::try_from_secs_f64(seconds).ok().map(|slice| Instant::now() + slice);
        let each = tasks.into_iter().par_bridge();
        Ok(py.detach(|| self.0.install(|| each.try_for_each(|task| work(task, deadline))))?)
    }
}
