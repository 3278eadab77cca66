//! Distances that count the neighbours which one permutation has and the other lacks.

use super::{Measure, relative};
use crate::Element;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Cycle,
    Path,
}

/// Counts the steps of `q`, from one place to the next, that are `broken`.
#[inline]
fn count_steps<E: Element>(
    a: &[E],
    places: &[E],
    shape: Shape,
    broken: impl Fn(usize, usize) -> bool,
) -> u64 {
    let (Some(first), Some(last)) = (a.first(), a.last()) else {
        return 0;
    };
    let mut from = places[first.index()].index();
    let mut count =
        usize::from(shape == Shape::Cycle && broken(places[last.index()].index(), from));
    for to in relative(&a[1..], places) {
        count += usize::from(broken(from, to));
        from = to;
    }
    count as u64
}

/// The number of a tour's edges that the other tour lacks, in either direction.
///
/// It sees undirected edges, so rotating or reversing changes nothing. Cost: O(n).
/// Source: Ronald (1997).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, CyclicEdge}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([0, 3, 2, 1, 4, 5])?;
/// assert_eq!(CyclicEdge.between(&a, &b, &mut Scratch::<6>::new())?, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct CyclicEdge;

impl Measure for CyclicEdge {
    fn measure<E: Element>(&self, a: &[E], places: &[E], _: &mut [E]) -> u64 {
        count_steps(a, places, Shape::Cycle, |from, to| {
            let gap = from.abs_diff(to);
            (gap != 1) & (gap != a.len() - 1)
        })
    }
}

/// The number of a tour's edges that the other tour lacks in the same direction.
///
/// It sees directed edges, so rotating changes nothing. Cost: O(n).
/// Source: the cyclic form of Campos et al. (2005).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, CyclicRType}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([0, 3, 2, 1, 4, 5])?;
/// assert_eq!(CyclicRType.between(&a, &b, &mut Scratch::<6>::new())?, 4);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct CyclicRType;

impl Measure for CyclicRType {
    fn measure<E: Element>(&self, a: &[E], places: &[E], _: &mut [E]) -> u64 {
        count_steps(a, places, Shape::Cycle, |from, to| {
            (from + 1 != to) & (from + 1 != to + a.len())
        })
    }
}

/// As [`CyclicEdge`], for a path: the last element is not next to the first.
///
/// It sees undirected edges, so reversing changes nothing. Cost: O(n). Source: Ronald (1997).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, AcyclicEdge}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([2, 3, 4, 5, 0, 1])?;
/// assert_eq!(AcyclicEdge.between(&a, &b, &mut Scratch::<6>::new())?, 1);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct AcyclicEdge;

impl Measure for AcyclicEdge {
    fn measure<E: Element>(&self, a: &[E], places: &[E], _: &mut [E]) -> u64 {
        count_steps(a, places, Shape::Path, |from, to| from.abs_diff(to) != 1)
    }
}

/// As [`CyclicRType`], for a path: the last element is not next to the first.
///
/// It sees directed edges. Cost: O(n). Source: Campos et al. (2005).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, RType}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([5, 4, 3, 2, 1, 0])?;
/// assert_eq!(RType.between(&a, &b, &mut Scratch::<6>::new())?, 5);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RType;

impl Measure for RType {
    fn measure<E: Element>(&self, a: &[E], places: &[E], _: &mut [E]) -> u64 {
        count_steps(a, places, Shape::Path, |from, to| from + 1 != to)
    }
}
