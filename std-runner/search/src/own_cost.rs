//! A user's cost as an objective for the engine, and the forms of cost that only the EA takes.

use std::marker::PhantomData;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use permevo::internal::trusted;
use permevo::{Element, PermutationView};
use permevo_engine::error::Cause;
use permevo_engine::{Batch, ORDERS, Objective, ObjectiveSource, Transposed};
use rayon::prelude::*;

use super::minimize::evaluator::{Answers, Evaluator, Request, until_error};
use super::value::{CostResult, CostValue};
use crate::{Clock, Error};

/// Waking the other threads takes about as long as this much work.
const WORTH_SHARING: Duration = Duration::from_micros(200);

/// The orders whose costs a [batch function](crate::batch) is asked for.
#[derive(Clone, Copy, Debug)]
pub struct Orders<'a, E = u8> {
    elements: &'a [E],
    length: usize,
    count: usize,
}

impl<'a, E: Element> Orders<'a, E> {
    pub(super) fn new(elements: &'a [E], length: usize, count: usize) -> Self {
        Self {
            elements,
            length,
            count,
        }
    }

    /// Each order in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a PermutationView<E>> + use<'a, E> {
        let orders = *self;
        (0..self.count).map(move |index| orders.get(index))
    }

    fn get(&self, index: usize) -> &'a PermutationView<E> {
        trusted(&self.elements[index * self.length..][..self.length])
    }

    /// All their elements, end to end.
    pub fn elements(&self) -> &'a [E] {
        self.elements
    }
}

/// Any cost as an objective. The new rows of a batch are copied out as the user's type of element.
pub(super) struct Evaluated<'a, V, E> {
    evaluator: Box<dyn Evaluator<V, E> + 'a>,
    len: usize,
    rows: Vec<u32>,
    elements: Vec<E>,
    answers: Answers<V>,
}

impl<'a, V, E: Element> Evaluated<'a, V, E> {
    pub(super) fn new(
        evaluator: Box<dyn Evaluator<V, E> + 'a>,
        len: usize,
        population: usize,
    ) -> Self {
        Self {
            evaluator,
            len,
            rows: Vec::with_capacity(population),
            elements: vec![E::default(); len * population],
            answers: Vec::with_capacity(population),
        }
    }
}

impl<V: CostValue, E: Element> Objective for Evaluated<'_, V, E> {
    fn score(&mut self, mut batch: Batch<'_>) -> Result<usize, Error> {
        batch.list_new_rows(&mut self.rows);
        let count = self.rows.len();
        if count == 0 {
            return Ok(0);
        }
        for (index, &row) in self.rows.iter().enumerate() {
            batch.read(row, &mut self.elements[index * self.len..][..self.len]);
        }
        let orders = Orders::new(&self.elements[..count * self.len], self.len, count);
        let request = Request::until(Clock::ENDLESS);
        self.evaluator.costs(orders, request, &mut self.answers);
        // The first failure is the one reported, whichever thread met its own sooner.
        for (&row, answer) in self.rows.iter().zip(self.answers.drain(..).flatten()) {
            batch.set_cost(row, answer?.rank()?);
        }
        Ok(count)
    }
}

/// A closure that many runs share, each on one thread.
pub struct EachOrder<F, E>(F, PhantomData<E>);

impl<F, E> EachOrder<F, E> {
    pub fn new(cost: F) -> Self {
        Self(cost, PhantomData)
    }
}

impl<E: Element, R: CostResult, F: Fn(&PermutationView<E>) -> R> Evaluator<R::Value, E>
    for &EachOrder<F, E>
{
    fn cost(&mut self, order: &PermutationView<E>) -> Result<R::Value, Error> {
        self.0(order).into_value()
    }
}

impl<E, R, F> ObjectiveSource for EachOrder<F, E>
where
    E: Element,
    R: CostResult,
    F: Fn(&PermutationView<E>) -> R + Send + Sync,
{
    fn start(&self, len: usize, population: usize) -> Box<dyn Objective + '_> {
        Box::new(Evaluated::new(Box::new(self), len, population))
    }

    fn check(&self, len: usize) -> Result<(), Error> {
        Ok(PermutationView::identity_in(&mut vec![E::default(); len]).map(drop)?)
    }
}

/// A closure that is called on all threads while it is slow.
pub(super) struct SharedIfSlow<F> {
    cost: F,
    /// How long the last cost that was timed took. It decides the threads, and never a result.
    each_takes: Duration,
}

