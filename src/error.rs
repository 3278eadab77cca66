//! The one error type of the crate's operations.

use core::fmt;

/// Why a call was refused. The permutations passed to it are unchanged.
///
/// ```
/// let error = permevo::Permutation::<3>::new([0, 2, 2]).unwrap_err();
/// assert_eq!(error.to_string(), "element 2 is repeated at place 2");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// An element occurs twice.
    #[non_exhaustive]
    Repeated {
        /// The element.
        element: usize,
        /// The place of its second occurrence.
        place: usize,
    },
    /// An element is not below the length.
    #[non_exhaustive]
    OutOfRange {
        /// The element.
        element: usize,
        /// Its place.
        place: usize,
        /// The length of the permutation.
        len: usize,
    },
    /// The element type cannot number this many elements.
    #[non_exhaustive]
    TooLong {
        /// The length asked for.
        len: usize,
        /// The longest that the type allows.
        max: usize,
    },
    /// Two lengths that must be equal are not.
    #[non_exhaustive]
    LengthMismatch {
        /// The length that the other arguments call for.
        expected: usize,
        /// The length given.
        found: usize,
        /// What has that length.
        buffer: Buffer,
    },
    /// Something of a fixed capacity is too small.
    #[non_exhaustive]
    NoRoom {
        /// What the call needs.
        needed: usize,
        /// The capacity.
        found: usize,
        /// What has that capacity.
        buffer: Buffer,
    },
    /// A cost does not fit its type.
    Overflow,
    /// Costs were promised to be the same both ways, and are not.
    NotSymmetric,
    /// The scratch is too small. Both figures count elements.
    #[non_exhaustive]
    ScratchTooSmall {
        /// What the call needs.
        needed: usize,
        /// What it was given.
        found: usize,
    },
    /// A parameter, a choice of places or a size is not allowed. The text says what is.
    Invalid(&'static str),
}

/// What an [`Error`] about a size speaks of.
///
/// ```
/// use permevo::{Buffer, Error, PermutationVec};
///
/// let error = PermutationVec::<8>::identity(9).unwrap_err();
/// assert!(matches!(error, Error::NoRoom { buffer: Buffer::Order, needed: 9, found: 8, .. }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Buffer {
    /// A permutation.
    Order,
    /// The slice in which a local search keeps its best order.
    Best,
    /// The members that an EA has room for.
    Population,
    /// The slice for a population's elements.
    Genes,
    /// The slice of an EA's [`Member`](crate::evolve::Member)s.
    Members,
    /// The slice of a GA's [`Slot`](crate::evolve::Slot)s.
    Slots,
    /// The slice in which a [`Haystack`](crate::Haystack) keeps its target.
    Places,
    /// The user's items.
    Items,
    /// A cost's [`Table`](crate::cost::Table).
    Table,
    /// The scratch of [`Rules`](crate::local::Rules) or of [`choose_entries`](crate::route::choose_entries).
    Scratch,
}

impl Buffer {
    fn name(self) -> &'static str {
        match self {
            Self::Order => "the order",
            Self::Scratch => "the scratch",
            Self::Best => "the slice `best`",
            Self::Population => "the population",
            Self::Genes => "the slice `genes`",
            Self::Members => "the slice `members`",
            Self::Slots => "the slice `slots`",
            Self::Places => "the slice `places`",
            Self::Items => "the slice `items`",
            Self::Table => "the table",
        }
    }

    /// The length, if `found` equals it.
    #[inline]
    pub(crate) fn must_hold(self, expected: usize, found: usize) -> Result<usize, Error> {
        if expected == found {
            Ok(expected)
        } else {
            Err(Error::LengthMismatch {
                expected,
                found,
                buffer: self,
            })
        }
    }

    #[inline]
    pub(crate) fn must_have_room(self, needed: usize, found: usize) -> Result<(), Error> {
        if needed <= found {
            Ok(())
        } else {
            Err(Error::NoRoom {
                needed,
                found,
                buffer: self,
            })
        }
    }
}

impl Error {
    /// The message without its figures, which is all that a `const` panic can show.
    #[doc(hidden)]
    pub const fn summary(&self) -> &'static str {
        match self {
            Self::Invalid(rule) => rule,
            _ => "the elements or lengths given are not valid",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Repeated { element, place } => {
                write!(f, "element {element} is repeated at place {place}")
            }
            Self::OutOfRange {
                element,
                place,
                len,
            } => {
                write!(f, "element {element} at place {place} is outside 0..{len}")
            }
            Self::TooLong { len, max } => {
                write!(f, "length {len} is past the element type's limit of {max}")
            }
            Self::LengthMismatch {
                expected,
                found,
                buffer: Buffer::Order,
            } => write!(f, "expected length {expected}, found {found}"),
            Self::LengthMismatch {
                expected,
                found,
                buffer,
            } => write!(
                f,
                "{} holds {found}, and must hold {expected}",
                buffer.name()
            ),
            Self::NoRoom {
                needed,
                found,
                buffer,
            } => write!(
                f,
                "{} has room for {found}, and {needed} are needed",
                buffer.name()
            ),
            Self::NotSymmetric => f.write_str(
                "a cost differs with the direction, although it was promised to be symmetric",
            ),
            Self::Overflow => f.write_str("a cost does not fit 64 bits; scale the numbers down"),
            Self::ScratchTooSmall { needed, found } => {
                write!(
                    f,
                    "the scratch holds {found} elements, and {needed} are needed"
                )
            }
            Self::Invalid(rule) => f.write_str(rule),
        }
    }
}

impl core::error::Error for Error {}

/// The length of two permutations, if it is the same.
#[inline]
pub(crate) fn same_len(expected: usize, found: usize) -> Result<usize, Error> {
    Buffer::Order.must_hold(expected, found)
}

/// Builds a value at compile time, so that an invalid parameter fails the build.
///
/// ```
/// use permevo::{constant, mutation::{Swap, Windowed}};
///
/// const NEARBY: Windowed<Swap> = constant!(Windowed::new(Swap, 3));
/// assert_eq!(NEARBY.width(), 3);
/// ```
///
/// ```compile_fail,E0080
/// use permevo::{constant, mutation::{Swap, Windowed}};
///
/// const NEARBY: Windowed<Swap> = constant!(Windowed::new(Swap, 0));
/// ```
#[macro_export]
macro_rules! constant {
    ($result:expr) => {
        const {
            match $result {
                ::core::result::Result::Ok(value) => value,
                ::core::result::Result::Err(error) => {
                    ::core::panic!("{}", $crate::Error::summary(&error))
                }
            }
        }
    };
}
