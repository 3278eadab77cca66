//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983): a random walk that accepts worse orders
//! less and less often, so that it can leave local optima early on and settles in a deep one.

use core::cmp::Ordering;

use rand_core::Rng;

use super::cooling::{CoolingSchedule, NO_BUDGET};
use super::rules::{Constraint, NoRules, Rules};
use super::state::State;
use super::{Buffers, Height};
use crate::mutation::{Move, Mutation};
use crate::view::trusted;
use crate::{Cost, Element, Error, PermutationView, ScratchView};

/// Were each move that breaks a rule to count, tight rules would leave the temperature too few moves to follow.
const MOST_DRAWS: u8 = 16;

/// Simulated annealing with any mutation, whose only setting is a budget of moves. If you do not
/// know which mutation suits your cost, take [`Adaptive`](crate::mutation::Adaptive).
///
/// A move that is no worse is always taken, and a worse one by the Metropolis criterion. The
/// temperature adapts so that the acceptance rate of worse moves falls from 90% to 2/n², or to 1/256
/// if that is less, whatever the scale of the costs. A budget above 128n² is spent in several such
/// rounds. From a [given order](Buffers::starting_from) there is one round, which starts near 1/n
/// and so keeps that order's outline.
///
/// If you cannot tell when it will be stopped, give it [`NO_BUDGET`](super::NO_BUDGET). Its rounds then double in length, and each reheats only in part.
/// [`with_rules`](Self::with_rules) keeps items in order or in place, and a cost may be a `(violations, cost)` pair.
///
/// A move costs one draw and one [`Cost::cost_after`]. Around 100n² moves is a thorough budget.
/// Source: Kirkpatrick, Gelatt and Vecchi (1983).
///
/// ```
/// use permevo::local::{Annealer, Storage};
/// use permevo::{cost::Route, mutation::TwoChange};
/// # let rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// // Thirty stops on a line.
/// let trip = Route::round_trip(|from: usize, to: usize| from.abs_diff(to) as u8).symmetric();
/// let mut storage = Storage::<30>::new();
/// let mut annealer = Annealer::new(storage.buffers(), TwoChange, trip, rng, 20_000)?;
/// while !annealer.is_finished() {
///     annealer.advance(100)?; // and then serve whatever else is due
/// }
/// assert_eq!(annealer.best_cost(), 58);
/// # Ok::<(), permevo::Error>(())
/// ```
pub struct Annealer<'a, M, F: Cost<E>, R, E: Element = u8, G = NoRules> {
    state: State<'a, F, E>,
    schedule: CoolingSchedule,
    scratch: &'a mut ScratchView<E>,
    mutation: M,
    rng: R,
    rules: G,
}

impl<'a, M, F, R, E> Annealer<'a, M, F, R, E>
where
    M: Mutation<E>,
    F: Cost<E, Value: Height>,
    R: Rng,
    E: Element,
{
    /// Evaluates the first order, and plans for `moves` more.
    ///
    /// # Errors
    /// Whatever `cost` returns.
    #[inline]
    pub fn new(
        buffers: Buffers<'a, E>,
        mutation: M,
        cost: F,
        rng: R,
        moves: u64,
    ) -> Result<Self, Error> {
        Self::start(buffers, NoRules, mutation, cost, rng, moves)
    }
}

impl<'a, M, F, R, E> Annealer<'a, M, F, R, E, Rules<'a, E>>
where
    M: Mutation<E>,
    F: Cost<E, Value: Height>,
    R: Rng,
    E: Element,
{
    /// As [`new`](Annealer::new), but the cost is only ever shown orders that keep the `rules`. A move that would break one is
    /// drawn again, up to 16 times.
    ///
    /// # Errors
    /// If a rule names an item or a place past the length, no order keeps them all, or the order to start from breaks one.
    /// Whatever `cost` returns.
    #[inline]
    pub fn with_rules(
        buffers: Buffers<'a, E>,
        rules: Rules<'a, E>,
        mutation: M,
        cost: F,
        rng: R,
        moves: u64,
    ) -> Result<Self, Error> {
        Self::start(buffers, rules, mutation, cost, rng, moves)
    }
}

