//! What a user's own method sees of one run.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use permevo::{Element, PermutationView};
use permevo_engine::error::same_length;

use super::trace::Trace;
use crate::Error;

#[derive(Debug, thiserror::Error)]
#[error("a method of yours ended without asking for any cost")]
struct NothingTried;

/// One run of [a method of your own](crate::Study::own_method). It gives the costs, counts them, and
/// keeps the best order.
pub struct Trial<'a> {
    length: usize,
    seed: u64,
    cost: &'a dyn Fn(&[u32]) -> Result<f64, Error>,
    trace: &'a mut Trace,
    stop: &'a AtomicBool,
    order: Vec<u32>,
    evaluations: u64,
    failure: Option<Error>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(
        length: usize,
        seed: u64,
        cost: &'a dyn Fn(&[u32]) -> Result<f64, Error>,
        trace: &'a mut Trace,
        stop: &'a AtomicBool,
    ) -> Self {
        Self {
            length,
            seed,
            cost,
            trace,
            stop,
            order: Vec::new(),
            evaluations: 0,
            failure: None,
        }
    }

    /// Returns how many evaluations `method` made.
    pub(super) fn run(mut self, method: impl FnOnce(&mut Trial<'_>)) -> Result<u64, Error> {
        method(&mut self);
        match self.failure {
            Some(error) => Err(error),
            None if self.evaluations == 0 && !self.is_over() => Err(Error::of_cost(NothingTried)),
            None => Ok(self.evaluations),
        }
    }

    fn is_over(&self) -> bool {
        self.evaluations_left() == 0 || self.failure.is_some() || self.stop.load(Ordering::Relaxed)
    }

    /// The number of items in an order.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The seed of this run. Draw every random choice from it, so that the study can be repeated.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// How many more costs may be asked for.
    pub fn evaluations_left(&self) -> u64 {
        self.trace.limit() - self.evaluations
    }

    /// The cost of `order`, or None once the run is over, and your method should return.
    ///
    /// A run is over when its budget is spent, it has found a Haystack's target, or the study is
    /// interrupted. An error of the cost, or an order of the wrong length, also ends the study.
    pub fn cost<E: Element>(&mut self, order: &PermutationView<E>) -> Option<f64> {
        if self.is_over() {
            return None;
        }
        self.order.clear();
        self.order.extend(order.indexes().map(|item| item as u32));
        let cost = same_length(self.length, order.len()).and_then(|()| (self.cost)(&self.order));
        let cost = cost.map_err(|error| self.failure = Some(error)).ok()?;
        self.evaluations += 1;
        self.trace.observe(self.evaluations, cost, &self.order);
        Some(cost)
    }
}

impl fmt::Debug for Trial<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trial")
            .field("evaluations", &self.evaluations)
            .finish_non_exhaustive()
    }
}
