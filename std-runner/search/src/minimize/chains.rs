//! Searches that share a budget and run side by side. They meet after each round to pool their best results,
//! and nowhere else, so the threads change no result.

use std::sync::atomic::{AtomicBool, Ordering};

use permevo::rand_core::{Rng, SeedableRng};
use permevo::{Element, PermutationView};
use permevo_engine::error::catching;
use rand_pcg::Pcg64Mcg;
use rayon::ThreadPool;
use rayon::prelude::*;

use super::elite::Elite;
use super::evaluator::{Evaluator, SharedCost};
use super::score::{Run, Score, Scored};
use super::settings::Settings;
use super::strategy::Strategy;
use crate::{Algorithm, CONTINUE, Clock, Error, Executor, Limits, Step, Stop};

impl<V, E: Element> Evaluator<V, E> for SharedCost<'_, V, E> {
    fn cost(&mut self, order: &PermutationView<E>) -> Result<V, Error> {
        self(order)
    }
}

/// It is aligned so that no two threads write to one cache line.
#[repr(align(128))]
pub(super) struct Chain<V, E> {
    pub(super) strategy: Strategy<V, E>,
    pub(super) run: Run<V, E>,
}

impl<V: Score, E: Element> Chain<V, E> {
    fn reason_to_stop(&self, clock: Clock<'_>) -> Option<Stop> {
        self.run
            .reason_to_stop(self.strategy.evaluations_needed(&self.run), clock)
    }

    fn is_waiting(&self, clock: Clock<'_>) -> bool {
        self.reason_to_stop(clock).is_some() || self.strategy.is_round_over(self.run.evaluations)
    }

    /// Goes on to the end of its round, or until `tick` is set.
    fn advance(
        &mut self,
        mut cost: SharedCost<'_, V, E>,
        clock: Clock<'_>,
        tick: &AtomicBool,
    ) -> Result<(), Error> {
        self.strategy.cost_start(&mut cost, &mut self.run)?;
        loop {
            self.strategy
                .pace
                .update(self.run.evaluations, clock.left());
            if self.is_waiting(clock) {
                return Ok(());
            }
            self.strategy.advance(&mut cost, &mut self.run, tick)?;
            if tick.load(Ordering::Relaxed) {
                return Ok(());
            }
        }
    }
}

/// Each gets an equal part of the evaluations, and a seed of its own.
pub(super) fn begin<V: Score, E: Element>(
    settings: &Settings<V, E>,
    count: usize,
) -> Result<Vec<Chain<V, E>>, Error> {
    let whole = settings.effective_limits();
    let count = whole.evaluations.unwrap_or(u64::MAX).min(count as u64);
    let mut seeds = Pcg64Mcg::seed_from_u64(settings.seed);
    let chain = |index| {
        let evaluations = whole
            .evaluations
            .map(|all| all / count + u64::from(index < all % count));
        let own = Settings {
            seed: seeds.next_u64(),
            ..settings.clone()
        };
        let (mut strategy, run) = own.begin(Limits {
            evaluations,
            ..whole
        })?;
        strategy.chains = count;
        Ok(Chain { strategy, run })
    };
    (0..count).map(chain).collect()
}

pub(super) struct ParallelChains<'a, V, E> {
    pub(super) chains: &'a mut [Chain<V, E>],
    pub(super) cost: SharedCost<'a, V, E>,
    pub(super) pool: Option<&'a ThreadPool>,
    pub(super) elite: Elite<V, E>,
    pub(super) tick: &'a AtomicBool,
}

impl<V: Score, E: Element> ParallelChains<'_, V, E> {
    fn meet(&mut self, executor: &mut Executor<'_, Scored<V>, E>) -> Result<(), Error> {
        let stops: Vec<_> = self
            .chains
            .iter()
            .map(|it| it.reason_to_stop(executor.clock))
            .collect();
        let is_reached = stops.contains(&Some(Stop::Target));
        match stops[0] {
            _ if is_reached => executor.end(Stop::Target),
            Some(stop) if !stops.contains(&None) => executor.end(stop),
            _ => {}
        }
        for (result, start) in self
            .chains
            .iter()
            .filter_map(|it| it.strategy.round_result())
        {
            self.elite.add(result, start);
        }
        for (Chain { strategy, run }, _) in self
            .chains
            .iter_mut()
            .zip(stops)
            .filter(|it| it.1.is_none())
        {
            strategy.speculation.restart();
            strategy.elite.clone_from(&self.elite);
            strategy.restart(run.evaluations, run)?;
        }
        Ok(())
    }
}

impl<V: Score, E: Element> Algorithm<Scored<V>, E> for ParallelChains<'_, V, E> {
    fn step(&mut self, executor: &mut Executor<'_, Scored<V>, E>) -> Step {
        let Self { cost, tick, .. } = *self;
        let clock = executor.clock;
        tick.store(false, Ordering::Relaxed);
        let advance = |chain: &mut Chain<V, E>| catching(|| chain.advance(cost, clock, tick));
        let mut advance_all = || {
            self.chains
                .par_iter_mut()
                .with_max_len(1)
                .map(advance)
                .collect()
        };
        let outcomes: Vec<_> = match self.pool {
            Some(pool) => pool.install(advance_all),
            None => advance_all(),
        };
        executor.evaluations = self.chains.iter().map(|it| it.run.evaluations).sum();
        for Chain { run, .. } in &*self.chains {
            run.offered_cost()
                .inspect(|&cost| executor.offer_counted(cost, run.best()));
        }
        outcomes.into_iter().collect::<Result<(), _>>()?;
        if self.chains.iter().all(|it| it.is_waiting(clock)) {
            self.meet(executor)?;
        }
        CONTINUE
    }
}
