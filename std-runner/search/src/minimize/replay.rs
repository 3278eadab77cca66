//! A cost that answers from a checkpoint where it can, and adds its new answers to it.
//!
//! The same call asks for the same orders, so it comes back to where it was cut short, with all that it had
//! learnt. Any other call soon asks for a new order, and must begin again from the best that was saved.

use std::collections::{HashMap, HashSet};
use std::sync::{Mutex, PoisonError};

use permevo::{Element, PermutationView};

use super::checkpoint::{Checkpoint, Entry};
use super::evaluator::{Answers, Evaluator, Request};
use super::score::Score;
use crate::{Error, Orders};

#[derive(Debug, thiserror::Error)]
#[error("the search has left the path of its checkpoint")]
pub(super) struct Diverged;

pub(super) struct Replay<'a, V, E> {
    evaluator: &'a mut dyn Evaluator<V, E>,
    checkpoint: &'a Checkpoint,
    /// Those that the search has yet to ask for.
    unasked: HashMap<&'a [E], Option<V>>,
}

impl<'a, V: Score, E: Element> Replay<'a, V, E> {
    pub(super) fn new(
        evaluator: &'a mut dyn Evaluator<V, E>,
        checkpoint: &'a Checkpoint,
        saved: &'a [Entry<V, E>],
    ) -> Self {
        let unasked = saved
            .iter()
            .map(|(order, cost)| (order.as_slice(), *cost))
            .collect();
        Self {
            evaluator,
            checkpoint,
            unasked,
        }
    }

    /// Fails unless all that was saved has been asked for.
    pub(super) fn check_complete(&self) -> Result<(), Error> {
        if self.unasked.is_empty() {
            Ok(())
        } else {
            Err(Error::failure(Diverged))
        }
    }

    fn saved(&mut self, order: &[E]) -> Option<V> {
        let cost = (*self.unasked.get(order)?)?;
        self.unasked.remove(order);
        Some(cost)
    }
}

impl<V: Score, E: Element> Evaluator<V, E> for Replay<'_, V, E> {
    fn cost(&mut self, order: &PermutationView<E>) -> Result<V, Error> {
        if let Some(cost) = self.saved(order) {
            return Ok(cost);
        }
        self.check_complete()?;
        let cost = self.evaluator.cost(order)?;
        self.checkpoint.save(order, Some(cost))?;
        Ok(cost)
    }

    fn width(&self) -> usize {
        self.evaluator.width()
    }

    fn costs(&mut self, orders: Orders<'_, E>, request: Request<'_, V>, answers: &mut Answers<V>) {
        answers.extend(orders.iter().map(|order| self.saved(order).map(Ok)));
        let is_new = |it: &(usize, _)| answers[it.0].is_none();
        let (indexes, new): (Vec<_>, Vec<_>) = orders.iter().enumerate().filter(is_new).unzip();
        if new.is_empty() {
            return;
        }
        if let Err(diverged) = self.check_complete() {
            *answers = vec![Some(Err(diverged))];
            return;
        }
        let checkpoint = self.checkpoint;
        let written = Mutex::new(HashSet::new());
        let save = |index: usize, cost: V| {
            let is_new = written
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(index);
            if is_new {
                checkpoint.save(new[index], Some(cost)).map(|()| cost)
            } else {
                Ok(cost)
            }
        };
        let elements: Vec<_> = new.iter().flat_map(|order| order.iter().copied()).collect();
        let mut found = Vec::new();
        self.evaluator.costs(
            Orders::new(&elements, new[0].len(), new.len()),
            Request {
                arrived: &save,
                ..request
            },
            &mut found,
        );
        for (index, answer) in found.into_iter().enumerate() {
            answers[indexes[index]] = answer.map(|cost| save(index, cost?));
        }
    }
}
