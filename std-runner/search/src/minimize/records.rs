//! What a search has to show besides its best order.

use permevo::Element;

use super::oracle::Run;
use super::score::{Goal, Score, Scored};

/// A longer history is thinned, so that memory is bounded.
const LONGEST_HISTORY: usize = 4096;

pub(super) struct Records<V, E> {
    pub(super) goal: Goal,
    pub(super) evaluations: u64,
    /// Set by each new best order, for whoever wants to know of the next.
    pub(super) has_improved: bool,
    pub(super) history: Vec<(u64, V)>,
    /// The best distinct orders, best first. Empty where only the very best is wanted.
    pub(super) kept: Vec<(Scored<V>, Vec<E>)>,
    keep: usize,
}

impl<V: Score, E: Element> Records<V, E> {
    pub(super) fn new(goal: Goal, keep: usize) -> Self {
        Self {
            goal,
            evaluations: 0,
            has_improved: false,
            history: Vec::new(),
            kept: Vec::new(),
            keep,
        }
    }

    /// Whether [`add`](Self::add) would do anything.
    #[inline]
    pub(super) fn wants(&self, cost: Scored<V>, run: &Run<'_, V, E>) -> bool {
        run.would_improve(cost) || self.would_keep(cost)
    }

    #[inline]
    fn would_keep(&self, cost: Scored<V>) -> bool {
        self.keep > 1
            && !self.goal.forbids(cost.value)
            && self
                .kept
                .get(self.keep - 1)
                .is_none_or(|last| cost < last.0)
    }

    pub(super) fn add(&mut self, cost: Scored<V>, order: &[E], run: &mut Run<'_, V, E>) {
        if self.would_keep(cost) {
            let start = self.kept.partition_point(|kept| kept.0 < cost);
            let end = self.kept.partition_point(|kept| kept.0 <= cost);
            if self.kept[start..end].iter().all(|kept| kept.1 != order) {
                self.kept.insert(end, (cost, order.into()));
                self.kept.truncate(self.keep);
            }
        }
        if run.would_improve(cost) {
            run.offer(cost, order);
            self.has_improved = true;
            if self.history.len() == LONGEST_HISTORY {
                self.history = self.history.iter().copied().step_by(2).collect();
            }
            self.history.push((self.evaluations, cost.value));
        }
    }
}
