//! The integer types that a permutation can be stored in.

use core::fmt::{Debug, Display};
use core::hash::Hash;

/// The type of a permutation's elements: `u8`, `u16` or `u32`.
///
/// ```
/// use permevo::Element;
///
/// assert_eq!((u8::MAX_LEN, u16::MAX_LEN, u32::MAX_LEN), (256, 65_536, 2_097_152));
/// assert_eq!(u16::from_index(300).index(), 300);
/// ```
pub trait Element:
    sealed::Sealed + Copy + Ord + Hash + Default + Debug + Display + Send + Sync + 'static
{
    /// The longest permutation of this type. For `u32` it is the power of two at which every
    /// distance still fits in 64 bits. Where `usize` has 16 bits, it is at most 2,048.
    const MAX_LEN: usize;

    /// The element as an index into a slice.
    fn index(self) -> usize;

    /// The element with this index, which is truncated if it does not fit.
    fn from_index(index: usize) -> Self;
}

pub(crate) mod sealed {
    pub trait Sealed: Sized {
        #[doc(hidden)]
        const ZERO: Self;
        #[doc(hidden)]
        const ONE: Self;
        /// Trait methods cannot run in a `const fn`, but an associated constant can be read there.
        #[doc(hidden)]
        type Table<const N: usize>: Identity<Self, N>;
    }

    pub trait Identity<E, const N: usize> {
        const IDENTITY: [E; N];
    }
}

macro_rules! element {
    ($type:ty, $max_len:expr) => {
        impl Element for $type {
            const MAX_LEN: usize = $max_len;

            #[inline(always)]
            fn index(self) -> usize {
                self as usize
            }

            #[inline(always)]
            fn from_index(index: usize) -> Self {
                index as Self
            }
        }

        impl sealed::Sealed for $type {
            const ZERO: Self = 0;
            const ONE: Self = 1;
            type Table<const N: usize> = Self;
        }

        impl<const N: usize> sealed::Identity<$type, N> for $type {
            const IDENTITY: [$type; N] = {
                let mut elements = [0; N];
                let mut place = 0;
                while place < N {
                    elements[place] = place as $type;
                    place += 1;
                }
                elements
            };
        }
    };
}

element!(u8, 1 << 8);
element!(u16, limited(1 << 16));
element!(u32, limited(1 << 21));

/// Where `usize` has 16 bits, it could not count the scratch of a longer order.
const fn limited(len: u32) -> usize {
    if usize::BITS < u32::BITS {
        1 << 11
    } else {
        len as usize
    }
}

/// Fails the build when `E` cannot number `N` elements.
pub(crate) const fn assert_fits<E: Element, const N: usize>() {
    const {
        assert!(
            N <= E::MAX_LEN,
            "the element type is too narrow for this length: u8 (the default) holds 256 elements, \
             u16 65,536 and u32 2,097,152. Name a wider one, as in Permutation<300, u16>"
        );
    }
}

/// Sets `places[e]` to the place of `e` in `elements`.
#[inline]
pub(crate) fn locate<E: Element>(elements: &[E], places: &mut [E]) {
    for (place, element) in elements.iter().enumerate() {
        places[element.index()] = E::from_index(place);
    }
}
