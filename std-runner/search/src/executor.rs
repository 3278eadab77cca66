//! The one loop that steps a search, keeps its best order, and decides when it stops.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use permevo::Element;
use permevo_engine::error::catching;

use super::limits::{Clock, Limits, Stop};
use crate::{Backend, Error};

/// A search has plainly converged when this many restarts have ended on its best cost.
const AGREEING_RESTARTS: usize = 8;

/// What the owner of a search makes of a new best order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Judgement {
    /// It is the best so far, but no answer to stop at, however many restarts agree.
    Unacceptable,
    Acceptable,
    Final(Stop),
}

/// Gets each new best cost, its order, and the number of the evaluation that found it, if that is counted.
type Judge<'a, C, E> = &'a mut dyn FnMut(C, &[E], u64) -> Judgement;

/// A search that can be advanced a step at a time. For one with a population, a step is a generation.
pub trait Algorithm<C = i64, E = u32> {
    type Error;

    /// Offers `executor` what it finds, and breaks if it has nothing more to try.
    fn step(&mut self, executor: &mut Executor<'_, C, E>) -> Result<ControlFlow<()>, Self::Error>;

    /// The evaluations that it may have made when its next step ends.
    fn evaluations_needed(&self) -> u64 {
        0
    }
}

impl<X, F: FnMut(&mut Executor<'_>) -> Result<ControlFlow<()>, X>> Algorithm for F {
    type Error = X;

    fn step(&mut self, executor: &mut Executor<'_>) -> Result<ControlFlow<()>, X> {
        self(executor)
    }
}

/// Turns a panic in a user's cost or operator into an error, and leaves one in their observer alone.
pub(crate) struct Catching<A>(pub(crate) A);

impl<C, E, A: Algorithm<C, E, Error = Error>> Algorithm<C, E> for Catching<A> {
    type Error = Error;

    fn step(&mut self, executor: &mut Executor<'_, C, E>) -> Result<ControlFlow<()>, Error> {
        catching(|| self.0.step(executor))
    }

    fn evaluations_needed(&self) -> u64 {
        self.0.evaluations_needed()
    }
}

/// Runs algorithms whose costs are of type `C`, on orders of elements `E`.
pub struct Executor<'a, C = i64, E = u32> {
    pub clock: Clock<'a>,
    pub backend: Backend,
    /// How many evaluations have been made. Only the algorithms that a study runs keep it.
    pub evaluations: u64,
    /// Whether the judge must hear of every improvement within a generation, and not only of the last.
    pub wants_every_improvement: bool,
    limits: Limits,
    judge: Judge<'a, C, E>,
    judgement: Judgement,
    generations: u64,
    best_cost: Option<C>,
    best: Vec<E>,
    start: Option<Vec<E>>,
    agreeing: usize,
}

impl<'a, C: Copy + PartialOrd, E: Element> Executor<'a, C, E> {
    /// Starts the clock, with the identity as the answer until a better is offered.
    pub fn new(
        len: usize,
        limits: Limits,
        stop: Option<&'a AtomicBool>,
        judge: Judge<'a, C, E>,
    ) -> Self {
        Self {
            clock: Clock::new(limits.time, stop),
            backend: Backend::default(),
            evaluations: 0,
            wants_every_improvement: false,
            limits,
            judge,
            judgement: Judgement::Unacceptable,
            generations: 0,
            best_cost: None,
            best: (0..len).map(E::from_index).collect(),
            start: None,
            agreeing: 0,
        }
    }

    /// Steps `algorithm` until it breaks or the search is done.
    pub fn run<A: Algorithm<C, E>>(&mut self, algorithm: &mut A) -> Result<(), A::Error> {
        self.run_watched(algorithm, |_, _| ControlFlow::Continue(()))
    }

    /// As [`run`](Self::run). `watch` is called before the first step and after each, and may cancel.
    pub fn run_watched<A: Algorithm<C, E>>(
        &mut self,
        algorithm: &mut A,
        mut watch: impl FnMut(&A, &Self) -> ControlFlow<()>,
    ) -> Result<(), A::Error> {
        let mut flow = ControlFlow::Continue(());
        loop {
            if watch(algorithm, self).is_break() {
                self.judgement = Judgement::Final(Stop::Interrupted);
            }
            if flow.is_break() {
                return Ok(());
            }
            if let Some(stop) = self.reason_to_stop(algorithm.evaluations_needed()) {
                self.end(stop);
                return Ok(());
            }
            self.generations += 1;
            flow = algorithm.step(self)?;
        }
    }

    fn reason_to_stop(&self, evaluations_needed: u64) -> Option<Stop> {
        let is_past = |limit: Option<u64>, count| limit.is_some_and(|limit| count > limit);
        match self.judgement {
            Judgement::Final(stop) => Some(stop),
            _ if self.clock.is_interrupted() => Some(Stop::Interrupted),
            _ if is_past(self.limits.generations, self.generations + 1) => Some(Stop::Generations),
            _ if is_past(self.limits.evaluations, evaluations_needed) => Some(Stop::Evaluations),
            _ => self.clock.is_up().then_some(Stop::Time),
        }
    }

