//! Solves a problem, by the method and within the limits that the user chose.

mod exhaustive;
mod plan;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::crossover::Crossover;
use permevo::mutation::Mutation;
use permevo::{Element, PermutationView};
use permevo_engine::error::catching;
use permevo_engine::{Crossing, Mutating, Setup};
use permevo_problems::Precision;
use permevo_search::{Executor, Judgement, Limits, Stop};
use plan::Plan;

use super::Provenance;
use crate::{Backend, Error, Problem, Solution, SolutionCost};

const COARSE: &str = "the values differ so much in size that the search saw the small ones rounded";
const USUAL_TIME_LIMIT: Duration = Duration::from_secs(10);

/// Finds a very good solution, with the method that suits the problem.
///
/// It runs on the current `rayon` pool. With [`generations`](Self::generations) and no time limit,
/// one seed gives one result, on any number of threads.
///
/// ```
/// # #[cfg(feature = "formats")] {
/// use permevo_runner::{Problem, Solver};
///
/// let problem = Problem::parse("square", b"name,x,y\na,0,0\nc,1,1\nb,0,1\nd,1,0\n")?;
/// let best = Solver::new().solve(&problem)?.cost();
/// assert_eq!(best.to_f64(), 4.0);
/// assert!(best < problem.evaluate(&permevo::Permutation::<4>::identity())?.cost());
/// # }
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solver {
    time_limit: Option<Duration>,
    generations: Option<u64>,
    target: Option<f64>,
    seed: Option<u64>,
    method: Option<Method>,
    crossover: Option<Choice<Crossing<'static>>>,
    mutation: Option<Choice<Mutating<'static>>>,
    moves: Option<u64>,
    backend: Backend,
    start: Option<Start>,
}

#[derive(Clone, Debug)]
enum Start {
    Order(Vec<u32>),
    Solution(Solution),
}

/// How a [`Solver`] searches: `--method`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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
    /// The search for any cost, which knows nothing of the problem
    Minimize,
    /// A conventional GA: tournaments of two, one elite, and rates of 0.9 for crossover and 0.2 for mutation
    Ga,
}

/// An operator, by name or by value.
#[derive(Clone, Debug)]
enum Choice<O> {
    Named(String),
    Typed(O),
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

    /// Starts from this order, and never returns a worse one: `--from`.
    ///
    /// ```
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let problem = Problem::from_fn("ring", 40, |from, to| (from * to % 17) as f64)?;
    /// let first = Solver::new().generations(1).solve(&problem)?;
    /// let second = Solver::new().generations(1).seed(2).starting_from(first.order()).solve(&problem)?;
    /// assert!(second.cost() <= first.cost());
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    #[must_use]
    pub fn starting_from<E: Element>(self, order: &PermutationView<E>) -> Self {
        Self {
            start: Some(Start::Order(
                order.indexes().map(|item| item as u32).collect(),
            )),
            ..self
        }
    }

    /// As [`starting_from`](Self::starting_from), but a plan for several machines keeps each job's machine too.
    #[must_use]
    pub fn starting_from_solution(self, solution: &Solution) -> Self {
        Self {
            start: Some(Start::Solution(solution.clone())),
            ..self
        }
    }

    /// Sets the back end, which changes only the speed.
    #[must_use]
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Runs the paper's adaptive EA with these operators instead, such as `eax` and `reversal`.
    #[must_use]
    pub fn operators(self, crossover: &str, mutation: &str) -> Self {
        self.named_operators(Some(crossover), Some(mutation))
    }

    #[doc(hidden)]
    #[must_use]
    pub fn named_operators(self, crossover: Option<&str>, mutation: Option<&str>) -> Self {
        Self {
            crossover: crossover.map(|name| Choice::Named(name.to_lowercase())),
            mutation: mutation.map(|name| Choice::Named(name.to_lowercase())),
            ..self
        }
    }

    /// Gives the paper's adaptive EA one of the paper's crossovers.
    ///
    /// ```
    /// use permevo::{crossover::Eer, mutation::Reversal};
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let problem = Problem::from_fn("shelf", 12, |from, to| from.abs_diff(to) as f64)?;
    /// let solver = Solver::new().crossover(Eer).mutation(Reversal).generations(100);
    /// assert_eq!(solver.solve(&problem)?.cost().to_f64(), 22.0);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    #[must_use]
    pub fn crossover(self, crossover: impl Into<AnyCrossover>) -> Self {
        Self {
            crossover: Some(Choice::Typed(Crossing::BuiltIn(crossover.into()))),
            ..self
        }
    }

    /// Gives the EA, annealing or climbing one of the paper's mutations.
    #[must_use]
    pub fn mutation(self, mutation: impl Into<AnyMutation>) -> Self {
        Self {
            mutation: Some(Choice::Typed(Mutating::BuiltIn(mutation.into()))),
            ..self
        }
    }

