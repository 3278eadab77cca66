//! The ways in which the executor gets a search its costs: in turn, in batches, or from workers that do not wait.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use permevo::Element;
use permevo::internal::trusted;
use permevo_engine::error::catching;

use super::asking::Ticket;
use super::evaluator::{Evaluator, Request, SharedCost};
use super::score::{Run, Score, Scored};
use super::strategy::Strategy;
use crate::{Algorithm, CONTINUE, Clock, Error, Executor, Orders, Step, Stop};

/// How long a step waits for a worker, before the limits and the observer get their turn.
const LONGEST_WAIT: Duration = Duration::from_millis(20);

/// Each step makes some evaluations in turn, or one batch of them.
pub(super) struct Synchronous<'a, V, E> {
    pub(super) strategy: &'a mut Strategy<V, E>,
    pub(super) evaluator: &'a mut dyn Evaluator<V, E>,
    /// It is set when the clock should be looked at.
    pub(super) tick: &'a AtomicBool,
}

impl<V: Score, E: Element> Synchronous<'_, V, E> {
    pub(super) fn advance(&mut self, run: &mut Run<V, E>, clock: Clock<'_>) -> Result<(), Error> {
        self.strategy.pace.update(run.evaluations, clock.left());
        match self.evaluator.width() {
            1 => self.strategy.advance(self.evaluator, run, self.tick),
            width => self.cost_batch(width, run, clock),
        }
    }

    /// After a failure the other answers are still recorded, and the first error is given, whichever thread met
    /// its own sooner.
    fn cost_batch(
        &mut self,
        width: usize,
        run: &mut Run<V, E>,
        clock: Clock<'_>,
    ) -> Result<(), Error> {
        let mut asked = Vec::new();
        let mut tickets = Vec::new();
        self.strategy.width = width;
        while tickets.len() < width
            && let Some(ticket) = self.strategy.ask(&mut asked, run)?
        {
            tickets.push(ticket);
        }
        if tickets.is_empty() {
            return Ok(());
        }
        let orders = Orders::new(&asked, run.len(), tickets.len());
        let mut answers = Vec::new();
        self.evaluator
            .costs(orders, Request::until(clock), &mut answers);
        let mut outcome = Ok(());
        for ((ticket, order), answer) in tickets.into_iter().zip(orders.iter()).zip(answers) {
            match answer {
                Some(answer) => {
                    outcome = outcome.and(tell(self.strategy, ticket, order, answer, run))
                }
                None => run.end(Stop::Time),
            }
        }
        outcome
    }
}

/// An error is counted as an evaluation, and passed on.
fn tell<V: Score, E: Element>(
    strategy: &mut Strategy<V, E>,
    ticket: Ticket<V>,
    order: &[E],
    answer: Result<V, Error>,
    run: &mut Run<V, E>,
) -> Result<(), Error> {
    let cost = answer.and_then(|value| strategy.oracle.goal().scored(value));
    strategy.tell(ticket, order, cost.as_ref().ok().copied(), run)?;
    cost.map(drop)
}

impl<V: Score, E: Element> Algorithm<Scored<V>, E> for Synchronous<'_, V, E> {
    fn step(&mut self, executor: &mut Executor<'_, Scored<V>, E>) -> Step {
        self.tick.store(false, Ordering::Relaxed);
        let clock = executor.clock;
        self.advance(executor, clock)?;
        CONTINUE
    }

    fn evaluations_needed(&self, run: &Run<V, E>) -> u64 {
        self.strategy.evaluations_needed(run)
    }
}

type Job<V, E> = (Ticket<V>, Vec<E>);
type Answered<V, E> = (Job<V, E>, Result<V, Error>);

/// Each step gives every idle worker an order, and takes the next answer.
struct Asynchronous<'a, V, E> {
    strategy: &'a mut Strategy<V, E>,
    workers: usize,
    jobs: Sender<Job<V, E>>,
    answers: &'a Receiver<Answered<V, E>>,
}

impl<V: Score, E: Element> Algorithm<Scored<V>, E> for Asynchronous<'_, V, E> {
    fn step(&mut self, executor: &mut Executor<'_, Scored<V>, E>) -> Step {
        let spent = executor.evaluations + self.strategy.outstanding as u64;
        self.strategy.pace.update(spent, executor.clock.left());
        while self.strategy.outstanding < self.workers {
            let mut order = Vec::new();
            let Some(ticket) = self.strategy.ask(&mut order, executor)? else {
                break;
            };
            // The workers listen until the search has ended.
            let _ = self.jobs.send((ticket, order));
        }
        if let Ok(((ticket, order), answer)) = self.answers.recv_timeout(LONGEST_WAIT) {
            tell(self.strategy, ticket, &order, answer, executor)?;
        }
        CONTINUE
    }

    fn evaluations_needed(&self, run: &Run<V, E>) -> u64 {
        self.strategy.evaluations_needed(run)
    }
}

/// Starts the workers, and lets `execute` run the search. The orders that are still out when it ends are waited for.
pub(super) fn with_workers<V: Score, E: Element>(
    workers: usize,
    cost: SharedCost<'_, V, E>,
    strategy: &mut Strategy<V, E>,
    executor: &mut Executor<'_, Scored<V>, E>,
    execute: impl FnOnce(
        &mut dyn Algorithm<Scored<V>, E>,
        &mut Executor<'_, Scored<V>, E>,
    ) -> Result<(), Error>,
) -> Result<(), Error> {
    let (jobs, waiting) = mpsc::channel::<Job<V, E>>();
    let waiting = Mutex::new(waiting);
    let next_job = || {
        waiting
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .recv()
    };
    let (answered, answers) = mpsc::channel();
    let mut outcome = thread::scope(|scope| {
        let mut search = Asynchronous {
            strategy,
            workers,
            jobs,
            answers: &answers,
        };
        for answered in std::iter::repeat_n(answered, workers) {
            let work = move || {
                while let Ok(job) = next_job() {
                    let answer = catching(|| cost(trusted(&job.1)));
                    let _ = answered.send((job, answer));
                }
            };
            thread::Builder::new()
                .spawn_scoped(scope, work)
                .map_err(Error::failure)?;
        }
        execute(&mut search, executor)
    });
    for ((ticket, order), answer) in answers.try_iter() {
        outcome = outcome.and(tell(strategy, ticket, &order, answer, executor));
    }
    outcome
}
