//! A user's cost as an objective: a closure for each order, or a function for a whole batch.

use std::marker::PhantomData;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use permevo::internal::trusted;
use permevo::{Element, PermutationView};
use permevo_engine::error::Cause;
use permevo_engine::{Batch, ORDERS, Objective, ObjectiveSource, Transposed};
use rayon::prelude::*;

use super::value::sealed::Ranked;
use super::value::{CostResult, CostValue};
use crate::Error;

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
        let Self {
            elements,
            length,
            count,
        } = *self;
        (0..count).map(move |index| trusted(&elements[index * length..][..length]))
    }

    /// All their elements, end to end.
    pub fn elements(&self) -> &'a [E] {
        self.elements
    }
}

/// The new rows of a batch, copied out as the user's type of element.
struct Copies<E> {
    rows: Vec<u32>,
    elements: Vec<E>,
    len: usize,
}

impl<E: Element> Copies<E> {
    fn new(len: usize, population: usize) -> Self {
        Self {
            rows: Vec::with_capacity(population),
            elements: vec![E::default(); len * population],
            len,
        }
    }

    fn fill(&mut self, batch: &mut Batch<'_>) -> Orders<'_, E> {
        batch.list_new_rows(&mut self.rows);
        for (index, &row) in self.rows.iter().enumerate() {
            batch.read(row, &mut self.elements[index * self.len..][..self.len]);
        }
        let count = self.rows.len();
        Orders {
            elements: &self.elements[..count * self.len],
            length: self.len,
            count,
        }
    }
}

/// A closure that costs one order.
pub struct EachOrder<F, E> {
    cost: F,
    may_share: bool,
    element: PhantomData<E>,
}

impl<F, E> EachOrder<F, E> {
    /// A slow one uses all threads.
    pub(super) fn shared(cost: F) -> Self {
        Self {
            cost,
            may_share: true,
            element: PhantomData,
        }
    }

    /// For runs that each have one thread.
    pub fn alone(cost: F) -> Self {
        Self {
            cost,
            may_share: false,
            element: PhantomData,
        }
    }
}

impl<E, R, F> ObjectiveSource for EachOrder<F, E>
where
    E: Element,
    R: CostResult,
    F: Fn(&PermutationView<E>) -> R + Send + Sync,
{
    fn start(&self, len: usize, population: usize) -> Box<dyn Objective + '_> {
        Box::new(EachRun {
            source: self,
            copies: Copies::new(len, population),
            ranks: Vec::with_capacity(population),
            each_takes: Duration::MAX,
        })
    }

    fn check(&self, len: usize) -> Result<(), Error> {
        Ok(PermutationView::identity_in(&mut vec![E::default(); len]).map(drop)?)
    }
}

struct EachRun<'a, F, E> {
    source: &'a EachOrder<F, E>,
    copies: Copies<E>,
    ranks: Vec<Result<i64, Error>>,
    /// How long the last cost that was timed took. It decides the threads, and never a result.
    each_takes: Duration,
}

impl<E, R, F> Objective for EachRun<'_, F, E>
where
    E: Element,
    R: CostResult,
    F: Fn(&PermutationView<E>) -> R + Send + Sync,
{
    fn score(&mut self, mut batch: Batch<'_>) -> Result<usize, Error> {
        let Orders {
            elements,
            length,
            count,
        } = self.copies.fill(&mut batch);
        let cost = &self.source.cost;
        let rank = |index: usize| {
            cost(trusted(&elements[index * length..][..length]))
                .into_value()?
                .rank()
        };
        let may_share = self.source.may_share && rayon::current_num_threads() > 1;
        let first_takes = OnceLock::new();
        let timed_rank = |index| {
            let start = (may_share && index == 0).then(Instant::now);
            let rank = rank(index);
            if let Some(start) = start {
                first_takes.get_or_init(|| start.elapsed());
            }
            rank
        };

        self.ranks.clear();
        if may_share && self.each_takes.saturating_mul(count as u32) > WORTH_SHARING {
            let indexes = (0..count).into_par_iter().with_max_len(1);
            indexes.map(timed_rank).collect_into_vec(&mut self.ranks);
        } else {
            for index in 0..count {
                self.ranks.push(Ok(timed_rank(index)?));
            }
        }
        self.each_takes = first_takes.into_inner().unwrap_or(self.each_takes);
        // The first failure is the one reported, whichever thread met its own sooner.
        for (&row, rank) in self.copies.rows.iter().zip(self.ranks.drain(..)) {
            batch.set_cost(row, rank?);
        }
        Ok(count)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the batch function left a cost unset; it must set one for each order")]
struct LeftUnset;

/// The costs are first set to a mark. One may be that by chance, so the call is then made again with another.
fn ask_for_all<E: Element, V: CostValue>(
    cost: &mut impl FnMut(Orders<'_, E>, &mut [V]) -> Result<(), Cause>,
    orders: Orders<'_, E>,
    values: &mut [V],
) -> Result<(), Error> {
    const MARKS: [i64; 2] = [0x46a5_c3e1_7b5d_9f13, 0x46b7_1d3f_6c2e_8a91];
    for mark in MARKS.map(V::from_rank) {
        values.fill(mark);
        cost(orders, values).map_err(Error::of_cost)?;
        if size_of::<V>() < size_of::<u32>() || !values.contains(&mark) {
            return Ok(());
        }
    }
    Err(Error::of_cost(LeftUnset))
}

/// A function that costs many orders.
pub(super) struct WholeBatch<F, E, V> {
    cost: F,
    copies: Copies<E>,
    values: Vec<V>,
}

impl<F, E: Element, V: CostValue> WholeBatch<F, E, V> {
    pub(super) fn new(cost: F, len: usize, population: usize) -> Self {
        Self {
            cost,
            copies: Copies::new(len, population),
            values: vec![V::default(); population],
        }
    }
}

impl<E, V, F> Objective for WholeBatch<F, E, V>
where
    E: Element,
    V: CostValue,
    F: FnMut(Orders<'_, E>, &mut [V]) -> Result<(), Cause>,
{
    fn score(&mut self, mut batch: Batch<'_>) -> Result<usize, Error> {
        let orders = self.copies.fill(&mut batch);
        let values = &mut self.values[..orders.count];
        if !values.is_empty() {
            ask_for_all(&mut self.cost, orders, values)?;
        }
        for (&row, value) in self.copies.rows.iter().zip(&*values) {
            batch.set_cost(row, value.rank()?);
        }
        Ok(values.len())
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
