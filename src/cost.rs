//! What a search minimises.

use crate::distance::Distance;
use crate::element::locate;
use crate::error::same_len;
use crate::{Element, Error, PermutationView, ScratchView};

/// The cost of a permutation: lower is better.
///
/// Any closure from `&PermutationView<E>` to an `Ord + Copy` value is a cost. Write the type of
/// its argument out, because Rust cannot infer it through this trait. Implement the trait yourself
/// to borrow the search's scratch.
///
/// ```
/// use permevo::{Cost, Permutation, PermutationView, Scratch};
///
/// let mut first_element = |order: &PermutationView| order[0];
/// let order = Permutation::<3>::new([2, 0, 1])?;
/// assert_eq!(first_element.cost(&order, &mut Scratch::<3>::new())?, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    note = "a cost is a closure such as `|order: &PermutationView| -> u32 {{ … }}`, with the argument's type written out",
    note = "its result must be `Ord + Copy`: scale a floating-point cost to an integer"
)]
pub trait Cost<E: Element = u8> {
    /// The type of a cost.
    type Value: Ord + Copy;

    /// The cost of `permutation`. It must be the same every time.
    ///
    /// # Errors
    /// If the permutation or the scratch has the wrong size.
    fn cost(
        &mut self,
        permutation: &PermutationView<E>,
        scratch: &mut ScratchView<E>,
    ) -> Result<Self::Value, Error>;
}

#[diagnostic::do_not_recommend]
impl<E: Element, C: Ord + Copy, F: FnMut(&PermutationView<E>) -> C> Cost<E> for F {
    type Value = C;

    fn cost(
        &mut self,
        permutation: &PermutationView<E>,
        _: &mut ScratchView<E>,
    ) -> Result<C, Error> {
        Ok(self(permutation))
    }
}

/// Permutation in a Haystack: the cost is the distance to a target.
///
/// The distance decides which feature of a permutation matters, so this is how the paper isolates
/// each one. It costs what the distance does. Source: Cicirello (2016).
///
/// ```
/// use permevo::{Cost, Haystack, Permutation, Scratch, distance::ExactMatch};
///
/// let (target, mut places) = (Permutation::<4>::new([0, 1, 3, 2])?, [0; 4]);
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
    /// If `places` is not as long as `target`.
    pub fn new(
        distance: D,
        target: &PermutationView<E>,
        places: &'a mut [E],
    ) -> Result<Self, Error> {
        same_len(target.len(), places.len())?;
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
            .measure(permutation, self.places, scratch.take(len, 0)?))
    }
}
