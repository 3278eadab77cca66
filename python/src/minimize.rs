//! The search for a user's cost. A Python cost runs on the caller's thread, as it needs the GIL anyway.

use std::ops::ControlFlow;

use numpy::PyArray1;
use permevo::PermutationView;
use permevo_runner::{BestSoFar, CostFunction, Failure, Minimize, Minimum, threads};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::background::{self, Ticker};
use crate::call::call;
use crate::costs::{Batches, Compiled, indexes};
use crate::options::{Found, Options, with_items_named};
use crate::score::{Score, Scores};

#[derive(FromPyObject)]
enum Cost<'py> {
    /// It gets a new list of the items.
    #[pyo3(from_item_all)]
    OfList {
        of_list: Bound<'py, PyAny>,
        items: Vec<Bound<'py, PyAny>>,
    },
    /// It gets a new array of their indexes.
    #[pyo3(from_item_all)]
    OfArray { of_array: Bound<'py, PyAny> },
    #[pyo3(from_item_all)]
    OfBatch {
        of_batch: Bound<'py, PyAny>,
        batch_size: usize,
    },
    #[pyo3(from_item_all)]
    Compiled {
        compiled: Compiled,
        threads: usize,
        chains: usize,
    },
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Callbacks<'py> {
    /// Gets the indexes, the cost and the evaluations of each new best, and returns whether to stop.
    on_improvement: Option<Bound<'py, PyAny>>,
    /// Gets the evaluations and the best cost.
    on_tick: Bound<'py, PyAny>,
    /// Gets some indexes, and says which items they are.
    describe: Bound<'py, PyAny>,
}

type Outcome = Result<Minimum<Score, u32>, Failure<Score, u32>>;

fn search<'a, Form>(
    cost: impl CostFunction<u32, Form, Value = Score> + 'a,
    options: &Options,
) -> PyResult<Minimize<'a, Score, u32>> {
    options.apply(if options.is_maximizing {
        permevo_runner::maximize(options.length, cost)
    } else {
        permevo_runner::minimize(options.length, cost)
    })
}

/// Returns the best order that was found, if any, and the exception to raise, if any.
#[pyfunction]
pub(crate) fn minimize<'py>(
    cost: &Bound<'py, PyAny>,
    options: Options,
    callbacks: Callbacks<'py>,
) -> PyResult<(Option<Found>, Option<PyErr>)> {
    let py = cost.py();
    let mut watcher = Watcher {
        on_improvement: callbacks.on_improvement.map(Bound::unbind),
        on_tick: callbacks.on_tick.unbind(),
        ticker: Ticker::new(),
        last_cost: None,
        interruption: None,
    };
    let scores = &Scores::default();
    let mut run = |search: Minimize<'_, Score, u32>| {
        search.run_watched(|best| watcher.watch(best, Some(scores)))
    };
    let outcome = match cost.extract()? {
        Cost::OfList { of_list, items } => {
            let cost = |order: &PermutationView<u32>| -> PyResult<Score> {
                let items = PyList::new(py, order.indexes().map(|index| &items[index]))?;
                scores.read(&call(&of_list, (items,))?)
            };
            run(search(cost, &options)?)
        }
        Cost::OfArray { of_array } => {
            let cost = |order: &PermutationView<u32>| -> PyResult<Score> {
                scores.read(&call(
                    &of_array,
                    (PyArray1::from_iter(py, indexes(order)),),
                )?)
            };
            run(search(cost, &options)?)
        }
        Cost::OfBatch {
            of_batch,
            batch_size,
        } => run(search(
            Batches {
                function: &of_batch,
                width: batch_size,
                scores,
            },
            &options,
        )?),
        Cost::Compiled {
            compiled,
            threads,
            chains,
        } => {
            scores.expect_floats();
            py.detach(|| without_gil(compiled, [threads, chains], &options, &mut watcher))?
        }
    };
    let (minimum, failure) = match outcome.map_err(Failure::into_parts) {
        Ok(minimum) => (Some(minimum), None),
        Err((error, minimum)) => (minimum, Some(with_items_named(error, &callbacks.describe))),
    };
    let found = minimum.map(|minimum| Found::new(py, &minimum, scores));
    Ok((found.transpose()?, watcher.interruption.or(failure)))
}

/// The search is stepped on the caller's thread, so that it hears signals.
fn without_gil(
    compiled: Compiled,
    [count, chains]: [usize; 2],
    options: &Options,
    watcher: &mut Watcher,
) -> PyResult<Outcome> {
    let cost = move |order: &PermutationView<u32>| compiled.cost(order);
    let watch = |best: &BestSoFar<'_, Score, u32>| watcher.watch(best, None);
    if chains == 1 {
        return Ok(search(cost, options)?.run_watched(watch));
    }
    let pool = background::pool(count.into())?;
    Ok(search(threads(chains, cost).on(&pool), options)?.run_watched(watch))
}

struct Watcher {
    on_improvement: Option<Py<PyAny>>,
    on_tick: Py<PyAny>,
    ticker: Ticker,
    last_cost: Option<Score>,
    interruption: Option<PyErr>,
}

impl Watcher {
    /// It takes the GIL only if there is something to tell. Without `scores`, costs are plain floats.
    fn watch(
        &mut self,
        best: &BestSoFar<'_, Score, u32>,
        scores: Option<&Scores>,
    ) -> ControlFlow<()> {
        let has_improved = self.last_cost.replace(best.cost()) != Some(best.cost());
        let callback = if has_improved {
            self.on_improvement.as_ref()
        } else {
            None
        };
        let is_due = self.ticker.is_due();
        if !is_due && callback.is_none() {
            return ControlFlow::Continue(());
        }
        let must_stop = Python::attach(|py| -> PyResult<bool> {
            let cost = match scores {
                Some(scores) => scores.write(py, best.cost())?,
                None => best.cost().1.into_pyobject(py)?.into_any().unbind(),
            };
            if is_due {
                // A cost that is written in C would let in neither signals nor other threads.
                py.detach(|| ());
                py.check_signals()?;
                call(self.on_tick.bind(py), (best.evaluations(), &cost))?;
            }
            let tell = |it: &Py<PyAny>| {
                call(
                    it.bind(py),
                    (best.order().to_vec(), cost, best.evaluations()),
                )?
                .is_truthy()
            };
            callback.map_or(Ok(false), tell)
        });
        match must_stop {
            Ok(false) => return ControlFlow::Continue(()),
            Ok(true) => {}
            Err(raised) => self.interruption = Some(raised),
        }
        ControlFlow::Break(())
    }
}
