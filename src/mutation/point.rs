//! Mutations that move one or two elements.

use rand_core::Rng;

use super::{Move, Mutation, draw_from};
use crate::{Element, Error, ScratchView, random};

/// `swap`: exchanges two different places.
///
/// For example, `01234567` may become `05234167`.
///
/// It preserves all but two places and four edges. Cost: O(1). Source: as in Cicirello (2023).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// Swap.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = ExactMatch.between(&before, &after, &mut scratch)?;
/// assert_eq!(moved, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Swap;

impl<E: Element> Mutation<E> for Swap {
    #[inline(always)]
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_from(2, len, || {
            let (first, second) = random::distinct_pair(rng, len);
            Move::Swap(first, second)
        })
    }
}

/// `adjacent-swap`: exchanges a place with the next.
///
/// For example, `01234567` may become `01324567`.
///
/// It preserves all but one precedence. Cost: O(1). Source: as in Cicirello (2023).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// AdjacentSwap.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = KendallTau.between(&before, &after, &mut scratch)?;
/// assert_eq!(moved, 1);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct AdjacentSwap;

impl<E: Element> Mutation<E> for AdjacentSwap {
    #[inline(always)]
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_from(2, len, || {
            let place = random::below(rng, len - 1);
            Move::Swap(place, place + 1)
        })
    }
}

/// `insertion`: removes an element and inserts it at another place.
///
/// For example, `01234567` may become `02345167`.
///
/// It preserves the order of the others, and all but three edges. Cost: O(n).
/// Source: as in Cicirello (2023).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// Insertion.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = Reinsertion.between(&before, &after, &mut scratch)?;
/// assert_eq!(moved, 1);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Insertion;

impl<E: Element> Mutation<E> for Insertion {
    #[inline(always)]
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_from(2, len, || insertion(random::distinct_pair(rng, len)))
    }
}

pub(super) fn insertion<'s, E>((from, to): (usize, usize)) -> Move<'s, E> {
    Move::Exchange(if from < to {
        [from, from + 1, from + 1, to + 1]
    } else {
        [to, from, from, from + 1]
    })
}
