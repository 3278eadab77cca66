//! The paper's EA on a user's own cost.

use std::fmt;
use std::ops::ControlFlow;
use std::time::Duration;

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::crossover::{Crossover, NoCrossover};
use permevo::internal::trusted;
use permevo::mutation::{Mutation, Swap};
use permevo::{Element, PermutationView};
use permevo_engine::error::{same_length, within};
use permevo_engine::{Crossing, Mutating, ORDERS, Objective, Setup};

use super::evolving::Evolving;
use super::executor::Executor;
use super::haystack::{Progress, Search};
use super::limits::{Limits, Stop};
use super::own_cost::{Evaluated, InLanes, InPlace, Orders, SharedIfSlow};
use super::state::State;
use super::value::{CostResult, CostValue};
use crate::{Backend, Error, Evaluator};

/// What a search with no limit of its own runs for.
const USUAL_GENERATIONS: u64 = 1000;

type LaneCost<'a, V> = dyn FnMut(&[[u16; ORDERS]]) -> [V; ORDERS] + 'a;

enum OwnCost<'a, E, V> {
    Orders(Box<dyn Evaluator<V, E> + 'a>),
    Lanes(Box<LaneCost<'a, V>>),
}

impl Search {
    /// The paper's EA, searching for the order of `length` elements whose `cost` is least. Unless
    /// you are studying that EA, use [`minimize`](crate::minimize()).
    ///
    /// The closure takes a `&PermutationView`, or a `&PermutationView<u16>` for a length past 256,
    /// and returns an integer, a float, or a `Result` of one. It must give an order the same cost
    /// every time. If it is slow, it is called on all threads of the current `rayon` pool.
    ///
    /// ```
    /// use permevo::{PermutationView, crossover::Nwox, mutation::Insertion};
    /// use permevo_runner::{Search, Stop};
    ///
    /// let minutes = [7.5, 2.0, 9.0, 4.0, 1.0, 5.0];
    /// let waiting = |order: &PermutationView| -> f64 {
    ///     order.indexes().zip((1..=6).rev()).map(|(job, waits)| minutes[job] * f64::from(waits)).sum()
    /// };
    /// let found = Search::with_cost(6, waiting).crossover(Nwox).mutation(Insertion).run()?;
    /// assert_eq!(found.order().as_slice(), [4, 1, 3, 5, 0, 2]);
    /// assert_eq!((found.cost(), found.stop()), (71.0, Stop::Generations));
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    pub fn with_cost<'a, E: Element, R: CostResult>(
        length: usize,
        cost: impl Fn(&PermutationView<E>) -> R + Send + Sync + 'a,
    ) -> OwnSearch<'a, R::Value, E> {
        OwnSearch::new(length, OwnCost::Orders(Box::new(SharedIfSlow::new(cost))))
    }

    /// As [`with_cost`](Self::with_cost), with a function that is given each generation's new orders
    /// at once, and sets a cost for each. It suits costs that are vectorised, or worked out elsewhere.
    /// A cost that is left unset is an error, unless its type has under 32 bits, where that cannot be told.
    ///
    /// ```
    /// use permevo_runner::{Orders, Search};
    ///
    /// let search = Search::with_batch_cost(10, |orders: Orders, costs: &mut [u8]| {
    ///     for (order, cost) in orders.iter().zip(costs) {
    ///         *cost = order[0] + order[9];
    ///     }
    ///     Ok(())
    /// });
    /// assert_eq!(search.target(1).run()?.cost(), 1);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    pub fn with_batch_cost<'a, E: Element, V: CostValue>(
        length: usize,
        cost: impl FnMut(
            Orders<'_, E>,
            &mut [V],
        ) -> Result<(), Box<dyn std::error::Error + Send + Sync>>
        + 'a,
    ) -> OwnSearch<'a, V, E> {
        OwnSearch::new(length, OwnCost::Orders(Box::new(InPlace::new(cost))))
    }

    /// How many orders [`with_lane_cost`](Self::with_lane_cost) is given at a time.
    pub const LANES: usize = ORDERS;

    /// As [`with_batch_cost`](Self::with_batch_cost), with the orders transposed so that each has a vector lane.
    ///
    /// The function gets an array for each place, with the item that each order has there, and returns
    /// each order's cost. Where too few orders are left, one of them fills the other lanes. A loop over the
    /// lanes with no branch in it is one that the compiler can vectorise.
    ///
    /// ```
    /// use permevo_runner::Search;
    ///
    /// // The total height climbed in visiting 12 floors.
    /// let climb = |places: &[[u16; Search::LANES]]| {
    ///     let mut totals = [0; Search::LANES];
    ///     for step in places.windows(2) {
    ///         for lane in 0..Search::LANES {
    ///             totals[lane] += step[1][lane].saturating_sub(step[0][lane]);
    ///         }
    ///     }
    ///     totals
    /// };
    /// let found = Search::with_lane_cost(12, climb).target(0).run()?;
    /// assert!(found.order().indexes().eq((0..12).rev()));
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    pub fn with_lane_cost<'a, V: CostValue>(
        length: usize,
        cost: impl FnMut(&[[u16; Self::LANES]]) -> [V; Self::LANES] + 'a,
    ) -> OwnSearch<'a, V, u16> {
        OwnSearch::new(length, OwnCost::Lanes(Box::new(cost)))
    }
}

