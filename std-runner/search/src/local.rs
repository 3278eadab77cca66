//! The searches that work a move at a time, run under a solver's limits.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use permevo::catalog::AnyMutation;
use permevo::local::{Annealer, Buffers, Climber};
use permevo::mutation::AnyNeighbourhood;
use permevo::rand_core::SeedableRng;
use permevo::{Cost, Error, PermutationView, ScratchView};
use permevo_engine::Mutating;
use permevo_engine::text::{Quoted, quoted};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::executor::Executor;
use super::limits::Stop;
use super::memetic::streams;

/// About how many look-ups are made between two looks at the clock, at worst.
const SLICE_WORK: usize = 1 << 23;
/// With only a time limit, each annealing that finds something new is followed by one this much longer.
const GROWTH: u64 = 8;

#[derive(Clone, Copy, Debug)]
pub enum LocalMethod {
    Anneal(AnyMutation),
    Climb(AnyNeighbourhood),
    Minimize,
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "climbing cannot list the moves of {0}; use swap, adjacent-swap, insertion, reversal, two-change, block-move, block-swap or rotation, or anneal"
    )]
    NoNeighbourhood(Quoted),
    #[error(
        "here a mutation of your own goes with the EA alone; to anneal with it, use permevo::local::Annealer"
    )]
    OwnMutation,
}

fn built_in(mutation: &Mutating<'_>) -> Result<AnyMutation, crate::Error> {
    match mutation {
        Mutating::BuiltIn(mutation) => Ok(*mutation),
        Mutating::Own(_) => Err(crate::Error::usage(Fault::OwnMutation)),
    }
}

impl LocalMethod {
    pub fn anneal(mutation: &Mutating<'_>) -> Result<Self, crate::Error> {
        built_in(mutation).map(Self::Anneal)
    }

    pub fn climb(mutation: &Mutating<'_>, name: &str) -> Result<Self, crate::Error> {
        let unlisted = || crate::Error::usage(Fault::NoNeighbourhood(quoted(name)));
        built_in(mutation)?
            .neighbourhood()
            .map(Self::Climb)
            .ok_or_else(unlisted)
    }
}

/// A method that the core has.
#[derive(Clone, Copy)]
enum CoreMethod {
    Anneal(AnyMutation),
    Climb(AnyNeighbourhood),
}

/// What the two searches have in common.
trait Walker: Send {
    fn advance(&mut self, evaluations: usize) -> Result<(), Error>;

    /// As [`advance`](Self::advance), but no further than the next best order.
    fn advance_to_better(&mut self, evaluations: u64) -> Result<(), Error>;

    fn is_finished(&self) -> bool;

    fn best(&self) -> (i64, &PermutationView<u32>);

    fn evaluations(&self) -> u64;
}

macro_rules! walkers {
    ($($search:ident<$moves:ty>),*) => {$(
        impl<F: Cost<u32, Value = i64> + Send> Walker for $search<'_, $moves, F, Pcg64Mcg, u32> {
            fn advance(&mut self, evaluations: usize) -> Result<(), Error> {
                self.advance(evaluations)
            }

            fn advance_to_better(&mut self, evaluations: u64) -> Result<(), Error> {
                let before = self.best_cost();
                for _ in 0..evaluations {
                    self.advance(1)?;
                    if self.best_cost() < before || self.is_finished() {
                        break;
                    }
                }
                Ok(())
            }

            fn is_finished(&self) -> bool {
                self.is_finished()
            }

            fn best(&self) -> (i64, &PermutationView<u32>) {
                (self.best_cost(), self.best())
            }

            fn evaluations(&self) -> u64 {
                self.evaluations()
            }
        }
    )*};
}

walkers!(Annealer<AnyMutation>, Climber<AnyNeighbourhood>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Budget {
    /// Whatever the executor's limits allow.
    Open,
    Moves(u64),
    /// Exactly this many, on the calling thread. Each best order is offered at once, with its count.
    Evaluations(u64),
}

impl Budget {
    fn amount(self) -> Option<u64> {
        match self {
            Self::Open => None,
            Self::Moves(amount) | Self::Evaluations(amount) => Some(amount),
        }
    }
}

/// A local search, before it is given a cost.
#[derive(Clone, Copy)]
pub struct LocalSearch {
    pub method: LocalMethod,
    pub budget: Budget,
    pub seed: u64,
}

/// A cost with no delta evaluation. All such share one compiled search.
#[derive(Clone, Copy)]
struct WholeCost<'a>(&'a (dyn Fn(&[u32]) -> Result<i64, Error> + Sync));

