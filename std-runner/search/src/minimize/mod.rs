//! The search for a user's own cost, which needs no tuning. `docs/minimize.md` describes its method.

mod asking;
mod chains;
mod checkpoint;
mod cooling;
mod cost;
mod drivers;
mod elite;
mod enumeration;
#[doc(hidden)]
pub mod evaluator;
mod minimizer;
mod minimum;
mod move_statistics;
mod oracle;
mod pace;
mod pairs;
mod penalty;
mod position;
mod proposal;
mod records;
mod replay;
mod rules;
mod run;
mod score;
mod settings;
mod speculation;
mod strategy;
mod surrogate;
mod walk;

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

pub use cost::{Batch, CostFunction, Parallel, Threaded, asynchronous, batch, parallel, threads};
pub use enumeration::for_each_order;
use evaluator::Evaluator;
pub use minimizer::Minimizer;
pub use minimum::{BestSoFar, Failure, Minimum};
use permevo::{Element, PermutationView};
pub use rules::Conflict;
use run::{Call, Watch};
use score::Goal;
pub use score::Score;
use settings::Settings;
pub use settings::{MAX_LENGTH, USUAL_TIME_LIMIT};

use crate::{Error, Executor};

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
        settings: Settings::new(length, Goal::Least),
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

/// The cost of a search that is to be asked and told.
struct NoCost;

#[derive(Debug, thiserror::Error)]
#[error("this search has no cost to call; use `begin`, and then ask and tell")]
struct NothingToCall;

impl<V, E: Element> Evaluator<V, E> for NoCost {
    fn cost(&mut self, _: &PermutationView<E>) -> Result<V, Error> {
        Err(Error::usage(NothingToCall))
    }
}

impl<V: Score, E: Element> Minimizer<V, E> {
    /// The options of a search for the order of `length` items whose cost is least. End them with [`begin`](Minimize::begin).
    #[expect(
        clippy::new_ret_no_self,
        reason = "it shares the options of `minimize`"
    )]
    pub fn new(length: usize) -> Minimize<'static, V, E> {
        Minimize {
            evaluator: Box::new(NoCost),
            settings: Settings::new(length, Goal::Least),
        }
    }

    /// As [`new`](Self::new), for the greatest value.
    pub fn maximizing(length: usize) -> Minimize<'static, V, E> {
        Minimize {
            evaluator: Box::new(NoCost),
            settings: Settings::new(length, Goal::Greatest),
        }
    }
}

impl Minimize<'_, i64, u32> {
    /// Runs as a solver's algorithm, with its executor's time, start and observer.
    pub(crate) fn run_under(mut self, executor: &mut Executor<'_>) -> Result<(), Error> {
        run::run_under(self.settings, &mut *self.evaluator, executor)
    }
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

    /// Adds each order and its cost to this file as it arrives, and carries on from what the file holds.
    ///
    /// The saved orders count towards the evaluations, and none is asked for again. The same call ends as it would have
    /// if it had never been cut short. The cost is then asked only for whole costs.
    pub fn checkpoint(mut self, path: impl AsRef<Path>) -> Self {
        self.settings.checkpoint = Some(path.as_ref().into());
        self
    }

    /// What a front end calls the items, so that a checkpoint of others is refused.
    #[doc(hidden)]
    pub fn item_names(mut self, names: String) -> Self {
        self.settings.item_names = names;
        self
    }

    /// Leaves the evaluations to the caller, who asks for orders and tells their costs.
    ///
    /// # Errors
    /// If there is no limit on evaluations or time, an option is wrong as for [`run`](Self::run), or the checkpoint cannot be used.
    pub fn begin(self) -> Result<Minimizer<V, E>, Error> {
        Minimizer::begin(self.settings)
    }

    /// Searches until a limit is reached.
    ///
    /// # Errors
    /// If the cost gives an error or a NaN, or panics; the failure then holds the best so far. If no
    /// cost was finite. If the rules conflict, the start breaks one, the length is past what `E`
    /// holds, or the evaluations, a batch's width or the orders to keep are 0. If the checkpoint is
    /// another problem's, or cannot be read or written.
    pub fn run(self) -> Result<Minimum<V, E>, Failure<V, E>> {
        self.call(None)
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
        self.call(Some(&mut watch))
    }

    fn call(mut self, watch: Option<Watch<'_, V, E>>) -> Result<Minimum<V, E>, Failure<V, E>> {
        let settings = &self.settings;
        Call {
            settings,
            watch: watch.map(|it| -> Watch<'_, V, E> { it }),
        }
        .run(&mut *self.evaluator)
    }
}

impl<V: fmt::Debug, E: fmt::Debug> fmt::Debug for Minimize<'_, V, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Minimize")
            .field(&self.settings)
            .finish_non_exhaustive()
    }
}
