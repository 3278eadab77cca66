//! Solvers for real problems, built from the core's operators.

mod adaptive;
mod assignment;
mod control;
mod local;
mod memetic;
mod schedule;
mod tour;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use permevo::PermutationView;
use permevo::catalog::AnyMutation;
use permevo::cost::{Assignment, Route};
use rand_pcg::{Pcg64Mcg, rand_core::SeedableRng};

pub(crate) use adaptive::{Prepared, Recombination, parse_mutation};

use crate::engine::{CoreRun, check_size};
use crate::problem::Kind;
use crate::{Error, Problem, Solution, SolutionCost};
use control::Control;
use local::{Local, LocalMethod};

/// Problems up to this size are solved by trying every order.
const EXHAUSTIVE: usize = 7;

/// Finds a very good solution, with the method that suits the problem.
///
/// It runs on the current `rayon` pool. With [`generations`](Self::generations) and no time limit,
/// one seed gives one result, on any number of threads.
///
/// ```
/// use permevo_runner::{Problem, Solver};
///
/// let problem = Problem::parse("square", b"name,x,y\na,0,0\nc,1,1\nb,0,1\nd,1,0\n")?;
/// let best = Solver::new().solve(&problem)?.cost();
/// assert_eq!(best.to_f64(), 4.0);
/// assert!(best < problem.evaluate(&permevo::Permutation::<4>::identity())?.cost());
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solver {
    time_limit: Option<Duration>,
    generations: Option<u64>,
    target: Option<f64>,
    seed: Option<u64>,
    method: Option<Method>,
    crossover: Option<String>,
    mutation: Option<String>,
    moves: Option<u64>,
}

/// How a [`Solver`] searches: `--method`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// The best that there is for the kind of problem
    Tailored,
    /// The paper's adaptive EA
    Evolve,
    /// The core's simulated annealing
    Anneal,
    /// The core's hill climbing, with restarts
    Climb,
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("--{flag} does not apply to this method; it goes with --method {methods}")]
    Inapplicable {
        flag: &'static str,
        methods: &'static str,
    },
    #[error(
        "climbing cannot list the moves of `{0}`; use swap, adjacent-swap, insertion, reversal, two-change, block-move, block-swap or rotation, or anneal"
    )]
    NoNeighbourhood(String),
}

#[derive(Clone, Copy)]
enum Plan {
    Exhaustive,
    Adaptive(Recombination, AnyMutation),
    Local(LocalMethod),
    Tailored,
}

