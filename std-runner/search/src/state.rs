//! How far a search has got: its counts, its best order and history, and whether it must stop.

use std::time::Duration;

use permevo::Element;

use super::limits::{Clock, Limits, Stop};

/// A search has plainly converged when this many restarts have ended on its best cost.
const AGREEING_RESTARTS: usize = 8;
/// A longer history is thinned, so that memory is bounded.
const LONGEST_HISTORY: usize = 4096;

/// A cost, of which less is better.
pub trait Rank: Copy + PartialOrd {
    fn reaches(self, target: Self) -> bool {
        self <= target
    }
}

impl Rank for i64 {}

/// For costs of type `C`, and orders of elements `E`. It borrows nothing, so it can outlive a call.
pub struct State<C = i64, E = u32> {
    /// How many orders have been costed. A solver that works with changes of cost counts those that it offers.
    pub evaluations: u64,
    pub target: Option<C>,
    /// Each new best cost with its evaluation, unless this is None.
    pub history: Option<Vec<(u64, C)>>,
    /// Whether the best order is an answer to stop at, once enough restarts agree.
    pub(super) is_acceptable: bool,
    pub(super) generations: u64,
    limits: Limits,
    stop: Option<Stop>,
    best_cost: Option<C>,
    best: Vec<E>,
    agreeing: usize,
}

impl<C: Rank, E: Element> State<C, E> {
    /// The identity is the answer until a better is offered.
    pub fn new(len: usize, limits: Limits) -> Self {
        Self {
            evaluations: 0,
            target: None,
            history: None,
            is_acceptable: false,
            generations: 0,
            limits,
            stop: None,
            best_cost: None,
            best: (0..len).map(E::from_index).collect(),
            agreeing: 0,
        }
    }

    /// The same counts and limits, for a search among orders of `len` other items.
    pub(super) fn continued(&self, len: usize) -> Self {
        let mut state = Self::new(len, self.limits);
        state.follow(self);
        state
    }

    pub(super) fn follow(&mut self, other: &Self) {
        self.evaluations = other.evaluations;
        self.generations = other.generations;
        self.is_acceptable = other.is_acceptable;
        self.stop = other.stop;
    }

    /// Why no step may begin that would bring the evaluations up to this many.
    pub(super) fn reason_to_stop(&self, evaluations: u64, clock: Clock<'_>) -> Option<Stop> {
        let is_past = |limit: Option<u64>, count| limit.is_some_and(|limit| count > limit);
        match self.stop {
            Some(stop) => Some(stop),
            _ if clock.is_interrupted() => Some(Stop::Interrupted),
            _ if is_past(self.limits.generations, self.generations + 1) => Some(Stop::Generations),
            _ if is_past(self.limits.evaluations, evaluations) => Some(Stop::Evaluations),
            _ => clock.is_up().then_some(Stop::Time),
        }
    }

    #[inline]
    pub(super) fn would_improve(&self, cost: C) -> bool {
        self.best_cost.is_none_or(|best| cost < best)
    }

    /// Takes a new best cost. `write` overwrites the best order.
    pub(super) fn improve(&mut self, cost: C, write: impl FnOnce(&mut Vec<E>)) {
        self.best_cost = Some(cost);
        write(&mut self.best);
        self.agreeing = 0;
        if let Some(history) = &mut self.history {
            if history.len() == LONGEST_HISTORY {
                *history = history.iter().copied().step_by(2).collect();
            }
            history.push((self.evaluations, cost));
        }
        if self.target.is_some_and(|target| cost.reaches(target)) {
            self.end(Stop::Target);
        }
    }

    /// Notes the cost on which a restart ended.
    pub fn end_restart(&mut self, cost: C) {
        self.agreeing += usize::from(Some(cost) == self.best_cost);
        if self.agreeing >= AGREEING_RESTARTS && self.is_acceptable {
            self.end(Stop::Converged);
        }
    }

    /// Stops for this reason, unless there is one already.
    pub fn end(&mut self, stop: Stop) {
        self.stop.get_or_insert(stop);
    }

    /// Stops for this reason, whatever other there was.
    pub(super) fn overrule(&mut self, stop: Stop) {
        self.stop = Some(stop);
    }

    pub(super) fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// The number of items in an order.
    pub fn len(&self) -> usize {
        self.best.len()
    }

    pub fn best(&self) -> &[E] {
        &self.best
    }

    /// The cost of [`best`](Self::best), if any order has been offered.
    pub(super) fn offered_cost(&self) -> Option<C> {
        self.best_cost
    }

    pub fn time_limit(&self) -> Option<Duration> {
        self.limits.time
    }

    /// How many steps have begun.
    pub fn generations(&self) -> u64 {
        self.generations
    }

    /// With one, the result must not depend on the threads.
    pub fn generation_limit(&self) -> Option<u64> {
        self.limits.generations
    }
}

impl State {
    pub fn best_cost(&self) -> i64 {
        self.best_cost.unwrap_or(i64::MAX)
    }
}
