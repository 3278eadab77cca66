//! Every move that a mutation can draw, in turn.
//!
//! Each move has a span, from its first place to its last. The spans are gone through by their
//! first place and then their length, and each span gives all the moves that touch both its ends.

use core::marker::PhantomData;

use super::{
    AdjacentSwap, BlockMove, BlockSwap, Insertion, Move, Reversal, Rotation, Swap, TwoChange,
    Windowable, Windowed,
};
use crate::Element;

/// A finite set of moves, for a [`Climber`](crate::local::Climber) to try.
///
/// The mutations that implement it yield each order that they can draw, once. The scrambles, the
/// cycles and `three-opt` have too many, or repeat themselves.
///
/// ```
/// use permevo::mutation::{AdjacentSwap, Move, Neighbourhood};
///
/// let moves: Vec<Move> = AdjacentSwap.moves(3).collect();
/// assert_eq!(moves, [Move::Swap(0, 1), Move::Swap(1, 2)]);
/// ```
pub trait Neighbourhood<E: Element = u8> {
    /// The iterator over its moves.
    type Moves: Iterator<Item = Move<'static, E>>;

    /// The moves for a permutation of length `len`.
    fn moves(&self, len: usize) -> Self::Moves;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Swap,
    Insertion,
    Reversal,
    TwoChange,
    BlockMove,
    BlockSwap,
    Rotation,
}

/// The neighbourhood of any mutation that has one, chosen at run time.
///
/// ```
/// use permevo::catalog::AnyMutation;
/// use permevo::mutation::{Move, Neighbourhood};
///
/// let near = "swap:w=2".parse::<AnyMutation>()?.neighbourhood().unwrap();
/// assert_eq!(near.moves(10).collect::<Vec<Move>>().len(), 9 + 8);
/// assert!("scramble".parse::<AnyMutation>()?.neighbourhood().is_none());
/// # Ok::<(), permevo::catalog::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AnyNeighbourhood {
    kind: Kind,
    /// How far apart a span's ends may be.
    width: usize,
}

/// The moves of a built-in [`Neighbourhood`]. Each takes O(1).
#[derive(Clone, Debug)]
pub struct Neighbours<E = u8> {
    of: AnyNeighbourhood,
    len: usize,
    first: usize,
    /// From the span's first place to its last.
    gap: usize,
    /// Counts the span's moves: the size of the block at each end, from 1.
    sizes: [usize; 2],
    element: PhantomData<E>,
}

impl<E: Element> Neighbourhood<E> for AnyNeighbourhood {
    type Moves = Neighbours<E>;

    fn moves(&self, len: usize) -> Neighbours<E> {
        let gap = if self.kind == Kind::Rotation {
            len.saturating_sub(1).max(1)
        } else {
            1
        };
        Neighbours {
            of: *self,
            len,
            first: 0,
            gap,
            sizes: [1, 1],
            element: PhantomData,
        }
    }
}

impl<E: Element> Neighbours<E> {
    fn has_span(&self) -> bool {
        match self.of.kind {
            // Its span may wrap round, and is the shorter side of the tour.
            Kind::TwoChange => self.first < self.len && self.gap < self.len / 2,
            _ => self.first + self.gap < self.len && self.gap <= self.of.width,
        }
    }

    /// The move at this point, and whether its span has another.
    fn here(&mut self) -> (Move<'static, E>, bool) {
        let start = self.first;
        let end = start + self.gap + 1;
        let [left, right] = self.sizes;
        self.sizes[0] += 1;
        match self.of.kind {
            Kind::Swap => (Move::Swap(start, end - 1), false),
            Kind::Reversal | Kind::TwoChange => (
                Move::Reverse {
                    start,
                    len: end - start,
                },
                false,
            ),
            Kind::Insertion => {
                let cut = if left == 1 { start + 1 } else { end - 1 };
                (
                    Move::Exchange([start, cut, cut, end]),
                    left == 1 && self.gap > 1,
                )
            }
            Kind::BlockMove | Kind::Rotation => (
                Move::Exchange([start, start + left, start + left, end]),
                left < self.gap,
            ),
            Kind::BlockSwap => {
                if left + right > self.gap {
                    self.sizes = [1, right + 1];
                }
                (
                    Move::Exchange([start, start + left, end - right, end]),
                    right < self.gap,
                )
            }
        }
    }
}

impl<E: Element> Iterator for Neighbours<E> {
    type Item = Move<'static, E>;

    fn next(&mut self) -> Option<Move<'static, E>> {
        if !self.has_span() {
            return None;
        }
        let (found, has_more) = self.here();
        if !has_more {
            self.sizes = [1, 1];
            self.gap += 1;
            if !self.has_span() && self.of.kind != Kind::Rotation {
                self.first += 1;
                self.gap = 1;
            }
        }
        Some(found)
    }
}

macro_rules! neighbourhoods {
    ($($mutation:ident: $kind:ident, $width:expr;)*) => {$(
        impl From<$mutation> for AnyNeighbourhood {
            fn from(_: $mutation) -> Self {
                Self { kind: Kind::$kind, width: $width }
            }
        }

        impl<E: Element> Neighbourhood<E> for $mutation {
            type Moves = Neighbours<E>;

            fn moves(&self, len: usize) -> Neighbours<E> {
                AnyNeighbourhood::from(*self).moves(len)
            }
        }
    )*};
}

neighbourhoods! {
    Swap: Swap, usize::MAX;
    AdjacentSwap: Swap, 1;
    Insertion: Insertion, usize::MAX;
    Reversal: Reversal, usize::MAX;
    TwoChange: TwoChange, usize::MAX;
    BlockMove: BlockMove, usize::MAX;
    BlockSwap: BlockSwap, usize::MAX;
    Rotation: Rotation, usize::MAX;
}

impl<M: Windowable + Into<AnyNeighbourhood>> From<Windowed<M>> for AnyNeighbourhood {
    fn from(windowed: Windowed<M>) -> Self {
        Self {
            width: windowed.width(),
            ..windowed.plain.into()
        }
    }
}

impl<E: Element, M: Windowable + Into<AnyNeighbourhood>> Neighbourhood<E> for Windowed<M> {
    type Moves = Neighbours<E>;

    fn moves(&self, len: usize) -> Neighbours<E> {
        AnyNeighbourhood::from(*self).moves(len)
    }
}
