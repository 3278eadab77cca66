//! The forms that a Python user's cost takes, as costs for the search.

use std::cell::RefCell;

use numpy::{PyArray1, PyArrayMethods};
use permevo::PermutationView;
use permevo_runner::cli::binding::{Answers, Evaluator, Request, Sealed};
use permevo_runner::{CostFunction, Error, Orders};
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;

use crate::call::call;
use crate::score::{NO_VIOLATIONS, Score, Scores};

/// A function that takes an array of orders of indexes. It gives each row's number with its cost, or with the
/// exception that it raised, as those arrive.
pub(crate) struct Batches<'a, 'py> {
    pub(crate) function: &'a Bound<'py, PyAny>,
    pub(crate) width: usize,
    pub(crate) scores: &'a Scores,
}

pub(crate) fn indexes(order: &[u32]) -> impl Iterator<Item = isize> {
    order.iter().map(|&index| index as isize)
}

impl Batches<'_, '_> {
    fn each_answer(
        &self,
        orders: &[u32],
        count: usize,
        mut take: impl FnMut(usize, PyResult<Score>),
    ) -> PyResult<()> {
        let py = self.function.py();
        let array =
            PyArray1::from_iter(py, indexes(orders)).reshape([count, orders.len() / count])?;
        let answers = call(self.function, (array,))?;
        let next = py.import("builtins")?.getattr("next")?;
        while let Some((row, cost)) =
            call(&next, (&answers, py.None()))?.extract::<Option<(usize, Bound<'_, PyAny>)>>()?
        {
            let has_failed = cost.is_instance_of::<PyBaseException>();
            take(
                row,
                if has_failed {
                    Err(PyErr::from_value(cost))
                } else {
                    self.scores.read(&cost)
                },
            );
        }
        Ok(())
    }

    fn answers(
        &self,
        orders: &[u32],
        count: usize,
        arrived: &dyn Fn(usize, Score) -> Result<Score, Error>,
    ) -> Answers<Score> {
        let mut answers: Answers<Score> = (0..count).map(|_| None).collect();
        let outcome = self.each_answer(orders, count, |row, score| {
            answers[row] = Some(
                score
                    .map_err(Error::of_cost)
                    .and_then(|it| arrived(row, it)),
            );
        });
        if let Err(raised) = outcome {
            let row = answers
                .iter()
                .position(Option::is_none)
                .unwrap_or(count - 1);
            answers[row] = Some(Err(Error::of_cost(raised)));
        }
        answers
    }
}

impl Evaluator<Score, u32> for Batches<'_, '_> {
    fn cost(&mut self, order: &PermutationView<u32>) -> Result<Score, Error> {
        let answer = self
            .answers(order, 1, &|_, score| Ok(score))
            .pop()
            .flatten();
        answer.unwrap_or(Ok((NO_VIOLATIONS, f64::NAN)))
    }

    fn width(&self) -> usize {
        self.width
    }

    fn costs(
        &mut self,
        orders: Orders<'_, u32>,
        request: Request<'_, Score>,
        answers: &mut Answers<Score>,
    ) {
        *answers = self.answers(orders.elements(), orders.iter().len(), request.arrived);
    }
}

pub(crate) enum BatchesForm {}

impl Sealed<u32, BatchesForm> for Batches<'_, '_> {}

impl CostFunction<u32, BatchesForm> for Batches<'_, '_> {
    type Value = Score;

    fn evaluator<'a>(self) -> Box<dyn Evaluator<Score, u32> + 'a>
    where
        Self: 'a,
    {
        Box::new(self)
    }
}

/// A C function `double cost(const T *order, T length)`, where the Python half has checked the types.
#[derive(Clone, Copy, FromPyObject)]
pub(crate) struct Compiled {
    address: usize,
    /// Whether the items have 64 bits, and not 32.
    is_wide: bool,
}

impl Compiled {
    /// It gets a copy, since nothing stops it from writing there.
    #[expect(unsafe_code, reason = "a foreign function is called by its address")]
    pub(crate) fn cost(self, order: &PermutationView<u32>) -> Score {
        thread_local! {
            static COPY: RefCell<Vec<u64>> = const { RefCell::new(Vec::new()) };
        }
        let cost = COPY.with_borrow_mut(|copy| {
            copy.resize(order.len(), 0);
            if self.is_wide {
                copy.iter_mut()
                    .zip(order.iter())
                    .for_each(|(slot, &item)| *slot = item.into());
            } else {
                bytemuck::cast_slice_mut(copy)[..order.len()].copy_from_slice(order);
            }
            // SAFETY: the Python half holds the function, and has checked that it takes a pointer and an integer and
            // returns a double. Either integer is passed in one register. The copy has the items that it reads.
            unsafe {
                let function: unsafe extern "C" fn(*mut u64, usize) -> f64 =
                    std::mem::transmute(self.address);
                function(copy.as_mut_ptr(), order.len())
            }
        });
        (NO_VIOLATIONS, cost)
    }
}
