//! The changes that mutations make, as values.

use crate::{Element, Error, PermutationView};

const MISFIT: Error =
    Error::Invalid("a move's places must be in order, and inside the permutation");

/// A rearrangement of places, which can be applied and undone.
///
/// | Move | Drawn by |
/// |---|---|
/// | [`Swap`](Self::Swap) | `swap`, `adjacent-swap` |
/// | [`Reverse`](Self::Reverse) | `reversal`; and `two-change`, whose block may wrap round |
/// | [`Exchange`](Self::Exchange) | `insertion`, `block-move` and `rotation`, whose blocks touch; `block-swap` |
/// | [`Reconnect`](Self::Reconnect) | `three-opt` |
/// | [`Swaps`](Self::Swaps) | `cycle`, `scramble`, `uniform-scramble` |
/// | [`Stay`](Self::Stay) | any, where the length allows no move; `uniform-scramble`, if it picks under two places |
///
/// A windowed mutation draws what its plain form does.
///
/// ```
/// use permevo::{Permutation, mutation::Move};
///
/// let mut order = Permutation::<6>::identity();
/// let exchange = Move::Exchange([0, 1, 3, 6]);
/// exchange.apply(&mut order)?;
/// assert_eq!(order.as_slice(), [3, 4, 5, 1, 2, 0]);
/// exchange.undo(&mut order)?;
/// assert_eq!(order, Permutation::identity());
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Move<'s, E = u8> {
    /// Changes nothing.
    Stay,
    /// Exchanges two places.
    Swap(usize, usize),
    /// Reverses a block, which wraps round if it runs past the end.
    Reverse {
        /// The block's first place.
        start: usize,
        /// Its length.
        len: usize,
    },
    /// `[a, b, c, d]`, in order: exchanges the blocks `a..b` and `c..d`.
    Exchange([usize; 4]),
    /// Cuts a tour into three blocks, and reverses some of them where they lie.
    Reconnect {
        /// The first place of each block, in order. The last block wraps round.
        starts: [usize; 3],
        /// Which blocks are reversed.
        reversed: [bool; 3],
    },
    /// Exchanges the first places of two lists, then the second places, and so on.
    Swaps(&'s [E], &'s [E]),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Apply,
    Undo,
}

impl<E: Element> Move<'_, E> {
    /// Makes the change, in time linear in the places that it spans.
    ///
    /// # Errors
    /// If the move does not fit the permutation.
    #[inline(always)]
    pub fn apply(&self, permutation: &mut PermutationView<E>) -> Result<(), Error> {
        self.perform(&mut permutation.0, Direction::Apply)
    }

    /// Takes the change back, at the same cost.
    ///
    /// # Errors
    /// If the move does not fit the permutation.
    #[inline(always)]
    pub fn undo(&self, permutation: &mut PermutationView<E>) -> Result<(), Error> {
        self.perform(&mut permutation.0, Direction::Undo)
    }

    /// The place whose element the move would bring to `place`, in a permutation of length `len`.
    /// With it, a cost can read the new order without making it.
    ///
    /// It takes O(1), or the length of a list of swaps. The move must fit the length.
    ///
    /// ```
    /// use permevo::mutation::Move;
    ///
    /// let wrapping: Move = Move::Reverse { start: 4, len: 3 };
    /// assert!((0..6).map(|place| wrapping.source(place, 6)).eq([4, 1, 2, 3, 0, 5]));
    /// ```
    #[inline(always)]
    pub fn source(&self, place: usize, len: usize) -> usize {
        match *self {
            Self::Stay => place,
            Self::Swap(first, second) => swapped(place, first, second),
            Self::Reverse { start, len: count } => mirrored(place, start, count, len),
            Self::Exchange([a, b, c, d]) => match place {
                _ if place < a || place >= d => place,
                _ if place < a + (d - c) => c + (place - a),
                _ if place < a + (d - b) => b + (place - a - (d - c)),
                _ => place - (d - b),
            },
            Self::Reconnect { starts, reversed } => {
                let blocks = reversed_blocks(starts, reversed, len);
                blocks.fold(place, |place, (start, count)| {
                    mirrored(place, start, count, len)
                })
            }
            Self::Swaps(firsts, seconds) => {
                let pairs = firsts.iter().zip(seconds);
                pairs.rfold(place, |place, (first, second)| {
                    swapped(place, first.index(), second.index())
                })
            }
        }
    }

    #[inline(always)]
    pub(crate) fn fits(&self, total: usize) -> bool {
        let are_inside = |places: &[E]| places.iter().all(|place| place.index() < total);
        match *self {
            Self::Stay => true,
            Self::Swap(first, second) => first.max(second) < total,
            Self::Reverse { start, len } => start < total && len <= total,
            Self::Exchange([a, b, c, d]) => a <= b && b <= c && c <= d && d <= total,
            Self::Reconnect {
                starts: [a, b, c], ..
            } => a <= b && b <= c && c < total,
            Self::Swaps(firsts, seconds) => {
                firsts.len() == seconds.len() && are_inside(firsts) && are_inside(seconds)
            }
        }
    }

    // Inlining lets a firmware link only the kinds of move that its mutation draws.
    #[inline(always)]
    fn perform(&self, elements: &mut [E], direction: Direction) -> Result<(), Error> {
        if !self.fits(elements.len()) {
            return Err(MISFIT);
        }
        match *self {
            Self::Stay => {}
            Self::Swap(first, second) => elements.swap(first, second),
            Self::Reverse { start, len } => reverse(elements, start, len),
            Self::Exchange([a, b, c, d]) => match direction {
                Direction::Apply => exchange(&mut elements[a..d], b - a, d - c),
                Direction::Undo => exchange(&mut elements[a..d], d - c, b - a),
            },
            Self::Reconnect { starts, reversed } => {
                for (start, count) in reversed_blocks(starts, reversed, elements.len()) {
                    reverse(elements, start, count);
                }
            }
            Self::Swaps(firsts, seconds) => {
                let pairs = firsts.iter().zip(seconds);
                let swap = |(first, second): (&E, &E)| elements.swap(first.index(), second.index());
                match direction {
                    Direction::Apply => pairs.for_each(swap),
                    Direction::Undo => pairs.rev().for_each(swap),
                }
            }
        }
        Ok(())
    }
}

