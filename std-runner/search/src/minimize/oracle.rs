//! Every cost passes through here: it is counted and remembered, and the best orders are kept.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use permevo::Element;
use permevo::internal::trusted;

use super::evaluator::Evaluator;
use super::position::{Change, Position};
use super::records::Records;
use super::rules::Space;
use super::score::{Goal, Run, Score, Scored};
use crate::Error;

/// What an order is remembered by, if it is remembered.
#[derive(Clone, Copy)]
pub(super) struct Key(Option<u64>);

/// What is known of an order that is about to be handed out.
pub(super) enum Reserved<V> {
    New(Key),
    Known(Scored<V>),
    /// It is out already, or it has failed.
    Taken,
}

/// It takes orders of the free items.
pub(super) struct Oracle<V, E> {
    pub(super) space: Space<E>,
    pub(super) records: Records<V, E>,
    /// How many of the first evaluations are remembered.
    memory: u64,
    /// By a hash of the order. A collision could mislead the walk, but never the records.
    known: HashMap<u64, Option<Scored<V>>>,
}

impl<V: Score, E: Element> Oracle<V, E> {
    pub(super) fn new(space: Space<E>, records: Records<V, E>, memory: u64) -> Self {
        Self {
            space,
            records,
            memory,
            known: HashMap::new(),
        }
    }

    #[inline]
    pub(super) fn goal(&self) -> Goal {
        self.records.goal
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
    fn key(&self, order: &[E], run: &Run<V, E>) -> Option<u64> {
        let hash = || BuildHasherDefault::<DefaultHasher>::new().hash_one(order);
        (run.evaluations < self.memory).then(hash)
    }

    #[inline(always)]
    pub(super) fn cost(
        &mut self,
        order: &[E],
        evaluator: &mut dyn Evaluator<V, E>,
        run: &mut Run<V, E>,
    ) -> Result<Scored<V>, Error> {
        let key = self.key(order, run);
        if let Some(&Some(cost)) = key.and_then(|key| self.known.get(&key)) {
            return Ok(cost);
        }
        let whole = self.space.expanded(order);
        run.evaluations += 1;
        let cost = self.records.goal.scored(evaluator.cost(trusted(whole))?)?;
        if self.records.wants(cost, run) {
            self.records.add(cost, whole, run);
        }
        if let Some(key) = key {
            self.known.insert(key, Some(cost));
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
        evaluator: &mut dyn Evaluator<V, E>,
        run: &mut Run<V, E>,
    ) -> Result<Scored<V>, Error> {
        let order = trusted(position.order());
        let by_delta = if self.space.has_pins() {
            None
        } else {
            evaluator.cost_after(order, now.value, &change.as_move())
        };
        let Some(value) = by_delta else {
            return self.cost(position.preview(change), evaluator, run);
        };
        run.evaluations += 1;
        let cost = self.goal().scored(value)?;
        if self.records.wants(cost, run) {
            self.records.add(cost, position.preview(change), run);
        }
        Ok(cost)
    }

    /// Marks a new order as handed out, and adds it to `asked` with all of its items.
    pub(super) fn reserve(
        &mut self,
        order: &[E],
        asked: &mut Vec<E>,
        run: &Run<V, E>,
    ) -> Reserved<V> {
        let key = self.key(order, run);
        match key.map(|key| self.known.entry(key)) {
            Some(Entry::Occupied(entry)) => {
                return entry.get().map_or(Reserved::Taken, Reserved::Known);
            }
            Some(Entry::Vacant(entry)) => drop(entry.insert(None)),
            None => {}
        }
        asked.extend_from_slice(self.space.expanded(order));
        Reserved::New(Key(key))
    }

    /// Takes the answer for an order of all the items, which is None if it failed.
    pub(super) fn record(
        &mut self,
        key: Key,
        whole: &[E],
        cost: Option<Scored<V>>,
        run: &mut Run<V, E>,
    ) {
        run.evaluations += 1;
        if let Some(cost) = cost {
            self.records.add(cost, whole, run);
            self.known.extend(key.0.map(|key| (key, Some(cost))));
        }
    }
}