impl Cost<u32> for WholeCost<'_> {
    type Value = i64;

    fn cost(
        &mut self,
        order: &PermutationView<u32>,
        _: &mut ScratchView<u32>,
    ) -> Result<i64, Error> {
        self.0(order)
    }
}

impl LocalSearch {
    /// As [`run`](Self::run), on a cost that has no delta evaluation.
    pub fn run_whole(
        self,
        cost: &(dyn Fn(&[u32]) -> Result<i64, Error> + Sync),
        work: usize,
        executor: &mut Executor<'_>,
    ) -> Result<(), crate::Error> {
        self.run(WholeCost(cost), work, executor)
    }

    /// `work` is the look-ups in one whole cost.
    pub fn run(
        self,
        cost: impl Cost<u32, Value = i64> + Copy + Send,
        work: usize,
        executor: &mut Executor<'_>,
    ) -> Result<(), crate::Error> {
        let method = match self.method {
            LocalMethod::Anneal(mutation) => CoreMethod::Anneal(mutation),
            LocalMethod::Climb(moves) => CoreMethod::Climb(moves),
            LocalMethod::Minimize => return self.minimize(cost, executor),
        };
        let local = Local {
            method,
            cost,
            len: executor.len(),
            work: work.max(1),
            moves: self.budget.amount(),
        };
        let rng = &mut Pcg64Mcg::seed_from_u64(self.seed);
        Ok(match self.budget {
            Budget::Evaluations(evaluations) => local.run_counted(evaluations, executor, rng),
            Budget::Open | Budget::Moves(_) => local.run(executor, rng),
        }?)
    }