    /// Gives the EA any crossover, such as your own. `E` must hold the problem's length.
    #[must_use]
    pub fn own_crossover<E: Element>(
        self,
        crossover: impl Crossover<E> + Send + Sync + 'static,
    ) -> Self {
        Self {
            crossover: Some(Choice::Typed(Crossing::own(crossover))),
            ..self
        }
    }

    /// Gives the EA any mutation. `E` must hold the problem's length.
    #[must_use]
    pub fn own_mutation<E: Element>(
        self,
        mutation: impl Mutation<E> + Send + Sync + 'static,
    ) -> Self {
        Self {
            mutation: Some(Choice::Typed(Mutating::own(mutation))),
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

    /// Gives annealing, climbing or [`Method::Minimize`] this budget, and lifts the default time limit.
    #[must_use]
    pub fn evaluations(self, evaluations: u64) -> Self {
        Self {
            moves: Some(evaluations),
            ..self
        }
    }

    /// Another name for [`evaluations`](Self::evaluations).
    #[must_use]
    pub fn moves(self, moves: u64) -> Self {
        self.evaluations(moves)
    }

    /// The best solution found.
    ///
    /// # Errors
    /// If an operator is unknown or does not apply, the problem is too large for the adaptive
    /// EA, or the order to start from is no solution of it.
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
    ) -> Result<(Solution, Stop), Error> {
        let Problem { kind, names, .. } = problem;
        let plan = Plan::new(self, problem)?;
        kind.check_solvable(names)?;
        let start = self.start.as_ref().map(|start| match start {
            Start::Order(order) => problem.evaluate(PermutationView::new(order)?),
            Start::Solution(solution) => problem.own_solution(solution),
        });
        let start = start.transpose()?;

        // Integer costs are rounded, so the order with the least may yet cost a trifle more than an
        // earlier one, or be a trifle late.
        let mut best_cost = None;
        let mut best = Vec::with_capacity(kind.len());
        let mut judge = |integer_cost, order: &[u32], _| {
            debug_assert_eq!(integer_cost, kind.integer_cost(order));
            if !kind.is_allowed(order, names) {
                return Judgement::Unacceptable;
            }
            let cost = kind.cost(order);
            if best_cost.is_none_or(|best| cost <= best) {
                best_cost = Some(cost);
                order.clone_into(&mut best);
                improved(cost);
            }
            match self.target {
                Some(target) if cost.to_f64() <= target => Judgement::Final(Stop::Target),
                _ if kind.is_least(cost) => Judgement::Final(Stop::Optimal),
                Some(_) => Judgement::Unacceptable,
                None => Judgement::Acceptable,
            }
        };
        let limits = Limits {
            time: self.effective_time_limit(),
            generations: self.generations,
            evaluations: None,
        };
        let mut executor = Executor::judged(kind.len(), limits, stop, &mut judge);
        executor.backend = self.backend;
        if let Some(start) = &start {
            executor.start_from(kind.integer_cost(start.entries()), start.entries());
            // The general methods know only permutations.
            if plan.method != Method::Tailored {
                executor.start_from(kind.integer_cost(start.order()), start.order());
            }
        }
        catching(|| plan.run(self.seed.unwrap_or(Setup::SEED), &mut executor))?;

        let least_broken = executor.best().to_vec();
        let mut stop = executor.outcome();
        let is_exact = || kind.precision() == Precision::Exact;
        // No permutation need stand for the best plan on several machines.
        let has_only_orders = kind.job_sheet().is_none_or(|it| it.machines == 1);
        let is_proof = || match best_cost {
            Some(cost) => {
                plan.tries_every_order() || kind.is_least(cost) || (is_exact() && has_only_orders)
            }
            None => plan.method == Method::Tailored || is_exact(),
        };
        if stop == Stop::Optimal && !is_proof() {
            stop = Stop::Converged;
        }
        let provenance = if stop == Stop::Optimal {
            Provenance::Proved
        } else {
            Provenance::Found
        };
        let mut order = if best_cost.is_some() {
            best
        } else {
            least_broken
        };
        kind.tidy(&mut order);
        kind.check_order(&order, names, provenance)?;
        let mut found = problem.solution(order)?;
        if stop != Stop::Optimal && kind.trip().is_none() && kind.precision() == Precision::Coarse {
            found.notes.push(COARSE.into());
        }
        found.search = Some((plan.method, stop));
        Ok((found, stop))
    }

    pub(crate) fn effective_time_limit(&self) -> Option<Duration> {
        let has_budget = self.generations.is_some() || self.moves.is_some();
        self.time_limit
            .or((!has_budget).then_some(USUAL_TIME_LIMIT))
    }

    /// The method, in words.
    pub(crate) fn describe(&self, problem: &Problem) -> Result<String, Error> {
        Ok(Plan::new(self, problem)?.words)
    }
}
