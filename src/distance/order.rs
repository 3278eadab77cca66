//! Distances that see which element comes before which.

use super::{Distance, Measure, relative};
use crate::error::same_len;
use crate::scratch::split;
use crate::{Element, Error};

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
                let upper_block = (place >> level) | 1;
                let node = &mut upper_halves[upper_block << level];
                inversions += (node.index() * (1 - is_upper)) as u64;
                *node = E::from_index(node.index() + is_upper);
            }
        }
        inversions
    }
}

/// As [`KendallTau`], where a pair counts as the product of its two elements' weights.
///
/// It sees precedences, those of heavy elements most. Cost: O(n log n). Source: Kumar and
/// Vassilvitskii (2010).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, WeightedKendallTau}};
///
/// let a = Permutation::<3>::identity();
/// let b = Permutation::<3>::new([1, 2, 0])?;
/// let distance = WeightedKendallTau::new(&[2, 3, 5])?;
/// assert_eq!(distance.between(&a, &b, &mut Scratch::<3>::new())?, 2 * 3 + 2 * 5);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WeightedKendallTau<'a> {
    weights: &'a [u16],
}

impl<'a> WeightedKendallTau<'a> {
    /// The distance between permutations whose element `e` has the weight `weights[e]`.
    ///
    /// # Errors
    /// If there are over 65,536 weights, since a distance might then not fit 64 bits.
    pub const fn new(weights: &'a [u16]) -> Result<Self, Error> {
        if weights.len() as u64 > 1 << 16 {
            return Err(Error::Overflow);
        }
        Ok(Self { weights })
    }

    /// Merges two runs that are each in the order of `places`. Returns the weight of the pairs that
    /// were out of order between them.
    fn merge<E: Element>(
        self,
        mut left: &[E],
        mut right: &[E],
        places: &[E],
        into: &mut [E],
    ) -> u64 {
        let weight = |element: &E| u64::from(self.weights[element.index()]);
        let mut left_weight: u64 = left.iter().map(weight).sum();
        let mut inverted = 0;
        for slot in into {
            let takes_left = match (left.first(), right.first()) {
                (Some(first), Some(second)) => places[first.index()] < places[second.index()],
                (first, _) => first.is_some(),
            };
            if takes_left {
                *slot = left[0];
                left = &left[1..];
                left_weight -= weight(slot);
            } else {
                *slot = right[0];
                right = &right[1..];
                inverted += left_weight * weight(slot);
            }
        }
        inverted
    }
}

impl Measure for WeightedKendallTau<'_> {
    fn measure<E: Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64 {
        let [mut runs, mut merged] = split(work, a.len());
        runs.copy_from_slice(a);
        let mut inverted = 0;
        let mut width = 1;
        while width < a.len() {
            for (both, into) in runs.chunks(2 * width).zip(merged.chunks_mut(2 * width)) {
                let (left, right) = both.split_at(width.min(both.len()));
                inverted += self.merge(left, right, places, into);
            }
            core::mem::swap(&mut runs, &mut merged);
            width *= 2;
        }
        inverted
    }

    fn check(&self, len: usize) -> Result<(), Error> {
        same_len(self.weights.len(), len).map(drop)
    }
}

impl Distance for WeightedKendallTau<'_> {
    fn greatest(&self, len: usize) -> Option<u64> {
        self.check(len).ok()?;
        let mut earlier = 0;
        let mut pairs = 0;
        for &weight in self.weights {
            pairs += earlier * u64::from(weight);
            earlier += u64::from(weight);
        }
        Some(pairs)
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
