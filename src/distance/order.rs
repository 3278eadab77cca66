//! Distances that see which element comes before which.

use super::{Measure, relative};
use crate::Element;

/// The number of pairs of elements that stand in opposite orders: the fewest adjacent swaps.
///
/// It sees precedences. Cost: O(n log n). Source: Kendall (1938).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, KendallTau}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([1, 2, 3, 4, 5, 0])?;
/// assert_eq!(KendallTau.between(&a, &b, &mut Scratch::<6>::new())?, 5);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct KendallTau;

impl Measure for KendallTau {
    fn measure<E: Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64 {
        let mut inversions = 0;
        if a.len() <= 128 {
            let mut seen = 0_u128;
            for place in relative(a, places) {
                inversions += u64::from((seen >> place).count_ones());
                seen |= 1 << place;
            }
            return inversions;
        }
        // A binary tree over the places. Each node counts those seen in its upper half, and is
        // stored at the first place of that half. Every walk has the same depth, so none branches.
        let upper_halves = &mut work[..a.len().next_power_of_two()];
        upper_halves.fill(E::ZERO);
        let depth = upper_halves.len().ilog2();
        for place in relative(a, places) {
            for level in 0..depth {
                let is_upper = (place >> level) & 1;
                let node = &mut upper_halves[((place >> level) | 1) << level];
                inversions += (node.index() * (1 - is_upper)) as u64;
                *node = E::from_index(node.index() + is_upper);
            }
        }
        inversions
    }
}

/// The fewest elements to remove and insert elsewhere: n less the longest common subsequence.
///
/// It sees precedences. Cost: O(n log n). Reviewed in Schiavinotto and Stützle (2007).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, Reinsertion}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([1, 2, 3, 4, 5, 0])?;
/// assert_eq!(Reinsertion.between(&a, &b, &mut Scratch::<6>::new())?, 1);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reinsertion;

impl Measure for Reinsertion {
    fn measure<E: Element>(&self, a: &[E], places: &[E], lowest_ends: &mut [E]) -> u64 {
        let mut longest = 0;
        for place in relative(a, places) {
            let extended = lowest_ends[..longest].partition_point(|end| end.index() < place);
            lowest_ends[extended] = E::from_index(place);
            longest = longest.max(extended + 1);
        }
        (a.len() - longest) as u64
    }
}
