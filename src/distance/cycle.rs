//! Distances that count the cycles of one permutation relative to the other.

use super::{Distance, Measure, relative};
use crate::{Element, Error};

/// The sum of `weigh` over the lengths of the cycles of `next`.
fn sum_over_cycles<E: Element>(
    seen: &mut [E],
    next: impl Fn(usize) -> usize,
    weigh: impl Fn(usize) -> usize,
) -> u64 {
    seen.fill(E::ZERO);
    let mut sum = 0;
    for start in 0..seen.len() {
        if seen[start] == E::ZERO {
            let mut place = next(start);
            let mut length = 1;
            while place != start {
                seen[place] = E::ONE;
                place = next(place);
                length += 1;
            }
            sum += weigh(length);
        }
    }
    sum as u64
}

/// The same, over the cycles of `q`.
fn sum_over_relative_cycles<E: Element>(
    a: &[E],
    places: &[E],
    work: &mut [E],
    weigh: impl Fn(usize) -> usize,
) -> u64 {
    let next = |place: usize| places[a[place].index()].index();
    sum_over_cycles(&mut work[..a.len()], next, weigh)
}

/// The fewest swaps that turn one permutation into the other.
///
/// It sees positions. Cost: O(n). Reviewed in Schiavinotto and Stützle (2007).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, Interchange}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([1, 2, 0, 3, 5, 4])?;
/// assert_eq!(Interchange.between(&a, &b, &mut Scratch::<6>::new())?, 3);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Interchange;

impl Measure for Interchange {
    fn measure<E: Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64 {
        sum_over_relative_cycles(a, places, work, |length| length - 1)
    }
}

/// The number of cycles of places, longer than 1, on which the permutations differ.
///
/// It sees positions. Cost: O(n). Source: Cicirello (2022).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, Cycle}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([1, 0, 3, 2, 5, 4])?;
/// assert_eq!(Cycle.between(&a, &b, &mut Scratch::<6>::new())?, 3);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cycle;

impl Measure for Cycle {
    fn measure<E: Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64 {
        sum_over_relative_cycles(a, places, work, |length| usize::from(length > 1))
    }
}

/// The fewest cycle mutations that turn one permutation into the other, which is never above 2.
///
/// It sees positions. Cost: O(n). Source: Cicirello (2022).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, CycleEdit}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([1, 0, 3, 2, 5, 4])?;
/// assert_eq!(CycleEdit.between(&a, &b, &mut Scratch::<6>::new())?, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct CycleEdit;

impl Measure for CycleEdit {
    fn measure<E: Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64 {
        Cycle.measure(a, places, work).min(2)
    }
}

/// The number of cycle mutations, each of at most `k` places, that undo the cycles one at a time.
///
/// Up to `k` = 4 that is the fewest possible, and 2 gives [`Interchange`]. It sees positions.
/// Cost: O(n). Source: Cicirello (2022).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, KCycle}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([1, 2, 3, 4, 0, 5])?;
/// assert_eq!(KCycle::new(3)?.between(&a, &b, &mut Scratch::<6>::new())?, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct KCycle {
    k: usize,
}

impl KCycle {
    /// The distance in cycles of at most `k` places.
    ///
    /// # Errors
    /// If `k` is under 2.
    pub const fn new(k: usize) -> Result<Self, Error> {
        if k < 2 {
            return Err(Error::Invalid("k must be 2 or more"));
        }
        Ok(Self { k })
    }
}

impl Measure for KCycle {
    fn measure<E: Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64 {
        sum_over_relative_cycles(a, places, work, |length| (length - 1).div_ceil(self.k - 1))
    }
}

impl Distance for KCycle {
    fn greatest(&self, len: usize) -> Option<u64> {
        if self.k == 2 {
            Interchange.greatest(len)
        } else {
            Cycle.greatest(len)
        }
    }
}

/// The fewest block swaps that turn one permutation into the other.
///
/// It sees directed edges. Cost: O(n). Source: Christie (1996).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, BlockInterchange}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([3, 4, 2, 0, 1, 5])?;
/// assert_eq!(BlockInterchange.between(&a, &b, &mut Scratch::<6>::new())?, 1);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BlockInterchange;

impl Measure for BlockInterchange {
    fn measure<E: Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64 {
        let len = a.len();
        if len == 0 {
            return 0;
        }
        // The ring is 0, q[0] + 1, …, q[n - 1] + 1. Its values reach n, which `E` may not hold,
        // so they are reached through q's inverse instead of being stored.
        let (inverse, seen) = work.split_at_mut(len);
        for (here, there) in relative(a, places).enumerate() {
            inverse[there] = E::from_index(here);
        }
        let ring = |index: usize| {
            index
                .checked_sub(1)
                .map_or(0, |at| places[a[at].index()].index() + 1)
        };
        let before_successor = |value: usize| ring(inverse.get(value).map_or(len, |at| at.index()));
        sum_over_cycles(&mut seen[..=len], before_successor, |length| length - 1) / 2
    }
}
