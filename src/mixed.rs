//! A weighted choice among operators.

use rand_core::Rng;

use crate::crossover::Crossover;
use crate::mutation::{Move, Mutation};
use crate::{Element, Error, PermutationView, ScratchView, random};

/// Mutations, or crossovers, of which each use draws one in proportion to its weight.
///
/// Only the operators that it names are linked. Cost: one draw for each but the first.
///
/// ```
/// use permevo::mutation::{Insertion, Mutation, Swap, TwoChange};
/// use permevo::{Mixed, Permutation, Scratch};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let mostly_two_change = Mixed::new((TwoChange, 6), (Insertion, 3))?.or(Swap, 1)?;
/// let mut order = Permutation::<9>::identity();
/// mostly_two_change.mutate(&mut order, &mut Scratch::<9>::new(), &mut rng)?;
/// assert_ne!(order, Permutation::identity());
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mixed<A, B> {
    first: A,
    second: B,
    first_weight: u32,
    total_weight: u32,
}

impl<A, B> Mixed<A, B> {
    /// Two operators, each with its weight.
    ///
    /// # Errors
    /// If the weights add up to 0, or to more than `u32` holds.
    pub fn new(
        (first, first_weight): (A, u32),
        (second, second_weight): (B, u32),
    ) -> Result<Self, Error> {
        match first_weight.checked_add(second_weight) {
            Some(total_weight @ 1..) => Ok(Self {
                first,
                second,
                first_weight,
                total_weight,
            }),
            _ => Err(Error::Invalid(
                "weights must add up to at least 1, and fit 32 bits",
            )),
        }
    }

    /// Adds another operator, with a weight on the same scale.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn or<C>(self, another: C, weight: u32) -> Result<Mixed<Self, C>, Error> {
        let total_weight = self.total_weight;
        Mixed::new((self, total_weight), (another, weight))
    }

    #[inline]
    fn picks_first<R: Rng + ?Sized>(&self, rng: &mut R) -> bool {
        random::below(rng, self.total_weight as usize) < self.first_weight as usize
    }
}

impl<E: Element, A: Mutation<E>, B: Mutation<E>> Mutation<E> for Mixed<A, B> {
    #[inline]
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        scratch: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        if self.picks_first(rng) {
            self.first.draw(len, scratch, rng)
        } else {
            self.second.draw(len, scratch, rng)
        }
    }

    fn mutate<'s, R: Rng + ?Sized>(
        &self,
        permutation: &mut PermutationView<E>,
        scratch: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        if self.picks_first(rng) {
            self.first.mutate(permutation, scratch, rng)
        } else {
            self.second.mutate(permutation, scratch, rng)
        }
    }
}

impl<E: Element, A: Crossover<E>, B: Crossover<E>> Crossover<E> for Mixed<A, B> {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<(), Error> {
        if self.picks_first(rng) {
            self.first.cross(a, b, scratch, rng)
        } else {
            self.second.cross(a, b, scratch, rng)
        }
    }

    fn is_active(&self) -> bool {
        self.first.is_active() || self.second.is_active()
    }
}
