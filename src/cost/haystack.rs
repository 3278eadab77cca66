//! The paper's landscapes.

use super::Cost;
use crate::distance::Distance;
use crate::element::locate;
use crate::error::{Buffer, same_len};
use crate::{Element, Error, PermutationView, ScratchView};

/// Permutation in a Haystack: the cost is the distance to a target.
///
/// The distance decides which feature of a permutation matters, so this is how the paper isolates
/// each one. It costs what the distance does. Source: Cicirello (2016).
///
/// ```
/// use permevo::{Cost, Haystack, Permutation, Scratch, distance::ExactMatch};
///
/// let target = Permutation::<4>::new([0, 1, 3, 2])?;
/// let mut places = [0; 4];
/// let mut haystack = Haystack::new(ExactMatch, &target, &mut places)?;
/// let guess = Permutation::<4>::identity();
/// assert_eq!(haystack.cost(&guess, &mut Scratch::<4>::new())?, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Haystack<'a, D, E = u8> {
    distance: D,
    places: &'a [E],
}

impl<'a, D: Distance, E: Element> Haystack<'a, D, E> {
    /// Keeps the place of each of `target`'s elements in `places`, so that no cost has to find it.
    ///
    /// # Errors
    /// If `places` is not as long as `target`, or the distance does not take that length.
    pub fn new(
        distance: D,
        target: &PermutationView<E>,
        places: &'a mut [E],
    ) -> Result<Self, Error> {
        Buffer::Places.must_hold(target.len(), places.len())?;
        distance.check(target.len())?;
        locate(target, places);
        Ok(Self { distance, places })
    }
}

impl<D: Distance, E: Element> Cost<E> for Haystack<'_, D, E> {
    type Value = u64;

    fn cost(
        &mut self,
        permutation: &PermutationView<E>,
        scratch: &mut ScratchView<E>,
    ) -> Result<u64, Error> {
        let len = same_len(self.places.len(), permutation.len())?;
        Ok(self
            .distance
            .measure(permutation, self.places, scratch.take(len)?))
    }
}
