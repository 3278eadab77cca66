//! The current order of a local search, and the best that it has had.

use rand_core::Rng;

use crate::mutation::Move;
use crate::view::{trusted, trusted_mut};
use crate::{Cost, Element, Error, PermutationView, ScratchView};

/// What `order` would cost after `change`. It is as it was on return.
#[inline(always)]
pub(super) fn cost_after<E: Element, F: Cost<E>>(
    cost: &mut F,
    order: &mut PermutationView<E>,
    now: F::Value,
    change: &Move<'_, E>,
    scratch: &mut ScratchView<E>,
) -> Result<F::Value, Error> {
    if let Some(after) = cost.cost_after(order, now, change) {
        return Ok(after);
    }
    change.apply(order)?;
    let after = cost.cost(order, scratch);
    change.undo(order)?;
    after
}

pub(super) struct State<'a, F: Cost<E>, E: Element> {
    current: &'a mut [E],
    /// Written only on leaving the best order, since a descent passes through many.
    saved: &'a mut [E],
    scratch: &'a mut ScratchView<E>,
    pub(super) cost: F,
    pub(super) value: F::Value,
    pub(super) best_value: F::Value,
    is_at_best: bool,
    pub(super) evaluations: u64,
}

impl<'a, F: Cost<E>, E: Element> State<'a, F, E> {
    /// Stands at the order in `current`.
    #[inline]
    pub(super) fn new(
        current: &'a mut [E],
        saved: &'a mut [E],
        scratch: &'a mut ScratchView<E>,
        mut cost: F,
    ) -> Result<Self, Error> {
        let value = cost.cost(trusted(current), scratch)?;
        Ok(Self {
            current,
            saved,
            scratch,
            cost,
            value,
            best_value: value,
            is_at_best: true,
            evaluations: 1,
        })
    }

    pub(super) fn current(&self) -> &PermutationView<E> {
        trusted(self.current)
    }

    pub(super) fn best(&self) -> &PermutationView<E> {
        trusted(if self.is_at_best {
            self.current
        } else {
            self.saved
        })
    }

    #[inline(always)]
    pub(super) fn evaluate_move(&mut self, change: &Move<'_, E>) -> Result<F::Value, Error> {
        self.evaluations += 1;
        cost_after(
            &mut self.cost,
            trusted_mut(self.current),
            self.value,
            change,
            self.scratch,
        )
    }

    /// Makes a change that was evaluated to give `value`.
    #[inline(always)]
    pub(super) fn accept(&mut self, change: &Move<'_, E>, value: F::Value) -> Result<(), Error> {
        if value > self.value {
            self.save();
        }
        change.apply(trusted_mut(self.current))?;
        self.set_value(value);
        Ok(())
    }

    pub(super) fn verify(&mut self) -> Result<(), Error> {
        let best = if self.is_at_best {
            &*self.current
        } else {
            &*self.saved
        };
        self.cost.verify(trusted(best), self.best_value)
    }

    /// Goes to a random order.
    pub(super) fn restart(&mut self, rng: &mut impl Rng) -> Result<(), Error> {
        self.save();
        trusted_mut(self.current).shuffle(rng);
        let value = self.evaluate().inspect_err(|_| self.return_to_best())?;
        self.set_value(value);
        Ok(())
    }

    /// Costs the current order and the best again.
    pub(super) fn reevaluate(&mut self) -> Result<(), Error> {
        let value = self.evaluate()?;
        self.best_value = if self.is_at_best {
            value
        } else {
            self.evaluations += 1;
            self.cost.cost(trusted(self.saved), self.scratch)?
        };
        self.set_value(value);
        Ok(())
    }

    fn evaluate(&mut self) -> Result<F::Value, Error> {
        self.evaluations += 1;
        self.cost.cost(trusted(self.current), self.scratch)
    }

    fn return_to_best(&mut self) {
        self.current.copy_from_slice(self.saved);
        self.set_value(self.best_value);
    }

    fn save(&mut self) {
        if core::mem::take(&mut self.is_at_best) {
            // A plain loop links no `memcpy`, which is large on a small core.
            for (saved, &element) in self.saved.iter_mut().zip(&*self.current) {
                *saved = element;
            }
        }
    }

    fn set_value(&mut self, value: F::Value) {
        self.value = value;
        if value <= self.best_value {
            self.best_value = value;
            self.is_at_best = true;
        }
    }
}
