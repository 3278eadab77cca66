//! The options and the result that `minimize` and `Minimizer` share.

use std::path::PathBuf;
use std::time::Duration;

use permevo::PermutationView;
use permevo_runner::cli::binding::Conflict;
use permevo_runner::{Error, Minimize, Minimum};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::{exception, value_error};
use crate::score::{Score, Scores};

#[derive(Clone, FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    pub(crate) length: usize,
    pub(crate) is_maximizing: bool,
    evaluations: Option<u64>,
    time_limit: Option<f64>,
    #[pyo3(from_py_with = target)]
    target: Option<Score>,
    seed: u64,
    initial: Option<Vec<u32>>,
    before: Vec<(usize, usize)>,
    pin: Vec<(usize, usize)>,
    keep: usize,
    checkpoint: Option<PathBuf>,
    item_names: String,
}

fn target(value: &Bound<'_, PyAny>) -> PyResult<Option<Score>> {
    (!value.is_none())
        .then(|| Scores::default().read(value))
        .transpose()
}

impl Options {
    pub(crate) fn apply<'a>(
        &self,
        search: Minimize<'a, Score, u32>,
    ) -> PyResult<Minimize<'a, Score, u32>> {
        let mut search = search
            .seed(self.seed)
            .keep(self.keep)
            .item_names(self.item_names.clone());
        if let Some(evaluations) = self.evaluations {
            search = search.evaluations(evaluations);
        }
        if let Some(seconds) = self.time_limit {
            search = search.time_limit(Duration::try_from_secs_f64(seconds).map_err(value_error)?);
        }
        if let Some(target) = self.target {
            search = search.target(target);
        }
        if let Some(order) = &self.initial {
            search = search.starting_from(PermutationView::new(order).map_err(value_error)?);
        }
        if let Some(path) = &self.checkpoint {
            search = search.checkpoint(path);
        }
        for &(first, second) in &self.before {
            search = search.before(first, second);
        }
        for &(item, place) in &self.pin {
            search = search.pin(item, place);
        }
        Ok(search)
    }
}

/// The search knows items by their indexes, so an error about the rules gets a key to those, from `describe`.
pub(crate) fn with_items_named(error: Error, describe: &Bound<'_, PyAny>) -> PyErr {
    let key = error
        .downcast_ref()
        .map(|it: &Conflict| describe.call1((it.items(),)));
    match key {
        Some(Ok(key)) => PyValueError::new_err(format!("{error}{key}")),
        _ => exception(error),
    }
}

#[derive(IntoPyObject)]
pub(crate) struct Found {
    indices: Vec<u32>,
    cost: Py<PyAny>,
    evaluations: u64,
    stop: String,
    history: Vec<(u64, Py<PyAny>)>,
    best_orders: Vec<(Vec<u32>, Py<PyAny>)>,
}

impl Found {
    pub(crate) fn new(
        py: Python<'_>,
        minimum: &Minimum<Score, u32>,
        scores: &Scores,
    ) -> PyResult<Self> {
        let entry = |&(evaluation, cost): &(u64, Score)| Ok((evaluation, scores.write(py, cost)?));
        let ranked = |(order, cost): (&PermutationView<u32>, _)| {
            Ok((order.to_vec(), scores.write(py, cost)?))
        };
        Ok(Self {
            best_orders: minimum.best_orders().map(ranked).collect::<PyResult<_>>()?,
            indices: minimum.order().to_vec(),
            cost: scores.write(py, minimum.cost())?,
            evaluations: minimum.evaluations(),
            stop: minimum.stop().to_string(),
            history: minimum
                .history()
                .iter()
                .map(entry)
                .collect::<PyResult<_>>()?,
        })
    }
}
