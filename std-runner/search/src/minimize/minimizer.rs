//! The search for a caller who runs the evaluations itself.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::time::{Duration, Instant};

use permevo::{Element, PermutationView};

use super::asking::Ticket;
use super::checkpoint::{Checkpoint, Entry};
use super::minimum::Minimum;
use super::run::resumed;
use super::score::{Run, Score};
use super::settings::Settings;
use super::strategy::Strategy;
use crate::{Error, Stop};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "a search that is asked and told plans by its budget; give it a limit on evaluations or on time"
    )]
    NoBudget,
    #[error(
        "this order is not waiting for a cost: it was never asked for, or has been told already"
    )]
    NotOutstanding,
}

/// A search that hands out orders, and is told their costs: for a queue, a cluster or a laboratory.
///
/// Any number of orders may be out at once, and their costs may come in any sequence. The same calls give the same
/// orders, unless there is a time limit. [`new`](Self::new) takes every option of [`minimize`](crate::minimize()).
///
/// ```
/// use permevo::PermutationView;
/// use permevo_runner::Minimizer;
///
/// let mut search = Minimizer::<u8>::new(10).evaluations(500).begin()?;
/// while let Some(order) = search.ask() {
///     search.tell(PermutationView::new(&order)?, order[0] + order[9])?;
/// }
/// assert_eq!(search.result().map(|best| best.cost()), Some(1));
/// # Ok::<(), permevo_runner::Error>(())
/// ```
pub struct Minimizer<V, E = u8> {
    strategy: Strategy<V, E>,
    run: Run<V, E>,
    settings: Settings<V, E>,
    outstanding: HashMap<Vec<E>, Vec<Ticket<V>>>,
    checkpoint: Option<Checkpoint>,
    began: Instant,
    is_time_up: bool,
}

impl<V: Score, E: Element> Minimizer<V, E> {
    pub(super) fn begin(settings: Settings<V, E>) -> Result<Self, Error> {
        settings.check(1)?;
        if settings.limits.time.is_none() && settings.limits.evaluations.is_none() {
            return Err(Error::usage(Fault::NoBudget));
        }
        settings.begin(settings.limits)?;
        let opened = settings
            .checkpoint
            .as_ref()
            .map(|path| Checkpoint::open(path, &settings));
        let (checkpoint, saved) = opened.transpose()?.unzip();
        let (strategy, run) = resumed(&settings, settings.limits, &saved.unwrap_or_default())?;
        Ok(Self {
            strategy,
            run,
            settings,
            outstanding: HashMap::new(),
            checkpoint,
            began: Instant::now(),
            is_time_up: false,
        })
    }

    /// The next order to cost. None once the budget has been handed out, the target is reached, or no order is left.
    pub fn ask(&mut self) -> Option<Vec<E>> {
        self.ask_at(self.began.elapsed())
    }

    /// As [`ask`](Self::ask), on the caller's clock.
    #[doc(hidden)]
    pub fn ask_at(&mut self, elapsed: Duration) -> Option<Vec<E>> {
        let left = self
            .settings
            .limits
            .time
            .map(|limit| limit.saturating_sub(elapsed));
        let spent = self.run.evaluations + self.strategy.outstanding as u64;
        self.is_time_up |= left == Some(Duration::ZERO) && spent > 0;
        if self.is_time_up {
            return None;
        }
        if spent > 0 {
            self.strategy.pace.update(spent, left);
        }
        let mut order = Vec::new();
        // Only rules that no order keeps could fail, and those were refused.
        let ticket = self.strategy.ask(&mut order, &mut self.run).ok()??;
        self.outstanding
            .entry(order.clone())
            .or_default()
            .push(ticket);
        Some(order)
    }

    /// Takes an order that an earlier search handed out, as one of its own. Tells whether it is new.
    #[doc(hidden)]
    pub fn adopt(&mut self, order: &PermutationView<E>) -> bool {
        let fits =
            order.len() == self.settings.len && self.settings.rules.check_start(order).is_ok();
        let ticket = fits
            .then(|| self.strategy.adopt(order, &self.run))
            .flatten();
        ticket
            .map(|it| self.outstanding.entry(order.to_vec()).or_default().push(it))
            .is_some()
    }

    /// Gives the cost of an order that [`ask`](Self::ask) handed out.
    ///
    /// # Errors
    /// If the order is not out, the cost is NaN, or the checkpoint cannot be written. The order is then still out.
    pub fn tell(&mut self, order: &PermutationView<E>, cost: V) -> Result<(), Error> {
        self.answer(order, Some(cost))
    }

    /// Says that an order has no cost, as when its simulation crashed. It counts as an evaluation, and as not allowed.
    ///
    /// # Errors
    /// As [`tell`](Self::tell).
    pub fn fail(&mut self, order: &PermutationView<E>) -> Result<(), Error> {
        self.answer(order, None)
    }

    fn answer(&mut self, order: &[E], value: Option<V>) -> Result<(), Error> {
        let cost = value.map(|it| self.settings.goal.scored(it)).transpose()?;
        let not_out = || Error::usage(Fault::NotOutstanding);
        let tickets = self.outstanding.get_mut(order).ok_or_else(not_out)?;
        if let Some(checkpoint) = &self.checkpoint {
            checkpoint.save(order, value)?;
        }
        let ticket = tickets.pop().ok_or_else(not_out)?;
        if tickets.is_empty() {
            self.outstanding.remove(order);
        }
        self.strategy.tell(ticket, order, cost, &mut self.run)
    }

    /// From now on, adds each answer to this checkpoint. It returns what the file holds, and takes none of that in.
    #[doc(hidden)]
    pub fn open_checkpoint(&mut self, path: &Path) -> Result<Vec<Entry<V, E>>, Error> {
        let (checkpoint, saved) = Checkpoint::open(path, &self.settings)?;
        self.checkpoint = Some(checkpoint);
        Ok(saved)
    }

    #[doc(hidden)]
    pub fn close_checkpoint(&mut self) {
        self.checkpoint = None;
    }

    /// The best so far, at any time. None until some order has had a finite cost. While the search could go on,
    /// its [`stop`](Minimum::stop) is [`Stop::Running`].
    pub fn result(&self) -> Option<Minimum<V, E>> {
        let stop = match self.run.stop() {
            Some(stop) => stop,
            None if self.run.evaluations >= self.strategy.pace.most => Stop::Evaluations,
            None if self.is_time_up => Stop::Time,
            None => Stop::Running,
        };
        Minimum::of(&[(&self.strategy, &self.run)], stop)
    }
}

impl<V: fmt::Debug, E: fmt::Debug> fmt::Debug for Minimizer<V, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Minimizer")
            .field(&self.settings)
            .finish_non_exhaustive()
    }
}
