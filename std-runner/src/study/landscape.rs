//! The costs that one run searches.

use std::sync::{Mutex, OnceLock, PoisonError};

use permevo::ScratchView;
use permevo::internal::shuffle;
use permevo_engine::{Crossing, Mutating, ObjectiveSource, Setup};
use permevo_search::{Executor, Haystack, LocalSearch};
use rand_pcg::Pcg64Mcg;

use super::own::OwnCost;
use crate::problem::Names;
use crate::{Backend, DistanceMeasure, Error, Problem};

pub(super) fn random_order(len: usize, rng: &mut Pcg64Mcg) -> Vec<u32> {
    let mut order: Vec<_> = (0..len as u32).collect();
    shuffle(&mut order, rng);
    order
}

/// What all the runs on a landscape share.
pub(super) enum Source<'a> {
    Haystack(DistanceMeasure),
    Problem(&'a Problem, Box<dyn ObjectiveSource + 'a>),
    Own(&'a OwnCost),
}

impl<'a> Source<'a> {
    pub(super) fn of_problem(problem: &'a Problem, backend: Backend) -> Self {
        Self::Problem(problem, problem.kind.objective(backend))
    }

    /// Only a Haystack asks for a `target`.
    pub(super) fn landscape(
        &self,
        target: impl FnOnce() -> Vec<u32>,
    ) -> Result<Landscape<'_>, Error> {
        match self {
            &Self::Haystack(measure) => Landscape::haystack(measure, target()),
            Self::Problem(problem, source) => Ok(Landscape::Problem(problem, &**source)),
            Self::Own(cost) => Ok(Landscape::Own(cost)),
        }
    }
}

pub(super) enum Landscape<'a> {
    Haystack {
        haystack: Haystack,
        divisor: f64,
        /// A local search wants a cost that it can share.
        scratch: Mutex<Vec<u32>>,
    },
    Problem(&'a Problem, &'a dyn ObjectiveSource),
    Own(&'a OwnCost),
}

impl<'a> Landscape<'a> {
    fn haystack(measure: DistanceMeasure, target: Vec<u32>) -> Result<Self, Error> {
        Ok(Self::Haystack {
            divisor: measure.divisor(target.len())?,
            scratch: Mutex::new(vec![0; ScratchView::<u32>::required(target.len())]),
            haystack: Haystack::new(measure, target),
        })
    }

    /// Lets a Haystack rename its elements. After that it serves only the engine.
    pub(super) fn for_operators(self, crossover: &Crossing<'_>, mutation: &Mutating<'_>) -> Self {
        match self {
            Self::Haystack {
                haystack,
                divisor,
                scratch,
            } => {
                let haystack = haystack.for_operators(crossover, mutation);
                Self::Haystack {
                    haystack,
                    divisor,
                    scratch,
                }
            }
            other => other,
        }
    }

    /// The engine's run, with the seed still to be set.
    pub(super) fn setup<'s>(
        &'s self,
        length: usize,
        room: usize,
        (crossover, mutation): (&'s Crossing<'s>, &'s Mutating<'s>),
        backend: Backend,
    ) -> Setup<'s> {
        let objective = match self {
            Self::Haystack { haystack, .. } => return haystack.setup(crossover, mutation, backend),
            Self::Problem(_, source) => source.start(length, room),
            Self::Own(cost) => cost.source.start(length, room),
        };
        Setup {
            backend,
            ..Setup::new(length, crossover, mutation, objective)
        }
    }

    /// The whole number that searches minimise.
    fn whole_cost(&self, order: &[u32]) -> Result<i64, Error> {
        match self {
            Self::Haystack {
                haystack, scratch, ..
            } => haystack.distance(
                order,
                &mut scratch.lock().unwrap_or_else(PoisonError::into_inner),
            ),
            Self::Problem(problem, _) => Ok(problem.kind.integer_cost(order)),
            Self::Own(cost) => (cost.rank)(order),
        }
    }

    /// The cost in the user's units, of an order whose whole number is known.
    pub(super) fn in_units(&self, whole: i64, order: &[u32]) -> f64 {
        match self {
            Self::Haystack { divisor, .. } => whole as f64 / divisor,
            Self::Problem(problem, _) => problem.kind.cost(order).to_f64(),
            Self::Own(cost) => (cost.value)(whole),
        }
    }

    /// The cost in the user's units.
    pub(super) fn cost(&self, order: &[u32]) -> Result<f64, Error> {
        match self {
            Self::Problem(problem, _) => Ok(problem.kind.cost(order).to_f64()),
            _ => Ok(self.in_units(self.whole_cost(order)?, order)),
        }
    }

    pub(super) fn search_locally(
        &self,
        search: LocalSearch<'_>,
        executor: &mut Executor<'_>,
    ) -> Result<(), Error> {
        if let Self::Problem(problem, _) = self {
            return problem.kind.search_locally(search, executor);
        }
        let failure = OnceLock::new();
        // The core's errors have no room for a user's own.
        let cost = |order: &[u32]| {
            self.whole_cost(order).map_err(|error| {
                failure.get_or_init(|| error);
                permevo::Error::Invalid("the cost failed")
            })
        };
        let outcome = search.run_whole(&cost, executor.len(), executor);
        failure.into_inner().map_or(outcome, Err)
    }

    /// An order as `best.csv` has it.
    pub(super) fn spell(&self, mut order: Vec<u32>) -> String {
        let names = match self {
            Self::Haystack { haystack, .. } => {
                haystack.restore_names(&mut order);
                &Names::FROM_0
            }
            Self::Problem(Problem { kind, names, .. }, _) => {
                kind.tidy(&mut order);
                if names.are_words() {
                    names
                } else {
                    &Names::FROM_1
                }
            }
            Self::Own(_) => &Names::FROM_0,
        };
        let words: Vec<_> = order.iter().map(|&item| names.get(item as usize)).collect();
        words.join(" ")
    }
}
