//! Runs a search on the executor, in the way that its cost asks for.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use permevo::Element;
use permevo_engine::error::{catching, within};
use rayon::ThreadPool;

use super::chains::{self, ParallelChains};
use super::checkpoint::{Checkpoint, Entry};
use super::drivers::{Synchronous, with_workers};
use super::elite::Elite;
use super::evaluator::{Evaluator, SharedCost, Threads};
use super::minimum::{BestSoFar, Failure, Minimum};
use super::pace::with_ticks;
use super::replay::{Diverged, Replay};
use super::score::{Run, Score, Scored};
use super::settings::Settings;
use super::strategy::{Begun, Ended, Strategy};
use crate::{Algorithm, CONTINUE, Error, Executor, Limits, State, Step, Stop};

const MOST_THREADS: usize = 1024;

#[derive(Debug, thiserror::Error)]
#[error(
    "a checkpoint is for a slow cost, and threads are for a quick one; give a slow cost workers instead"
)]
struct CheckpointOfChains;

pub(super) type Watch<'a, V, E> = &'a mut dyn FnMut(&BestSoFar<'_, V, E>) -> ControlFlow<()>;
type Outcome<V, E> = Result<Minimum<V, E>, Failure<V, E>>;

/// What every way of running has.
pub(super) struct Call<'a, V, E> {
    pub(super) settings: &'a Settings<V, E>,
    pub(super) watch: Option<Watch<'a, V, E>>,
}

impl<V: Score, E: Element> Call<'_, V, E> {
    pub(super) fn run(mut self, evaluator: &mut dyn Evaluator<V, E>) -> Outcome<V, E> {
        let settings = self.settings;
        settings.check(evaluator.width())?;
        let threads = evaluator.threads();
        if let Some((Threads::Chains(count, _) | Threads::Asynchronous(count), _)) = threads {
            within("the number of threads or chains", count, 1..=MOST_THREADS)?;
        }
        let (strategy, run) = settings.begin(settings.effective_limits())?;
        if let Some((Threads::Chains(count @ 2.., pool), cost)) = threads {
            if settings.checkpoint.is_some() {
                return Err(Error::usage(CheckpointOfChains).into());
            } else if !strategy.may_enumerate() {
                return self.side_by_side(count, pool, cost);
            }
        }
        let opened = settings
            .checkpoint
            .as_ref()
            .map(|path| Checkpoint::open(path, settings));
        let (checkpoint, saved) = opened.transpose()?.unzip();
        let saved = saved.unwrap_or_default();
        if let Some((Threads::Asynchronous(count), cost)) = threads {
            let saving = |order: &_| {
                let value = cost(order)?;
                checkpoint
                    .as_ref()
                    .map_or(Ok(()), |it| it.save(order, Some(value)))?;
                Ok(value)
            };
            return self.asynchronously(count, &saving, &saved);
        }
        let Some(checkpoint) = &checkpoint else {
            return self.in_step(strategy, run, evaluator);
        };
        let mut replay = Replay::new(evaluator, checkpoint, &saved);
        let replayed = self.in_step(strategy, run, &mut replay);
        let has_diverged =
            |failure: &Failure<V, E>| failure.error().downcast_ref::<Diverged>().is_some();
        let is_cancelled = replayed
            .as_ref()
            .is_ok_and(|it| it.stop() == Stop::Interrupted);
        if is_cancelled
            || (replay.check_complete().is_ok() && !replayed.as_ref().is_err_and(has_diverged))
        {
            return replayed;
        }
        let (strategy, run) = resumed(settings, settings.effective_limits(), &saved)?;
        self.in_step(strategy, run, &mut Replay::new(evaluator, checkpoint, &[]))
    }

    fn in_step(
        &mut self,
        mut strategy: Strategy<V, E>,
        run: Run<V, E>,
        evaluator: &mut dyn Evaluator<V, E>,
    ) -> Outcome<V, E> {
        let mut executor = Executor::new(run, None);
        if executor.stop().is_none() {
            catching(|| strategy.cost_start(evaluator, &mut executor))?;
        }
        let tick = AtomicBool::new(false);
        let outcome = self.execute(
            &mut Synchronous {
                strategy: &mut strategy,
                evaluator,
                tick: &tick,
            },
            &mut executor,
            &tick,
        );
        conclude(&[(&strategy, &executor)], executor.outcome(), outcome)
    }

    fn asynchronously(
        &mut self,
        workers: usize,
        cost: SharedCost<'_, V, E>,
        saved: &[Entry<V, E>],
    ) -> Outcome<V, E> {
        let (mut strategy, run) = resumed(self.settings, self.settings.effective_limits(), saved)?;
        let mut executor = Executor::new(run, None);
        let outcome = with_workers(
            workers,
            cost,
            &mut strategy,
            &mut executor,
            |search, executor| self.execute(search, executor, &AtomicBool::new(false)),
        );
        conclude(&[(&strategy, &executor)], executor.outcome(), outcome)
    }

    fn side_by_side(
        &mut self,
        count: usize,
        pool: Option<&ThreadPool>,
        cost: SharedCost<'_, V, E>,
    ) -> Outcome<V, E> {
        let mut chains = chains::begin(self.settings, count)?;
        let limits = Limits {
            evaluations: None,
            ..self.settings.effective_limits()
        };
        let mut executor = Executor::new(State::new(self.settings.len, limits), None);
        let first = &mut chains[0];
        catching(|| first.strategy.cost_start(&mut { cost }, &mut first.run))?;
        let tick = AtomicBool::new(false);
        let mut search = ParallelChains {
            chains: &mut chains,
            cost,
            pool,
            elite: Elite::new(),
            tick: &tick,
        };
        let outcome = self.execute(&mut search, &mut executor, &tick);
        let parts: Vec<_> = chains.iter().map(|it| (&it.strategy, &it.run)).collect();
        conclude(&parts, executor.outcome(), outcome)
    }

    fn execute(
        &mut self,
        search: &mut dyn Algorithm<Scored<V>, E>,
        executor: &mut Executor<'_, Scored<V>, E>,
        tick: &AtomicBool,
    ) -> Result<(), Error> {
        if self.watch.is_none() && executor.time_limit().is_none() {
            return executor.run(search);
        }
        let mut watch = |run: &Run<V, E>| match self.watch.as_mut().zip(run.offered_cost()) {
            Some((watch, best)) => watch(&BestSoFar {
                order: run.best(),
                cost: best.value,
                evaluations: run.evaluations,
            }),
            None => ControlFlow::Continue(()),
        };
        with_ticks(executor.clock, tick, || {
            executor.run_watched(search, &mut watch)
        })
    }
}

