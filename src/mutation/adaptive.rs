//! A mutation that learns which kinds of move pay.

use core::hint::select_unpredictable;

use rand_core::Rng;

use super::selection::Selection;
use super::{Move, Mutation, draw_from};
use crate::{Element, Error, ScratchView, random};

/// The longest block of a [`MoveKind::ShortBlockMove`].
const LONGEST_SHORT_BLOCK: usize = 4;

/// The kinds of move among which an [`Adaptive`] mutation chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum MoveKind {
    /// Two elements change places.
    Swap,
    /// One element moves elsewhere.
    Insertion,
    /// A block turns round.
    Reversal,
    /// A block of two to four elements moves elsewhere.
    ShortBlockMove,
    /// A block of any length moves elsewhere.
    BlockMove,
}

impl MoveKind {
    #[doc(hidden)]
    pub const ALL: [Self; 5] = [
        Self::Swap,
        Self::Insertion,
        Self::Reversal,
        Self::ShortBlockMove,
        Self::BlockMove,
    ];

    /// Such as `block-move`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Swap => "swap",
            Self::Insertion => "insertion",
            Self::Reversal => "reversal",
            Self::ShortBlockMove => "short-block-move",
            Self::BlockMove => "block-move",
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn short_length<R: Rng + ?Sized>(rng: &mut R) -> usize {
        2 + random::below(rng, LONGEST_SHORT_BLOCK - 1)
    }

    /// A move of this kind that reaches from one place to another, which differ.
    #[doc(hidden)]
    #[inline(always)]
    pub fn between<'s, E, R: Rng + ?Sized>(
        self,
        from: usize,
        to: usize,
        rng: &mut R,
    ) -> Move<'s, E> {
        let start = from.min(to);
        let last = from.max(to);
        let distance = last - start;
        let moved = match self {
            Self::Swap => return Move::Swap(start, last),
            Self::Reversal => {
                let len = distance + 1;
                return Move::Reverse { start, len };
            }
            Self::Insertion => 1,
            Self::ShortBlockMove => Self::short_length(rng).min(distance),
            Self::BlockMove => 1 + random::below(rng, distance),
        };
        let middle = select_unpredictable(from < to, start + moved, last + 1 - moved);
        Move::Exchange([start, middle, middle, last + 1])
    }

    /// The narrowest kind that makes `change`.
    #[inline]
    fn of<E>(change: &Move<'_, E>) -> Option<Self> {
        match *change {
            Move::Swap(..) => Some(Self::Swap),
            Move::Reverse { .. } => Some(Self::Reversal),
            Move::Exchange([a, b, c, d]) => Some(match b.abs_diff(a).min(d.abs_diff(c)) {
                ..=1 => Self::Insertion,
                2..=LONGEST_SHORT_BLOCK => Self::ShortBlockMove,
                _ => Self::BlockMove,
            }),
            _ => None,
        }
    }
}

/// The mutation for a cost that you know nothing about.
///
/// It draws every [`MoveKind`], and more often those that have lately changed the cost most for
/// each try. An [`Annealer`](crate::local::Annealer) tells it how each move fared; in any other
/// search it stays an equal mix. It needs no scratch.
///
/// ```
/// use permevo::local::{Annealer, Storage};
/// use permevo::{PermutationView, mutation::{Adaptive, MoveKind}};
/// # let rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let misplaced = |order: &PermutationView| order.indexes().zip(0..).filter(|(a, b)| a != b).count();
/// let mut storage = Storage::<30>::new();
/// let mut annealer = Annealer::new(storage.buffers(), Adaptive::new(), misplaced, rng, 50_000)?;
/// annealer.finish()?;
/// assert_eq!(annealer.best_cost(), 0);
/// assert_eq!(annealer.mutation().favourite(), MoveKind::Swap);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Adaptive(Selection<{ MoveKind::ALL.len() }>);

impl Adaptive {
    /// An equal mix, which has learnt nothing yet.
    pub const fn new() -> Self {
        Self(Selection::new())
    }

    /// The kind that it now draws most often.
    pub fn favourite(&self) -> MoveKind {
        let chance = |kind: &MoveKind| self.0.chance(*kind as usize).0;
        let kinds = MoveKind::ALL.into_iter();
        kinds.max_by_key(chance).unwrap_or(MoveKind::Swap)
    }
}

impl<E: Element> Mutation<E> for Adaptive {
    #[inline]
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        draw_from(2, len, || {
            let kind = MoveKind::ALL[self.0.choose(random::word(rng) as u32)];
            let (from, to) = random::distinct_pair(rng, len);
            kind.between(from, to, rng)
        })
    }

    #[inline]
    fn learn(&mut self, change: &Move<'_, E>, gain: u64) {
        let Some(kind) = MoveKind::of(change) else {
            return;
        };
        self.0.count_tries(kind as usize, 1);
        if gain > 0 {
            self.0.credit(kind as usize, gain);
        }
    }
}
