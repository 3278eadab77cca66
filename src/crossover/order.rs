//! The order crossovers. Each keeps some of A's elements where they are, and refills the other
//! places in B's order. They differ in what is kept, and in where the refill starts.

use core::hint::select_unpredictable;
use core::ops::{Range, RangeInclusive};

use rand_core::Rng;

use super::choices::{draw_mask, draw_region, given_mask, given_region, mask_parameter};
use super::{Crossover, lanes};
use crate::{Element, Error, PermutationView, Probability, ScratchView};

/// Lists the elements of `donor` that are `moving`, in order.
#[inline]
fn gather<E: Element>(donor: &[E], moving: &[E], list: &mut [E]) {
    let mut count = 0;
    for &element in donor {
        list[count] = element;
        count += moving[element.index()].index();
    }
}

/// Writes `list` over the elements of `child` that are `moving`.
#[inline]
fn refill<E: Element>(child: &mut [E], moving: &[E], list: &[E]) {
    let mut count = 0;
    for element in child {
        let moves = moving[element.index()].index();
        *element = select_unpredictable(moves == 1, list[count], *element);
        count += moves;
    }
}

/// Keeps the region, and refills from just after it if `wrap`, or else from the first place.
fn cross_region<E: Element>(
    a: &mut [E],
    b: &mut [E],
    region: Range<usize>,
    wrap: bool,
    work: [&mut [E]; 3],
) {
    let [moving, list_a, list_b] = work;
    for (kept, donor, list) in [(&*a, &*b, &mut *list_a), (&*b, &*a, &mut *list_b)] {
        moving.fill(E::ONE);
        for element in &kept[region.clone()] {
            moving[element.index()] = E::ZERO;
        }
        gather(donor, moving, list);
    }
    let after = a.len() - region.end;
    let (head_from, tail_from) = if wrap { (after, 0) } else { (0, region.start) };
    for (child, list) in [(a, list_a), (b, list_b)] {
        child[..region.start].copy_from_slice(&list[head_from..][..region.start]);
        child[region.end..].copy_from_slice(&list[tail_from..][..after]);
    }
}

/// Which elements a mask sets moving in a child.
#[derive(Clone, Copy)]
enum Moving {
    OwnOffMask,
    DonorsOnMask,
}

fn cross_mask<E: Element>(a: &mut [E], b: &mut [E], rule: Moving, work: [&mut [E]; 5]) {
    let [mask, moving_a, moving_b, list_a, list_b] = work;
    let (names_for_a, names_for_b, flip) = match rule {
        Moving::OwnOffMask => (&*a, &*b, 1),
        Moving::DonorsOnMask => (&*b, &*a, 0),
    };
    for ((chosen, for_a), for_b) in mask.iter().zip(names_for_a).zip(names_for_b) {
        let moves = E::from_index(chosen.index() ^ flip);
        moving_a[for_a.index()] = moves;
        moving_b[for_b.index()] = moves;
    }
    gather(b, moving_a, list_a);
    gather(a, moving_b, list_b);
    refill(a, moving_a, list_a);
    refill(b, moving_b, list_b);
}

/// Order crossover, `ox`: A inside a region, and the other elements in B's order, written from
/// just after the region and wrapping round.
///
/// It preserves the region's edges and many of B's. Cost: O(n). Source: Davis (1985).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Ox};
///
/// let mut a = Permutation::<8>::identity();
/// let mut b = Permutation::<8>::new([1, 2, 0, 5, 6, 7, 4, 3])?;
/// Ox::apply(&mut a, &mut b, 2..=4, &mut Scratch::<8>::new())?;
/// assert_eq!(a.as_slice(), [6, 7, 2, 3, 4, 1, 0, 5]);
/// assert_eq!(b.as_slice(), [4, 7, 0, 5, 6, 1, 2, 3]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Ox;

