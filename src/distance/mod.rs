//! Fourteen ways to say how far apart two permutations are.
//!
//! Each is a function of `q`, where `q[i]` is the place in `b` of `a[i]`. A *step* is
//! `q[i + 1] - q[i]`; the *cyclic* steps add last to first, modulo n. The paper's five landscapes
//! use [`ExactMatch`], [`CyclicEdge`], [`CyclicRType`], [`KendallTau`] and [`Lee`].

mod cycle;
mod edge;
mod order;
mod place;

pub use cycle::{BlockInterchange, Cycle, CycleEdit, Interchange};
pub use edge::{AcyclicEdge, CyclicEdge, CyclicRType, RType};
pub use order::{KendallTau, Reinsertion};
pub use place::{Deviation, ExactMatch, Lee, SquaredDeviation};

use crate::element::locate;
use crate::error::same_len;
use crate::{Element, Error, PermutationView, ScratchView};
use sealed::Measure;

/// A distance between permutations. It is symmetric, and 0 between equal ones.
///
/// The trait is sealed; to minimise a distance of your own, write a [`Cost`](crate::Cost).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, Lee}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([5, 1, 2, 3, 4, 0])?;
/// assert_eq!(Lee.between(&a, &b, &mut Scratch::<6>::new())?, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
pub trait Distance: Measure {
    /// The distance between `a` and `b`.
    ///
    /// # Errors
    /// If their lengths differ, or the scratch is too small.
    fn between<E: Element>(
        &self,
        a: &PermutationView<E>,
        b: &PermutationView<E>,
        scratch: &mut ScratchView<E>,
    ) -> Result<u64, Error> {
        let len = same_len(a.len(), b.len())?;
        let (places, work) = scratch.take(len)?.split_at_mut(len);
        locate(b, places);
        Ok(self.measure(a, places, work))
    }
}

mod sealed {
    pub trait Measure {
        /// The distance from `a` to the permutation that has element `e` at `places[e]`. `work`
        /// holds at least twice their length.
        #[doc(hidden)]
        fn measure<E: crate::Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64;
    }
}

/// `q`: where each element of `a` stands in the other permutation.
#[inline]
fn relative<E: Element>(a: &[E], places: &[E]) -> impl Iterator<Item = usize> {
    a.iter().map(|element| places[element.index()].index())
}

macro_rules! distances {
    ($($name:ident $text:literal,)*) => {
        $(impl Distance for $name {})*

        /// Any of the fourteen distances, chosen at run time.
        ///
        /// ```
        /// use permevo::distance::AnyDistance;
        ///
        /// assert_eq!(AnyDistance::named("kendall-tau"), Some(AnyDistance::KendallTau));
        /// assert_eq!(AnyDistance::ALL.len(), 14);
        /// assert_eq!(AnyDistance::Lee.to_string(), "lee");
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum AnyDistance {
            $(#[doc = concat!("[`", stringify!($name), "`], named `", $text, "`.")] $name,)*
        }

        impl AnyDistance {
            /// Every distance.
            pub const ALL: &'static [Self] = &[$(Self::$name,)*];

            /// The distance's name, in lower case with hyphens.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$name => $text,)*
                }
            }
        }

        impl Measure for AnyDistance {
            fn measure<E: Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64 {
                match self {
                    $(Self::$name => $name.measure(a, places, work),)*
                }
            }
        }
    };
}

distances! {
    ExactMatch "exact-match",
    CyclicEdge "cyclic-edge",
    CyclicRType "cyclic-r-type",
    KendallTau "kendall-tau",
    Lee "lee",
    AcyclicEdge "acyclic-edge",
    RType "r-type",
    Deviation "deviation",
    SquaredDeviation "squared-deviation",
    Interchange "interchange",
    Reinsertion "reinsertion",
    BlockInterchange "block-interchange",
    Cycle "cycle",
    CycleEdit "cycle-edit",
}

impl AnyDistance {
    /// The distance with this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|distance| distance.name() == name)
    }
}

impl core::fmt::Display for AnyDistance {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.pad(self.name())
    }
}

impl Distance for AnyDistance {}
