//! The forms that a cost may take.

use std::cmp::Reverse;

use permevo::mutation::Move;
use permevo::{Cost, Element, PermutationView, ScratchView};
use permevo_engine::error::{Cause, catching};
use rayon::prelude::*;

use super::evaluator::{
    Answers, Evaluator, Outcome, Request, Sealed, SharedCost, Threads, Unordered,
};
use super::score::Score;
use crate::{Error, Orders};

/// What [`minimize`](crate::minimize()) takes as a cost. The trait is sealed, and `Form` is inferred.
///
/// | Form | Suits |
/// |---|---|
/// | a closure from `&PermutationView` to a [`Score`], or to a `Result` of one | most costs; it may change its own state |
/// | any [`permevo::Cost`] | a cost that can say quickly what a move would change |
/// | [`parallel`] | a slow cost, on several threads |
/// | [`asynchronous`] | a slow cost whose time is uneven |
/// | [`threads`] | a quick cost, on several cores |
/// | [`batch`] | a cost that is vectorised, or worked out elsewhere |
/// | a `&Problem` | comparing with the tailored solvers |
///
/// Past length 256 the closure takes a `&PermutationView<u16>`, and past 65,536 a `<u32>`.
#[diagnostic::on_unimplemented(
    note = "a cost is a closure such as `|order: &PermutationView| -> f64 {{ … }}`, with the argument's type written out",
    note = "it gives an integer, a float, `Reverse` of one, a `(violations, cost)` pair, or a `Result` of any of these"
)]
pub trait CostFunction<E: Element, Form>: Sealed<E, Form> {
    /// The type of a cost.
    type Value: Score;

    #[doc(hidden)]
    fn evaluator<'a>(self) -> Box<dyn Evaluator<Self::Value, E> + 'a>
    where
        Self: 'a;
}

impl<V: Score> Outcome for V {
    type Value = Self;

    #[inline]
    fn into_score(self) -> Result<Self, Error> {
        Ok(self)
    }
}

impl<V: Score, X: Into<Cause>> Outcome for Result<V, X> {
    type Value = V;

    #[inline]
    fn into_score(self) -> Result<V, Error> {
        self.map_err(Error::of_cost)
    }
}

impl<V: Score, X: Into<Cause>> Unordered for Result<V, X> {}

macro_rules! unordered {
    (floats: $($float:ty)*; integers: $($integer:ty)*) => {
        $(
            impl Unordered for $float {}
            impl Unordered for Reverse<$float> {}
            impl<B> Unordered for ($float, B) where Self: Score {}
        )*
        $(impl<B: Unordered> Unordered for ($integer, B) where Self: Score {})*
    };
}

