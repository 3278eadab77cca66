//! The changes that mutations make, as values.

use crate::{Element, Error, PermutationView};

/// A rearrangement of places, which can be applied and undone.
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

impl<E: Element> Move<'_, E> {
    /// Makes the change, in time linear in the places that it spans.
    ///
    /// # Errors
    /// If the move does not fit the permutation.
    #[inline]
    pub fn apply(&self, permutation: &mut PermutationView<E>) -> Result<(), Error> {
        self.perform(&mut permutation.0, false)
    }

    /// Takes the change back, at the same cost.
    ///
    /// # Errors
    /// If the move does not fit the permutation.
    #[inline]
    pub fn undo(&self, permutation: &mut PermutationView<E>) -> Result<(), Error> {
        self.perform(&mut permutation.0, true)
    }

    #[inline(always)]
    fn perform(&self, elements: &mut [E], backwards: bool) -> Result<(), Error> {
        let total = elements.len();
        let fits = |places: &[E]| places.iter().all(|place| place.index() < total);
        match *self {
            Self::Stay => {}
            Self::Swap(first, second) if first.max(second) < total => elements.swap(first, second),
            Self::Reverse { start, len } if start < total && len <= total => {
                reverse(elements, start, len)
            }
            Self::Exchange(cuts @ [a, b, c, d]) if cuts.is_sorted() && d <= total => {
                let (first, second) = if backwards {
                    (d - c, b - a)
                } else {
                    (b - a, d - c)
                };
                exchange(&mut elements[a..d], first, second);
            }
            Self::Reconnect { starts, reversed } if starts.is_sorted() && starts[2] < total => {
                let ends = [starts[1], starts[2], starts[0] + total];
                for block in (0..3).filter(|&block| reversed[block]) {
                    reverse(elements, starts[block], ends[block] - starts[block]);
                }
            }
            Self::Swaps(firsts, seconds)
                if firsts.len() == seconds.len() && fits(firsts) && fits(seconds) =>
            {
                let pairs = firsts.iter().zip(seconds);
                let swap = |(first, second): (&E, &E)| elements.swap(first.index(), second.index());
                if backwards {
                    pairs.rev().for_each(swap)
                } else {
                    pairs.for_each(swap)
                }
            }
            _ => {
                return Err(Error::Invalid(
                    "a move's places must be in order, and inside the permutation",
                ));
            }
        }
        Ok(())
    }
}

fn reverse<E>(elements: &mut [E], start: usize, len: usize) {
    let (head, tail) = elements.split_at_mut(start);
    let Some(wrapped) = len.checked_sub(tail.len()) else {
        return tail[..len].reverse();
    };
    // The two ends trade places until the shorter part runs out; the rest lies in one piece.
    let (head, traded) = (&mut head[..wrapped], wrapped.min(tail.len()));
    for (first, last) in tail.iter_mut().zip(head.iter_mut().rev()) {
        core::mem::swap(first, last);
    }
    tail[traded..].reverse();
    head[..wrapped - traded].reverse();
}

/// Exchanges the `first` elements of `span` with its `last` ones.
fn exchange<E>(span: &mut [E], first: usize, last: usize) {
    let between = span.len() - first - last;
    span.rotate_left(first);
    span[..between + last].rotate_left(between);
}
