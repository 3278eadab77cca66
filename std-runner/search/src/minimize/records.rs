//! What a search has to show besides its best order.

use permevo::Element;

use super::score::{Goal, Run, Score, Scored};

#[derive(Clone)]
pub(super) struct Records<V, E> {
    pub(super) goal: Goal,
    /// Set by each new best order, for whoever wants to know of the next.
    pub(super) has_improved: bool,
    /// The best distinct orders, best first. Empty where only the very best is wanted.
    pub(super) kept: Vec<(Scored<V>, Vec<E>)>,
    keep: usize,
}

impl<V: Score, E: Element> Records<V, E> {
    pub(super) fn new(goal: Goal, keep: usize) -> Self {
        Self {
            goal,
            has_improved: false,
            kept: Vec::new(),
            keep,
        }
    }

    /// Whether [`add`](Self::add) would do anything.
    #[inline]
    pub(super) fn wants(&self, cost: Scored<V>, run: &Run<V, E>) -> bool {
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

    pub(super) fn add(&mut self, cost: Scored<V>, order: &[E], run: &mut Run<V, E>) {
        self.keep_if_good(cost, order);
        if run.would_improve(cost) {
            run.improve(cost, |best| order.clone_into(best));
            self.has_improved = true;
        }
    }

    pub(super) fn keep_if_good(&mut self, cost: Scored<V>, order: &[E]) {
        if self.would_keep(cost) {
            let start = self.kept.partition_point(|kept| kept.0 < cost);
            let end = self.kept.partition_point(|kept| kept.0 <= cost);
            if self.kept[start..end].iter().all(|kept| kept.1 != order) {
                self.kept.insert(end, (cost, order.into()));
                self.kept.truncate(self.keep);
            }
        }
    }
}