/// A [`Search`] on your own cost, of type `V`, over elements of type `E`.
///
/// It starts with no crossover, swap, 100 members and seed 1, and stops at the first of its limits.
/// With no limit on time, generations or evaluations, it runs for at most 1,000 generations. Unless
/// the time limit ends it, one seed gives one result on every back end and any number of threads.
#[must_use]
pub struct OwnSearch<'a, V, E = u8> {
    len: usize,
    cost: OwnCost<'a, E, V>,
    crossover: Crossing<'a>,
    mutation: Mutating<'a>,
    starts: Vec<Vec<u32>>,
    population: usize,
    seed: u64,
    backend: Backend,
    limits: Limits,
    target: Option<V>,
}

/// What an [`OwnSearch`] found.
#[derive(Clone, Debug, PartialEq)]
pub struct Found<V, E = u8> {
    order: Vec<E>,
    cost: V,
    stop: Stop,
    generations: u64,
    evaluations: u64,
}

impl<V: Copy, E> Found<V, E> {
    /// The best order.
    pub fn order(&self) -> &PermutationView<E> {
        trusted(&self.order)
    }

    /// Its cost.
    pub fn cost(&self) -> V {
        self.cost
    }

    /// Why the search stopped.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// How many generations ran.
    pub fn generations(&self) -> u64 {
        self.generations
    }

    /// How many orders were costed. A child that equals a parent is not.
    pub fn evaluations(&self) -> u64 {
        self.evaluations
    }
}

impl<'a, V: CostValue, E: Element> OwnSearch<'a, V, E> {
    fn new(len: usize, cost: OwnCost<'a, E, V>) -> Self {
        Self {
            len,
            cost,
            crossover: Crossing::BuiltIn(NoCrossover.into()),
            mutation: Mutating::BuiltIn(Swap.into()),
            starts: Vec::new(),
            population: Setup::POPULATION,
            seed: Setup::SEED,
            backend: Backend::default(),
            limits: Limits::default(),
            target: None,
        }
    }

    /// Uses one of the paper's crossovers, on the CPU's vectors.
    pub fn crossover(self, crossover: impl Into<AnyCrossover>) -> Self {
        Self {
            crossover: Crossing::BuiltIn(crossover.into()),
            ..self
        }
    }

    /// Uses one of the paper's mutations.
    pub fn mutation(self, mutation: impl Into<AnyMutation>) -> Self {
        Self {
            mutation: Mutating::BuiltIn(mutation.into()),
            ..self
        }
    }

    /// Uses any crossover: your own, [`Eax`](permevo::crossover::Eax) or a [`Mixed`](permevo::Mixed).
    /// Its scratch is that of twice the length.
    pub fn own_crossover(self, crossover: impl Crossover<E> + Send + Sync + 'a) -> Self {
        Self {
            crossover: Crossing::own(crossover),
            ..self
        }
    }

    /// Uses any mutation.
    pub fn own_mutation(self, mutation: impl Mutation<E> + Send + Sync + 'a) -> Self {
        Self {
            mutation: Mutating::own(mutation),
            ..self
        }
    }

