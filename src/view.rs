//! A permutation whose length is known at run time.

use core::fmt;
use core::ops::Deref;

use rand_core::Rng;
use ref_cast::{RefCastCustom, ref_cast_custom};

use crate::element::locate;
use crate::error::same_len;
use crate::{Element, Error, random};

/// A slice that holds each of `0..len` once.
///
/// Every operator is written against this type. [`Permutation`](crate::Permutation) dereferences
/// to it, and it dereferences to a read-only slice.
///
/// ```
/// use permevo::PermutationView;
///
/// let mut elements = vec![2_u16, 0, 1];
/// let view = PermutationView::new_mut(&mut elements)?;
/// view.swap(0, 2);
/// assert_eq!(view.as_slice(), [1, 0, 2]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash, RefCastCustom)]
#[repr(transparent)]
pub struct PermutationView<E = u8>(pub(crate) [E]);

/// Views elements that the caller knows to be a permutation.
#[ref_cast_custom]
pub fn trusted<E>(elements: &[E]) -> &PermutationView<E>;

/// As [`trusted`], mutably.
#[ref_cast_custom]
pub fn trusted_mut<E>(elements: &mut [E]) -> &mut PermutationView<E>;

impl<E: Element> PermutationView<E> {
    /// Checks `elements` and views them.
    ///
    /// The check needs no scratch: it makes one pass for every 2,048 elements.
    ///
    /// # Errors
    /// Names an element that is repeated or out of range, or a length past [`Element::MAX_LEN`].
    pub fn new(elements: &[E]) -> Result<&Self, Error> {
        check(elements).map(|()| trusted(elements))
    }

    /// As [`new`](Self::new), mutably.
    ///
    /// # Errors
    /// The same.
    pub fn new_mut(elements: &mut [E]) -> Result<&mut Self, Error> {
        check(elements).map(|()| trusted_mut(elements))
    }

    /// Fills `buffer` with `0, 1, 2, …` and views it, in O(n).
    ///
    /// # Errors
    /// If the buffer is longer than [`Element::MAX_LEN`].
    pub fn identity_in(buffer: &mut [E]) -> Result<&mut Self, Error> {
        check_len::<E>(buffer.len())?;
        let view = trusted_mut(buffer);
        view.set_identity();
        Ok(view)
    }

    pub(crate) fn set_identity(&mut self) {
        for (place, element) in self.0.iter_mut().enumerate() {
            *element = E::from_index(place);
        }
    }

    /// The elements in order.
    pub fn as_slice(&self) -> &[E] {
        &self.0
    }

    /// The elements in order, as indexes.
    pub fn indexes(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        self.0.iter().map(|element| element.index())
    }

    /// Exchanges the elements at two places.
    ///
    /// # Panics
    /// If a place is out of range, as slices do. [`Move`](crate::mutation::Move) returns an error.
    pub fn swap(&mut self, first: usize, second: usize) {
        self.0.swap(first, second);
    }

    /// Puts the elements in a uniformly random order, in O(n).
    pub fn shuffle<R: Rng + ?Sized>(&mut self, rng: &mut R) {
        random::shuffle(&mut self.0, rng);
    }

    /// Becomes a copy of `source`.
    ///
    /// # Errors
    /// If the lengths differ.
    pub fn copy_from(&mut self, source: &Self) -> Result<(), Error> {
        same_len(self.len(), source.len())?;
        self.0.copy_from_slice(source);
        Ok(())
    }

    /// Becomes the inverse of `source`, so that `self[source[i]] == i`, in O(n).
    ///
    /// # Errors
    /// If the lengths differ.
    pub fn set_inverse(&mut self, source: &Self) -> Result<(), Error> {
        same_len(self.len(), source.len())?;
        locate(source, &mut self.0);
        Ok(())
    }

    /// Replaces each element `e` with `outer[e]`, in O(n).
    ///
    /// # Errors
    /// If the lengths differ.
    pub fn relabel(&mut self, outer: &Self) -> Result<(), Error> {
        same_len(self.len(), outer.len())?;
        self.look_up(outer);
        Ok(())
    }

    pub(crate) fn look_up(&mut self, table: &[E]) {
        for element in &mut self.0 {
            *element = table[element.index()];
        }
    }
}

pub(crate) fn check_len<E: Element>(len: usize) -> Result<(), Error> {
    if len > E::MAX_LEN {
        Err(Error::TooLong {
            len,
            max: E::MAX_LEN,
        })
    } else {
        Ok(())
    }
}

fn check<E: Element>(elements: &[E]) -> Result<(), Error> {
    const WINDOW: usize = 2048;
    let len = elements.len();
    check_len::<E>(len)?;
    if let Some(place) = elements.iter().position(|element| element.index() >= len) {
        return Err(Error::OutOfRange {
            element: elements[place].index(),
            place,
            len,
        });
    }
    for window in 0..len.div_ceil(WINDOW) {
        let mut seen = [0_u32; WINDOW / 32];
        for (place, element) in elements.iter().map(|element| element.index()).enumerate() {
            if element / WINDOW == window {
                let word = &mut seen[element % WINDOW / 32];
                let bit = 1 << (element % 32);
                if *word & bit != 0 {
                    return Err(Error::Repeated { element, place });
                }
                *word |= bit;
            }
        }
    }
    Ok(())
}

impl<E> Deref for PermutationView<E> {
    type Target = [E];

    fn deref(&self) -> &[E] {
        &self.0
    }
}

impl<E> AsRef<Self> for PermutationView<E> {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl<'a, E> IntoIterator for &'a PermutationView<E> {
    type Item = &'a E;
    type IntoIter = core::slice::Iter<'a, E>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<E: fmt::Debug> fmt::Debug for PermutationView<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The elements, separated by spaces.
impl<E: fmt::Display> fmt::Display for PermutationView<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, element) in self.0.iter().enumerate() {
            write!(f, "{}{element}", if place == 0 { "" } else { " " })?;
        }
        Ok(())
    }
}