/// Non-wrapping order crossover, `nwox`: as [`Ox`], but written from the first place.
///
/// It preserves the region's places, and most precedences. Cost: O(n). Source: Cicirello (2006).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Nwox};
///
/// let mut a = Permutation::<8>::identity();
/// let mut b = Permutation::<8>::new([1, 2, 0, 5, 6, 7, 4, 3])?;
/// Nwox::apply(&mut a, &mut b, 2..=4, &mut Scratch::<8>::new())?;
/// assert_eq!(a.as_slice(), [1, 0, 2, 3, 4, 5, 6, 7]);
/// assert_eq!(b.as_slice(), [1, 2, 0, 5, 6, 3, 4, 7]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Nwox;

macro_rules! region_crossover {
    ($name:ident, wrap: $wrap:literal) => {
        impl $name {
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
                cross_region(&mut a.0, &mut b.0, region, $wrap, work);
                Ok(())
            }
        }

        impl<E: Element> Crossover<E> for $name {
            fn cross<R: Rng + ?Sized>(
                &self,
                a: &mut PermutationView<E>,
                b: &mut PermutationView<E>,
                scratch: &mut ScratchView<E>,
                rng: &mut R,
            ) -> Result<(), Error> {
                let work = lanes(a, b, scratch)?;
                let region = draw_region(rng, a.len());
                cross_region(&mut a.0, &mut b.0, region, $wrap, work);
                Ok(())
            }
        }
    };
}

region_crossover!(Ox, wrap: true);
region_crossover!(Nwox, wrap: false);

/// Uniform order-based crossover, `uobx`: A on a mask, and the other elements in B's order.
///
/// It preserves the masked places, and most precedences. Cost: O(n). Source: Syswerda (1991).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Uobx};
///
/// let mut a = Permutation::<8>::new([3, 0, 6, 2, 5, 1, 4, 7])?;
/// let mut b = Permutation::<8>::new([7, 6, 5, 4, 3, 2, 1, 0])?;
/// Uobx::apply(&mut a, &mut b, &[0, 3, 4, 6], &mut Scratch::<8>::new())?;
/// assert_eq!(a.as_slice(), [3, 7, 6, 2, 5, 1, 4, 0]);
/// assert_eq!(b.as_slice(), [7, 0, 6, 4, 3, 2, 1, 5]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Uobx {
    u: Probability,
}

/// Order crossover 2, `ox2`: A, with the elements that B has on a mask put into B's order.
///
/// It preserves the other elements' places, and most precedences. Cost: O(n).
/// Source: Syswerda (1991).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Ox2};
///
/// let mut a = Permutation::<8>::new([1, 0, 3, 2, 5, 4, 7, 6])?;
/// let mut b = Permutation::<8>::new([6, 7, 4, 5, 2, 3, 0, 1])?;
/// Ox2::apply(&mut a, &mut b, &[1, 2, 6, 7], &mut Scratch::<8>::new())?;
/// assert_eq!(a.as_slice(), [7, 4, 3, 2, 5, 0, 1, 6]);
/// assert_eq!(b.as_slice(), [0, 3, 4, 5, 2, 7, 6, 1]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ox2 {
    u: Probability,
}

macro_rules! mask_crossover {
    ($name:ident, $rule:expr) => {
        mask_parameter!($name, Probability::HALF, "1/2");

        impl $name {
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
                cross_mask(&mut a.0, &mut b.0, $rule, work);
                Ok(())
            }
        }

        impl<E: Element> Crossover<E> for $name {
            fn cross<R: Rng + ?Sized>(
                &self,
                a: &mut PermutationView<E>,
                b: &mut PermutationView<E>,
                scratch: &mut ScratchView<E>,
                rng: &mut R,
            ) -> Result<(), Error> {
                let work = lanes(a, b, scratch)?;
                draw_mask(work[0], self.u, rng);
                cross_mask(&mut a.0, &mut b.0, $rule, work);
                Ok(())
            }
        }
    };
}

mask_crossover!(Uobx, Moving::OwnOffMask);
mask_crossover!(Ox2, Moving::DonorsOnMask);
