//! The length of a round trip or an open path.

use super::{Cost, Table};
use crate::error::Buffer;
use crate::mutation::{Move, reversed_blocks};
use crate::{Element, Error, PermutationView, ScratchView};

/// A longer list of swaps is costed whole.
const MAX_SWAPS: usize = 3;

/// The sum of the steps from each element to the next.
///
/// A move cuts the order in a few places and keeps the pieces whole, so only the steps across the
/// cuts change; and those inside a reversed piece, unless you promise [`symmetric`](Self::symmetric)
/// costs. A sum that does not fit `i64` is an [`Error::Overflow`]. The kind of route is in its type,
/// so that a firmware links no code for the others.
///
/// ```
/// use permevo::{Cost, Permutation, Scratch, cost::Route, mutation::Move};
///
/// let metres = [0_i32, 30, 10, 20];
/// let mut walk = Route::open_path(|from: usize, to: usize| metres[from].abs_diff(metres[to])).symmetric();
/// let order = Permutation::<4>::identity();
/// assert_eq!(walk.cost(&order, &mut Scratch::<0>::new())?, 60);
/// assert_eq!(walk.cost_after(&order, 60, &Move::Swap(1, 3)), Some(50));
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Route<T, const OPEN: bool = false, const SYMMETRIC: bool = false> {
    steps: T,
}

impl<T: Table> Route<T> {
    /// A route that returns from its last element to its first. `steps` goes from row to column.
    pub const fn round_trip(steps: T) -> Self {
        Self { steps }
    }

    /// A route that ends at its last element.
    pub const fn open_path(steps: T) -> Route<T, true> {
        Route { steps }
    }
}

impl<T: Table, const OPEN: bool, const SYMMETRIC: bool> Route<T, OPEN, SYMMETRIC> {
    /// Promises that every step costs the same both ways, so that a reversal takes O(1). If that
    /// misleads a local search, it ends with [`Error::NotSymmetric`].
    pub fn symmetric(self) -> Route<T, OPEN, true> {
        Route { steps: self.steps }
    }

    /// The step across a cut of the round trip whose element at each place is `at`. Cut k is
    /// before place k, and cuts 0 and `len` both close the trip.
    #[inline]
    fn across(&self, cut: usize, len: usize, at: impl Fn(usize) -> usize) -> i64 {
        let before = cut.checked_sub(1).unwrap_or(len - 1);
        self.steps.entry(at(before), at(wrapped(cut, len)))
    }

    /// The commonest move, written out. `count` is from 2 to one under the length.
    #[inline(always)]
    fn reverse_ends<E: Element>(
        &self,
        order: &[E],
        cost: i64,
        start: usize,
        count: usize,
    ) -> Option<i64> {
        let at = |place| order[wrapped(place, order.len())].index();
        let before = at(start + order.len() - 1);
        let first = at(start);
        let last = at(start + count - 1);
        let after = at(start + count);
        // For narrow entries the compiler sees that only the last sum needs its check.
        let added = self
            .steps
            .entry(before, last)
            .checked_add(self.steps.entry(first, after))?;
        let removed = self
            .steps
            .entry(before, first)
            .checked_add(self.steps.entry(last, after))?;
        cost.checked_add(added.checked_sub(removed)?)
    }

    /// Takes off the steps across the `old` cuts, and adds those across the `new` ones.
    #[inline(always)]
    fn recut<E: Element>(
        &self,
        order: &[E],
        mut cost: i64,
        change: Move<'_, E>,
        [old, new]: [&[usize]; 2],
    ) -> Option<i64> {
        let len = order.len();
        for cut in distinct(old, len) {
            cost = cost.checked_sub(self.across(cut, len, |place| order[place].index()))?;
        }
        for cut in distinct(new, len) {
            cost = cost.checked_add(
                self.across(cut, len, |place| order[change.source(place, len)].index()),
            )?;
        }
        Some(cost)
    }

