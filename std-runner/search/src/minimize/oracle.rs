//! The only way to the user's cost: it counts, remembers, and keeps what is best.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use permevo::Element;
use permevo::internal::trusted;

use super::cost::sealed::{Deadline, Evaluator};
use super::position::{Change, Position};
use super::records::Records;
use super::rules::Space;
use super::score::{Goal, Score, Scored};
use crate::Executor;
use crate::{Error, Orders};

pub(super) type Run<'a, V, E> = Executor<'a, Scored<V>, E>;

/// What became of an order that was put in for the next batch.
pub(super) enum Enqueued<V> {
    New,
    Known(Scored<V>),
    Duplicate,
}

/// It takes orders of the free items.
pub(super) struct Oracle<'a, V, E> {
    evaluator: Box<dyn Evaluator<V, E> + 'a>,
    pub(super) space: Space<E>,
    pub(super) records: Records<V, E>,
    /// How many of the first evaluations are remembered.
    memory: u64,
    /// By a hash of the order. A collision could mislead the walk, but never the records.
    known: HashMap<u64, Scored<V>>,
    queue: Vec<E>,
    queued_keys: Vec<Option<u64>>,
}

impl<'a, V: Score, E: Element> Oracle<'a, V, E> {
    pub(super) fn new(
        evaluator: Box<dyn Evaluator<V, E> + 'a>,
        space: Space<E>,
        records: Records<V, E>,
        memory: u64,
    ) -> Self {
        Self {
            evaluator,
            space,
            records,
            memory,
            known: HashMap::new(),
            queue: Vec::new(),
            queued_keys: Vec::new(),
        }
    }

    pub(super) fn width(&self) -> usize {
        self.evaluator.width()
    }

    #[inline]
    pub(super) fn goal(&self) -> Goal {
        self.records.goal
    }

    #[inline]
    pub(super) fn evaluations(&self) -> u64 {
        self.records.evaluations
    }

    /// Whether no order will be asked about twice in this many evaluations.
    pub(super) fn remembers(&self, evaluations: u64) -> bool {
        evaluations <= self.memory
    }

    /// How many distinct orders are remembered.
    pub(super) fn known_count(&self) -> u64 {
        self.known.len() as u64
    }

    /// None once the memory is full, since the walk soon leaves what is in it.
    #[inline]
    fn key(&self, order: &[E]) -> Option<u64> {
        let hash = || BuildHasherDefault::<DefaultHasher>::new().hash_one(order);
        (self.evaluations() < self.memory).then(hash)
    }

    #[inline(always)]
    pub(super) fn cost(
        &mut self,
        order: &[E],
        run: &mut Run<'_, V, E>,
    ) -> Result<Scored<V>, Error> {
        let key = self.key(order);
        if let Some(&cost) = key.and_then(|key| self.known.get(&key)) {
            return Ok(cost);
        }
        let whole = self.space.expanded(order);
        self.records.evaluations += 1;
        let cost = self
            .records
            .goal
            .scored(self.evaluator.cost(trusted(whole))?)?;
        if self.records.wants(cost, run) {
            self.records.add(cost, whole, run);
        }
        if let Some(key) = key {
            self.known.insert(key, cost);
        }
        Ok(cost)
    }

    /// By delta evaluation if the cost can, which is too quick to be worth remembering.
    #[inline(always)]
    pub(super) fn cost_after(
        &mut self,
        position: &mut Position<E>,
        now: Scored<V>,
        change: Change,
        run: &mut Run<'_, V, E>,
    ) -> Result<Scored<V>, Error> {
        let order = trusted(position.order());
        let by_delta = if self.space.has_pins() {
            None
        } else {
            self.evaluator
                .cost_after(order, now.value, &change.as_move())
        };
        let Some(value) = by_delta else {
            return self.cost(position.preview(change), run);
        };
        self.records.evaluations += 1;
        let cost = self.goal().scored(value)?;
        if self.records.wants(cost, run) {
            self.records.add(cost, position.preview(change), run);
        }
        Ok(cost)
    }

    pub(super) fn queued(&self) -> usize {
        self.queued_keys.len()
    }

    pub(super) fn enqueue(&mut self, order: &[E]) -> Enqueued<V> {
        let key = self.key(order);
        if let Some(&cost) = key.and_then(|key| self.known.get(&key)) {
            return Enqueued::Known(cost);
        }
        if key.is_some() && self.queued_keys.contains(&key) {
            return Enqueued::Duplicate;
        }
        self.queued_keys.push(key);
        self.queue.extend_from_slice(self.space.expanded(order));
        Enqueued::New
    }

    /// The costs of the queue, except where the time ran out. After a failure the other answers
    /// are still recorded, and the first error is given, whichever thread met its own sooner.
    pub(super) fn flush(
        &mut self,
        run: &mut Run<'_, V, E>,
    ) -> Result<Vec<Option<Scored<V>>>, Error> {
        if self.queued() == 0 {
            return Ok(Vec::new());
        }
        let orders = Orders::new(&self.queue, run.len(), self.queued());
        let answers = self.evaluator.costs(orders, Deadline(run.clock));
        let mut costs = Vec::with_capacity(answers.len());
        for ((answer, order), key) in answers
            .into_iter()
            .zip(orders.iter())
            .zip(&self.queued_keys)
        {
            self.records.evaluations += u64::from(answer.is_some());
            let cost = answer.map(|answer| self.records.goal.scored(answer?));
            if let Some(Ok(cost)) = cost {
                self.records.add(cost, order, run);
                self.known.extend(key.map(|key| (key, cost)));
            }
            costs.push(cost.transpose());
        }
        self.queue.clear();
        self.queued_keys.clear();
        costs.into_iter().collect()
    }
}
