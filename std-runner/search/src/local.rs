//! The searches that work a move at a time, run under a solver's limits.

use std::time::{Duration, Instant};

use permevo::catalog::AnyMutation;
use permevo::local::{Annealer, Buffers, Climber};
use permevo::mutation::AnyNeighbourhood;
use permevo::rand_core::SeedableRng;
use permevo::{Cost, Error, PermutationView, ScratchView};
use permevo_engine::text::{Quoted, quoted};
use permevo_engine::{Mutating, OperatorSource, WideMutation};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::executor::{Algorithm, CONTINUE, Executor, FINISHED, Step};
use super::limits::Stop;
use super::multi_start::streams;

/// About how many look-ups are made between two looks at the clock, at worst.
const SLICE_WORK: usize = 1 << 23;
/// With only a time limit, each annealing that finds something new is followed by one this much longer.
const GROWTH: u64 = 8;

#[derive(Clone, Copy)]
pub enum LocalMethod<'a> {
    Anneal(AnyMutation),
    AnnealOwn(&'a dyn OperatorSource),
    Climb(AnyNeighbourhood),
    Minimize,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "climbing cannot list the moves of {0}; use swap, adjacent-swap, insertion, reversal, two-change, block-move, block-swap or rotation, or anneal"
)]
struct NoNeighbourhood(Quoted);

impl<'a> LocalMethod<'a> {
    pub fn anneal(mutation: &'a Mutating<'a>) -> Self {
        match mutation {
            Mutating::BuiltIn(mutation) => Self::Anneal(*mutation),
            Mutating::Own(source) => Self::AnnealOwn(&**source),
        }
    }

    pub fn climb(mutation: &Mutating<'_>, name: &str) -> Result<Self, crate::Error> {
        let moves = match mutation {
            Mutating::BuiltIn(mutation) => mutation.neighbourhood(),
            Mutating::Own(_) => None,
        };
        moves
            .map(Self::Climb)
            .ok_or_else(|| crate::Error::usage(NoNeighbourhood(quoted(name))))
    }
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

walkers!(
    Annealer<AnyMutation>,
    Annealer<WideMutation<'_>>,
    Climber<AnyNeighbourhood>
);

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
pub struct LocalSearch<'a> {
    pub method: LocalMethod<'a>,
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

impl LocalSearch<'_> {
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
        let start = match self.method {
            LocalMethod::Anneal(mutation) => Start::Anneal(mutation),
            LocalMethod::AnnealOwn(source) => Start::AnnealOwn(source),
            LocalMethod::Climb(moves) => Start::Climb(moves),
            LocalMethod::Minimize => return self.minimize(cost, executor),
        };
        let walks = Walks {
            start,
            cost,
            len: executor.len(),
            work: work.max(1),
        };
        let rng = Pcg64Mcg::seed_from_u64(self.seed);
        match self.budget {
            Budget::Evaluations(evaluations) => executor.run(&mut Counted {
                memory: walks.memory(),
                walks,
                evaluations,
                rng,
            }),
            Budget::Moves(0) => {
                executor.end(Stop::Moves);
                Ok(())
            }
            budget => executor.run(&mut Rounds::new(walks, budget.amount(), executor, rng)),
        }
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
        search.run_under(executor)
    }
}

/// A method that the core has.
#[derive(Clone, Copy)]
enum Start<'a> {
    Anneal(AnyMutation),
    AnnealOwn(&'a dyn OperatorSource),
    Climb(AnyNeighbourhood),
}

/// Annealings or climbs, of which each step makes one round. A budget is spent by one at a time, so that the
/// threads change no result. Without one, each thread has its own.
struct Rounds<'a, F> {
    walks: Walks<'a, F>,
    memory: Vec<Vec<u32>>,
    moves_left: u64,
    /// The moves of the next annealing.
    budget: u64,
    given: Option<Vec<u32>>,
    rng: Pcg64Mcg,
}

impl<'a, F: Cost<u32, Value = i64> + Copy + Send> Rounds<'a, F> {
    fn new(
        walks: Walks<'a, F>,
        moves: Option<u64>,
        executor: &Executor<'_>,
        rng: Pcg64Mcg,
    ) -> Self {
        Self {
            memory: vec![walks.memory(); moves.map_or(rayon::current_num_threads(), |_| 1)],
            moves_left: moves.unwrap_or(u64::MAX),
            budget: moves.unwrap_or(10 * walks.len as u64 + 1),
            given: executor.start().map(<[u32]>::to_vec),
            walks,
            rng,
        }
    }
}

