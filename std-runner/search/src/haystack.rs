//! The paper's EA on Permutation in a Haystack.

use std::ops::ControlFlow;

use permevo::catalog::{AnyCrossover, AnyMutation, Feature};
use permevo::internal::trusted;
use permevo::{Element, PermutationView};
use permevo_engine::{Crossing, Distances, Mutating, Setup};

use super::{Evolving, Executor, Limits, State};
use crate::{Backend, DistanceMeasure, Error};

/// A hidden target, and the distance from it.
#[doc(hidden)]
#[derive(Debug)]
pub struct Haystack {
    measure: DistanceMeasure,
    target: Vec<u32>,
    /// Each element's place in the target.
    places: Vec<u32>,
    /// Whether rows call each element by that place.
    is_renamed: bool,
}

#[doc(hidden)]
impl Haystack {
    pub fn new(measure: DistanceMeasure, target: Vec<u32>) -> Self {
        let mut places = target.clone();
        for (&element, place) in target.iter().zip(0..) {
            places[element as usize] = place;
        }
        Self {
            measure,
            target,
            places,
            is_renamed: false,
        }
    }

    /// No built-in operator cares what the elements are called. So with those, rows name each
    /// element by its place in the target, and a cost is a distance from the identity.
    pub fn for_operators(self, crossover: &Crossing<'_>, mutation: &Mutating<'_>) -> Self {
        let is_renamed =
            crossover.is_built_in() && mutation.is_built_in() && self.measure.ignores_names();
        Self { is_renamed, ..self }
    }

    pub fn setup<'a>(
        &'a self,
        crossover: &'a Crossing<'a>,
        mutation: &'a Mutating<'a>,
        backend: Backend,
    ) -> Setup<'a> {
        let len = self.target.len();
        let objective = if self.is_renamed {
            Distances::from_identity(self.measure, len, backend)
        } else {
            Distances::from(self.measure, trusted(&self.target), backend)
        };
        Setup {
            unshuffled: self.is_renamed.then_some(&self.places),
            backend,
            ..Setup::new(len, crossover, mutation, objective)
        }
    }

    /// The distance of one order, before any normalising. `work` is a whole scratch.
    pub fn distance(&self, order: &[u32], work: &mut [u32]) -> Result<i64, Error> {
        Ok(self.measure.whole(order, &self.places, work)? as i64)
    }

    /// Gives the elements of a row their own names.
    pub fn restore_names(&self, row: &mut [u32]) {
        if self.is_renamed {
            row.iter_mut()
                .for_each(|name| *name = self.target[*name as usize]);
        }
    }
}

/// The paper's adaptive EA, as fast as the CPU allows.
///
/// [`new`](Self::new) searches a Permutation in a Haystack landscape.
/// [`with_cost`](Self::with_cost) and [`with_batch_cost`](Self::with_batch_cost) search for the least
/// of a cost of your own. That is for studying the paper's EA and its operators:
/// [`minimize`](crate::minimize()) gets a much better answer from the same evaluations.
///
/// A run gives the same costs on every back end. It is the algorithm of
/// [`AdaptiveEa`](permevo::evolve::AdaptiveEa), with other random numbers.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use permevo::{Permutation, catalog::Feature, crossover::Pmx, mutation::Swap};
/// use permevo_runner::Search;
///
/// let target = Permutation::<8>::new([3, 0, 6, 2, 5, 1, 4, 7])?;
/// let best = Search::new(Feature::Positions, Pmx, Swap).run(&target, |progress| {
///     if progress.best_cost() == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
/// })?;
/// assert_eq!(best, target.as_slice());
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Search {
    feature: Feature,
    crossover: AnyCrossover,
    mutation: AnyMutation,
    population: usize,
    seed: u64,
    backend: Backend,
}

/// How far a [`Search`] has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress<V = u64> {
    pub(super) generation: u64,
    pub(super) best_cost: V,
}

impl<V: Copy> Progress<V> {
    /// How many generations have run.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// The least cost so far.
    pub fn best_cost(&self) -> V {
        self.best_cost
    }
}

impl Search {
    /// A search with a population of 100 and seed 1, on the fastest back end.
    pub fn new(
        feature: Feature,
        crossover: impl Into<AnyCrossover>,
        mutation: impl Into<AnyMutation>,
    ) -> Self {
        Self {
            feature,
            crossover: crossover.into(),
            mutation: mutation.into(),
            population: Setup::POPULATION,
            seed: Setup::SEED,
            backend: Backend::default(),
        }
    }

    /// Sets the number of members.
    #[must_use]
    pub fn population(self, population: usize) -> Self {
        Self { population, ..self }
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the back end.
    #[must_use]
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Searches for `target` until `watch` breaks, and returns the best permutation found.
    ///
    /// `watch` is called for every generation, from 0 on. Nothing allocates between its calls.
    ///
    /// # Errors
    /// If the population is under 2, or past the limits of [`Population::new`](permevo_engine::Population::new).
    pub fn run<E: Element>(
        &self,
        target: &PermutationView<E>,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Vec<E>, Error> {
        let target = target.indexes().map(|element| element as u32).collect();
        let best = self.run_erased(target, &mut watch)?;
        Ok(best
            .into_iter()
            .map(|element| E::from_index(element as usize))
            .collect())
    }

    /// Not generic, so that the kernels are compiled once, with this crate.
    fn run_erased(
        &self,
        target: Vec<u32>,
        watch: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Vec<u32>, Error> {
        permevo_engine::check_search_size(target.len(), self.population)?;
        let crossover = Crossing::BuiltIn(self.crossover);
        let mutation = Mutating::BuiltIn(self.mutation);
        let haystack =
            Haystack::new(self.feature.into(), target).for_operators(&crossover, &mutation);
        let setup = haystack.setup(&crossover, &mutation, self.backend);
        let setup = Setup {
            population: self.population,
            seed: self.seed,
            ..setup
        };
        let mut executor = Executor::new(State::new(setup.len, Limits::default()), None);
        let mut evolving = Evolving::start(setup, &mut executor)?;
        executor.run_watched(&mut evolving, &mut |executor| {
            watch(&Progress {
                generation: executor.generations(),
                best_cost: executor.best_cost() as u64,
            })
        })?;
        let mut best = executor.best().to_vec();
        haystack.restore_names(&mut best);
        Ok(best)
    }
}
