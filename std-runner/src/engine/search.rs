//! One run of the adaptive EA, on any back end.

use std::ops::ControlFlow;

use permevo::catalog::{AnyCrossover, AnyMutation, Feature};
use permevo::crossover::Crossover;
use permevo::evolve::{AdaptiveEa, Buffers, Member};
use permevo::internal::trusted;
use permevo::rand_core::SeedableRng;
use permevo::{Cost, Element, Haystack, PermutationView, ScratchView};
use rand_pcg::Pcg64Mcg;

use super::Backend;
use super::generation::Generations;
use super::kernel::{self, Job, Kernel};
use super::population::{check_size, places_in};
use crate::Error;

/// The paper's adaptive EA on a Permutation in a Haystack landscape.
///
/// A run gives the same costs on every back end, and the same as [`AdaptiveEa`] with the generator
/// `rand_pcg::Pcg64Mcg::seed_from_u64(seed)`.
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
pub struct Progress {
    generation: u64,
    best_cost: u64,
}

impl Progress {
    /// How many generations have run.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// The least cost so far.
    pub fn best_cost(&self) -> u64 {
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
        let (crossover, mutation) = (crossover.into(), mutation.into());
        Self {
            feature,
            crossover,
            mutation,
            population: 100,
            seed: 1,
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
    /// If the population is under 2, or past the limits of [`Population::new`](crate::Population::new).
    pub fn run<E: Element>(
        &self,
        target: &PermutationView<E>,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Vec<E>, Error> {
        let target: Vec<u32> = target.indexes().map(|element| element as u32).collect();
        let best = self.run_erased(&target, &mut watch)?;
        Ok(best
            .into_iter()
            .map(|element| E::from_index(element as usize))
            .collect())
    }

    /// Not generic, so that the kernels are compiled once, with this crate.
    fn run_erased(&self, target: &[u32], watch: Watch<'_>) -> Result<Vec<u32>, Error> {
        check_size(target.len(), self.population, [0, 2])?;
        match (self.backend.is_scalar(), target.len() <= u8::MAX_LEN) {
            (true, true) => self.run_in_core::<u8>(target, watch),
            (true, false) => self.run_in_core::<u16>(target, watch),
            _ => kernel::dispatch(
                self.backend,
                target.len(),
                VectorRun {
                    search: self,
                    target,
                    watch,
                },
            ),
        }
    }

    fn run_in_core<E: Element>(&self, target: &[u32], watch: Watch<'_>) -> Result<Vec<u32>, Error> {
        let target: Vec<E> = target
            .iter()
            .map(|&element| E::from_index(element as usize))
            .collect();
        let mut places = target.clone();
        let cost = Haystack::new(self.feature.distance(), trusted(&target), &mut places)?;
        let Self {
            population,
            mutation,
            seed,
            ..
        } = *self;
        let run = CoreRun {
            length: target.len(),
            population,
            mutation,
            seed,
        };
        run.run(self.crossover, cost, |generation, best_cost, _| {
            watch(&Progress {
                generation,
                best_cost,
            })
        })
    }
}

type Watch<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

struct VectorRun<'a, 'w> {
    search: &'a Search,
    target: &'a [u32],
    watch: Watch<'w>,
}

impl Job for VectorRun<'_, '_> {
    type Output = Result<Vec<u32>, Error>;

    fn run<K: Kernel>(self, kernel: K) -> Self::Output {
        let Search {
            feature,
            crossover,
            mutation,
            population,
            seed,
            ..
        } = *self.search;
        let (places, rng) = (
            places_in(trusted(self.target)),
            Pcg64Mcg::seed_from_u64(seed),
        );
        let size = (self.target.len(), population);
        let mut run = Generations::new(kernel, (feature, crossover, mutation), size, &places, rng)?;
        let mut generation = 0;
        while (self.watch)(&Progress {
            generation,
            best_cost: run.best_cost().into(),
        })
        .is_continue()
        {
            run.step()?;
            generation += 1;
        }
        Ok(run.best().map(|place| self.target[place]).collect())
    }
}

/// The core's own EA, with memory from the heap.
pub(crate) struct CoreRun {
    pub(crate) length: usize,
    pub(crate) population: usize,
    pub(crate) mutation: AnyMutation,
    pub(crate) seed: u64,
}

impl CoreRun {
    /// Runs until `watch(generation, best cost, best)` breaks, and returns the best.
    pub(crate) fn run<E: Element, F: Cost<E>>(
        &self,
        crossover: impl Crossover<E>,
        cost: F,
        mut watch: impl FnMut(u64, F::Value, &PermutationView<E>) -> ControlFlow<()>,
    ) -> Result<Vec<u32>, Error> {
        let rows = 2 * self.population + 1;
        let (mut genes, mut members) = (
            vec![E::default(); rows * self.length],
            vec![Member::EMPTY; rows],
        );
        // EAX needs the scratch of twice the length.
        let mut scratch = vec![E::default(); ScratchView::<E>::required(2 * self.length)];
        let buffers = Buffers::new(
            self.length,
            self.population,
            &mut genes,
            &mut members,
            ScratchView::new(&mut scratch),
        )?;
        let mut ea = AdaptiveEa::new(
            buffers,
            crossover,
            self.mutation,
            cost,
            Pcg64Mcg::seed_from_u64(self.seed),
        )?;
        while watch(ea.generation(), ea.best_cost(), ea.best()).is_continue() {
            ea.step()?;
        }
        Ok(ea.best().indexes().map(|element| element as u32).collect())
    }
}