/// The first place and the length of each block that a [`Move::Reconnect`] reverses.
#[inline]
pub(crate) fn reversed_blocks(
    starts: [usize; 3],
    reversed: [bool; 3],
    len: usize,
) -> impl Iterator<Item = (usize, usize)> {
    let ends = [starts[1], starts[2], starts[0] + len];
    (0..3)
        .filter(move |&block| reversed[block])
        .map(move |block| (starts[block], ends[block] - starts[block]))
}

#[inline(always)]
fn swapped(place: usize, first: usize, second: usize) -> usize {
    match place {
        _ if place == first => second,
        _ if place == second => first,
        _ => place,
    }
}

/// The place opposite `place` in a block that may wrap round; itself if it is outside.
#[inline(always)]
fn mirrored(place: usize, start: usize, count: usize, len: usize) -> usize {
    let offset = if place >= start {
        place - start
    } else {
        place + len - start
    };
    if offset >= count {
        return place;
    }
    let opposite = start + count - 1 - offset;
    if opposite >= len {
        opposite - len
    } else {
        opposite
    }
}

fn reverse<E>(elements: &mut [E], start: usize, len: usize) {
    let (head, tail) = elements.split_at_mut(start);
    let Some(wrapped) = len.checked_sub(tail.len()) else {
        return tail[..len].reverse();
    };
    // The two ends trade places until the shorter part runs out; the rest lies in one piece.
    let head = &mut head[..wrapped];
    let traded = wrapped.min(tail.len());
    for (first, last) in tail.iter_mut().zip(head.iter_mut().rev()) {
        core::mem::swap(first, last);
    }
    tail[traded..].reverse();
    head[..wrapped - traded].reverse();
}

/// Exchanges the `first` elements of `span` with its `last` ones.
fn exchange<E>(span: &mut [E], first: usize, last: usize) {
    let between = span.len() - first - last;
    // The smallest cores have no atomics, and there a rotation takes 600 bytes of flash.
    if cfg!(target_has_atomic = "32") {
        span.rotate_left(first);
        span[..between + last].rotate_left(between);
    } else {
        for (start, len) in [
            (0, span.len()),
            (0, last),
            (last, between),
            (last + between, first),
        ] {
            reverse(span, start, len);
        }
    }
}
