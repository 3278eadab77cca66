//! Solvers for real problems, built from the core's operators.

mod adaptive;
mod assignment;
mod control;
mod memetic;
mod schedule;
mod tour;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use permevo::catalog::AnyMutation;
use rand_pcg::{Pcg64Mcg, rand_core::SeedableRng};

pub(crate) use adaptive::{Prepared, Recombination, parse_mutation};

use crate::engine::{CoreRun, check_size};
use crate::problem::Kind;
use crate::{Error, Problem, Solution, SolutionCost};
use control::Control;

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
    operators: Option<[String; 2]>,
}

#[derive(Clone, Copy)]
enum Method {
    Exhaustive,
    Adaptive(Recombination, AnyMutation),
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
        Self {
            operators: Some([crossover, mutation].map(str::to_lowercase)),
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
        let (method, seed) = (self.method(problem)?, self.seed.unwrap_or(1));
        if let Kind::Tour(tour) = &problem.kind {
            tour.check_roads(&problem.names).map_err(Error::failure)?;
        }
        let (mut control, rng) = (
            Control::new(self, problem, stop, improved),
            &mut Pcg64Mcg::seed_from_u64(seed),
        );
        match (method, &problem.kind) {
            (Method::Exhaustive, _) => try_all(
                &mut (0..problem.length() as u32).collect::<Vec<_>>(),
                0,
                problem,
                &mut control,
            ),
            (Method::Adaptive(crossover, mutation), _) => {
                let run = CoreRun {
                    length: problem.length(),
                    population: adaptive::POPULATION,
                    mutation,
                    seed,
                };
                adaptive::solve(problem, crossover, &run, &mut control)?;
            }
            (Method::Tailored, Kind::Tour(tour)) => tour::solve(tour, &mut control, rng)?,
            (Method::Tailored, Kind::Assignment(it)) => {
                memetic::solve(&assignment::Breeder::new(it), &mut control, rng)?
            }
            (Method::Tailored, Kind::Schedule(it)) => {
                memetic::solve(&schedule::Breeder::new(it), &mut control, rng)?
            }
        }
        let reason = if matches!(method, Method::Exhaustive) {
            "optimal"
        } else {
            control.reason()
        };
        Ok((control.into_solution()?, reason))
    }

    pub(crate) fn effective_time_limit(&self) -> Option<Duration> {
        self.time_limit.or(self
            .generations
            .is_none()
            .then_some(Duration::from_secs(10)))
    }

    fn method(&self, problem: &Problem) -> Result<Method, Error> {
        let Some([crossover, mutation]) = &self.operators else {
            return Ok(if problem.length() <= EXHAUSTIVE {
                Method::Exhaustive
            } else {
                Method::Tailored
            });
        };
        check_size(problem.length(), adaptive::POPULATION, [1, 2])?;
        Ok(Method::Adaptive(
            Recombination::parse(crossover, Some(problem))?,
            parse_mutation(mutation)?,
        ))
    }

    /// The method, in words.
    pub(crate) fn describe(&self, problem: &Problem) -> Result<String, Error> {
        Ok(match (self.method(problem)?, &problem.kind) {
            (Method::Exhaustive, _) => "trying every order".into(),
            (Method::Adaptive(..), _) => {
                format!(
                    "adaptive EA with {}",
                    self.operators.clone().unwrap_or_default().join(" and ")
                )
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
