//! A permutation whose length is part of its type.

use core::borrow::Borrow;
use core::fmt;
use core::ops::{Deref, DerefMut};

use rand_core::Rng;

use crate::element::{assert_fits, locate, sealed::Identity};
use crate::view::{trusted, trusted_mut};
use crate::{Element, Error, PermutationView};

/// Each of `0..N` once, stored inline. It dereferences to a [`PermutationView`].
///
/// ```
/// use permevo::Permutation;
///
/// let order = Permutation::<4>::new([2, 0, 3, 1])?;
/// assert_eq!(order.inverse().as_slice(), [1, 3, 0, 2]);
/// assert_eq!(order.compose(&order.inverse()), Permutation::identity());
///
/// static LONG: Permutation<300, u16> = Permutation::identity();
/// assert_eq!(LONG[299], 299);
/// # Ok::<(), permevo::Error>(())
/// ```
///
/// An element type that is too narrow fails the build:
///
/// ```compile_fail,E0080
/// let order = permevo::Permutation::<257, u8>::identity();
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Permutation<const N: usize, E = u8>([E; N]);

impl<const N: usize, E: Element> Permutation<N, E> {
    /// `0, 1, …, N - 1`.
    pub const fn identity() -> Self {
        assert_fits::<E, N>();
        Self(<E::Table<N> as Identity<E, N>>::IDENTITY)
    }

    /// Checks `elements`.
    ///
    /// # Errors
    /// Names an element that is repeated or out of range.
    pub fn new(elements: [E; N]) -> Result<Self, Error> {
        assert_fits::<E, N>();
        PermutationView::new(&elements)?;
        Ok(Self(elements))
    }

    /// One of the `N!` permutations, uniformly, in O(N).
    pub fn random<R: Rng + ?Sized>(rng: &mut R) -> Self {
        let mut permutation = Self::identity();
        permutation.shuffle(rng);
        permutation
    }

    /// The permutation that gives each element's place in this one, in O(N).
    #[must_use]
    pub fn inverse(&self) -> Self {
        let mut places = self.clone();
        locate(&self.0, &mut places.0);
        places
    }

    /// The permutation with `self[inner[i]]` at place `i`, in O(N).
    #[must_use]
    pub fn compose(&self, inner: &Self) -> Self {
        let mut composed = inner.clone();
        composed.look_up(&self.0);
        composed
    }
}

impl<const N: usize, E: Element> Default for Permutation<N, E> {
    fn default() -> Self {
        Self::identity()
    }
}

impl<const N: usize, E> Deref for Permutation<N, E> {
    type Target = PermutationView<E>;

    fn deref(&self) -> &Self::Target {
        trusted(&self.0)
    }
}

impl<const N: usize, E> DerefMut for Permutation<N, E> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        trusted_mut(&mut self.0)
    }
}

impl<const N: usize, E> AsRef<PermutationView<E>> for Permutation<N, E> {
    fn as_ref(&self) -> &PermutationView<E> {
        self
    }
}

impl<const N: usize, E> Borrow<PermutationView<E>> for Permutation<N, E> {
    fn borrow(&self) -> &PermutationView<E> {
        self
    }
}

impl<const N: usize, E: Element> TryFrom<[E; N]> for Permutation<N, E> {
    type Error = Error;

    fn try_from(elements: [E; N]) -> Result<Self, Error> {
        Self::new(elements)
    }
}

impl<const N: usize, E: Element> TryFrom<&PermutationView<E>> for Permutation<N, E> {
    type Error = Error;

    fn try_from(view: &PermutationView<E>) -> Result<Self, Error> {
        let mut copy = Self::identity();
        copy.copy_from(view).map(|()| copy)
    }
}

impl<const N: usize, E> From<Permutation<N, E>> for [E; N] {
    fn from(permutation: Permutation<N, E>) -> Self {
        permutation.0
    }
}

impl<'a, const N: usize, E> IntoIterator for &'a Permutation<N, E> {
    type Item = &'a E;
    type IntoIter = core::slice::Iter<'a, E>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<const N: usize, E: fmt::Debug> fmt::Debug for Permutation<N, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<const N: usize, E: fmt::Display> fmt::Display for Permutation<N, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
