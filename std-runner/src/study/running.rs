//! Makes one run, by any method, and reports it to a trace.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use permevo::PermutationView;
use permevo_engine::Setup;
use permevo_engine::error::catching;
use permevo_search::{
    Budget, Evolving, Executor, Judgement, Limits, LocalMethod, LocalSearch, Stop,
};

use super::landscape::Landscape;
use super::trace::Trace;
use super::{Settings, Trial, Unit};
use crate::Error;

/// One run under way. Each way to make it returns how many evaluations it made.
pub(super) struct Running<'a> {
    pub(super) settings: &'a Settings,
    pub(super) length: usize,
    pub(super) seed: u64,
    pub(super) stop: &'a AtomicBool,
    pub(super) trace: RefCell<&'a mut Trace>,
}

impl Running<'_> {
    fn execute(
        &self,
        landscape: &Landscape<'_>,
        search: impl FnOnce(&mut Executor<'_>) -> Result<(), Error>,
    ) -> Result<u64, Error> {
        let mut judge = |whole, order: &[u32], evaluation| {
            let mut trace = self.trace.borrow_mut();
            trace.observe(evaluation, landscape.in_units(whole, order), order);
            // A run spends its whole budget, however many restarts agree.
            if evaluation < trace.limit() {
                Judgement::Unacceptable
            } else {
                Judgement::Final(Stop::Target)
            }
        };
        let (budget, unit) = self.settings.budget();
        let limits = Limits {
            generations: (unit == Unit::Generations).then_some(budget),
            ..Limits::default()
        };
        let mut executor = Executor::judged(self.length, limits, self.stop, &mut judge);
        executor.wants_every_improvement = true;
        search(&mut executor)?;
        Ok(executor.evaluations)
    }

    pub(super) fn evolve(&self, landscape: &Landscape<'_>, setup: Setup<'_>) -> Result<u64, Error> {
        self.execute(landscape, |executor| {
            let mut evolving = Evolving::start(setup, executor)?;
            executor.run_watched(&mut evolving, &mut |executor| {
                let mut trace = self.trace.borrow_mut();
                trace.end_generation(executor.generations(), executor.evaluations);
                if executor.evaluations < trace.limit() {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            })
        })
    }

    pub(super) fn search_locally(
        &self,
        landscape: &Landscape<'_>,
        method: LocalMethod<'_>,
    ) -> Result<u64, Error> {
        // Without a problem's deltas, it is shown the costs themselves, as a user's call would show them.
        if matches!(method, LocalMethod::Minimize) && !matches!(landscape, Landscape::Problem(..)) {
            return self.try_out(landscape, minimize);
        }
        let budget = Budget::Evaluations(self.trace.borrow().limit());
        let search = LocalSearch {
            method,
            budget,
            seed: self.seed,
        };
        self.execute(landscape, |executor| {
            landscape.search_locally(search, executor)
        })
    }

    pub(super) fn try_out(
        &self,
        landscape: &Landscape<'_>,
        method: impl FnOnce(&mut Trial<'_>),
    ) -> Result<u64, Error> {
        let cost = &|order: &[u32]| catching(|| landscape.cost(order));
        Trial::new(
            self.length,
            self.seed,
            cost,
            &mut self.trace.borrow_mut(),
            self.stop,
        )
        .run(method)
    }
}

fn minimize(trial: &mut Trial<'_>) {
    let length = trial.length();
    let seed = trial.seed();
    let evaluations = trial.evaluations_left();
    let mut cost = |order: &PermutationView<u32>| trial.cost(order);
    permevo_search::while_answered(length, seed, evaluations, &mut cost);
}
