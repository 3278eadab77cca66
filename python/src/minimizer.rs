//! The search that is asked and told.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use permevo::PermutationView;
use permevo_runner as runner;
use pyo3::prelude::*;

use crate::error::{exception, value_error};
use crate::options::{Found, Options, with_items_named};
use crate::score::{Score, Scores};

/// An order, and its cost unless it failed.
type Saved = (Vec<u32>, Option<Py<PyAny>>);
type Inner = (runner::Minimizer<Score, u32>, Scores);

/// The Python half lets in one thread at a time.
#[pyclass(frozen, module = "permevo._native")]
pub(crate) struct Minimizer(Mutex<Inner>);

impl Minimizer {
    fn inner(&self) -> MutexGuard<'_, Inner> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Minimizer {
    #[new]
    fn new(options: Options, describe: &Bound<'_, PyAny>) -> PyResult<Self> {
        let search = if options.is_maximizing {
            runner::Minimizer::maximizing(options.length)
        } else {
            runner::Minimizer::new(options.length)
        };
        let search = options
            .apply(search)?
            .begin()
            .map_err(|error| with_items_named(error, describe))?;
        Ok(Self(Mutex::new((search, Scores::default()))))
    }

    fn ask(&self, seconds: f64) -> PyResult<Option<Vec<u32>>> {
        Ok(self
            .inner()
            .0
            .ask_at(Duration::try_from_secs_f64(seconds).map_err(value_error)?))
    }

    fn adopt(&self, indices: Vec<u32>) -> PyResult<bool> {
        Ok(self
            .inner()
            .0
            .adopt(PermutationView::new(&indices).map_err(value_error)?))
    }

    /// A cost of None is a failure. Returns the cost as plain numbers.
    fn tell(
        &self,
        py: Python<'_>,
        indices: Vec<u32>,
        cost: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Option<Py<PyAny>>> {
        let order = PermutationView::new(&indices).map_err(value_error)?;
        let (search, scores) = &mut *self.inner();
        let Some(cost) = cost else {
            return search.fail(order).map(|()| None).map_err(exception);
        };
        let score = scores.read(&cost)?;
        search.tell(order, score).map_err(exception)?;
        scores.write(py, score).map(Some)
    }

    /// Returns the orders and costs that the file holds.
    fn open_checkpoint(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<Saved>> {
        let (search, scores) = &mut *self.inner();
        let saved = search
            .open_checkpoint(&path)
            .map_err(exception)?
            .into_iter();
        saved
            .map(|(order, cost)| Ok((order, cost.map(|it| scores.write(py, it)).transpose()?)))
            .collect()
    }

    fn close_checkpoint(&self) {
        self.inner().0.close_checkpoint();
    }

    fn result(&self, py: Python<'_>) -> PyResult<Option<Found>> {
        let (search, scores) = &*self.inner();
        search
            .result()
            .map(|it| Found::new(py, &it, scores))
            .transpose()
    }
}
