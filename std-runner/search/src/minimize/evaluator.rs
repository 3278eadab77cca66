//! The one trait by which the searches ask for costs, which no user can name.

use permevo::mutation::Move;
use permevo::{Element, PermutationView};

use super::score::Score;
use crate::{Clock, Error, Orders};

pub trait Sealed<E, Form> {}

/// What a closure returns.
pub trait Outcome {
    type Value: Score;

    fn into_score(self) -> Result<Self::Value, Error>;
}

/// An outcome that makes its closure no [`permevo::Cost`], so that each closure has one form.
pub trait Unordered: Outcome {}

/// The answers for some orders. One that there was no time to ask about has none.
pub type Answers<V> = Vec<Option<Result<V, Error>>>;

pub trait Evaluator<V, E: Element> {
    fn cost(&mut self, order: &PermutationView<E>) -> Result<V, Error>;

    fn cost_after(&mut self, _: &PermutationView<E>, _now: V, _: &Move<'_, E>) -> Option<V> {
        None
    }

    /// How many orders it would be given at once.
    fn width(&self) -> usize {
        1
    }

    /// Fills the `answers`, which are empty. Those after an error may be left out.
    fn costs(&mut self, orders: Orders<'_, E>, _: Request<'_, V>, answers: &mut Answers<V>) {
        until_error(orders.iter().map(|order| Some(self.cost(order))), answers);
    }

    /// How the search should call it on threads of its own, if at all.
    fn threads(&self) -> Option<(Threads<'_>, SharedCost<'_, V, E>)> {
        None
    }
}

/// Takes answers up to the first error, since that ends the search.
#[inline]
pub fn until_error<V>(
    each: impl Iterator<Item = Option<Result<V, Error>>>,
    answers: &mut Answers<V>,
) {
    for answer in each {
        let has_failed = matches!(answer, Some(Err(_)));
        answers.push(answer);
        if has_failed {
            return;
        }
    }
}

pub type SharedCost<'a, V, E> = &'a (dyn Fn(&PermutationView<E>) -> Result<V, Error> + Sync);

#[derive(Clone, Copy, Debug)]
pub enum Threads<'a> {
    Asynchronous(usize),
    /// On this pool, or else the current one.
    Chains(usize, Option<&'a rayon::ThreadPool>),
}

/// What goes with a batch.
#[derive(Clone, Copy)]
#[expect(missing_debug_implementations, reason = "no user can name it")]
pub struct Request<'a, V> {
    pub clock: Clock<'a>,
    /// It may be given the cost of an order, by its index, before the others are known. It gives the cost back.
    pub arrived: &'a (dyn Fn(usize, V) -> Result<V, Error> + Sync),
}

impl<'a, V> Request<'a, V> {
    /// For a caller that waits for all the answers.
    pub fn until(clock: Clock<'a>) -> Self {
        Self {
            clock,
            arrived: &|_, cost| Ok(cost),
        }
    }
}
