//! A permutation whose length is known at run time, up to a capacity in its type.

use core::borrow::Borrow;
use core::fmt;
use core::ops::{Deref, DerefMut};

use crate::element::assert_fits;
use crate::error::Buffer;
use crate::view::{trusted, trusted_mut};
use crate::{Element, Error, PermutationView};

/// Each of `0..len` once, for any `len` up to `N`, in a [`heapless::Vec`]. It dereferences to a
/// [`PermutationView`].
///
/// It converts to and from that vector and, with the `arrayvec` feature, an `ArrayVec`.
///
/// ```
/// use permevo::PermutationVec;
///
/// let mut route = PermutationVec::<64>::try_from([2, 0, 1].as_slice())?;
/// route.push()?;
/// assert_eq!(route.as_slice(), [2, 0, 1, 3]);
/// route.remove(1)?;
/// assert_eq!(route.as_slice(), [1, 0, 2]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct PermutationVec<const N: usize, E = u8>(heapless::Vec<E, N>);

impl<const N: usize, E: Element> PermutationVec<N, E> {
    /// The permutation of nothing.
    pub const fn new() -> Self {
        assert_fits::<E, N>();
        Self(heapless::Vec::new())
    }

    /// `0, 1, …, len - 1`.
    ///
    /// # Errors
    /// If `len` is past `N`.
    pub fn identity(len: usize) -> Result<Self, Error> {
        Buffer::Order.must_have_room(len, N)?;
        let mut identity = Self::new();
        (0..len).try_for_each(|_| identity.push())?;
        Ok(identity)
    }

    /// Adds the next element, which is the old length, in the last place.
    ///
    /// # Errors
    /// If it is full.
    pub fn push(&mut self) -> Result<(), Error> {
        let len = self.0.len();
        self.0
            .push(E::from_index(len))
            .or_else(|_| Buffer::Order.must_have_room(len + 1, N))
    }

    /// Takes `element` out and numbers the later ones down, as removing an item from a list does.
    /// The others keep their order. It takes O(n).
    ///
    /// # Errors
    /// If there is no such element.
    pub fn remove(&mut self, element: usize) -> Result<(), Error> {
        if element >= self.0.len() {
            return Err(Error::Invalid(
                "the element to remove must be below the length",
            ));
        }
        self.0.retain(|other| other.index() != element);
        for later in self.0.iter_mut().filter(|other| other.index() > element) {
            *later = E::from_index(later.index() - 1);
        }
        Ok(())
    }
}

impl<const N: usize, E: Element> Default for PermutationVec<N, E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize, E> Deref for PermutationVec<N, E> {
    type Target = PermutationView<E>;

    fn deref(&self) -> &Self::Target {
        trusted(&self.0)
    }
}

impl<const N: usize, E> DerefMut for PermutationVec<N, E> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        trusted_mut(&mut self.0)
    }
}

impl<const N: usize, E> AsRef<PermutationView<E>> for PermutationVec<N, E> {
    fn as_ref(&self) -> &PermutationView<E> {
        self
    }
}

impl<const N: usize, E> Borrow<PermutationView<E>> for PermutationVec<N, E> {
    fn borrow(&self) -> &PermutationView<E> {
        self
    }
}

impl<const N: usize, E: core::hash::Hash> core::hash::Hash for PermutationVec<N, E> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl<const N: usize, E: Element> TryFrom<&PermutationView<E>> for PermutationVec<N, E> {
    type Error = Error;

    fn try_from(view: &PermutationView<E>) -> Result<Self, Error> {
        let mut copy = Self::identity(view.len())?;
        copy.copy_from(view).map(|()| copy)
    }
}

impl<const N: usize, E: Element> TryFrom<&[E]> for PermutationVec<N, E> {
    type Error = Error;

    fn try_from(elements: &[E]) -> Result<Self, Error> {
        PermutationView::new(elements)?.try_into()
    }
}

impl<const N: usize, E: Element> TryFrom<heapless::Vec<E, N>> for PermutationVec<N, E> {
    type Error = Error;

    fn try_from(elements: heapless::Vec<E, N>) -> Result<Self, Error> {
        assert_fits::<E, N>();
        PermutationView::new(&elements)?;
        Ok(Self(elements))
    }
}

impl<const N: usize, E> From<PermutationVec<N, E>> for heapless::Vec<E, N> {
    fn from(permutation: PermutationVec<N, E>) -> Self {
        permutation.0
    }
}

#[cfg(feature = "arrayvec")]
impl<const N: usize, E: Element> TryFrom<arrayvec::ArrayVec<E, N>> for PermutationVec<N, E> {
    type Error = Error;

    fn try_from(elements: arrayvec::ArrayVec<E, N>) -> Result<Self, Error> {
        elements.as_slice().try_into()
    }
}

#[cfg(feature = "arrayvec")]
impl<const N: usize, E> From<PermutationVec<N, E>> for arrayvec::ArrayVec<E, N> {
    fn from(permutation: PermutationVec<N, E>) -> Self {
        permutation.0.into_iter().collect()
    }
}

impl<'a, const N: usize, E> IntoIterator for &'a PermutationVec<N, E> {
    type Item = &'a E;
    type IntoIter = core::slice::Iter<'a, E>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<const N: usize, E: fmt::Debug> fmt::Debug for PermutationVec<N, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

impl<const N: usize, E: fmt::Display> fmt::Display for PermutationVec<N, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
