//! Cycle crossover.

use rand_core::Rng;

use super::{Crossover, lanes};
use crate::element::locate;
use crate::{Element, Error, PermutationView, ScratchView, random};

/// Cycle crossover, `cx`: A, with B's elements on the cycle of places through one random index.
///
/// Every element keeps the place it has in one of the parents. Cost: O(n).
/// Source: Oliver, Smith and Holland (1987).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Cx};
///
/// let mut a = Permutation::<6>::identity();
/// let mut b = Permutation::<6>::new([2, 1, 4, 5, 0, 3])?;
/// Cx::apply(&mut a, &mut b, 2, &mut Scratch::<6>::new())?;
/// assert_eq!(a.as_slice(), [2, 1, 4, 3, 0, 5]);
/// assert_eq!(b.as_slice(), [0, 1, 2, 5, 4, 3]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cx;

impl Cx {
    /// Exchanges the cycle through `place`.
    ///
    /// # Errors
    /// As [`Crossover::cross`], or if `place` is out of range.
    pub fn apply<E: Element>(
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        place: usize,
        scratch: &mut ScratchView<E>,
    ) -> Result<(), Error> {
        let [place_in_a] = lanes(a, b, scratch)?;
        if place >= a.len() {
            return Err(Error::Invalid("a chosen place must be below the length"));
        }
        if a[place] == b[place] {
            return Ok(());
        }
        locate(a, place_in_a);
        let mut here = place;
        loop {
            core::mem::swap(&mut a.0[here], &mut b.0[here]);
            here = place_in_a[a[here].index()].index();
            if here == place {
                return Ok(());
            }
        }
    }
}

impl<E: Element> Crossover<E> for Cx {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<(), Error> {
        if a.is_empty() {
            return lanes(a, b, scratch).map(|[]| ());
        }
        Self::apply(a, b, random::below(rng, a.len()), scratch)
    }
}
