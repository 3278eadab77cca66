//! Mutations that move or turn whole blocks.

use rand_core::Rng;

use super::{Move, Mutation, draw_from};
use crate::{Element, Error, ScratchView, random};

/// `reversal`: reverses the block from one place to another.
///
/// For example, `01234567` may become `05432167`.
///
/// It preserves all but two undirected edges. Cost: O(n). Source: as in Cicirello (2023).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// Reversal.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = CyclicEdge.between(&before, &after, &mut scratch)?;
/// assert!(moved <= 2 && after != before);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reversal;

impl<E: Element> Mutation<E> for Reversal {
    #[inline(always)]
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_from(2, len, || reversal(random::distinct_pair(rng, len)))
    }
}

pub(super) fn reversal<'s, E>((first, second): (usize, usize)) -> Move<'s, E> {
    Move::Reverse {
        start: first.min(second),
        len: first.abs_diff(second) + 1,
    }
}

/// `block-move`: exchanges two adjacent blocks, which moves one past the other.
///
/// For example, `01234567` may become `04561237`.
///
/// It preserves all but three directed edges. Cost: O(n). Source: as in Cicirello (2023).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// BlockMove.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = CyclicRType.between(&before, &after, &mut scratch)?;
/// assert!(moved <= 3 && after != before);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BlockMove;

impl<E: Element> Mutation<E> for BlockMove {
    #[inline(always)]
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_from(2, len, || {
            let [start, middle, end] = random::distinct_sorted(rng, len + 1);
            Move::Exchange([start, middle, middle, end])
        })
    }
}

/// `block-swap`: exchanges two blocks, adjacent or not.
///
/// For example, `01234567` may become `05634127`.
///
/// It preserves all but four directed edges. Cost: O(n). Source: as in Cicirello (2023).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// BlockSwap.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = BlockInterchange.between(&before, &after, &mut scratch)?;
/// assert_eq!(moved, 1);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BlockSwap;

impl<E: Element> Mutation<E> for BlockSwap {
    #[inline(always)]
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_from(2, len, || {
            // The second block is drawn one place to the right, so that it may touch the first.
            let [a, b, c, d] = random::distinct_sorted(rng, len + 2);
            Move::Exchange([a, b, c - 1, d - 1])
        })
    }
}

/// `rotation`: rotates by 1 to n - 1 places.
///
/// For example, `01234567` may become `34567012`.
///
/// It preserves every edge of a tour. Cost: O(n). Source: as in Cicirello (2023).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// Rotation.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = CyclicRType.between(&before, &after, &mut scratch)?;
/// assert!(moved == 0 && after != before);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rotation;

impl<E: Element> Mutation<E> for Rotation {
    #[inline(always)]
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_from(2, len, || {
            let by = 1 + random::below(rng, len - 1);
            Move::Exchange([0, by, by, len])
        })
    }
}
