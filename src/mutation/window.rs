//! Mutations held to places that are near each other.

use rand_core::Rng;

use super::block::reversal;
use super::point::insertion;
use super::scramble::scramble;
use super::{BlockMove, Insertion, Move, Mutation, Reversal, Scramble, Swap};
use crate::{Element, Error, ScratchView, random};

/// A mutation that has a [`Windowed`] form: [`Swap`], [`Insertion`], [`Reversal`], [`BlockMove`]
/// and [`Scramble`]. The trait is sealed.
pub trait Windowable: sealed::Near {}

/// `swap:w=W` and its kin: the plain move, uniform over the choices whose first and last places
/// are at most `width` apart.
///
/// For example, with swap and a width of 2, `01234567` may become `01432567`.
///
/// It preserves everything outside the window. A width of n - 1 or more is the plain move.
/// Cost: O(1) for swap, and O(width) for the others. Source: Cicirello (2014).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::*, mutation::*};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let before = Permutation::<12>::identity();
/// let mut scratch = Scratch::<12>::new();
/// let mut after = before.clone();
/// Windowed::new(Swap, 2)?.mutate(&mut after, &mut scratch, &mut rng)?;
/// let moved = Deviation.between(&before, &after, &mut scratch)?;
/// assert!(moved == 2 || moved == 4);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Windowed<M> {
    pub(super) plain: M,
    width: usize,
}

impl<M: Windowable> Windowed<M> {
    /// Holds `plain` to places at most `width` apart.
    ///
    /// # Errors
    /// If `width` is 0.
    pub const fn new(plain: M, width: usize) -> Result<Self, Error> {
        if width == 0 {
            Err(Error::Invalid("w must be a whole number, at least 1"))
        } else {
            Ok(Self { plain, width })
        }
    }

    /// How far apart the first and last places of a move may be.
    pub const fn width(&self) -> usize {
        self.width
    }
}

impl<E: Element, M: Windowable + Mutation<E>> Mutation<E> for Windowed<M> {
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        if self.width >= len.saturating_sub(1) {
            return self.plain.draw(len, scratch, rng);
        }
        crate::view::check_len::<E>(len)?;
        M::near(len, self.width, scratch, rng)
    }
}

/// Two places, ascending, at most `width` apart. At least half the draws are kept.
fn near_pair<R: Rng + ?Sized>(rng: &mut R, len: usize, width: usize) -> (usize, usize) {
    loop {
        let (first, gap) = random::two_below(rng, len, width);
        let second = first + gap + 1;
        if second < len {
            return (first, second);
        }
    }
}

mod sealed {
    use super::{Element, Error, Move, Rng, ScratchView};

    pub trait Near: Copy {
        /// A move for a length above `width + 1`.
        #[doc(hidden)]
        fn near<'s, E: Element, R: Rng + ?Sized>(
            len: usize,
            width: usize,
            scratch: &'s mut ScratchView<E>,
            rng: &mut R,
        ) -> Result<Move<'s, E>, Error>;
    }
}

macro_rules! windowable {
    ($name:ident, |$len:ident, $width:ident, $scratch:pat_param, $rng:ident| $body:expr) => {
        impl Windowable for $name {}

        impl sealed::Near for $name {
            #[inline]
            fn near<'s, E: Element, R: Rng + ?Sized>(
                $len: usize,
                $width: usize,
                $scratch: &'s mut ScratchView<E>,
                $rng: &mut R,
            ) -> Result<Move<'s, E>, Error> {
                Ok($body)
            }
        }
    };
}

windowable!(Swap, |len, width, _, rng| {
    let (first, second) = near_pair(rng, len, width);
    Move::Swap(first, second)
});

windowable!(Insertion, |len, width, _, rng| {
    let (first, second) = near_pair(rng, len, width);
    let goes_right = random::word(rng) & 1 == 1;
    insertion(if goes_right {
        (first, second)
    } else {
        (second, first)
    })
});

windowable!(Reversal, |len, width, _, rng| reversal(near_pair(
    rng, len, width
)));

windowable!(Scramble, |len, width, scratch, rng| {
    let lanes = scratch.lanes(len)?;
    scramble(near_pair(rng, len, width), lanes, rng)
});

windowable!(BlockMove, |len, width, _, rng| loop {
    let start = random::below(rng, len);
    let offsets = random::distinct_sorted(rng, width + 1);
    let [middle, end] = offsets.map(|offset| start + offset + 1);
    if end <= len {
        break Move::Exchange([start, middle, middle, end]);
    }
});
