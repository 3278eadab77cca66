//! Hill climbing (iterative improvement): take moves that lower the cost until none does, and then restart.

use rand_core::Rng;

use super::Buffers;
use super::state::{State, cost_after};
use crate::mutation::{Move, Neighbourhood};
use crate::{Cost, Element, Error, PermutationView, ScratchView};

/// Which better neighbour a [`Climber`] goes to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Improvement {
    /// The first that it meets. It then carries on round the neighbourhood, which is usually faster.
    #[default]
    First,
    /// The best of them all.
    Best,
}

/// Hill climbing: goes to better neighbours until there is none, and may then start again from a
/// random order.
///
/// A step costs one [`Cost::cost_after`]. Any `Ord` cost will do.
///
/// ```
/// use permevo::local::{Climber, Improvement, Storage};
/// use permevo::{PermutationView, mutation::Insertion};
/// # let rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let minutes = [7, 2, 9, 4, 1, 5];
/// let waiting = |order: &PermutationView| -> u32 {
///     order.indexes().zip((1..=6).rev()).map(|(job, waits)| minutes[job] * waits).sum()
/// };
/// let mut storage = Storage::<6>::new();
/// let climber = Climber::new(storage.buffers(), Insertion, waiting, rng)?;
/// let mut climber = climber.taking(Improvement::Best).with_restarts(2);
/// climber.finish()?;
/// assert_eq!(climber.best().as_slice(), [4, 1, 3, 5, 0, 2]);
/// # Ok::<(), permevo::Error>(())
/// ```
pub struct Climber<'a, N: Neighbourhood<E>, F: Cost<E>, R, E: Element = u8> {
    state: State<'a, F, E>,
    neighbourhood: N,
    improvement: Improvement,
    rng: R,
    restarts_left: u64,
    /// The rest of this pass round the neighbourhood; none at the last local optimum.
    pass: Option<N::Moves>,
    /// The last move of this pass that was better, and its cost.
    found: Option<(Move<'static, E>, F::Value)>,
}

impl<'a, N: Neighbourhood<E>, F: Cost<E>, R: Rng, E: Element> Climber<'a, N, F, R, E> {
    /// Evaluates the first order. It takes the first improvement, and does not restart.
    ///
    /// # Errors
    /// Whatever `cost` returns.
    pub fn new(
        buffers: Buffers<'a, E>,
        neighbourhood: N,
        cost: F,
        mut rng: R,
    ) -> Result<Self, Error> {
        if !buffers.is_warm {
            PermutationView::identity_in(buffers.current)?.shuffle(&mut rng);
        }
        Ok(Self {
            pass: Some(neighbourhood.moves(buffers.current.len())),
            state: State::new(buffers.current, buffers.best, buffers.cost_scratch, cost)?,
            neighbourhood,
            improvement: Improvement::First,
            rng,
            restarts_left: 0,
            found: None,
        })
    }

    /// Sets which better neighbour it goes to, from a new pass on.
    #[must_use]
    pub fn taking(mut self, improvement: Improvement) -> Self {
        self.improvement = improvement;
        self.start_pass();
        self
    }

    /// Sets how many times it starts again at random. `u64::MAX` is as good as for ever.
    #[must_use]
    pub fn with_restarts(self, restarts_left: u64) -> Self {
        Self {
            restarts_left,
            ..self
        }
    }

    /// Asks for at most `evaluations` costs. How the work is cut up changes no result.
    ///
    /// # Errors
    /// Whatever the cost returns. The best order is then as it was.
    pub fn advance(&mut self, evaluations: usize) -> Result<(), Error> {
        let last = self.state.evaluations.saturating_add(evaluations as u64);
        while self.state.evaluations < last
            && let Some(pass) = self.pass.as_mut()
        {
            match pass.next() {
                Some(change) => self.try_move(change)?,
                None => self.end_pass()?,
            }
        }
        Ok(())
    }

    #[inline]
    fn try_move(&mut self, change: Move<'static, E>) -> Result<(), Error> {
        let value = self.state.evaluate_move(&change)?;
        if value < self.found.map_or(self.state.value, |(_, least)| least) {
            self.found = Some((change, value));
            if self.improvement == Improvement::First {
                self.state.accept(&change, value)?;
            }
        }
        Ok(())
    }

    fn end_pass(&mut self) -> Result<(), Error> {
        self.state.verify()?;
        match (self.found, self.improvement) {
            (Some(_), Improvement::First) => {}
            (Some((change, value)), Improvement::Best) => self.state.accept(&change, value)?,
            (None, _) if self.restarts_left == 0 => {
                self.pass = None;
                return Ok(());
            }
            (None, _) => {
                self.restarts_left -= 1;
                self.state.restart(&mut self.rng)?;
            }
        }
        self.start_pass();
        Ok(())
    }

    fn start_pass(&mut self) {
        self.pass = Some(self.neighbourhood.moves(self.state.current().len()));
        self.found = None;
    }

    /// Climbs until the last restart has ended.
    ///
    /// # Errors
    /// As [`advance`](Self::advance).
    pub fn finish(&mut self) -> Result<(), Error> {
        while !self.is_finished() {
            self.advance(usize::MAX)?;
        }
        Ok(())
    }

    /// Whether no neighbour is better, and no restart is left.
    pub fn is_finished(&self) -> bool {
        self.pass.is_none()
    }

    /// Costs the current order and the best again. Call it after the costs change.
    /// It then climbs on, even if it had finished.
    ///
    /// # Errors
    /// Whatever the cost returns.
    pub fn reevaluate(&mut self) -> Result<(), Error> {
        self.start_pass();
        self.state.reevaluate()
    }

    /// The cost, to change it. Call [`reevaluate`](Self::reevaluate) afterwards.
    pub fn cost_mut(&mut self) -> &mut F {
        &mut self.state.cost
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

impl<N: Neighbourhood<E>, F: Cost<E>, R, E: Element> core::fmt::Debug for Climber<'_, N, F, R, E> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Climber")
            .field("restarts_left", &self.restarts_left)
            .finish_non_exhaustive()
    }
}

/// Climbs from `order`, in place, until no neighbour is better, and returns its cost.
///
/// Use it on a search's result, or on each child with
/// [`step_improving`](crate::evolve::AdaptiveEa::step_improving). `scratch` is for the cost.
///
/// ```
/// use permevo::{Permutation, Scratch, cost::Route, local::polish, mutation::TwoChange};
///
/// let mut trip = Route::round_trip(|from: usize, to: usize| from.abs_diff(to) as u8);
/// let mut order = Permutation::<6>::new([0, 3, 1, 4, 2, 5])?;
/// assert_eq!(polish(&mut order, TwoChange, &mut trip, &mut Scratch::<0>::new())?, 10);
/// # Ok::<(), permevo::Error>(())
/// ```
///
/// # Errors
/// Whatever the cost returns. The order is then no worse than it was.
pub fn polish<E: Element, F: Cost<E>>(
    order: &mut PermutationView<E>,
    neighbourhood: impl Neighbourhood<E>,
    cost: &mut F,
    scratch: &mut ScratchView<E>,
) -> Result<F::Value, Error> {
    let mut value = cost.cost(order, scratch)?;
    loop {
        let before = value;
        for change in neighbourhood.moves(order.len()) {
            let after = cost_after(cost, order, value, &change, scratch)?;
            if after < value {
                change.apply(order)?;
                value = after;
            }
        }
        cost.verify(order, value)?;
        if value == before {
            return Ok(value);
        }
    }
}
