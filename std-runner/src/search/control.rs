//! The best order so far, and whether to go on.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use permevo::Element;

use super::limits::{Clock, Limits, Stop};
use crate::Backend;

/// A search has plainly converged when this many restarts have ended on its best cost.
const AGREEING_RESTARTS: usize = 8;

/// What the owner of a search makes of a new best order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Judgement {
    /// It is the best so far, but no answer to stop at, however many restarts agree.
    Unacceptable,
    Acceptable,
    Final(Stop),
}

pub(crate) struct Control<'a> {
    pub(crate) clock: Clock<'a>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) backend: Backend,
    judge: &'a mut dyn FnMut(i64, &[u32]) -> Judgement,
    judgement: Judgement,
    generations_left: Option<u64>,
    best_cost: i64,
    best: Vec<u32>,
    start: Option<Vec<u32>>,
    agreeing: usize,
}

impl<'a> Control<'a> {
    /// Starts from the identity, so that there is always an answer.
    pub(crate) fn new(
        len: usize,
        limits: Limits,
        backend: Backend,
        stop: &'a AtomicBool,
        judge: &'a mut dyn FnMut(i64, &[u32]) -> Judgement,
    ) -> Self {
        Self {
            clock: Clock::new(limits.time, Some(stop)),
            time_limit: limits.time,
            backend,
            judge,
            judgement: Judgement::Unacceptable,
            generations_left: limits.generations,
            best_cost: i64::MAX,
            best: (0..len as u32).collect(),
            start: None,
            agreeing: 0,
        }
    }

    /// Offers the user's own order, from which the search is to start.
    pub(crate) fn start_from(&mut self, cost: i64, order: &[u32]) {
        self.offer(cost, order);
        self.start = Some(order.into());
    }

    pub(crate) fn start(&self) -> Option<&[u32]> {
        self.start.as_deref()
    }

    /// Runs a search among other orders, of `len` items, under the same limits. `translate` gives
    /// the cost and the order that one of them stands for.
    pub(crate) fn through<T>(
        &mut self,
        len: usize,
        start: Option<Vec<u32>>,
        translate: impl Fn(&[u32]) -> (i64, Vec<u32>),
        search: impl FnOnce(&mut Control<'_>) -> T,
    ) -> T {
        let Self {
            clock,
            time_limit,
            backend,
            judgement,
            generations_left,
            ..
        } = *self;
        let mut judge = |_, order: &[u32]| {
            let (cost, order) = translate(order);
            self.offer(cost, &order);
            self.judgement
        };
        let mut inner = Control {
            clock,
            time_limit,
            backend,
            judge: &mut judge,
            judgement,
            generations_left,
            best_cost: i64::MAX,
            best: (0..len as u32).collect(),
            start,
            agreeing: 0,
        };
        let result = search(&mut inner);
        let Control {
            judgement,
            generations_left,
            ..
        } = inner;
        self.judgement = judgement;
        self.generations_left = generations_left;
        result
    }

    pub(crate) fn offer<E: Element>(&mut self, cost: i64, order: &[E]) {
        if cost >= self.best_cost {
            return;
        }
        self.best_cost = cost;
        self.best.clear();
        self.best
            .extend(order.iter().map(|item| item.index() as u32));
        self.agreeing = 0;
        let judgement = (self.judge)(cost, &self.best);
        if !matches!(self.judgement, Judgement::Final(_)) {
            self.judgement = judgement;
        }
    }

    /// Notes the cost on which a restart ended.
    pub(crate) fn end_restart(&mut self, cost: i64) {
        self.agreeing += usize::from(cost == self.best_cost);
        if self.agreeing >= AGREEING_RESTARTS && self.judgement == Judgement::Acceptable {
            self.end(Stop::Converged);
        }
    }

    /// Stops for this reason, unless there is one already.
    pub(crate) fn end(&mut self, stop: Stop) {
        if !matches!(self.judgement, Judgement::Final(_)) {
            self.judgement = Judgement::Final(stop);
        }
    }

    /// The number of items in an order.
    pub(crate) fn len(&self) -> usize {
        self.best.len()
    }

    pub(crate) fn best(&self) -> &[u32] {
        &self.best
    }

    pub(crate) fn best_cost(&self) -> i64 {
        self.best_cost
    }

    pub(crate) fn is_done(&self) -> bool {
        matches!(self.judgement, Judgement::Final(_))
            || self.generations_left == Some(0)
            || self.clock.is_up()
    }

    /// Whether generations are limited, so that the result must not depend on the threads.
    pub(crate) fn counts_generations(&self) -> bool {
        self.generations_left.is_some()
    }

    /// Whether another generation may run, which is then counted.
    pub(crate) fn next_generation(&mut self) -> bool {
        let may_run = !self.is_done();
        self.generations_left = self.generations_left.map(|left| left - u64::from(may_run));
        may_run
    }

    /// The best order, and why the search stopped.
    pub(crate) fn finish(self) -> (Vec<u32>, Stop) {
        let stop = match self.judgement {
            Judgement::Final(stop) => stop,
            _ if self.clock.is_interrupted() => Stop::Interrupted,
            _ if self.generations_left == Some(0) => Stop::Generations,
            _ => Stop::Time,
        };
        (self.best, stop)
    }
}
