//! The edge recombination crossovers.

use rand_core::Rng;

use super::walk::{Preference, recombine};
use super::{Crossover, lanes};
use crate::{Element, Error, PermutationView, ScratchView, random};

/// Edge recombination, `er`: start at A's first element, and go to the unused neighbour, in either
/// parent, that has the fewest unused neighbours.
///
/// At a dead end, every unused element is a candidate. Ties are uniform, and broken separately for
/// each child. It preserves undirected edges, but for one at each dead end and the closing one.
/// Cost: O(n). Source: Whitley, Starkweather and Fuquay (1989).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Er};
///
/// let mut a = Permutation::<5>::new([3, 0, 2, 1, 4])?;
/// let mut b = Permutation::<5>::new([4, 3, 2, 1, 0])?;
/// // The ties go to 4 (of 0, 2, 4), to 1 (of 0, 1) and to 0 (of 0, 2).
/// let mut picks = [2, 1, 0].into_iter();
/// Er::apply(&mut a, &mut b, |_| picks.next().unwrap_or(0), &mut Scratch::<5>::new())?;
/// assert_eq!(a.as_slice(), [3, 4, 1, 0, 2]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Er;

/// Enhanced edge recombination, `eer`: as [`Er`], but a neighbour in both parents goes first.
///
/// It preserves undirected edges, the shared ones above all. Cost: O(n).
/// Source: Starkweather et al. (1991).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Eer};
///
/// let mut a = Permutation::<5>::new([3, 0, 2, 1, 4])?;
/// let mut b = Permutation::<5>::new([4, 3, 2, 1, 0])?;
/// Eer::apply(&mut a, &mut b, |_| 0, &mut Scratch::<5>::new())?;
/// assert_eq!(a.as_slice(), [3, 4, 0, 2, 1]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Eer;

macro_rules! edge_crossover {
    ($name:ident, $preference:expr) => {
        impl $name {
            /// Crosses with `pick` breaking the ties, the first child's before the second's.
            ///
            /// `pick` gets the number of tied elements and returns the index of one; a larger
            /// index means the last. Tied neighbours are in A's order. At a dead end it may be called
            /// several times, with counts that may change between releases; uniform answers give a
            /// uniform choice.
            ///
            /// # Errors
            /// As [`Crossover::cross`].
            pub fn apply<E: Element>(
                a: &mut PermutationView<E>,
                b: &mut PermutationView<E>,
                mut pick: impl FnMut(usize) -> usize,
                scratch: &mut ScratchView<E>,
            ) -> Result<(), Error> {
                let work = lanes(a, b, scratch)?;
                recombine(
                    &mut a.0,
                    &mut b.0,
                    $preference,
                    |_, tied| {
                        if tied == 1 {
                            0
                        } else {
                            pick(tied).min(tied - 1)
                        }
                    },
                    work,
                );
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
                let mut ties = [TieBreaker::new(rng), TieBreaker::new(rng)];
                recombine(
                    &mut a.0,
                    &mut b.0,
                    $preference,
                    |child, tied| ties[child].pick(tied),
                    work,
                );
                Ok(())
            }
        }
    };
}

edge_crossover!(Er, Preference::LeastDegree);
edge_crossover!(Eer, Preference::SharedEdge);

/// One child's tie-breaks: a small generator of its own, so that walks can be interleaved.
#[derive(Clone, Copy, Debug)]
pub struct TieBreaker(pub u64);

impl TieBreaker {
    /// The multiplier of Knuth's MMIX generator.
    pub const MULTIPLIER: u64 = 6_364_136_223_846_793_005;

    /// Seeds it from one word.
    #[inline]
    pub fn new<R: Rng + ?Sized>(rng: &mut R) -> Self {
        Self(random::word(rng) | 1)
    }

    /// An index below `tied`. Only a real tie uses up a draw, so forced steps can be skipped.
    #[inline]
    pub fn pick(&mut self, tied: usize) -> usize {
        let index = self.peek(tied);
        self.advance_if(tied > 1);
        index
    }

    /// What [`pick`](Self::pick) would give.
    #[inline]
    pub fn peek(self, tied: usize) -> usize {
        random::scale((self.0 >> 32) as u32, tied)
    }

    /// Uses up a draw, if there was a tie.
    #[inline]
    pub fn advance_if(&mut self, is_tie: bool) {
        self.0 =
            core::hint::select_unpredictable(is_tie, self.0.wrapping_mul(Self::MULTIPLIER), self.0);
    }
}
