//! Mutations: a small random change to one permutation.
//!
//! A mutation draws a [`Move`] without looking at the elements. Keep the move to undo it, as a
//! [local search](crate::local) does, or read it to update a cost. Where a length allows no move, the
//! mutation changes nothing. The [`catalog`](crate::catalog) says which suits which problem.

mod adaptive;
mod block;
mod cycle;
mod moves;
mod neighbours;
mod point;
mod scramble;
pub(crate) mod selection;
mod tour;
mod window;

pub use adaptive::{Adaptive, MoveKind};
pub use block::{BlockMove, BlockSwap, Reversal, Rotation};
pub use cycle::{CycleAlpha, CycleKmax};
pub use moves::Move;
pub(crate) use moves::reversed_blocks;
pub use neighbours::{AnyNeighbourhood, Neighbourhood, Neighbours};
pub use point::{AdjacentSwap, Insertion, Swap};
use rand_core::Rng;
pub use scramble::{Scramble, UniformScramble};
pub use tour::{ThreeOpt, TwoChange};
pub use window::{Windowable, Windowed};

use crate::{Element, Error, PermutationView, ScratchView};

/// An operator that changes one permutation at random.
///
/// ```
/// use permevo::{Permutation, Scratch, mutation::{Mutation, Scramble}};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let mut order = Permutation::<9>::identity();
/// let mut scratch = Scratch::<9>::new();
/// let change = Scramble.mutate(&mut order, &mut scratch, &mut rng)?;
/// assert_ne!(order, Permutation::identity());
/// change.undo(&mut order)?;
/// assert_eq!(order, Permutation::identity());
/// # Ok::<(), permevo::Error>(())
/// ```
pub trait Mutation<E: Element = u8> {
    /// Draws a move for a permutation of length `len`. A long move is kept in the scratch.
    ///
    /// # Errors
    /// If the scratch is too small, or `len` is past [`Element::MAX_LEN`].
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error>;

    /// Draws a move, applies it and returns it.
    ///
    /// # Errors
    /// If the scratch is too small.
    #[inline]
    fn mutate<'s, R: Rng + ?Sized>(
        &self,
        permutation: &mut PermutationView<E>,
        scratch: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        let drawn = self.draw(permutation.len(), scratch, rng)?;
        drawn.apply(permutation)?;
        Ok(drawn)
    }

    /// Hears how a move that it drew has fared, as [`Adaptive`] needs to. The `gain` is how far the
    /// move changed the cost, either way, or 0 if it was refused. Only the annealer calls this.
    #[inline]
    fn learn(&mut self, change: &Move<'_, E>, gain: u64) {
        let _ = (change, gain);
    }
}

impl<E: Element, M: Mutation<E> + ?Sized> Mutation<E> for &M {
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        M::draw(self, len, scratch, rng)
    }

    fn mutate<'s, R: Rng + ?Sized>(
        &self,
        permutation: &mut PermutationView<E>,
        scratch: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        M::mutate(self, permutation, scratch, rng)
    }
}

/// Checks the length of a draw, and calls `make` if it is at least `shortest`.
#[inline(always)]
fn draw_from<'s, E: Element>(
    shortest: usize,
    len: usize,
    make: impl FnOnce() -> Move<'s, E>,
) -> Result<Move<'s, E>, Error> {
    crate::view::check_len::<E>(len)?;
    Ok(if len < shortest { Move::Stay } else { make() })
}

/// As [`draw_from`], for a list of swaps that `make` keeps in two lanes of the scratch.
#[inline(always)]
fn draw_swaps<'s, E: Element>(
    len: usize,
    scratch: &'s mut ScratchView<E>,
    make: impl FnOnce([&'s mut [E]; 2]) -> Move<'s, E>,
) -> Result<Move<'s, E>, Error> {
    crate::view::check_len::<E>(len)?;
    let lanes = scratch.lanes(len)?;
    draw_from(2, len, || make(lanes))
}
