//! Rules that every order of an annealer keeps.

use crate::error::Buffer;
use crate::mutation::Move;
use crate::{Element, Error, PermutationView};

const NO_ORDER: Error = Error::Invalid("no order keeps all of the rules");

/// What an annealer asks of its rules. No user can name it.
pub trait Constraint<E: Element> {
    /// Refuses an order that breaks them.
    fn check(&mut self, _: &PermutationView<E>) -> Result<(), Error> {
        Ok(())
    }

    /// Rearranges an order so that it keeps them.
    fn repair(&mut self, _: &mut [E]) -> Result<(), Error> {
        Ok(())
    }

    /// Whether an order would keep them after a move.
    #[inline(always)]
    fn allows(&mut self, _: &PermutationView<E>, _: &Move<'_, E>) -> bool {
        true
    }
}

/// The rules of an [`Annealer`](super::Annealer) that has none.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NoRules;

impl<E: Element> Constraint<E> for NoRules {}

/// Precedences and pins, for [`Annealer::with_rules`](super::Annealer::with_rules).
///
/// A move is checked in time linear in the pins. With any precedence, that is linear in the length and the precedences too.
///
/// ```
/// use permevo::local::{Annealer, Rules, Storage};
/// use permevo::{cost::Route, mutation::Adaptive};
/// # let rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let path = Route::open_path(|from: usize, to: usize| from.abs_diff(to) as u8);
/// let mut storage = Storage::<6>::new();
/// let mut scratch = [0; 6];
/// let rules = Rules::new(&mut scratch).pin(&[(2, 0)]).before(&[(5, 0)]);
/// let mut annealer = Annealer::with_rules(storage.buffers(), rules, Adaptive::new(), path, rng, 5000)?;
/// annealer.finish()?;
/// assert_eq!((annealer.best()[0], annealer.best_cost()), (2, 8));
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Rules<'a, E = u8> {
    precedences: &'a [(usize, usize)],
    pins: &'a [(usize, usize)],
    /// A place for each item.
    places: &'a mut [E],
}

impl<'a, E: Element> Rules<'a, E> {
    /// No rules yet. The `scratch` is at least as long as the order.
    pub fn new(scratch: &'a mut [E]) -> Self {
        Self {
            precedences: &[],
            pins: &[],
            places: scratch,
        }
    }

    /// In each pair, the first item comes somewhere before the second. They replace any that were given before.
    pub fn before(self, precedences: &'a [(usize, usize)]) -> Self {
        Self {
            precedences,
            ..self
        }
    }

    /// Each pair is an item, and the place at which it stays. They replace any that were given before.
    pub fn pin(self, pins: &'a [(usize, usize)]) -> Self {
        Self { pins, ..self }
    }

    fn check_sizes(&self, len: usize) -> Result<(), Error> {
        Buffer::Scratch.must_have_room(len, self.places.len())?;
        let mut pairs = self.precedences.iter().chain(self.pins);
        if pairs.any(|&(one, other)| one.max(other) >= len) {
            return Err(Error::Invalid(
                "a rule names an item or a place past the length",
            ));
        }
        Ok(())
    }

    /// Sets the last place that each item may have, given those that must follow it.
    fn find_deadlines(&mut self, len: usize) -> Result<(), Error> {
        for deadline in &mut self.places[..len] {
            *deadline = E::from_index(len - 1);
        }
        for &(item, place) in self.pins {
            self.places[item] = E::from_index(place);
        }
        let mut has_changed = true;
        while core::mem::take(&mut has_changed) {
            for &(first, second) in self.precedences {
                let deadline = self.places[second].index().checked_sub(1).ok_or(NO_ORDER)?;
                if deadline < self.places[first].index() {
                    self.places[first] = E::from_index(deadline);
                    has_changed = true;
                }
            }
        }
        Ok(())
    }
}

impl<E: Element> Constraint<E> for Rules<'_, E> {
    fn check(&mut self, order: &PermutationView<E>) -> Result<(), Error> {
        self.check_sizes(order.len())?;
        let broken = Error::Invalid("the order to start from breaks a rule");
        self.allows(order, &Move::Stay).then_some(()).ok_or(broken)
    }

    /// Each place takes the item with the earliest deadline among those that may come there. For tasks of equal length,
    /// that finds an order if there is any (Garey and Johnson 1977).
    fn repair(&mut self, order: &mut [E]) -> Result<(), Error> {
        self.check_sizes(order.len())?;
        self.find_deadlines(order.len())?;
        for place in 0..order.len() {
            let left = &order[place..];
            let is_ready = |item: usize| {
                let waits = |&(first, second): &(usize, usize)| {
                    second == item && left.iter().any(|it| it.index() == first)
                };
                let is_early = |&(pinned, at): &(usize, usize)| pinned == item && at > place;
                !self.precedences.iter().any(waits) && !self.pins.iter().any(is_early)
            };
            let deadline = |at: usize| self.places[left[at].index()].index();
            let mut next = None;
            for (at, item) in left.iter().enumerate() {
                if next.is_none_or(|next| deadline(at) < deadline(next)) && is_ready(item.index()) {
                    next = Some(at);
                }
            }
            order.swap(place, place + next.ok_or(NO_ORDER)?);
        }
        self.allows(crate::view::trusted(order), &Move::Stay)
            .then_some(())
            .ok_or(NO_ORDER)
    }

    fn allows(&mut self, order: &PermutationView<E>, change: &Move<'_, E>) -> bool {
        let len = order.len();
        // A move that does not fit is left for the search to refuse.
        if !change.fits(len) {
            return true;
        }
        let item_at = |place| order[change.source(place, len)].index();
        if self
            .pins
            .iter()
            .any(|&(item, place)| item_at(place) != item)
        {
            return false;
        }
        if !self.precedences.is_empty() {
            (0..len).for_each(|place| self.places[item_at(place)] = E::from_index(place));
        }
        let place = |item: usize| self.places[item].index();
        self.precedences
            .iter()
            .all(|&(first, second)| place(first) < place(second))
    }
}
