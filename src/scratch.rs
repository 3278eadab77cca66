//! Working memory that the caller lends to operators and distances.

use core::ops::{Deref, DerefMut};

use ref_cast::{RefCastCustom, ref_cast_custom};

use crate::{Element, Error};

/// Elements of scratch for each element of a permutation.
const LANES: usize = 8;

/// Working memory for any operator or distance on permutations up to length `N`.
///
/// It takes `8 * N` elements, starts as zeros (so a `static` costs no flash), and dereferences to
/// a [`ScratchView`]. Its content never affects a result. [`Eax`](crate::crossover::Eax) alone
/// needs the scratch of twice its length.
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, KendallTau}};
///
/// let mut scratch = const { Scratch::<3>::new() };
/// let a = Permutation::<3>::identity();
/// let b = Permutation::<3>::new([2, 1, 0])?;
/// assert_eq!(KendallTau.between(&a, &b, &mut scratch)?, 3);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scratch<const N: usize, E = u8>([[E; N]; LANES]);

impl<const N: usize, E: Element> Scratch<N, E> {
    /// Fresh scratch.
    pub const fn new() -> Self {
        Self([[E::ZERO; N]; LANES])
    }
}

impl<const N: usize, E: Element> Default for Scratch<N, E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const N: usize, E> Deref for Scratch<N, E> {
    type Target = ScratchView<E>;

    fn deref(&self) -> &Self::Target {
        ScratchView::shared(self.0.as_flattened())
    }
}

impl<const N: usize, E> DerefMut for Scratch<N, E> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        ScratchView::new(self.0.as_flattened_mut())
    }
}

/// Working memory whose size is known at run time.
///
/// ```
/// use permevo::ScratchView;
///
/// let mut buffer = vec![0_u16; ScratchView::<u16>::required(1000)];
/// let [places, marks] = ScratchView::new(&mut buffer).lanes(1000)?;
/// assert_eq!((places.len(), marks.len()), (1000, 1000));
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Debug, RefCastCustom)]
#[repr(transparent)]
pub struct ScratchView<E = u8>([E]);

impl<E> ScratchView<E> {
    /// Uses `buffer` as scratch, whatever it holds.
    #[ref_cast_custom]
    pub fn new(buffer: &mut [E]) -> &mut Self;

    #[ref_cast_custom]
    fn shared(buffer: &[E]) -> &Self;

    /// How many elements of scratch permutations of length `len` need.
    pub const fn required(len: usize) -> usize {
        len.saturating_mul(LANES)
    }

    /// Splits off `K` slices of `len` elements, with arbitrary content, for an operator's own use.
    ///
    /// # Errors
    /// If the scratch is smaller than [`required`](Self::required), or than `K` slices.
    #[inline]
    pub fn lanes<const K: usize>(&mut self, len: usize) -> Result<[&mut [E]; K], Error> {
        Ok(split(self.take_at_least(len, len.saturating_mul(K))?, len))
    }

    /// The whole buffer, if it serves length `len`.
    #[inline]
    pub(crate) fn take(&mut self, len: usize) -> Result<&mut [E], Error> {
        let nothing_more = 0;
        self.take_at_least(len, nothing_more)
    }

    /// The same, if it also holds `needed` elements.
    #[inline]
    pub(crate) fn take_at_least(&mut self, len: usize, needed: usize) -> Result<&mut [E], Error> {
        let needed = needed.max(Self::required(len));
        let found = self.0.len();
        if found < needed {
            Err(Error::ScratchTooSmall { needed, found })
        } else {
            Ok(&mut self.0)
        }
    }
}

/// The first `K` slices of `len` elements in `buffer`.
#[inline]
pub(crate) fn split<E, const K: usize>(mut buffer: &mut [E], len: usize) -> [&mut [E]; K] {
    core::array::from_fn(|_| {
        let (lane, rest) = core::mem::take(&mut buffer).split_at_mut(len);
        buffer = rest;
        lane
    })
}