    /// For work between runs, such as building a population.
    pub fn is_done(&self) -> bool {
        self.reason_to_stop(0).is_some()
    }

    #[inline]
    pub(crate) fn would_improve(&self, cost: C) -> bool {
        self.best_cost.is_none_or(|best| cost < best)
    }

    pub fn offer<T: Element>(&mut self, cost: C, order: &[T]) {
        self.offer_with(cost, |best| {
            best.clear();
            best.extend(order.iter().map(|item| E::from_index(item.index())));
        });
    }

    /// `write` overwrites the best order, and is called only if `cost` is better.
    pub(crate) fn offer_with(&mut self, cost: C, write: impl FnOnce(&mut Vec<E>)) {
        if !self.would_improve(cost) {
            return;
        }
        self.best_cost = Some(cost);
        write(&mut self.best);
        self.agreeing = 0;
        let judgement = (self.judge)(cost, &self.best, self.evaluations);
        if !matches!(self.judgement, Judgement::Final(_)) {
            self.judgement = judgement;
        }
    }

    /// Takes an order that is known to be the best of all, whatever its rounded `cost` says.
    pub fn conclude(&mut self, cost: C, order: &[E]) {
        if self.best_cost.is_none() || self.best != order {
            self.best_cost = None;
            self.offer(cost, order);
        }
        self.judgement = Judgement::Final(Stop::Optimal);
    }

    /// Notes the cost on which a restart ended.
    pub fn end_restart(&mut self, cost: C) {
        self.agreeing += usize::from(Some(cost) == self.best_cost);
        if self.agreeing >= AGREEING_RESTARTS && self.judgement == Judgement::Acceptable {
            self.end(Stop::Converged);
        }
    }

    /// Stops for this reason, unless there is one already.
    pub fn end(&mut self, stop: Stop) {
        if !matches!(self.judgement, Judgement::Final(_)) {
            self.judgement = Judgement::Final(stop);
        }
    }

    /// The number of items in an order.
    pub fn len(&self) -> usize {
        self.best.len()
    }

    pub fn best(&self) -> &[E] {
        &self.best
    }

    /// The cost of [`best`](Self::best), if any order has been offered.
    pub(crate) fn offered_cost(&self) -> Option<C> {
        self.best_cost
    }

    pub fn time_limit(&self) -> Option<Duration> {
        self.limits.time
    }

    /// How many steps have begun.
    pub fn generations(&self) -> u64 {
        self.generations
    }

    /// Whether generations are limited, so that the result must not depend on the threads.
    pub fn counts_generations(&self) -> bool {
        self.limits.generations.is_some()
    }

    /// The best order, and why the search stopped.
    pub fn finish(self) -> (Vec<E>, Stop) {
        let stop = self.reason_to_stop(0).unwrap_or(Stop::Time);
        (self.best, stop)
    }
}

/// What the solvers of problems need besides.
impl Executor<'_> {
    pub fn best_cost(&self) -> i64 {
        self.best_cost.unwrap_or(i64::MAX)
    }

    /// Runs generations that cannot fail.
    pub fn repeat(&mut self, mut generation: impl FnMut(&mut Executor<'_>)) {
        let Ok(()) = self.run(&mut |executor: &mut Executor<'_>| {
            generation(executor);
            Ok::<_, std::convert::Infallible>(ControlFlow::Continue(()))
        });
    }

    /// Offers the user's own order, from which the search is to start.
    pub fn start_from(&mut self, cost: i64, order: &[u32]) {
        self.offer(cost, order);
        self.start = Some(order.into());
    }

    pub fn start(&self) -> Option<&[u32]> {
        self.start.as_deref()
    }

    /// Runs a search among other orders, of `len` items, under the same limits. `translate` gives
    /// the cost and the order that one of them stands for.
    pub fn through<T>(
        &mut self,
        len: usize,
        start: Option<Vec<u32>>,
        translate: impl Fn(&[u32]) -> (i64, Vec<u32>),
        search: impl FnOnce(&mut Executor<'_>) -> T,
    ) -> T {
        let Self {
            clock,
            backend,
            limits,
            judgement,
            generations,
            ..
        } = *self;
        let wants_every_improvement = self.wants_every_improvement;
        let mut judge = |_, order: &[u32], evaluations| {
            self.evaluations = evaluations;
            let (cost, order) = translate(order);
            self.offer(cost, &order);
            self.judgement
        };
        let mut inner = Executor {
            clock,
            backend,
            judgement,
            generations,
            start,
            wants_every_improvement,
            ..Executor::new(len, limits, None, &mut judge)
        };
        let result = search(&mut inner);
        let Executor {
            judgement,
            generations,
            evaluations,
            ..
        } = inner;
        self.judgement = judgement;
        self.generations = generations;
        self.evaluations = evaluations;
        result
    }
}