impl<'a, M, F, R, E, G> Annealer<'a, M, F, R, E, G>
where
    M: Mutation<E>,
    F: Cost<E, Value: Height>,
    R: Rng,
    E: Element,
    G: Constraint<E>,
{
    #[inline]
    fn start(
        buffers: Buffers<'a, E>,
        mut rules: G,
        mutation: M,
        cost: F,
        mut rng: R,
        moves: u64,
    ) -> Result<Self, Error> {
        let Buffers {
            current,
            best,
            mutation_scratch,
            cost_scratch,
            is_warm,
        } = buffers;
        if is_warm {
            rules.check(trusted(current))?;
        } else {
            PermutationView::identity_in(current)?.shuffle(&mut rng);
            rules.repair(current)?;
        }
        let len = current.len();
        Ok(Self {
            state: State::new(current, best, cost_scratch, cost)?,
            schedule: CoolingSchedule::new(len, moves, is_warm),
            scratch: mutation_scratch,
            mutation,
            rng,
            rules,
        })
    }

    /// Tries at most `evaluations` moves. How the budget is cut up changes no result.
    ///
    /// # Errors
    /// Whatever the mutation or the cost returns. The order is then as it was.
    pub fn advance(&mut self, evaluations: usize) -> Result<(), Error> {
        let Self {
            state,
            schedule,
            scratch,
            mutation,
            rng,
            rules,
        } = self;
        for _ in 0..evaluations {
            if schedule.moves_left == 0 {
                if !schedule.is_endless {
                    break;
                }
                schedule.begin_longer_round();
            }
            schedule.tick();
            let mut draws_left = MOST_DRAWS;
            let change = loop {
                let change = mutation.draw(state.current().len(), scratch, rng)?;
                if rules.allows(state.current(), &change) {
                    break change;
                }
                mutation.learn(&change, 0);
                draws_left -= 1;
                if draws_left == 0 {
                    break Move::Stay;
                }
            };
            let value = state.evaluate_move(&change)?;
            let before = state.value;
            if value <= before || schedule.accepts(value.above(before), rng) {
                state.accept(&change, value)?;
            }
            let progress = match state.value.cmp(&before) {
                Ordering::Less => before.above(value),
                Ordering::Equal => 0,
                Ordering::Greater => value.above(before),
            };
            // An accepted rise counts too: it is what carries the walk out of a local optimum.
            mutation.learn(&change, progress);
            if schedule.moves_left == 0 {
                state.verify()?;
            }
        }
        Ok(())
    }

    /// Spends the rest of the budget.
    ///
    /// # Errors
    /// As [`advance`](Self::advance), or if there is no budget.
    pub fn finish(&mut self) -> Result<(), Error> {
        if self.schedule.is_endless {
            return Err(Error::Invalid("an annealer with no budget never finishes"));
        }
        while !self.is_finished() {
            self.advance(usize::MAX)?;
        }
        Ok(())
    }

    /// What is left of the budget.
    pub fn moves_left(&self) -> u64 {
        if self.schedule.is_endless {
            NO_BUDGET
        } else {
            self.schedule.moves_left
        }
    }

    /// Whether the budget is spent.
    pub fn is_finished(&self) -> bool {
        self.moves_left() == 0
    }

    /// Costs the current order and the best again. Call it after the costs change.
    /// The rest of the budget then carries on.
    ///
    /// # Errors
    /// Whatever the cost returns.
    pub fn reevaluate(&mut self) -> Result<(), Error> {
        self.state.reevaluate()
    }

    /// The cost, to change it. Call [`reevaluate`](Self::reevaluate) afterwards.
    pub fn cost_mut(&mut self) -> &mut F {
        &mut self.state.cost
    }

    /// The mutation, with whatever it has learnt.
    pub fn mutation(&self) -> &M {
        &self.mutation
    }

    /// The best order so far.
    pub fn best(&self) -> &PermutationView<E> {
        self.state.best()
    }

    /// The cost of [`best`](Self::best).
    pub fn best_cost(&self) -> F::Value {
        self.state.best_value
    }

    /// How many costs have been asked for, whole or by delta evaluation.
    pub fn evaluations(&self) -> u64 {
        self.state.evaluations
    }
}

impl<M, F: Cost<E>, R, E: Element, G> core::fmt::Debug for Annealer<'_, M, F, R, E, G> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Annealer")
            .field("moves_left", &self.schedule.moves_left)
            .finish_non_exhaustive()
    }
}