impl<F> SharedIfSlow<F> {
    pub(super) fn new(cost: F) -> Self {
        Self {
            cost,
            each_takes: Duration::MAX,
        }
    }
}

impl<E: Element, R: CostResult, F: Fn(&PermutationView<E>) -> R + Sync> Evaluator<R::Value, E>
    for SharedIfSlow<F>
{
    fn cost(&mut self, order: &PermutationView<E>) -> Result<R::Value, Error> {
        (self.cost)(order).into_value()
    }

    fn costs(
        &mut self,
        orders: Orders<'_, E>,
        _: Request<'_, R::Value>,
        answers: &mut Answers<R::Value>,
    ) {
        let may_share = rayon::current_num_threads() > 1;
        let first_takes = OnceLock::new();
        let answer = |index| {
            let start = (may_share && index == 0).then(Instant::now);
            let answer = (self.cost)(orders.get(index)).into_value();
            if let Some(start) = start {
                first_takes.get_or_init(|| start.elapsed());
            }
            Some(answer)
        };
        if may_share && self.each_takes.saturating_mul(orders.count as u32) > WORTH_SHARING {
            let indexes = (0..orders.count).into_par_iter().with_max_len(1);
            indexes.map(answer).collect_into_vec(answers);
        } else {
            until_error((0..orders.count).map(answer), answers);
        }
        self.each_takes = first_takes.into_inner().unwrap_or(self.each_takes);
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the batch function left a cost unset; it must set one for each order")]
struct LeftUnset;

/// A function that sets the costs of many orders.
pub(super) struct InPlace<F, V> {
    cost: F,
    values: Vec<V>,
}

impl<F, V> InPlace<F, V> {
    pub(super) fn new(cost: F) -> Self {
        Self {
            cost,
            values: Vec::new(),
        }
    }

    /// The costs are first set to a mark. One may be that by chance, so the call is then made again with another.
    fn ask<E: Element>(&mut self, orders: Orders<'_, E>) -> Result<&[V], Error>
    where
        V: CostValue,
        F: FnMut(Orders<'_, E>, &mut [V]) -> Result<(), Cause>,
    {
        const MARKS: [i64; 2] = [0x46a5_c3e1_7b5d_9f13, 0x46b7_1d3f_6c2e_8a91];
        for mark in MARKS.map(V::from_rank) {
            self.values.clear();
            self.values.resize(orders.count, mark);
            (self.cost)(orders, &mut self.values).map_err(Error::of_cost)?;
            if size_of::<V>() < size_of::<u32>() || !self.values.contains(&mark) {
                return Ok(&self.values);
            }
        }
        Err(Error::of_cost(LeftUnset))
    }
}

impl<E, V, F> Evaluator<V, E> for InPlace<F, V>
where
    E: Element,
    V: CostValue,
    F: FnMut(Orders<'_, E>, &mut [V]) -> Result<(), Cause>,
{
    fn cost(&mut self, order: &PermutationView<E>) -> Result<V, Error> {
        Ok(self.ask(Orders::new(order, order.len(), 1))?[0])
    }

    fn costs(&mut self, orders: Orders<'_, E>, _: Request<'_, V>, answers: &mut Answers<V>) {
        match self.ask(orders) {
            Ok(values) => answers.extend(values.iter().map(|&value| Some(Ok(value)))),
            Err(error) => answers.push(Some(Err(error))),
        }
    }
}

/// A function that costs orders with one in each lane.
pub(super) struct InLanes<F> {
    cost: F,
    rows: Vec<u32>,
    transposed: Transposed,
}

impl<F> InLanes<F> {
    pub(super) fn new(cost: F, len: usize, population: usize) -> Self {
        Self {
            cost,
            rows: Vec::with_capacity(population),
            transposed: Transposed::new(len),
        }
    }
}

impl<V: CostValue, F: FnMut(&[[u16; ORDERS]]) -> [V; ORDERS]> Objective for InLanes<F> {
    fn score(&mut self, mut batch: Batch<'_>) -> Result<usize, Error> {
        batch.list_new_rows(&mut self.rows);
        for rows in self.rows.chunks(ORDERS) {
            let costs = (self.cost)(self.transposed.fill(&batch, rows));
            for (&row, cost) in rows.iter().zip(costs) {
                batch.set_cost(row, cost.rank()?);
            }
        }
        Ok(self.rows.len())
    }
}