/// A search that counts what was `saved` as its own first evaluations, and goes on from the best of them.
pub(super) fn resumed<V: Score, E: Element>(
    settings: &Settings<V, E>,
    limits: Limits,
    saved: &[Entry<V, E>],
) -> Result<Begun<V, E>, Error> {
    let (mut strategy, mut run) = settings.begin(limits)?;
    for (order, cost) in saved {
        if let Some(ticket) = strategy.adopt(order, &run) {
            let cost = cost.map(|it| settings.goal.scored(it)).transpose()?;
            strategy.tell(ticket, order, cost, &mut run)?;
        }
    }
    Ok((strategy, run))
}

fn conclude<V: Score, E: Element>(
    chains: &[Ended<'_, V, E>],
    stop: Stop,
    outcome: Result<(), Error>,
) -> Outcome<V, E> {
    let evaluations = chains.iter().map(|it| it.1.evaluations).sum();
    match outcome {
        Ok(()) => {
            Minimum::of(chains, stop).ok_or_else(|| Error::nothing_allowed(evaluations).into())
        }
        Err(error) => Err(Failure::new(error, Minimum::of(chains, Stop::Failed))),
    }
}

/// The search as a solver's algorithm, on the whole numbers of its problem.
struct ForSolver<'a> {
    search: Synchronous<'a, i64, u32>,
    run: Run<i64, u32>,
    /// Passing on a best order takes a whole cost, so unless each is wanted, at least n moves come between.
    next_offer: u64,
}

impl ForSolver<'_> {
    fn offer(&mut self, executor: &mut Executor<'_>) {
        executor.evaluations = self.run.evaluations;
        if let Some(best) = self
            .run
            .offered_cost()
            .filter(|it| executor.would_improve(it.value))
        {
            executor.offer_counted(best.value, self.run.best());
            self.next_offer = self.run.evaluations
                + if executor.wants_every_improvement {
                    0
                } else {
                    self.run.len() as u64
                };
        }
    }
}

impl Algorithm for ForSolver<'_> {
    fn step(&mut self, executor: &mut Executor<'_>) -> Step {
        match self
            .run
            .reason_to_stop(self.search.evaluations_needed(&self.run), executor.clock)
        {
            Some(stop) => {
                self.offer(executor);
                executor.end(match self.search.strategy.pace.reported(stop) {
                    Stop::Evaluations => Stop::Moves,
                    stop => stop,
                });
            }
            None => {
                self.search.tick.store(false, Ordering::Relaxed);
                self.search.advance(&mut self.run, executor.clock)?;
                if self.run.evaluations >= self.next_offer {
                    self.offer(executor);
                }
            }
        }
        CONTINUE
    }
}

pub(super) fn run_under(
    mut settings: Settings<i64, u32>,
    evaluator: &mut dyn Evaluator<i64, u32>,
    executor: &mut Executor<'_>,
) -> Result<(), Error> {
    settings.limits.time = executor.clock.left();
    settings.start = executor.start().map(<[u32]>::to_vec);
    let (mut strategy, mut run) = settings.begin(settings.effective_limits())?;
    strategy.cost_start(evaluator, &mut run)?;
    let tick = &AtomicBool::new(false);
    let mut search = ForSolver {
        search: Synchronous {
            strategy: &mut strategy,
            evaluator,
            tick,
        },
        run,
        next_offer: 0,
    };
    search.offer(executor);
    with_ticks(executor.clock, tick, || executor.run(&mut search))?;
    search.offer(executor);
    Ok(())
}