    /// As [`Cost::cost_after`], as if the route were a round trip.
    #[inline(always)]
    fn trip_after<E: Element>(&self, order: &[E], cost: i64, change: Move<'_, E>) -> Option<i64> {
        let len = order.len();
        match change {
            Move::Stay | Move::Reverse { len: 0 | 1, .. } => Some(cost),
            // The whole trip is turned round, with its closing step.
            Move::Reverse { len: count, .. } if count == len => self.turn(order, cost, 0, len + 1),
            Move::Reverse { start, len: count } => {
                let cost = self.reverse_ends(order, cost, start, count)?;
                self.turn(order, cost, start, count)
            }
            Move::Swap(one, other) => {
                let cuts = [one, one + 1, other, other + 1];
                self.recut(order, cost, change, [&cuts; 2])
            }
            Move::Exchange(old @ [a, b, c, d]) => {
                let new = [a, a + d - c, a + d - b, d];
                self.recut(order, cost, change, [&old, &new])
            }
            Move::Reconnect { starts, reversed } => {
                let mut cost = self.recut(order, cost, change, [&starts; 2])?;
                for (start, count) in reversed_blocks(starts, reversed, len) {
                    cost = self.turn(order, cost, start, count)?;
                }
                Some(cost)
            }
            Move::Swaps(firsts, seconds) if firsts.len() <= MAX_SWAPS => {
                let mut cuts = [0; 4 * MAX_SWAPS];
                for (both, place) in cuts.chunks_mut(2).zip(firsts.iter().chain(seconds)) {
                    both.copy_from_slice(&[place.index(), place.index() + 1]);
                }
                self.recut(order, cost, change, [&cuts[..4 * firsts.len()]; 2])
            }
            Move::Swaps(..) => None,
        }
    }

    /// Turns the steps inside a piece round.
    fn turn<E: Element>(
        &self,
        order: &[E],
        mut cost: i64,
        start: usize,
        count: usize,
    ) -> Option<i64> {
        if SYMMETRIC {
            return Some(cost);
        }
        for offset in 1..count {
            let from = order[wrapped(start + offset - 1, order.len())].index();
            let to = order[wrapped(start + offset, order.len())].index();
            cost = cost.checked_sub(self.steps.entry(from, to))?;
            cost = cost.checked_add(self.steps.entry(to, from))?;
        }
        Some(cost)
    }
}

/// For a place under twice the length.
#[inline(always)]
fn wrapped(place: usize, len: usize) -> usize {
    if place >= len { place - len } else { place }
}

impl<E: Element, T: Table, const OPEN: bool, const SYMMETRIC: bool> Cost<E>
    for Route<T, OPEN, SYMMETRIC>
{
    type Value = i64;

    fn cost(&mut self, order: &PermutationView<E>, _: &mut ScratchView<E>) -> Result<i64, Error> {
        let len = order.len();
        Buffer::Table.must_have_room(len, self.steps.side())?;
        if len < 2 {
            return Ok(0);
        }
        let mut previous = order[if OPEN { 0 } else { len - 1 }];
        let total = order[usize::from(OPEN)..]
            .iter()
            .try_fold(0_i64, |total, &stop| {
                let from = core::mem::replace(&mut previous, stop);
                total.checked_add(self.steps.entry(from.index(), stop.index()))
            });
        total.ok_or(Error::Overflow)
    }

    fn verify(&mut self, order: &PermutationView<E>, cost: i64) -> Result<(), Error> {
        if !SYMMETRIC || self.cost(order, ScratchView::new(&mut []))? == cost {
            Ok(())
        } else {
            Err(Error::NotSymmetric)
        }
    }

    #[inline(always)]
    fn cost_after(
        &mut self,
        order: &PermutationView<E>,
        cost: i64,
        change: &Move<'_, E>,
    ) -> Option<i64> {
        let len = order.len();
        if !change.fits(len) || len > self.steps.side() {
            return None;
        }
        if len < 2 {
            return Some(cost);
        }
        let cost = self.trip_after(order, cost, *change)?;
        if !OPEN {
            return Some(cost);
        }
        // An open path is a round trip less its closing step, which the move may have changed.
        let closing =
            |[last, first]: [usize; 2]| self.steps.entry(order[last].index(), order[first].index());
        let new_ends = [change.source(len - 1, len), change.source(0, len)];
        cost.checked_add(closing([len - 1, 0]))?
            .checked_sub(closing(new_ends))
    }
}

/// Each of `cuts` once, with the cut at `len` as the one at 0.
#[inline(always)]
fn distinct(cuts: &[usize], len: usize) -> impl Iterator<Item = usize> {
    let wrapped = cuts.iter().map(move |&cut| wrapped(cut, len));
    let numbered = wrapped.clone().enumerate();
    numbered.filter_map(move |(index, cut)| {
        wrapped
            .clone()
            .take(index)
            .all(|earlier| earlier != cut)
            .then_some(cut)
    })
}