    /// Makes `order` a member of the first population, in place of a random one. Calls add up.
    pub fn starting_from(mut self, order: &PermutationView<E>) -> Self {
        self.starts
            .push(order.indexes().map(|element| element as u32).collect());
        self
    }

    /// Sets the number of members.
    pub fn population(self, population: usize) -> Self {
        Self { population, ..self }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the back end, which changes only the speed.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Starts no generation after this long.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.limits.time = Some(limit);
        self
    }

    /// Stops after this many generations.
    pub fn generations(mut self, generations: u64) -> Self {
        self.limits.generations = Some(generations);
        self
    }

    /// Never costs more orders than this, and so stops up to one generation short of it.
    pub fn evaluations(mut self, evaluations: u64) -> Self {
        self.limits.evaluations = Some(evaluations);
        self
    }

    /// Stops at this cost or better.
    pub fn target(self, cost: V) -> Self {
        Self {
            target: Some(cost),
            ..self
        }
    }

    /// Searches until a limit is reached.
    ///
    /// # Errors
    /// If a cost is an error or NaN, or it or an operator panics, or no cost was finite. If the length is past what `E`
    /// holds or is not a start's, or the population is under 2, under the number of starts, above
    /// the evaluations or past the limits of [`Population::new`](permevo_engine::Population::new).
    pub fn run(self) -> Result<Found<V, E>, Error> {
        self.run_watched(|_| ControlFlow::Continue(()))
    }

    /// As [`run`](Self::run), calling `watch` for every generation from 0 on, and stopping if it breaks.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn run_watched(
        mut self,
        mut watch: impl FnMut(&Progress<V>) -> ControlFlow<()>,
    ) -> Result<Found<V, E>, Error> {
        let mut order = self.check()?;
        if self.limits.time.is_none() && self.limits.evaluations.is_none() {
            self.limits.generations.get_or_insert(USUAL_GENERATIONS);
        }
        let mut executor = Executor::new(State::new(self.len, self.limits), None);
        // No cost reaches a NaN.
        executor.target = self.target.and_then(|target| target.rank().ok());
        let Self {
            len,
            population,
            seed,
            backend,
            ..
        } = self;
        let objective: Box<dyn Objective> = match self.cost {
            OwnCost::Orders(cost) => Box::new(Evaluated::new(cost, len, population)),
            OwnCost::Lanes(cost) => Box::new(InLanes::new(cost, len, population)),
        };
        let setup = Setup {
            population,
            seed,
            backend,
            starts: &self.starts,
            ..Setup::new(len, &self.crossover, &self.mutation, objective)
        };

        let mut evolving = Evolving::start(setup, &mut executor)?;
        executor.run_watched(&mut evolving, &mut |executor| {
            watch(&Progress {
                generation: executor.generations(),
                best_cost: V::from_rank(executor.best_cost()),
            })
        })?;

        let run = evolving.run;
        let generations = executor.generations();
        let stop = executor.outcome();
        for (slot, &element) in order.iter_mut().zip(executor.best()) {
            *slot = E::from_index(element as usize);
        }
        let cost = V::from_rank(run.best_cost());
        if cost.to_f64() == f64::INFINITY && stop != Stop::Interrupted {
            return Err(Error::nothing_allowed(run.costs_computed()));
        }
        Ok(Found {
            order,
            cost,
            stop,
            generations,
            evaluations: run.costs_computed(),
        })
    }

    /// Returns room for the answer.
    fn check(&self) -> Result<Vec<E>, Error> {
        permevo_engine::check_search_size(self.len, self.population)?;
        within(
            "the number of starts",
            self.starts.len(),
            0..=self.population,
        )?;
        self.starts
            .iter()
            .try_for_each(|start| same_length(self.len, start.len()))?;
        if let Some(evaluations) = self.limits.evaluations {
            within(
                "the limit on evaluations",
                evaluations,
                self.population as u64..=u64::MAX,
            )?;
        }
        let mut order = vec![E::default(); self.len];
        PermutationView::identity_in(&mut order)?;
        Ok(order)
    }
}

impl<V, E> fmt::Debug for OwnSearch<'_, V, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("OwnSearch");
        fields
            .field("length", &self.len)
            .field("crossover", &self.crossover)
            .field("mutation", &self.mutation);
        fields.finish_non_exhaustive()
    }
}
