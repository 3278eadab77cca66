//! The paper's evolutionary algorithm.

use rand_core::Rng;

use super::ask_tell::AskTell;
use super::storage::{Batch, Buffers};
use crate::crossover::Crossover;
use crate::mutation::Mutation;
use crate::view::trusted;
use crate::{Cost, Element, Error, PermutationView};

/// A generational EA whose members carry their own crossover and mutation rates, so that there is
/// nothing to tune.
///
/// Parents are chosen by binary tournament, and the best permutation so far is always kept. For no
/// crossover, pass [`NoCrossover`](crate::crossover::NoCrossover). A generation costs one copy, and
/// at most one of each operator and one evaluation, for each member. Source: Cicirello (2023).
///
/// ```
/// use permevo::evolve::{AdaptiveEa, Storage};
/// use permevo::{Haystack, Permutation, crossover::Cx, distance::ExactMatch, mutation::Swap};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let target = Permutation::<20>::random(&mut rng);
/// let mut places = [0; 20];
/// let cost = Haystack::new(ExactMatch, &target, &mut places)?;
/// let mut storage = Storage::<20, 30, u64>::new();
/// let mut ea = AdaptiveEa::new(storage.buffers(), Cx, Swap, cost, rng)?;
/// while ea.best_cost() > 0 {
///     ea.step()?;
/// }
/// assert_eq!(ea.best(), &*target);
/// # Ok::<(), permevo::Error>(())
/// ```
pub struct AdaptiveEa<'a, X, M, F: Cost<E>, R, E: Element = u8> {
    search: AskTell<'a, X, M, F::Value, R, E>,
    cost: F,
    best_cost: F::Value,
}

impl<'a, X, M, F, R, E> AdaptiveEa<'a, X, M, F, R, E>
where
    X: Crossover<E>,
    M: Mutation<E>,
    F: Cost<E>,
    R: Rng,
    E: Element,
{
    /// Draws a random population, beside any [given orders](Buffers::starting_from), and evaluates it.
    ///
    /// # Errors
    /// Whatever `cost` returns.
    #[inline]
    pub fn new(
        buffers: Buffers<'a, F::Value, E>,
        crossover: X,
        mutation: M,
        mut cost: F,
        rng: R,
    ) -> Result<Self, Error> {
        let mut search = AskTell::new(buffers, crossover, mutation, rng);
        let best_cost = evaluate(&mut search, &mut cost, usize::MAX, keep)?;
        let best_cost = best_cost.ok_or(Error::Invalid("a population needs members"))?;
        Ok(Self {
            search,
            cost,
            best_cost,
        })
    }

    /// Runs one generation, or the rest of one that [`advance`](Self::advance) began.
    ///
    /// # Errors
    /// Whatever an operator or the cost returns. The population is then as it was.
    pub fn step(&mut self) -> Result<(), Error> {
        self.advance(usize::MAX)
    }

    /// Asks for at most `evaluations` costs, and stops sooner if that ends a generation. The call
    /// that begins a generation also breeds it. How the work is cut up changes no result.
    ///
    /// # Errors
    /// As [`step`](Self::step).
    pub fn advance(&mut self, evaluations: usize) -> Result<(), Error> {
        self.work(evaluations, keep)
    }

    /// As [`step`](Self::step), letting `improve` work on each changed child before it is evaluated.
    ///
    /// ```
    /// use permevo::evolve::{AdaptiveEa, Storage};
    /// use permevo::{Scratch, cost::Route, crossover::Ox, local::polish, mutation::{BlockSwap, TwoChange}};
    /// # let rng = rand_pcg::Pcg64Mcg::new(2023);
    ///
    /// let mut trip = Route::round_trip(|from: usize, to: usize| from.abs_diff(to) as u8);
    /// let mut storage = Storage::<30, 6, i64>::new();
    /// let mut ea = AdaptiveEa::new(storage.buffers(), Ox, BlockSwap, trip, rng)?;
    /// ea.step_improving(|child| polish(child, TwoChange, &mut trip, &mut Scratch::<0>::new()))?;
    /// assert_eq!(ea.best_cost(), 58);
    /// # Ok::<(), permevo::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`step`](Self::step), or whatever `improve` returns.
    pub fn step_improving<T>(
        &mut self,
        improve: impl FnMut(&mut PermutationView<E>) -> Result<T, Error>,
    ) -> Result<(), Error> {
        self.work(usize::MAX, improve)
    }

    fn work<T>(
        &mut self,
        most: usize,
        improve: impl FnMut(&mut PermutationView<E>) -> Result<T, Error>,
    ) -> Result<(), Error> {
        self.search.breed_if_idle()?;
        let best_cost = evaluate(&mut self.search, &mut self.cost, most, improve)?;
        self.best_cost = best_cost.unwrap_or(self.best_cost);
        Ok(())
    }

    /// Evaluates every member again. Call it after the costs change. The best of them
    /// becomes the best so far, and a generation that is under way is dropped.
    ///
    /// # Errors
    /// Whatever the cost returns. The next step then evaluates the rest.
    pub fn reevaluate(&mut self) -> Result<(), Error> {
        self.search.forget_costs();
        self.step()
    }

    /// The cost, to change it. Call [`reevaluate`](Self::reevaluate) afterwards.
    pub fn cost_mut(&mut self) -> &mut F {
        &mut self.cost
    }

    /// The best permutation so far.
    pub fn best(&self) -> &PermutationView<E> {
        trusted(self.search.buffers.elite_genes)
    }

    /// The cost of [`best`](Self::best).
    pub fn best_cost(&self) -> F::Value {
        self.best_cost
    }

    /// Each member, with its cost.
    pub fn members(
        &self,
    ) -> impl Iterator<Item = (&PermutationView<E>, F::Value)> + use<'_, X, M, F, R, E> {
        self.search.members()
    }

    /// How many generations have run.
    pub fn generation(&self) -> u64 {
        self.search.generation()
    }

    /// How many costs have been asked for.
    pub fn evaluations(&self) -> u64 {
        self.search.evaluations()
    }
}

fn keep<E>(_: &mut PermutationView<E>) -> Result<(), Error> {
    Ok(())
}

/// Tells `search` up to `most` of the costs that it waits for. Returns its best cost.
fn evaluate<F: Cost<E>, E: Element, T>(
    search: &mut AskTell<'_, impl Crossover<E>, impl Mutation<E>, F::Value, impl Rng, E>,
    cost: &mut F,
    most: usize,
    mut improve: impl FnMut(&mut PermutationView<E>) -> Result<T, Error>,
) -> Result<Option<F::Value>, Error> {
    for _ in 0..most.min(search.waiting) {
        let row = search.next_waiting();
        let (rows, scratch) = search.buffers.rows_mut(search.batch);
        let order = rows.order_mut(row);
        match improve(order).and_then(|_| cost.cost(order, scratch)) {
            Ok(value) => search.record(row, value),
            Err(error) => {
                if search.batch == Batch::Offspring {
                    search.waiting = 0;
                }
                return Err(error);
            }
        }
    }
    Ok(search.best().map(|(_, cost)| cost))
}

impl<X, M, F: Cost<E>, R, E: Element> core::fmt::Debug for AdaptiveEa<'_, X, M, F, R, E> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("AdaptiveEa")
            .field("generation", &self.search.generation)
            .finish_non_exhaustive()
    }
}