impl<F: Cost<u32, Value = i64> + Copy + Send> Algorithm for Rounds<'_, F> {
    fn step(&mut self, executor: &mut Executor<'_>) -> Step {
        let Self { walks, budget, .. } = self;
        let started = Instant::now();
        let best_before = executor.best_cost();
        // One search starts from the user's order. A second climb from there would end as the first.
        let mut given = match walks.start {
            Start::Anneal(_) | Start::AnnealOwn(_) => self.given.clone(),
            Start::Climb(_) => self.given.take(),
        };
        let streams = streams(self.memory.len(), &mut self.rng);
        let start = |(memory, rng)| walks.start(memory, given.take().as_deref(), *budget, rng);
        let starts = self.memory.iter_mut().map(Vec::as_mut_slice).zip(streams);
        let mut walkers = starts.map(start).collect::<Result<Vec<_>, _>>()?;
        self.moves_left -= advance(&mut walkers, walks.slice(), self.moves_left, executor)?;

        let costs = walkers
            .iter()
            .filter(|it| it.is_finished())
            .map(|it| it.best().0);
        costs.clone().for_each(|cost| executor.end_restart(cost));
        let has_agreed = costs.into_iter().any(|cost| cost == best_before);
        let wanted = budget.saturating_mul(if has_agreed { 1 } else { GROWTH });
        let per_million = started.elapsed().div_f64(*budget as f64 / 1e6);
        *budget = next_budget(wanted, per_million, executor.clock.left());
        if self.moves_left == 0 {
            executor.end(Stop::Moves);
        }
        CONTINUE
    }
}

/// One annealing, or a climb from a random order in each step, until exactly these `evaluations` are made.
struct Counted<'a, F> {
    walks: Walks<'a, F>,
    memory: Vec<u32>,
    evaluations: u64,
    rng: Pcg64Mcg,
}

impl<F: Cost<u32, Value = i64> + Copy + Send> Algorithm for Counted<'_, F> {
    fn step(&mut self, executor: &mut Executor<'_>) -> Step {
        let before = executor.evaluations;
        let Some(moves) = self.evaluations.checked_sub(before + 1) else {
            return FINISHED;
        };
        let rng = Pcg64Mcg::from_rng(&mut self.rng);
        let mut walker = self.walks.start(&mut self.memory, None, moves, rng)?;
        loop {
            executor.evaluations = before + walker.evaluations();
            let (cost, order) = walker.best();
            executor.offer_counted(cost, order);
            let left = self.evaluations.saturating_sub(executor.evaluations);
            if left == 0 || walker.is_finished() || executor.is_done() {
                return CONTINUE;
            }
            walker.advance_to_better(left.min(self.walks.slice()))?;
        }
    }
}

/// What each annealing or climb is made from.
struct Walks<'a, F> {
    start: Start<'a>,
    cost: F,
    len: usize,
    work: usize,
}

impl<F: Cost<u32, Value = i64> + Copy + Send> Walks<'_, F> {
    fn memory(&self) -> Vec<u32> {
        vec![0; 2 * self.len + ScratchView::<u32>::required(self.len)]
    }

    /// The moves between two looks at the clock.
    fn slice(&self) -> u64 {
        (SLICE_WORK / self.work).clamp(1, 1 << 16) as u64
    }

    fn start<'a>(
        &'a self,
        memory: &'a mut [u32],
        given: Option<&[u32]>,
        budget: u64,
        rng: Pcg64Mcg,
    ) -> Result<Box<dyn Walker + 'a>, Error> {
        let (current, memory) = memory.split_at_mut(self.len);
        let (best, scratch) = memory.split_at_mut(self.len);
        let mut buffers =
            Buffers::new(current, best)?.with_mutation_scratch(ScratchView::new(scratch));
        if let Some(order) = given {
            buffers = buffers.starting_from(PermutationView::new(order)?)?;
        }
        Ok(match self.start {
            Start::Anneal(mutation) => {
                Box::new(Annealer::new(buffers, mutation, self.cost, rng, budget)?)
            }
            Start::AnnealOwn(source) => Box::new(Annealer::new(
                buffers,
                WideMutation::new(source, self.len),
                self.cost,
                rng,
                budget,
            )?),
            Start::Climb(moves) => Box::new(Climber::new(buffers, moves, self.cost, rng)?),
        })
    }
}

/// Advances all until they finish, or the first has made `most` moves. Returns how many it made.
fn advance(
    walkers: &mut [Box<dyn Walker + '_>],
    slice: u64,
    most: u64,
    executor: &mut Executor<'_>,
) -> Result<u64, Error> {
    let clock = executor.clock;
    let before = executor.evaluations;
    let mut made = 0;
    loop {
        // Passing on a best order takes O(n), so at least n moves come between.
        let moves = slice.max(executor.len() as u64).min(most - made);
        walkers.par_iter_mut().try_for_each(|walker| {
            let mut slices = (0..moves)
                .step_by(slice as usize)
                .take_while(|_| !clock.is_up());
            slices.try_for_each(|done| walker.advance(slice.min(moves - done) as usize))
        })?;
        executor.evaluations = before + walkers.iter().map(|it| it.evaluations()).sum::<u64>();
        for (cost, order) in walkers.iter().map(|walker| walker.best()) {
            executor.offer_counted(cost, order);
        }
        // The first evaluation is of no move.
        made = walkers[0].evaluations() - 1;
        if made == most || executor.is_done() || walkers.iter().all(|walker| walker.is_finished()) {
            return Ok(made.max(1));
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
