//! A study's costs and operators that are written in Python.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use permevo::crossover::Crossover;
use permevo::mutation::{Move, Mutation};
use permevo::rand_core::Rng;
use permevo::{Error, PermutationView, ScratchView};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::call::call;
use crate::error::value_error;
use crate::score::Scores;

const FAILED: Error = Error::Invalid("a Python function failed");

/// The first exception of any callback. The core's errors have no room to carry it.
#[derive(Clone, Default)]
pub(super) struct FirstException(Arc<Mutex<Option<PyErr>>>);

impl FirstException {
    pub(super) fn take(&self) -> Option<PyErr> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

pub(super) struct Callback {
    pub(super) function: Py<PyAny>,
    pub(super) exception: FirstException,
    pub(super) stop: Arc<AtomicBool>,
}

impl Callback {
    fn call<T>(&self, work: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, Error> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(FAILED);
        }
        let outcome = Python::try_attach(|py| work(self.function.bind(py)));
        outcome.ok_or(FAILED)?.map_err(|raised| {
            let mut first = self
                .exception
                .0
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            first.get_or_insert(raised);
            FAILED
        })
    }

    pub(super) fn cost(&self, order: &PermutationView<u32>) -> Result<f64, Error> {
        self.call(|function| {
            let scores = Scores::default();
            let (_, cost) = scores.read(&call(function, (order.as_slice(),))?)?;
            if scores.has_pairs() {
                return Err(PyTypeError::new_err(
                    "a study's cost must be one number, not a pair",
                ));
            }
            Ok(cost)
        })
    }
}

fn overwrite(order: &mut PermutationView<u32>, child: &[u32]) -> PyResult<()> {
    let copied = PermutationView::new(child).and_then(|child| order.copy_from(child));
    copied.map_err(|cause| value_error(format!("an operator returned no permutation: {cause}")))
}

/// The function gets the parents and a seed, and returns the children.
impl Crossover<u32> for Callback {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<u32>,
        b: &mut PermutationView<u32>,
        _: &mut ScratchView<u32>,
        rng: &mut R,
    ) -> Result<(), Error> {
        self.call(|function| {
            let children = call(function, (a.as_slice(), b.as_slice(), rng.next_u64()))?;
            let [first, second]: [Vec<u32>; 2] = children.extract()?;
            overwrite(a, &first)?;
            overwrite(b, &second)
        })
    }
}

/// The function gets an order and a seed, and returns the mutant.
impl Mutation<u32> for Callback {
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<u32>,
        rng: &mut R,
    ) -> Result<Move<'s, u32>, Error> {
        let mut identity = vec![0; len];
        self.mutate(PermutationView::identity_in(&mut identity)?, scratch, rng)
    }

    fn mutate<'s, R: Rng + ?Sized>(
        &self,
        order: &mut PermutationView<u32>,
        scratch: &'s mut ScratchView<u32>,
        rng: &mut R,
    ) -> Result<Move<'s, u32>, Error> {
        let original = order.to_vec();
        self.call(|function| {
            let mutant: Vec<u32> = call(function, (&original, rng.next_u64()))?.extract()?;
            overwrite(order, &mutant)
        })?;
        swaps_between(original, order, scratch)
    }
}

/// The move that turns `order` into `goal`.
fn swaps_between<'s>(
    mut order: Vec<u32>,
    goal: &[u32],
    scratch: &'s mut ScratchView<u32>,
) -> Result<Move<'s, u32>, Error> {
    let [firsts, seconds, goal_places] = scratch.lanes(goal.len())?;
    for (&item, place) in goal.iter().zip(0..) {
        goal_places[item as usize] = place;
    }
    let mut count = 0;
    for place in 0..order.len() {
        while order[place] != goal[place] {
            let other = goal_places[order[place] as usize];
            order.swap(place, other as usize);
            firsts[count] = place as u32;
            seconds[count] = other;
            count += 1;
        }
    }
    if count == 0 {
        return Ok(Move::Stay);
    }
    Ok(Move::Swaps(&firsts[..count], &seconds[..count]))
}
