//! The partially matched crossovers. At each chosen place, the other parent's element is swapped
//! in from wherever the child has it.

use core::ops::{Range, RangeInclusive};

use rand_core::Rng;

use super::choices::{draw_region, given_mask, given_region, mask_parameter};
use super::{Crossover, lanes};
use crate::element::locate;
use crate::{Element, Error, PermutationView, Probability, ScratchView, random};

/// The region's places link elements into chains. Off the region, the swaps only ever trade one
/// end of a chain for the other, so one table of ends serves both children.
fn cross_region<E: Element>(a: &mut [E], b: &mut [E], region: Range<usize>, other_end: &mut [E]) {
    for (element, end) in other_end.iter_mut().enumerate() {
        *end = E::from_index(element);
    }
    for (x, y) in a[region.clone()].iter().zip(&b[region.clone()]) {
        let first = other_end[x.index()];
        let last = other_end[y.index()];
        other_end[first.index()] = last;
        other_end[last.index()] = first;
    }
    a[region.clone()].swap_with_slice(&mut b[region.clone()]);
    for outside in [0..region.start, region.end..a.len()] {
        for (x, y) in a[outside.clone()].iter_mut().zip(&mut b[outside]) {
            *x = other_end[x.index()];
            *y = other_end[y.index()];
        }
    }
}

/// A mask has no runs to tell its places from the others, so here the swaps are really made.
fn cross_places<E: Element>(
    a: &mut [E],
    b: &mut [E],
    chosen: impl Iterator<Item = usize> + Clone,
    work: [&mut [E]; 2],
) {
    let [old_a, places] = work;
    old_a.copy_from_slice(a);
    swap_in(a, b, chosen.clone(), places);
    swap_in(b, old_a, chosen, places);
}

#[inline]
fn swap_in<E: Element>(
    child: &mut [E],
    donor: &[E],
    chosen: impl Iterator<Item = usize>,
    places: &mut [E],
) {
    locate(child, places);
    for place in chosen {
        // The donor's element is never looked up again, so only the displaced one is tracked.
        let displaced = child[place];
        let from = places[donor[place].index()];
        child[from.index()] = displaced;
        child[place] = donor[place];
        places[displaced.index()] = from;
    }
}

/// Partially matched crossover, `pmx`: A, with B's elements swapped into a region.
///
/// It preserves B's places in the region, and most of A's outside it. Cost: O(n).
/// Source: Goldberg and Lingle (1985).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Pmx};
///
/// let mut a = Permutation::<8>::identity();
/// let mut b = Permutation::<8>::new([1, 2, 0, 5, 6, 7, 4, 3])?;
/// Pmx::apply(&mut a, &mut b, 2..=4, &mut Scratch::<8>::new())?;
/// assert_eq!(a.as_slice(), [2, 1, 0, 5, 6, 3, 4, 7]);
/// assert_eq!(b.as_slice(), [1, 0, 2, 3, 4, 7, 6, 5]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pmx;

impl Pmx {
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
        let [other_end] = lanes(a, b, scratch)?;
        let region = given_region(region, a.len())?;
        cross_region(&mut a.0, &mut b.0, region, other_end);
        Ok(())
    }
}

impl<E: Element> Crossover<E> for Pmx {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<(), Error> {
        let [other_end] = lanes(a, b, scratch)?;
        let region = draw_region(rng, a.len());
        cross_region(&mut a.0, &mut b.0, region, other_end);
        Ok(())
    }
}

/// Uniform partially matched crossover, `upmx`: as [`Pmx`], over a mask.
///
/// It preserves B's places on the mask, and most of A's off it. Cost: O(n).
/// Source: Cicirello and Smith (2000).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Upmx};
///
/// let mut a = Permutation::<8>::new([7, 6, 5, 4, 3, 2, 1, 0])?;
/// let mut b = Permutation::<8>::new([1, 2, 0, 5, 6, 4, 7, 3])?;
/// Upmx::apply(&mut a, &mut b, &[1, 3, 6], &mut Scratch::<8>::new())?;
/// assert_eq!(a.as_slice(), [1, 2, 4, 5, 3, 6, 7, 0]);
/// assert_eq!(b.as_slice(), [7, 6, 0, 4, 2, 5, 1, 3]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Upmx {
    u: Probability,
}

mask_parameter!(Upmx, Probability::THIRD, "1/3");

impl Upmx {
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
        let [mask, first, second] = lanes(a, b, scratch)?;
        given_mask(mask, places)?;
        let chosen = (0..mask.len()).filter(|&place| mask[place] == E::ONE);
        cross_places(&mut a.0, &mut b.0, chosen, [first, second]);
        Ok(())
    }
}

impl<E: Element> Crossover<E> for Upmx {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<(), Error> {
        let [chosen, first, second] = lanes(a, b, scratch)?;
        let mut count = 0;
        for (block, (of_a, of_b)) in a.chunks(64).zip(b.chunks(64)).enumerate() {
            // A place where the parents agree changes nothing, so it is not drawn for.
            let differing = of_a
                .iter()
                .zip(of_b)
                .rfold(0, |word, (x, y)| 2 * word + u64::from(x != y));
            let mut word = random::mask_word(rng, self.u, differing);
            while word != 0 {
                chosen[count] = E::from_index(64 * block + word.trailing_zeros() as usize);
                count += 1;
                word &= word - 1;
            }
        }
        let chosen = chosen[..count].iter().map(|place| place.index());
        cross_places(&mut a.0, &mut b.0, chosen, [first, second]);
        Ok(())
    }
}
