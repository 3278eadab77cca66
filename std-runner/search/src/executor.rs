//! The one loop that steps a search, and tells its owner of each new best order.

use std::ops::{ControlFlow, Deref, DerefMut};
use std::sync::atomic::AtomicBool;

use permevo::Element;
use permevo_engine::error::catching;

use super::limits::{Clock, Limits, Stop};
use super::state::{Rank, State};
use crate::{Backend, Error};

/// What the owner of a search makes of a new best order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Judgement {
    /// It is the best so far, but no answer to stop at, however many restarts agree.
    Unacceptable,
    Acceptable,
    Final(Stop),
}

/// Gets each new best cost, its order, and the number of the evaluation that found it.
type Judge<'a, C, E> = &'a mut dyn FnMut(C, &[E], u64) -> Judgement;

/// What a step returns: whether the algorithm has more to try.
pub type Step = Result<ControlFlow<()>, Error>;
pub const CONTINUE: Step = Ok(ControlFlow::Continue(()));
pub const FINISHED: Step = Ok(ControlFlow::Break(()));

/// A search with all of its state. For one with a population, a step is a generation.
pub trait Algorithm<C = i64, E = u32> {
    /// Offers `executor` what it finds.
    fn step(&mut self, executor: &mut Executor<'_, C, E>) -> Step;

    /// The evaluations that it may have made when its next step ends.
    fn evaluations_needed(&self, _: &State<C, E>) -> u64 {
        0
    }
}

/// Runs algorithms, and holds their [`State`].
pub struct Executor<'a, C = i64, E = u32> {
    state: State<C, E>,
    pub clock: Clock<'a>,
    pub backend: Backend,
    /// Whether the judge must hear of every improvement within a generation, and not only of the last.
    pub wants_every_improvement: bool,
    judge: Option<Judge<'a, C, E>>,
    start: Option<Vec<E>>,
}

impl<C, E> Deref for Executor<'_, C, E> {
    type Target = State<C, E>;

    fn deref(&self) -> &State<C, E> {
        &self.state
    }
}

impl<C, E> DerefMut for Executor<'_, C, E> {
    fn deref_mut(&mut self) -> &mut State<C, E> {
        &mut self.state
    }
}

impl<'a, C: Rank, E: Element> Executor<'a, C, E> {
    /// Starts the clock. Setting `stop` cancels the search.
    pub fn new(state: State<C, E>, stop: Option<&'a AtomicBool>) -> Self {
        Self {
            clock: Clock::new(state.time_limit(), stop),
            state,
            backend: Backend::default(),
            wants_every_improvement: false,
            judge: None,
            start: None,
        }
    }

    pub fn judged(
        len: usize,
        limits: Limits,
        stop: &'a AtomicBool,
        judge: Judge<'a, C, E>,
    ) -> Self {
        Self {
            judge: Some(judge),
            ..Self::new(State::new(len, limits), Some(stop))
        }
    }

    /// Steps `algorithm` until it has finished or the search is done.
    pub fn run(&mut self, algorithm: &mut dyn Algorithm<C, E>) -> Result<(), Error> {
        self.run_watched(algorithm, &mut |_| ControlFlow::Continue(()))
    }

    /// As [`run`](Self::run). `watch` is called before the first step and after each, and may cancel.
    /// A panic in a user's cost or operator becomes an error, and one in `watch` is left alone.
    pub fn run_watched(
        &mut self,
        algorithm: &mut dyn Algorithm<C, E>,
        watch: &mut dyn FnMut(&State<C, E>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let mut flow = ControlFlow::Continue(());
        loop {
            if watch(self).is_break() {
                self.overrule(Stop::Interrupted);
            }
            if flow.is_break() {
                return Ok(());
            }
            if let Some(stop) = self.reason_to_stop(algorithm.evaluations_needed(self), self.clock)
            {
                self.end(stop);
                return Ok(());
            }
            self.generations += 1;
            flow = catching(|| algorithm.step(self))?;
        }
    }

    /// For work between steps, such as building a population.
    pub fn is_done(&self) -> bool {
        self.reason_to_stop(0, self.clock).is_some()
    }

    /// Offers an order that has just been costed.
    pub fn offer<T: Element>(&mut self, cost: C, order: &[T]) {
        self.evaluations += 1;
        self.offer_counted(cost, order);
    }

    /// For an algorithm that counts its evaluations itself.
    pub(super) fn offer_counted<T: Element>(&mut self, cost: C, order: &[T]) {
        self.offer_with(cost, |best| {
            best.clear();
            best.extend(order.iter().map(|item| E::from_index(item.index())));
        });
    }

    /// `write` overwrites the best order, and is called only if `cost` is better.
    pub(super) fn offer_with(&mut self, cost: C, write: impl FnOnce(&mut Vec<E>)) {
        if self.would_improve(cost) {
            self.improve(cost, write);
            self.judge_best(cost);
        }
    }

    fn judge_best(&mut self, cost: C) {
        let Self { state, judge, .. } = self;
        match judge
            .as_mut()
            .map(|judge| judge(cost, state.best(), state.evaluations))
        {
            Some(Judgement::Final(stop)) => state.end(stop),
            judgement => state.is_acceptable = judgement != Some(Judgement::Unacceptable),
        }
    }

    /// Takes an order that is known to be the best of all, whatever its rounded `cost` says.
    pub fn conclude(&mut self, cost: C, order: &[E]) {
        if self.offered_cost().is_none() || self.best() != order {
            self.improve(cost, |best| order.clone_into(best));
            self.judge_best(cost);
        }
        self.overrule(Stop::Optimal);
    }

    /// Why the search stopped.
    pub fn outcome(&self) -> Stop {
        self.reason_to_stop(0, self.clock).unwrap_or(Stop::Time)
    }
}

/// What the solvers of problems need besides.
impl Executor<'_> {
    /// Offers the user's own order, from which the search is to start.
    pub fn start_from(&mut self, cost: i64, order: &[u32]) {
        self.offer_counted(cost, order);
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
        let unjudged = Executor {
            state: self.continued(len),
            judge: None,
            start,
            ..*self
        };
        let mut judge = |_, order: &[u32], evaluations| {
            self.evaluations = evaluations;
            let (cost, order) = translate(order);
            self.offer_counted(cost, &order);
            match self.stop() {
                Some(stop) => Judgement::Final(stop),
                None if self.is_acceptable => Judgement::Acceptable,
                None => Judgement::Unacceptable,
            }
        };
        let mut inner = Executor {
            judge: Some(&mut judge),
            ..unjudged
        };
        let result = search(&mut inner);
        let state = inner.state;
        self.follow(&state);
        result
    }
}
