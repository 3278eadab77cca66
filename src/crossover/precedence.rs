//! The precedence-preserving crossovers. At each place the child takes the first element that it
//! lacks from one parent or the other.

use core::ops::{Range, RangeInclusive};

use rand_core::Rng;

use super::choices::{draw_mask, draw_region, given_mask, given_region, mask_parameter};
use super::{Crossover, lanes};
use crate::{Element, Error, PermutationView, Probability, ScratchView};

/// Fills `child` from `own` where the mask is 1, and from `other` where it is 0.
fn merge<E: Element>(child: &mut [E], own: &[E], other: &[E], mask: &[E], used: &mut [E]) {
    used.fill(E::ZERO);
    let parents = [other, own];
    let mut cursors = [0, 0];
    let mut place = 0;
    // Each turn passes one element of a parent, whether it is taken or not, so nothing branches.
    while place < child.len() {
        let side = mask[place].index() & 1;
        let element = parents[side][cursors[side]];
        cursors[side] += 1;
        child[place] = element;
        place += 1 - core::mem::replace(&mut used[element.index()], E::ONE).index();
    }
}

fn cross_mask<E: Element>(a: &mut [E], b: &mut [E], [mask, old_a, old_b, used]: [&mut [E]; 4]) {
    old_a.copy_from_slice(a);
    old_b.copy_from_slice(b);
    merge(a, old_a, old_b, mask, used);
    merge(b, old_b, old_a, mask, used);
}

/// Fills `part` with the first unused elements of `parent`.
fn take<E: Element>(part: &mut [E], parent: &[E], used: &mut [E]) {
    let mut place = 0;
    for &element in parent {
        let Some(slot) = part.get_mut(place) else {
            break;
        };
        *slot = element;
        place += 1 - core::mem::replace(&mut used[element.index()], E::ONE).index();
    }
}

fn cross_region<E: Element>(
    a: &mut [E],
    b: &mut [E],
    region: Range<usize>,
    [old_a, old_b, used]: [&mut [E]; 3],
) {
    old_a.copy_from_slice(a);
    old_b.copy_from_slice(b);
    for (child, own, other) in [(a, &*old_a, &*old_b), (b, &*old_b, &*old_a)] {
        used.fill(E::ZERO);
        for element in &own[..region.start] {
            used[element.index()] = E::ONE;
        }
        take(&mut child[region.clone()], other, used);
        take(&mut child[region.end..], &own[region.start..], used);
    }
}

/// Precedence-preserving crossover, `ppx`: the first unused element of B inside a region, and of
/// A outside it.
///
/// Every pair of elements stands in the order it has in one of the parents. Cost: O(n).
/// Source: Bierwirth, Mattfeld and Kopfer (1996).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Ppx};
///
/// let mut a = Permutation::<8>::new([7, 6, 5, 4, 3, 2, 1, 0])?;
/// let mut b = Permutation::<8>::identity();
/// Ppx::apply(&mut a, &mut b, 3..=5, &mut Scratch::<8>::new())?;
/// assert_eq!(a.as_slice(), [7, 6, 5, 0, 1, 2, 4, 3]);
/// assert_eq!(b.as_slice(), [0, 1, 2, 7, 6, 5, 3, 4]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ppx;

impl Ppx {
    /// Crosses on the given region.
    ///
    /// # Errors
    /// As [`Crossover::cross`], or if the region is empty or out of range.
    pub fn apply<E: Element>(
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        region: RangeInclusive<usize>,
        scratch: &mut ScratchView<E>,
    ) -> Result<(), Error> {
        let work = lanes(a, b, scratch)?;
        let region = given_region(region, a.len())?;
        cross_region(&mut a.0, &mut b.0, region, work);
        Ok(())
    }
}

impl<E: Element> Crossover<E> for Ppx {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<(), Error> {
        let work = lanes(a, b, scratch)?;
        let region = draw_region(rng, a.len());
        cross_region(&mut a.0, &mut b.0, region, work);
        Ok(())
    }
}

/// Uniform precedence-preserving crossover, `uppx`: the first unused element of A on a mask, and
/// of B off it.
///
/// Every pair of elements stands in the order it has in one of the parents. Cost: O(n).
/// Source: Bierwirth, Mattfeld and Kopfer (1996).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Uppx};
///
/// let mut a = Permutation::<8>::new([7, 6, 5, 4, 3, 2, 1, 0])?;
/// let mut b = Permutation::<8>::identity();
/// Uppx::apply(&mut a, &mut b, &[0, 1, 2, 6, 7], &mut Scratch::<8>::new())?;
/// assert_eq!(a.as_slice(), [7, 6, 5, 0, 1, 2, 4, 3]);
/// assert_eq!(b.as_slice(), [0, 1, 2, 7, 6, 5, 3, 4]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Uppx {
    u: Probability,
}

mask_parameter!(Uppx, Probability::HALF, "1/2");

impl Uppx {
    /// Crosses on the mask that holds `places`.
    ///
    /// # Errors
    /// As [`Crossover::cross`], or if a place is out of range.
    pub fn apply<E: Element>(
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        places: &[usize],
        scratch: &mut ScratchView<E>,
    ) -> Result<(), Error> {
        let work = lanes(a, b, scratch)?;
        given_mask(work[0], places)?;
        cross_mask(&mut a.0, &mut b.0, work);
        Ok(())
    }
}

impl<E: Element> Crossover<E> for Uppx {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<(), Error> {
        let work = lanes(a, b, scratch)?;
        draw_mask(work[0], self.u, rng);
        cross_mask(&mut a.0, &mut b.0, work);
        Ok(())
    }
}
