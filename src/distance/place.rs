//! Distances that add up how far each element has moved.

use super::{Measure, relative};
use crate::Element;

#[inline]
fn total<E: Element>(a: &[E], places: &[E], weigh: impl Fn(usize) -> u64) -> u64 {
    relative(a, places)
        .enumerate()
        .map(|(here, there)| weigh(here.abs_diff(there)))
        .sum()
}

/// The number of places that hold different elements.
///
/// It sees positions. Cost: O(n). Source: Ronald (1998).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, ExactMatch}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([0, 4, 2, 3, 1, 5])?;
/// assert_eq!(ExactMatch.between(&a, &b, &mut Scratch::<6>::new())?, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ExactMatch;

impl Measure for ExactMatch {
    fn measure<E: Element>(&self, a: &[E], places: &[E], _: &mut [E]) -> u64 {
        total(a, places, |moved| u64::from(moved != 0))
    }
}

/// The sum of how far each element has moved, the shorter way round a ring.
///
/// It sees cyclic precedences. Cost: O(n). Source: Lee (1958).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, Lee}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([1, 2, 3, 4, 5, 0])?;
/// assert_eq!(Lee.between(&a, &b, &mut Scratch::<6>::new())?, 6);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lee;

impl Measure for Lee {
    fn measure<E: Element>(&self, a: &[E], places: &[E], _: &mut [E]) -> u64 {
        total(a, places, |moved| moved.min(a.len() - moved) as u64)
    }
}

/// The sum of how far each element has moved.
///
/// It sees positions, and how far they are missed by. Cost: O(n). Reviewed in Schiavinotto and Stützle (2007).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, Deviation}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([1, 2, 3, 4, 5, 0])?;
/// assert_eq!(Deviation.between(&a, &b, &mut Scratch::<6>::new())?, 10);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Deviation;

impl Measure for Deviation {
    fn measure<E: Element>(&self, a: &[E], places: &[E], _: &mut [E]) -> u64 {
        total(a, places, |moved| moved as u64)
    }
}

/// The sum of the squares of how far each element has moved.
///
/// It sees positions, and long moves most. Cost: O(n). Reviewed in Schiavinotto and Stützle (2007).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, SquaredDeviation}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([1, 2, 3, 4, 5, 0])?;
/// assert_eq!(SquaredDeviation.between(&a, &b, &mut Scratch::<6>::new())?, 30);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct SquaredDeviation;

impl Measure for SquaredDeviation {
    fn measure<E: Element>(&self, a: &[E], places: &[E], _: &mut [E]) -> u64 {
        total(a, places, |moved| (moved as u64).pow(2))
    }
}
