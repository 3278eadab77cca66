//! The search for a Python cost. It runs on the caller's thread, as the cost needs the GIL anyway.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::time::Duration;

use numpy::{PyArray1, PyArrayMethods};
use permevo::PermutationView;
use permevo_runner::{BestSoFar, CostFunction, Minimum, Orders, batch};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::background::Ticker;
use crate::call::call;
use crate::error::{exception, value_error};
use crate::score::{Score, Scores};

/// It ends the search, once the other costs of its batch are recorded.
const UNANSWERED: Score = (0.0, f64::NAN);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings<'py> {
    items: Vec<Bound<'py, PyAny>>,
    is_maximizing: bool,
    /// With one, the cost is given an array of orders of indexes, and a list to add their costs to.
    batch_size: Option<usize>,
    evaluations: Option<u64>,
    time_limit: Option<f64>,
    target: Option<Bound<'py, PyAny>>,
    seed: u64,
    start: Option<Vec<u32>>,
    before: Vec<(usize, usize)>,
    pin: Vec<(usize, usize)>,
    /// Gets the indexes, the cost and the evaluations of each new best, and returns whether to stop.
    on_improvement: Option<Bound<'py, PyAny>>,
    /// Gets the evaluations and the best cost.
    on_tick: Bound<'py, PyAny>,
}

#[derive(IntoPyObject)]
pub(crate) struct Found {
    indices: Vec<u32>,
    cost: Py<PyAny>,
    evaluations: u64,
    stop: String,
    history: Vec<(u64, Py<PyAny>)>,
}

impl Found {
    fn new(py: Python<'_>, minimum: &Minimum<Score, u32>, scores: &Scores) -> PyResult<Self> {
        let entry = |&(evaluation, cost): &(u64, Score)| Ok((evaluation, scores.write(py, cost)?));
        Ok(Self {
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

/// Returns the best order that was found, if any, and the exception to raise, if any.
#[pyfunction]
pub(crate) fn minimize<'py>(
    cost: &Bound<'py, PyAny>,
    settings: Settings<'py>,
) -> PyResult<(Option<Found>, Option<PyErr>)> {
    let py = cost.py();
    let scores = &Scores::default();
    let Some(width) = settings.batch_size else {
        // Each call gets a new list, which the cost may keep or change.
        let of_one = |order: &PermutationView<u32>| -> PyResult<Score> {
            let items = PyList::new(py, order.indexes().map(|index| &settings.items[index]))?;
            scores.read(&call(cost, (items,))?)
        };
        return search(of_one, &settings, scores);
    };
    let failure = RefCell::new(None);
    let of_several = |orders: Orders<'_, u32>| -> PyResult<Vec<Score>> {
        let indexes = orders.elements().iter().map(|&index| index as isize);
        let count = orders.iter().len();
        let array = PyArray1::from_iter(py, indexes).reshape([count, settings.items.len()])?;
        let costs = PyList::empty(py);
        let mut raised = call(cost, (array, &costs)).err();
        let mut read = |cost| {
            scores.read(&cost).unwrap_or_else(|error| {
                raised.get_or_insert(error);
                UNANSWERED
            })
        };
        let mut found: Vec<_> = costs.iter().map(&mut read).collect();
        if raised.is_some() {
            found.resize(count, UNANSWERED);
            failure.replace(raised);
        }
        if failure.borrow().is_some() && found.iter().all(|score| !score.1.is_nan()) {
            found[count - 1] = UNANSWERED;
        }
        Ok(found)
    };
    let in_batches = batch(width, |orders| Ok(of_several(orders)?));
    let (found, error) = search(in_batches, &settings, scores)?;
    Ok((found, failure.take().or(error)))
}

fn search<Form>(
    cost: impl CostFunction<u32, Form, Value = Score>,
    settings: &Settings<'_>,
    scores: &Scores,
) -> PyResult<(Option<Found>, Option<PyErr>)> {
    let py = settings.on_tick.py();
    let length = settings.items.len();
    let mut search = if settings.is_maximizing {
        permevo_runner::maximize(length, cost)
    } else {
        permevo_runner::minimize(length, cost)
    };
    search = search.seed(settings.seed);
    if let Some(evaluations) = settings.evaluations {
        search = search.evaluations(evaluations);
    }
    if let Some(seconds) = settings.time_limit {
        search = search.time_limit(Duration::try_from_secs_f64(seconds).map_err(value_error)?);
    }
    if let Some(target) = &settings.target {
        search = search.target(Scores::default().read(target)?);
    }
    if let Some(start) = &settings.start {
        search = search.starting_from(PermutationView::new(start).map_err(value_error)?);
    }
    for &(first, second) in &settings.before {
        search = search.before(first, second);
    }
    for &(item, place) in &settings.pin {
        search = search.pin(item, place);
    }

    let mut watcher = Watcher {
        settings,
        scores,
        ticker: Ticker::new(),
        last_cost: None,
    };
    let mut interruption = None;
    let outcome = search.run_watched(|best| {
        watcher.watch(best).unwrap_or_else(|raised| {
            interruption = Some(raised);
            ControlFlow::Break(())
        })
    });
    let (minimum, failure) = match outcome {
        Ok(minimum) => (Some(minimum), None),
        Err(failure) => {
            let (error, minimum) = failure.into_parts();
            (minimum, Some(exception(error)))
        }
    };
    let found = minimum.map(|minimum| Found::new(py, &minimum, scores));
    Ok((found.transpose()?, interruption.or(failure)))
}

struct Watcher<'a, 'py> {
    settings: &'a Settings<'py>,
    scores: &'a Scores,
    ticker: Ticker,
    last_cost: Option<Score>,
}

impl Watcher<'_, '_> {
    fn watch(&mut self, best: &BestSoFar<'_, Score, u32>) -> PyResult<ControlFlow<()>> {
        let py = self.settings.on_tick.py();
        let cost = || self.scores.write(py, best.cost());
        if self.ticker.is_due() {
            // A cost that is written in C would let in neither signals nor other threads.
            py.detach(|| ());
            py.check_signals()?;
            call(&self.settings.on_tick, (best.evaluations(), cost()?))?;
        }
        let has_improved = self.last_cost.replace(best.cost()) != Some(best.cost());
        if has_improved && let Some(callback) = &self.settings.on_improvement {
            let arguments = (best.order().to_vec(), cost()?, best.evaluations());
            if call(callback, arguments)?.is_truthy()? {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
