//! Mutations that read the permutation as a closed tour, and always change its edges.

use rand_core::Rng;

use super::{Move, Mutation, draw_from};
use crate::{Element, Error, ScratchView, random};

/// Each toss succeeds at least half the time, so the cap biases under one draw in 2³².
const MOST_TOSSES: usize = 32;

/// `two-change`: replaces two edges that do not touch, by reversing the shorter side.
///
/// For example, `01234567` may become `01432567`.
///
/// It preserves all but exactly two undirected edges. Under four elements it changes nothing.
/// Cost: O(n). Source: Lin (1965).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// TwoChange.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = CyclicEdge.between(&before, &after, &mut scratch)?;
/// assert_eq!(moved, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TwoChange;

impl<E: Element> Mutation<E> for TwoChange {
    #[inline(always)]
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_from(4, len, || {
            // A place is as likely to start a side as to follow one, so either reading is uniform.
            let (start, extra) = random::two_below(rng, len, len - 3);
            let side = extra + 2;
            Move::Reverse {
                start,
                len: side.min(len - side),
            }
        })
    }
}

/// `three-opt`: cuts three edges and joins the pieces another way, which replaces two or three.
///
/// For example, `01234567` may become `02154367`.
///
/// It preserves the other undirected edges. Under four elements it changes nothing. Cost: O(n).
/// Source: Lin (1965).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// ThreeOpt.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = CyclicEdge.between(&before, &after, &mut scratch)?;
/// assert!(moved == 2 || moved == 3);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ThreeOpt;

impl<E: Element> Mutation<E> for ThreeOpt {
    #[inline(always)]
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_from(4, len, || {
            let starts @ [a, b, c] = random::distinct_sorted(rng, len);
            let sizes = [b - a, c - b, len - c + a];
            // Reversing a block of one changes nothing.
            let turning = |coins: u64| {
                core::array::from_fn(|block| coins >> block & 1 == 1 && sizes[block] > 1)
            };
            for _ in 0..MOST_TOSSES {
                let reversed = turning(random::word(rng));
                if reversed.contains(&true) {
                    return Move::Reconnect { starts, reversed };
                }
            }
            let reversed = turning(u64::MAX);
            Move::Reconnect { starts, reversed }
        })
    }
}