impl Solver {
    /// A solver with ten seconds, and seed 1.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this long.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self {
            time_limit: Some(limit),
            ..self
        }
    }

    /// Stops after this many generations, and lifts the default time limit.
    #[must_use]
    pub fn generations(self, generations: u64) -> Self {
        Self {
            generations: Some(generations),
            ..self
        }
    }

    /// Stops at this cost or better, and never because the search seems to have converged.
    #[must_use]
    pub fn target(self, cost: f64) -> Self {
        Self {
            target: Some(cost),
            ..self
        }
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self {
            seed: Some(seed),
            ..self
        }
    }

    /// Runs the paper's adaptive EA with these operators instead, such as `eax` and `reversal`.
    #[must_use]
    pub fn operators(self, crossover: &str, mutation: &str) -> Self {
        self.named_operators(Some(crossover), Some(mutation))
    }

    pub(crate) fn named_operators(self, crossover: Option<&str>, mutation: Option<&str>) -> Self {
        Self {
            crossover: crossover.map(str::to_lowercase),
            mutation: mutation.map(str::to_lowercase),
            ..self
        }
    }

    /// Sets the method. Without it, giving an operator chooses [`Method::Evolve`].
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self {
            method: Some(method),
            ..self
        }
    }

    /// Gives annealing or climbing this budget, and lifts the default time limit.
    #[must_use]
    pub fn moves(self, moves: u64) -> Self {
        Self {
            moves: Some(moves),
            ..self
        }
    }

    /// The best solution found.
    ///
    /// # Errors
    /// If an operator is unknown or does not apply, or the problem is too large for the adaptive EA.
    pub fn solve(&self, problem: &Problem) -> Result<Solution, Error> {
        self.solve_watched(problem, &AtomicBool::new(false), |_| ())
    }

    /// As [`solve`](Self::solve), calling `improved` with each new best cost, and ending early once
    /// `stop` is set.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn solve_watched(
        &self,
        problem: &Problem,
        stop: &AtomicBool,
        mut improved: impl FnMut(SolutionCost),
    ) -> Result<Solution, Error> {
        Ok(self.run(problem, stop, &mut improved)?.0)
    }

    /// The solution, and why the search ended.
    pub(crate) fn run(
        &self,
        problem: &Problem,
        stop: &AtomicBool,
        improved: &mut dyn FnMut(SolutionCost),
    ) -> Result<(Solution, &'static str), Error> {
        let (method, seed) = (self.plan(problem)?, self.seed.unwrap_or(1));
        if let Kind::Tour(tour) = &problem.kind {
            tour.check_roads(&problem.names).map_err(Error::failure)?;
        }
        let (mut control, rng) = (
            Control::new(self, problem, stop, improved),
            &mut Pcg64Mcg::seed_from_u64(seed),
        );
        match (method, &problem.kind) {
            (Plan::Exhaustive, _) => try_all(
                &mut (0..problem.length() as u32).collect::<Vec<_>>(),
                0,
                problem,
                &mut control,
            ),
            (Plan::Adaptive(crossover, mutation), _) => {
                let run = CoreRun {
                    length: problem.length(),
                    population: adaptive::POPULATION,
                    mutation,
                    seed,
                };
                adaptive::solve(problem, crossover, &run, &mut control)?;
            }
            (Plan::Local(method), _) => self.search_locally(method, problem, &mut control, rng)?,
            (Plan::Tailored, Kind::Tour(tour)) => tour::solve(tour, &mut control, rng)?,
            (Plan::Tailored, Kind::Assignment(it)) => {
                memetic::solve(&assignment::Breeder::new(it), &mut control, rng)?
            }
            (Plan::Tailored, Kind::Schedule(it)) => {
                memetic::solve(&schedule::Breeder::new(it), &mut control, rng)?
            }
        }
        let reason = if matches!(method, Plan::Exhaustive) {
            "optimal"
        } else {
            control.reason()
        };
        Ok((control.into_solution()?, reason))
    }

    pub(crate) fn effective_time_limit(&self) -> Option<Duration> {
        self.time_limit.or(self
            .generations
            .or(self.moves)
            .is_none()
            .then_some(Duration::from_secs(10)))
    }

    fn plan(&self, problem: &Problem) -> Result<Plan, Error> {
        let has_operator = self.crossover.is_some() || self.mutation.is_some();
        let method = self.method.unwrap_or(if has_operator {
            Method::Evolve
        } else {
            Method::Tailored
        });
        let is_local = matches!(method, Method::Anneal | Method::Climb);
        for (is_misplaced, flag, methods) in [
            (
                self.moves.is_some() && !is_local,
                "moves",
                "anneal or climb",
            ),
            (
                self.generations.is_some() && is_local,
                "generations",
                "tailored or evolve; use --moves",
            ),
            (
                self.crossover.is_some() && method != Method::Evolve,
                "crossover",
                "evolve",
            ),
            (
                self.mutation.is_some() && method == Method::Tailored,
                "mutation",
                "evolve, anneal or climb",
            ),
        ] {
            if is_misplaced {
                return Err(Error::usage(Fault::Inapplicable { flag, methods }));
            }
        }
        let mutation = self.mutation_name(problem);
        Ok(match method {
            Method::Tailored if problem.length() <= EXHAUSTIVE => Plan::Exhaustive,
            Method::Tailored => Plan::Tailored,
            Method::Evolve => {
                check_size(problem.length(), adaptive::POPULATION, [1, 2])?;
                let crossover = Recombination::parse(
                    self.crossover.as_deref().unwrap_or("none"),
                    Some(problem),
                )?;
                Plan::Adaptive(crossover, parse_mutation(mutation)?)
            }
            Method::Anneal => Plan::Local(LocalMethod::Anneal(parse_mutation(mutation)?)),
            Method::Climb => {
                let moves = parse_mutation(mutation)?.neighbourhood();
                Plan::Local(LocalMethod::Climb(moves.ok_or_else(|| {
                    Error::usage(Fault::NoNeighbourhood(mutation.into()))
                })?))
            }
        })
    }

    fn mutation_name(&self, problem: &Problem) -> &str {
        let usual = match &problem.kind {
            _ if !matches!(self.method, Some(Method::Anneal | Method::Climb)) => "swap",
            Kind::Tour(tour) if tour.is_symmetric() => "two-change",
            Kind::Tour(_) => "insertion",
            Kind::Assignment(_) => "swap",
            Kind::Schedule(_) => "insertion",
        };
        self.mutation.as_deref().unwrap_or(usual)
    }

    fn search_locally(
        &self,
        method: LocalMethod,
        problem: &Problem,
        control: &mut Control<'_>,
        rng: &mut Pcg64Mcg,
    ) -> Result<(), permevo::Error> {
        let (len, moves) = (problem.length(), self.moves);
        match &problem.kind {
            Kind::Tour(tour) => {
                let table = tour.tabulated();
                let tour = table.as_ref().unwrap_or(tour);
                let trip = Route::round_trip(|from, to| tour.cost(from, to));
                match tour.is_symmetric() {
                    true => Local {
                        method,
                        cost: trip.symmetric(),
                        len,
                        work: len,
                        moves,
                    }
                    .run(control, rng),
                    false => Local {
                        method,
                        cost: trip,
                        len,
                        work: len,
                        moves,
                    }
                    .run(control, rng),
                }
            }
            Kind::Assignment(it) => {
                let cost = Assignment::new(
                    |row: usize, column: usize| it.first[row * len + column],
                    |row: usize, column: usize| it.second[row * len + column],
                );
                Local {
                    method,
                    cost,
                    len,
                    work: len * len,
                    moves,
                }
                .run(control, rng)
            }
            Kind::Schedule(it) => {
                let cost = |order: &PermutationView<u32>| it.cost(order);
                Local {
                    method,
                    cost,
                    len,
                    work: len,
                    moves,
                }
                .run(control, rng)
            }
        }
    }

    /// The method, in words.
    pub(crate) fn describe(&self, problem: &Problem) -> Result<String, Error> {
        Ok(match (self.plan(problem)?, &problem.kind) {
            (Plan::Exhaustive, _) => "trying every order".into(),
            (Plan::Adaptive(..), _) => format!(
                "adaptive EA with {} and {}",
                self.crossover.as_deref().unwrap_or("none"),
                self.mutation_name(problem)
            ),
            (Plan::Local(LocalMethod::Anneal(_)), _) => {
                format!("simulated annealing with {}", self.mutation_name(problem))
            }
            (Plan::Local(LocalMethod::Climb(_)), _) => {
                format!("hill climbing with {}", self.mutation_name(problem))
            }
            (_, Kind::Tour(tour)) => tour::describe(tour, self.effective_time_limit()).into(),
            (_, Kind::Assignment(_)) => "position crossovers with a tabu search over swaps".into(),
            (_, Kind::Schedule(_)) => {
                "HeurX with ATCS and precedence crossovers, with insertion local search".into()
            }
        })
    }
}

fn try_all(order: &mut [u32], fixed: usize, problem: &Problem, control: &mut Control<'_>) {
    if fixed == order.len() {
        control.offer(problem.search_cost(order), order);
    }
    for next in fixed..order.len() {
        order.swap(fixed, next);
        try_all(order, fixed + 1, problem, control);
        order.swap(fixed, next);
    }
}