    fn minimize(
        self,
        cost: impl Cost<u32, Value = i64>,
        executor: &mut Executor<'_>,
    ) -> Result<(), crate::Error> {
        let mut search = crate::minimize(executor.len(), cost).seed(self.seed);
        if let Some(moves) = self.budget.amount() {
            search = search.evaluations(moves.max(1));
        }
        if let Some(left) = executor.clock.left() {
            search = search.time_limit(left);
        }
        if let Some(order) = executor.start() {
            search = search.starting_from(PermutationView::new(order)?);
        }
        // Passing on a best order takes a whole cost, so at least n moves come between.
        let is_counted = matches!(self.budget, Budget::Evaluations(_));
        let gap = if is_counted { 0 } else { executor.len() as u64 };
        let mut next_offer = 0;
        let found = search.run_watched(|best| {
            if executor.would_improve(best.cost()) && best.evaluations() >= next_offer {
                executor.evaluations = best.evaluations();
                executor.offer(best.cost(), best.order());
                next_offer = best.evaluations() + gap;
            }
            if executor.is_done() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        executor.evaluations = found.evaluations();
        executor.offer(found.cost(), found.order());
        match found.stop() {
            Stop::Interrupted => {}
            Stop::Evaluations => executor.end(Stop::Moves),
            stop => executor.end(stop),
        }
        Ok(())
    }
}

struct Local<F> {
    method: CoreMethod,
    cost: F,
    len: usize,
    work: usize,
    moves: Option<u64>,
}

impl<F: Cost<u32, Value = i64> + Copy + Send> Local<F> {
    /// A budget is spent by one search at a time, so that the threads change no result. Without
    /// one, each thread has a search of its own.
    fn run(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), Error> {
        let count = self.moves.map_or(rayon::current_num_threads(), |_| 1);
        let mut memory = vec![self.memory(); count];
        let mut moves_left = self.moves.unwrap_or(u64::MAX);
        let mut budget = self.moves.unwrap_or(10 * self.len as u64 + 1);
        let given = executor.start().map(<[u32]>::to_vec);
        let mut is_first_round = true;
        if moves_left == 0 {
            executor.end(Stop::Moves);
        }
        executor.run(&mut |executor: &mut Executor<'_>| {
            let started = Instant::now();
            let best_before = executor.best_cost();
            // One search starts from the user's order. A second climb from there would end as the first.
            let may_differ = is_first_round || matches!(self.method, CoreMethod::Anneal(_));
            let mut given = if may_differ { given.as_deref() } else { None };
            is_first_round = false;
            let start = |(memory, rng)| self.start(memory, given.take(), budget, rng);
            let starts = memory
                .iter_mut()
                .map(Vec::as_mut_slice)
                .zip(streams(count, rng));
            let mut walkers = starts.map(start).collect::<Result<Vec<_>, _>>()?;
            moves_left -= self.walk(&mut walkers, moves_left, executor)?;

            let costs = walkers
                .iter()
                .filter(|it| it.is_finished())
                .map(|it| it.best().0);
            costs.clone().for_each(|cost| executor.end_restart(cost));
            let has_agreed = costs.into_iter().any(|cost| cost == best_before);
            let wanted = if has_agreed {
                budget
            } else {
                budget.saturating_mul(GROWTH)
            };
            budget = next_budget(
                wanted,
                started.elapsed().div_f64(budget as f64 / 1e6),
                executor.clock.left(),
            );
            if moves_left == 0 {
                executor.end(Stop::Moves);
            }
            Ok(ControlFlow::Continue(()))
        })
    }

    /// One annealing, or climbs from random orders, until the `evaluations` are made.
    fn run_counted(
        &self,
        evaluations: u64,
        executor: &mut Executor<'_>,
        rng: &mut Pcg64Mcg,
    ) -> Result<(), Error> {
        let mut memory = self.memory();
        while executor.evaluations < evaluations && !executor.is_done() {
            let before = executor.evaluations;
            let moves = evaluations - before - 1;
            let mut walker = self.start(&mut memory, None, moves, Pcg64Mcg::from_rng(rng))?;
            loop {
                executor.evaluations = before + walker.evaluations();
                let (cost, order) = walker.best();
                executor.offer(cost, order);
                let left = evaluations.saturating_sub(executor.evaluations);
                if left == 0 || walker.is_finished() || executor.is_done() {
                    break;
                }
                walker.advance_to_better(left.min(self.slice()))?;
            }
        }
        Ok(())
    }

    fn memory(&self) -> Vec<u32> {
        vec![0; 2 * self.len + ScratchView::<u32>::required(self.len)]
    }

    /// The moves between two looks at the clock.
    fn slice(&self) -> u64 {
        (SLICE_WORK / self.work).clamp(1, 1 << 16) as u64
    }

    fn start<'a>(
        &self,
        memory: &'a mut [u32],
        given: Option<&[u32]>,
        budget: u64,
        rng: Pcg64Mcg,
    ) -> Result<Box<dyn Walker + 'a>, Error>
    where
        F: 'a,
    {
        let (current, memory) = memory.split_at_mut(self.len);
        let (best, scratch) = memory.split_at_mut(self.len);
        let mut buffers =
            Buffers::new(current, best)?.with_mutation_scratch(ScratchView::new(scratch));
        if let Some(order) = given {
            buffers = buffers.starting_from(PermutationView::new(order)?)?;
        }
        Ok(match self.method {
            CoreMethod::Anneal(mutation) => {
                Box::new(Annealer::new(buffers, mutation, self.cost, rng, budget)?)
            }
            CoreMethod::Climb(moves) => Box::new(Climber::new(buffers, moves, self.cost, rng)?),
        })
    }

    /// Advances all until they finish, or the first has made `most` moves. Returns how many it made.
    fn walk(
        &self,
        walkers: &mut [Box<dyn Walker + '_>],
        most: u64,
        executor: &mut Executor<'_>,
    ) -> Result<u64, Error> {
        let slice = self.slice();
        let clock = executor.clock;
        let mut made = 0;
        loop {
            // Passing on a best order takes O(n), so at least n moves come between.
            let moves = slice.max(self.len as u64).min(most - made);
            walkers.par_iter_mut().try_for_each(|walker| {
                let mut slices = (0..moves)
                    .step_by(slice as usize)
                    .take_while(|_| !clock.is_up());
                slices.try_for_each(|done| walker.advance(slice.min(moves - done) as usize))
            })?;
            for (cost, order) in walkers.iter().map(|walker| walker.best()) {
                executor.offer(cost, order);
            }
            // The first evaluation is of no move.
            made = walkers[0].evaluations() - 1;
            if made == most
                || executor.is_done()
                || walkers.iter().all(|walker| walker.is_finished())
            {
                return Ok(made.max(1));
            }
        }
    }
}

/// What is `wanted`; or what just fills the time left, if there would be no time for a longer one.
fn next_budget(wanted: u64, per_million: Duration, left: Option<Duration>) -> u64 {
    let Some(left) = left else { return wanted };
    let affordable = (0.9e6 * left.div_duration_f64(per_million)) as u64;
    if affordable / GROWTH < wanted {
        affordable.max(1)
    } else {
        wanted
    }
}