unordered!(floats: f32 f64; integers: i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

/// Ties a form's evaluator to the public trait.
macro_rules! form {
    ($form:ident, [$($generics:tt)*], $cost:ty, $value:ty, $evaluator:expr) => {
        #[doc(hidden)]
        #[derive(Debug)]
        pub enum $form {}

        #[diagnostic::do_not_recommend]
        impl<E: Element, $($generics)*> Sealed<E, $form> for $cost {}

        #[diagnostic::do_not_recommend]
        impl<E: Element, $($generics)*> CostFunction<E, $form> for $cost {
            type Value = $value;

            fn evaluator<'a>(self) -> Box<dyn Evaluator<$value, E> + 'a>
            where
                Self: 'a,
            {
                Box::new($evaluator(self))
            }
        }
    };
}

form!(ClosureForm, [R: Unordered, F: FnMut(&PermutationView<E>) -> R], F, R::Value, Closure);
form!(CoreForm, [V: Score, F: Cost<E, Value = V>], F, V, Core::new);
form!(
    ParallelForm,
    [R: Outcome, F: Fn(&PermutationView<E>) -> R + Sync],
    Parallel<F>,
    R::Value,
    std::convert::identity
);
form!(
    BatchForm,
    [V: Score, F: FnMut(Orders<'_, E>) -> Result<Vec<V>, Cause>],
    Batch<F>,
    V,
    std::convert::identity
);

form!(
    ThreadedForm,
    [R: Outcome + 'static, F: Fn(&PermutationView<E>) -> R + Sync],
    Threaded<'_, F>,
    R::Value,
    Threaded::scored
);

struct Closure<F>(F);

impl<E: Element, R: Outcome, F: FnMut(&PermutationView<E>) -> R> Evaluator<R::Value, E>
    for Closure<F>
{
    fn cost(&mut self, order: &PermutationView<E>) -> Result<R::Value, Error> {
        (self.0)(order).into_score()
    }
}

struct Core<F, E> {
    cost: F,
    scratch: Vec<E>,
}

impl<F, E> Core<F, E> {
    fn new(cost: F) -> Self {
        Self {
            cost,
            scratch: Vec::new(),
        }
    }
}

impl<E: Element, F: Cost<E>> Evaluator<F::Value, E> for Core<F, E> {
    fn cost(&mut self, order: &PermutationView<E>) -> Result<F::Value, Error> {
        if self.scratch.is_empty() {
            self.scratch = vec![E::default(); ScratchView::<E>::required(order.len())];
        }
        Ok(self.cost.cost(order, ScratchView::new(&mut self.scratch))?)
    }

    fn cost_after(
        &mut self,
        order: &PermutationView<E>,
        now: F::Value,
        change: &Move<'_, E>,
    ) -> Option<F::Value> {
        self.cost.cost_after(order, now, change)
    }
}

/// A cost that is asked about several orders at once, on threads. [`parallel`] makes one.
#[derive(Clone, Copy, Debug)]
pub struct Parallel<F> {
    width: usize,
    cost: F,
}

/// Has `width` orders costed at once, on the current `rayon` pool.
///
/// The width may change the result, and the number of threads never does. An evaluation is worth
/// less in a wider batch, so take a width no greater than the threads. It pays from about 20 µs a cost.
///
/// ```
/// use permevo::PermutationView;
/// use permevo_runner::{minimize, parallel};
///
/// let slow = |order: &PermutationView| order.indexes().zip(0..).filter(|(a, b)| a != b).count();
/// assert_eq!(minimize(12, parallel(4, slow)).target(0).run()?.cost(), 0);
/// # Ok::<(), permevo_runner::Error>(())
/// ```
pub fn parallel<E, R, F>(width: usize, cost: F) -> Parallel<F>
where
    E: Element,
    F: Fn(&PermutationView<E>) -> R + Sync,
{
    Parallel { width, cost }
}

impl<E: Element, R: Outcome, F: Fn(&PermutationView<E>) -> R + Sync> Evaluator<R::Value, E>
    for Parallel<F>
{
    fn cost(&mut self, order: &PermutationView<E>) -> Result<R::Value, Error> {
        (self.cost)(order).into_score()
    }

    fn width(&self) -> usize {
        self.width
    }

    fn costs(
        &mut self,
        orders: Orders<'_, E>,
        request: Request<'_, R::Value>,
        answers: &mut Answers<R::Value>,
    ) {
        let orders: Vec<_> = orders.iter().collect();
        let each = orders.into_par_iter().enumerate().with_max_len(1);
        each.map(|(index, order)| {
            let ask = || (request.arrived)(index, catching(|| (self.cost)(order).into_score())?);
            (!request.clock.is_up()).then(ask)
        })
        .collect_into_vec(answers);
    }
}

/// A cost that several threads call, each at its own pace. [`asynchronous`] and [`threads`] make one.
#[derive(Clone, Copy, Debug)]
pub struct Threaded<'a, F> {
    threads: Threads<'a>,
    cost: F,
}

impl<'a, F> Threaded<'a, F> {
    /// Runs the chains on `pool`, while the observer stays on the caller's thread.
    #[doc(hidden)]
    pub fn on(self, pool: &'a rayon::ThreadPool) -> Self {
        match self.threads {
            Threads::Chains(count, _) => Self {
                threads: Threads::Chains(count, Some(pool)),
                ..self
            },
            Threads::Asynchronous(_) => self,
        }
    }

    fn scored<E, R: Outcome>(
        self,
    ) -> Threaded<'a, impl Fn(&PermutationView<E>) -> Result<R::Value, Error> + Sync>
    where
        F: Fn(&PermutationView<E>) -> R + Sync,
    {
        let Self { threads, cost } = self;
        Threaded {
            threads,
            cost: move |order: &PermutationView<E>| cost(order).into_score(),
        }
    }
}

/// Has a slow cost called on `workers` new threads, each of which gets its next order as soon as it is free.
///
/// No worker waits for the slowest, as they do in a [`parallel`] batch. The price is that their timing changes the result.
///
/// ```
/// use permevo::PermutationView;
/// use permevo_runner::{asynchronous, minimize};
///
/// let slow = |order: &PermutationView| order.indexes().zip(0..).filter(|(a, b)| a != b).count();
/// assert_eq!(minimize(12, asynchronous(4, slow)).target(0).run()?.cost(), 0);
/// # Ok::<(), permevo_runner::Error>(())
/// ```
pub fn asynchronous<E, R, F>(workers: usize, cost: F) -> Threaded<'static, F>
where
    E: Element,
    F: Fn(&PermutationView<E>) -> R + Sync,
{
    Threaded {
        threads: Threads::Asynchronous(workers),
        cost,
    }
}

/// Shares the search among this many `chains`, which run side by side on the current `rayon` pool.
///
/// It is for a quick cost with a large budget. The number of chains changes the result, and the number of threads never does.
///
/// ```
/// use permevo::PermutationView;
/// use permevo_runner::{minimize, threads};
///
/// let quick = |order: &PermutationView| order.indexes().zip(0..).filter(|(a, b)| a != b).count();
/// assert_eq!(minimize(20, threads(2, quick)).evaluations(50_000).run()?.cost(), 0);
/// # Ok::<(), permevo_runner::Error>(())
/// ```
pub fn threads<E, R, F>(chains: usize, cost: F) -> Threaded<'static, F>
where
    E: Element,
    F: Fn(&PermutationView<E>) -> R + Sync,
{
    Threaded {
        threads: Threads::Chains(chains, None),
        cost,
    }
}

impl<E: Element, V, F: Fn(&PermutationView<E>) -> Result<V, Error> + Sync> Evaluator<V, E>
    for Threaded<'_, F>
{
    fn cost(&mut self, order: &PermutationView<E>) -> Result<V, Error> {
        (self.cost)(order)
    }

    fn threads(&self) -> Option<(Threads<'_>, SharedCost<'_, V, E>)> {
        Some((self.threads, &self.cost))
    }
}

/// A cost that is given several orders in one call. [`batch`] makes one.
#[derive(Clone, Copy, Debug)]
pub struct Batch<F> {
    width: usize,
    cost: F,
}

/// Has up to `width` orders costed in each call, which returns a cost for each of them in turn.
///
/// The orders are all changes to one order, so each evaluation is worth less in a wider batch, and
/// the width may change the result.
///
/// ```
/// use permevo_runner::{Orders, batch, minimize};
///
/// let ends = |orders: Orders| Ok(orders.iter().map(|order| order[0] + order[9]).collect());
/// assert_eq!(minimize(10, batch(16, ends)).evaluations(2000).run()?.cost(), 1);
/// # Ok::<(), permevo_runner::Error>(())
/// ```
pub fn batch<E, V, F>(width: usize, cost: F) -> Batch<F>
where
    E: Element,
    F: FnMut(Orders<'_, E>) -> Result<Vec<V>, Box<dyn std::error::Error + Send + Sync>>,
{
    Batch { width, cost }
}

#[derive(Debug, thiserror::Error)]
#[error("a batch of {orders} orders was given {costs} costs; each order needs exactly one")]
struct Miscounted {
    orders: usize,
    costs: usize,
}

impl<F> Batch<F> {
    fn ask<E: Element, V>(&mut self, orders: Orders<'_, E>) -> Result<Vec<V>, Error>
    where
        F: FnMut(Orders<'_, E>) -> Result<Vec<V>, Cause>,
    {
        let values = (self.cost)(orders).map_err(Error::of_cost)?;
        let orders = orders.iter().len();
        let costs = values.len();
        if orders == costs {
            Ok(values)
        } else {
            Err(Error::of_cost(Miscounted { orders, costs }))
        }
    }
}

impl<E: Element, V: Score, F: FnMut(Orders<'_, E>) -> Result<Vec<V>, Cause>> Evaluator<V, E>
    for Batch<F>
{
    fn cost(&mut self, order: &PermutationView<E>) -> Result<V, Error> {
        Ok(self.ask(Orders::new(order, order.len(), 1))?[0])
    }

    fn width(&self) -> usize {
        self.width
    }

    fn costs(&mut self, orders: Orders<'_, E>, _: Request<'_, V>, answers: &mut Answers<V>) {
        match self.ask(orders) {
            Ok(values) => answers.extend(values.into_iter().map(|value| Some(Ok(value)))),
            Err(error) => answers.push(Some(Err(error))),
        }
    }
}
