//! The search for a user's own cost, which needs no tuning. `docs/minimize.md` describes its method.

mod cooling;
pub mod cost;
mod elite;
mod enumeration;
mod minimum;
mod move_statistics;
mod oracle;
mod pace;
mod pairs;
mod penalty;
mod position;
mod proposal;
mod records;
mod rules;
mod run;
mod score;
mod strategy;
mod surrogate;
mod walk;

use std::fmt;
use std::ops::ControlFlow;
use std::time::Duration;

use cost::sealed::Evaluator;
pub use cost::{Batch, CostFunction, Parallel, batch, parallel};
pub use minimum::{BestSoFar, Failure, Minimum};
use permevo::{Element, PermutationView};
use permevo_engine::Setup;
use rules::Rules;
pub use run::MAX_LENGTH;
use score::Goal;
pub use score::Score;

use super::Limits;

/// With no limit, a search takes at most this long.
pub const USUAL_TIME_LIMIT: Duration = Duration::from_secs(10);
/// Budgets up to this are taken to be for a slow cost, which must not be asked anything twice.
const USUAL_MEMORY: u64 = 20_000;

/// A search for the order of `length` items, counted from 0, whose `cost` is least.
///
/// It learns while it runs which moves suit the cost, so there is nothing to tune. See
/// [`CostFunction`] for the forms that a cost may take, and [`Minimize`] for limits and rules.
///
/// ```
/// use permevo::PermutationView;
///
/// let minutes = [7.5, 2.0, 9.0, 4.0, 1.0, 5.0];
/// let waiting = |order: &PermutationView| -> f64 {
///     order.indexes().zip((1..=6).rev()).map(|(job, waits)| minutes[job] * f64::from(waits)).sum()
/// };
/// let found = permevo_runner::minimize(6, waiting).run()?;
/// assert_eq!((found.order().as_slice(), found.cost()), (&[4, 1, 3, 5, 0, 2][..], 71.0));
/// # Ok::<(), permevo_runner::Error>(())
/// ```
pub fn minimize<'a, E: Element, Form, C: CostFunction<E, Form> + 'a>(
    length: usize,
    cost: C,
) -> Minimize<'a, C::Value, E> {
    Minimize {
        evaluator: cost.evaluator(),
        settings: Settings {
            len: length,
            goal: Goal::Least,
            limits: Limits::default(),
            seed: Setup::SEED,
            target: None,
            start: None,
            rules: Rules::default(),
            memory: USUAL_MEMORY,
            keep: 1,
        },
    }
}

/// As [`minimize`], for the greatest value. In a pair, fewer violations are still better, and an
/// order that is not allowed has minus infinity.
///
/// ```
/// use permevo::PermutationView;
///
/// let found = permevo_runner::maximize(30, |order: &PermutationView| order[0]).run()?;
/// assert_eq!(found.cost(), 29);
/// # Ok::<(), permevo_runner::Error>(())
/// ```
pub fn maximize<'a, E: Element, Form, C: CostFunction<E, Form> + 'a>(
    length: usize,
    value: C,
) -> Minimize<'a, C::Value, E> {
    let mut search = minimize(length, value);
    search.settings.goal = Goal::Greatest;
    search
}

/// Minimizes a cost that keeps its own records, until that gives none.
#[doc(hidden)]
pub fn while_answered(
    length: usize,
    seed: u64,
    evaluations: u64,
    cost: &mut dyn FnMut(&PermutationView<u32>) -> Option<f64>,
) {
    let cost = |order: &PermutationView<u32>| cost(order).ok_or("the run is over");
    let _ = minimize(length, cost)
        .seed(seed)
        .evaluations(evaluations)
        .run();
}

/// A search that [`minimize`] or [`maximize`] has set up, for costs `V` and elements `E`.
///
/// It stops at the first of its limits. With none on evaluations or time, it makes 1,000 n²
/// evaluations (at least 50,000) or runs for ten seconds, whichever is less. One seed gives one
/// result, unless the search stops with [`Stop::Time`](crate::Stop::Time).
#[must_use]
pub struct Minimize<'a, V, E = u8> {
    evaluator: Box<dyn Evaluator<V, E> + 'a>,
    settings: Settings<V, E>,
}

#[derive(Debug)]
struct Settings<V, E> {
    len: usize,
    goal: Goal,
    limits: Limits,
    seed: u64,
    target: Option<V>,
    start: Option<Vec<E>>,
    rules: Rules,
    memory: u64,
    keep: usize,
}

impl<V: Score, E: Element> Minimize<'_, V, E> {
    /// Asks for at most this many costs, and plans the search to use them well.
    pub fn evaluations(mut self, evaluations: u64) -> Self {
        self.settings.limits.evaluations = Some(evaluations);
        self
    }

    /// Starts no call of the cost after this long, except the very first, and plans the search to fit.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.settings.limits.time = Some(limit);
        self
    }

    /// Stops at this cost or better.
    pub fn target(mut self, cost: V) -> Self {
        self.settings.target = Some(cost);
        self
    }

    /// Sets the seed, which is otherwise 1.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Starts from a good order, gently enough to keep its outline, and never returns a worse one.
    pub fn starting_from(mut self, order: &PermutationView<E>) -> Self {
        self.settings.start = Some(order.to_vec());
        self
    }

    /// Keeps item `first` somewhere before item `second`, in every order that the cost is shown.
    pub fn before(mut self, first: usize, second: usize) -> Self {
        self.settings.rules.precedences.push((first, second));
        self
    }

    /// Keeps `item` at `place`, in every order that the cost is shown. A [`permevo::Cost`] is then
    /// asked only for whole costs.
    pub fn pin(mut self, item: usize, place: usize) -> Self {
        self.settings.rules.pins.push((item, place));
        self
    }

    /// Asks about no order twice in this many first evaluations, which is otherwise 20,000. Each
    /// takes about 50 bytes. Costs that are given by delta evaluation are not remembered.
    pub fn remember(mut self, evaluations: u64) -> Self {
        self.settings.memory = evaluations;
        self
    }

    /// Keeps this many of the best distinct orders, for [`Minimum::best_orders`].
    pub fn keep(mut self, count: usize) -> Self {
        self.settings.keep = count;
        self
    }

    /// Searches until a limit is reached.
    ///
    /// # Errors
    /// If the cost gives an error or a NaN, or panics; the failure then holds the best so far. If no
    /// cost was finite. If the rules conflict, the start breaks one, the length is past what `E`
    /// holds, or the evaluations, a batch's width or the orders to keep are 0.
    pub fn run(self) -> Result<Minimum<V, E>, Failure<V, E>> {
        run::run(self, None)
    }

    /// As [`run`](Self::run), calling `watch` after each improvement and every 20 ms or sooner
    /// between calls of the cost, and stopping if it breaks.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn run_watched(
        self,
        mut watch: impl FnMut(&BestSoFar<'_, V, E>) -> ControlFlow<()>,
    ) -> Result<Minimum<V, E>, Failure<V, E>> {
        run::run(self, Some(&mut watch))
    }
}

impl<V: fmt::Debug, E: fmt::Debug> fmt::Debug for Minimize<'_, V, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Minimize")
            .field(&self.settings)
            .finish_non_exhaustive()
    }
}
