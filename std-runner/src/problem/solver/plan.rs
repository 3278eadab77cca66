//! A solver's settings, checked against a problem and ready to run.

use permevo::crossover::NoCrossover;
use permevo::rand_core::SeedableRng;
use permevo_engine::{Crossing, Ga, Mutating, Setup};
use permevo_problems::UsualMutation;
use permevo_problems::setting::Setting;
use permevo_search::{Budget, Evolving, Executor, LocalMethod, LocalSearch};
use rand_pcg::Pcg64Mcg;

use super::exhaustive::Exhaustive;
use super::{Choice, Method, Solver};
use crate::problem::{Kind, Recombination, parse_mutation};
use crate::{Error, Problem};

/// What stands for an operator's name where it came with none.
const UNNAMED: &str = "the one given";

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{0} does not apply to this method; it goes with {methods}", methods = Setting::Method.to(.1))]
    Inapplicable(Setting, &'static str),
    #[error("{generations} does not apply to this method; it goes with {methods}; use {moves}", generations = Setting::Generations, methods = Setting::Method.to("tailored, evolve or ga"), moves = Setting::Budget)]
    NoGenerations,
}

pub(super) struct Plan<'a> {
    problem: &'a Problem,
    search: Search<'a>,
    mutation: Mutating<'a>,
    moves: Option<u64>,
    pub(super) method: Method,
    pub(super) words: String,
}

enum Search<'a> {
    Exhaustive,
    Tailored,
    /// The paper's EA, or else this GA.
    Evolve(Recombination<'a>, Option<Ga>),
    Anneal,
    Climb(LocalMethod<'static>),
    Minimize,
}

impl<'a> Plan<'a> {
    pub(super) fn new(solver: &Solver, problem: &'a Problem) -> Result<Self, Error> {
        let kind = &*problem.kind;
        let method = checked_method(solver)?;
        let (mutation_name, mutation) = chosen_mutation(solver, method, kind)?;

        let (search, words) = match method {
            Method::Tailored if kind.len() <= kind.most_to_enumerate() => {
                (Search::Exhaustive, "trying every order".into())
            }
            Method::Tailored => (
                Search::Tailored,
                kind.method(solver.effective_time_limit()).into(),
            ),
            Method::Evolve | Method::Ga => {
                permevo_engine::check_search_size(kind.len(), Setup::POPULATION)?;
                let (name, crossover) = chosen_crossover(solver, problem)?;
                let ga = (method == Method::Ga).then(Ga::default);
                let title = ga.map_or("adaptive EA", |_| "conventional GA");
                (
                    Search::Evolve(crossover, ga),
                    format!("{title} with {name} and {mutation_name}"),
                )
            }
            Method::Minimize => (
                Search::Minimize,
                "annealing with moves that adapt to the cost".into(),
            ),
            Method::Anneal => {
                mutation.check(kind.len())?;
                (
                    Search::Anneal,
                    format!("simulated annealing with {mutation_name}"),
                )
            }
            Method::Climb => (
                Search::Climb(LocalMethod::climb(&mutation, mutation_name)?),
                format!("hill climbing with {mutation_name}"),
            ),
        };
        Ok(Self {
            problem,
            search,
            mutation,
            moves: solver.moves,
            method,
            words,
        })
    }

    pub(super) fn run(&self, seed: u64, executor: &mut Executor<'_>) -> Result<(), Error> {
        let kind = &*self.problem.kind;
        let method = match &self.search {
            Search::Exhaustive => return executor.run(&mut Exhaustive(self.problem)),
            Search::Tailored => return kind.solve(executor, &mut Pcg64Mcg::seed_from_u64(seed)),
            Search::Evolve(crossover, ga) => return self.evolve(crossover, *ga, seed, executor),
            Search::Anneal => LocalMethod::anneal(&self.mutation),
            Search::Climb(method) => *method,
            Search::Minimize => LocalMethod::Minimize,
        };
        let budget = self.moves.map_or(Budget::Open, Budget::Moves);
        kind.search_locally(
            LocalSearch {
                method,
                budget,
                seed,
            },
            executor,
        )
    }

    fn evolve(
        &self,
        crossover: &Recombination<'_>,
        ga: Option<Ga>,
        seed: u64,
        executor: &mut Executor<'_>,
    ) -> Result<(), Error> {
        let len = executor.len();
        let crossover = crossover.build();
        let source = self.problem.kind.objective(executor.backend);
        let start = executor.start().map(<[u32]>::to_vec);
        let setup = Setup {
            seed,
            ga,
            backend: executor.backend,
            starts: start.as_slice(),
            ..Setup::new(
                len,
                &crossover,
                &self.mutation,
                source.start(len, Setup::POPULATION),
            )
        };
        let mut evolving = Evolving::start(setup, executor)?;
        executor.run(&mut evolving)
    }

    /// Whether it ranks orders by the user's own numbers, and not by their integer costs.
    pub(super) fn tries_every_order(&self) -> bool {
        matches!(self.search, Search::Exhaustive)
    }
}

/// The mutation, and what to call it.
fn chosen_mutation<'s>(
    solver: &'s Solver,
    method: Method,
    kind: &dyn Kind,
) -> Result<(&'s str, Mutating<'static>), Error> {
    Ok(match &solver.mutation {
        Some(Choice::Named(name)) => (name, Mutating::BuiltIn(parse_mutation(name)?)),
        Some(Choice::Typed(mutation)) => (UNNAMED, mutation.clone()),
        None => {
            let usual = if matches!(method, Method::Evolve | Method::Ga) {
                UsualMutation::Swap
            } else {
                kind.usual_mutation()
            };
            let (name, mutation) = usual.named();
            (name, Mutating::BuiltIn(mutation))
        }
    })
}

/// The crossover, and what to call it.
fn chosen_crossover<'s, 'a>(
    solver: &'s Solver,
    problem: &'a Problem,
) -> Result<(&'s str, Recombination<'a>), Error> {
    Ok(match &solver.crossover {
        Some(Choice::Named(name)) => (name, Recombination::parse(name, Some(problem))?),
        Some(Choice::Typed(crossover)) => (UNNAMED, Recombination::ready(crossover.clone())),
        None => (
            "none",
            Recombination::ready(Crossing::BuiltIn(NoCrossover.into())),
        ),
    })
}

/// The method, if every setting applies to it.
fn checked_method(solver: &Solver) -> Result<Method, Error> {
    let has_operator = solver.crossover.is_some() || solver.mutation.is_some();
    let method = solver.method.unwrap_or(if has_operator {
        Method::Evolve
    } else {
        Method::Tailored
    });
    let is_local = matches!(method, Method::Anneal | Method::Climb | Method::Minimize);
    let refuse = |setting, methods| Err(Error::usage(Fault::Inapplicable(setting, methods)));
    match solver {
        Solver { moves: Some(_), .. } if !is_local => {
            refuse(Setting::Budget, "anneal, climb or minimize")
        }
        Solver {
            generations: Some(_),
            ..
        } if is_local => Err(Error::usage(Fault::NoGenerations)),
        Solver {
            crossover: Some(_), ..
        } if !matches!(method, Method::Evolve | Method::Ga) => {
            refuse(Setting::Crossover, "evolve or ga")
        }
        Solver {
            mutation: Some(_), ..
        } if matches!(method, Method::Tailored | Method::Minimize) => {
            refuse(Setting::Mutation, "evolve, ga, anneal or climb")
        }
        _ => Ok(method),
    }
}
