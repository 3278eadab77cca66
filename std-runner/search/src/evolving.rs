//! The engine's EA as an algorithm.

use permevo_engine::error::catching;
use permevo_engine::{Evolution, Setup};

use super::executor::{Algorithm, CONTINUE, Executor, Step};
use crate::{Error, State};

pub struct Evolving<'a> {
    pub run: Box<dyn Evolution + 'a>,
    population: u64,
    generations: u64,
}

impl<'a> Evolving<'a> {
    /// Costs the first population, and offers its best.
    pub fn start(setup: Setup<'a>, executor: &mut Executor<'_>) -> Result<Self, Error> {
        let evolving = Self {
            population: setup.population as u64,
            run: catching(|| permevo_engine::start(setup))?,
            generations: 0,
        };
        evolving.offer_best(executor);
        Ok(evolving)
    }

    fn offer_best(&self, executor: &mut Executor<'_>) {
        let best_cost = self.run.best_cost();
        if executor.would_improve(best_cost) {
            let latest = self.run.latest();
            latest.for_each(|row, cost| {
                executor.evaluations += 1;
                if executor.wants_every_improvement || cost == best_cost {
                    executor.offer_with(cost, |best| latest.read(row, best));
                }
            });
        }
        executor.evaluations = self.run.orders_made();
    }
}

impl Algorithm for Evolving<'_> {
    fn step(&mut self, executor: &mut Executor<'_>) -> Step {
        self.run.step()?;
        self.generations += 1;
        self.offer_best(executor);
        CONTINUE
    }

    /// A generation that costs nothing still counts, so that the limit is always reached.
    fn evaluations_needed(&self, _: &State) -> u64 {
        self.run.costs_computed().max(self.generations) + self.population - 1
    }
}
