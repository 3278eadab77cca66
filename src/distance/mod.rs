//! Ways to say how far apart two permutations are.
//!
//! Each is a function of `q`, where `q[i]` is the place in `b` of `a[i]`. A *step* is
//! `q[i + 1] - q[i]`; the *cyclic* steps add last to first, modulo n. The paper's five landscapes
//! use [`ExactMatch`], [`CyclicEdge`], [`CyclicRType`], [`KendallTau`] and [`Lee`].

mod cycle;
mod edge;
mod edit;
mod invariant;
mod order;
mod place;
mod reversal;

pub use cycle::{BlockInterchange, Cycle, CycleEdit, Interchange, KCycle};
pub use edge::{AcyclicEdge, CyclicEdge, CyclicRType, RType};
pub use edit::{Edit, ScrambleDistance};
pub use invariant::{Ignoring, Symmetry};
pub use order::{KendallTau, Reinsertion, WeightedKendallTau};
pub use place::{Deviation, ExactMatch, Lee, SquaredDeviation};
pub use reversal::ReversalDistance;
use sealed::Measure;

use crate::element::locate;
use crate::error::same_len;
use crate::{Element, Error, PermutationView, ScratchView};

/// A distance between permutations. It is 0 between equal ones, and symmetric unless it says otherwise.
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
        self.check(len)?;
        let (places, work) = scratch.take(len)?.split_at_mut(len);
        locate(b, places);
        Ok(self.measure(a, places, work))
    }

    /// The greatest distance between permutations of this length, if a formula gives it. Dividing
    /// by it gives the *normalised* distance, from 0 to 1.
    ///
    /// ```
    /// use permevo::distance::{Distance, KendallTau};
    ///
    /// assert_eq!(KendallTau.greatest(6), Some(15));
    /// ```
    fn greatest(&self, len: usize) -> Option<u64> {
        let _ = len;
        None
    }
}

mod sealed {
    pub trait Measure {
        /// How many times the length [`measure`](Self::measure) needs in `work`.
        #[doc(hidden)]
        const WORK: usize = 2;

        /// The distance from `a` to the permutation that has element `e` at `places[e]`.
        #[doc(hidden)]
        fn measure<E: crate::Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64;

        /// Refuses a length that it cannot measure.
        #[doc(hidden)]
        #[inline]
        fn check(&self, _len: usize) -> Result<(), crate::Error> {
            Ok(())
        }
    }
}

/// `q`: where each element of `a` stands in the other permutation.
#[inline]
fn relative<E: Element>(a: &[E], places: &[E]) -> impl Iterator<Item = usize> {
    a.iter().map(|element| places[element.index()].index())
}

macro_rules! distances {
    ($($name:ident $text:literal $greatest:expr,)*) => {
        $(impl Distance for $name {
            fn greatest(&self, len: usize) -> Option<u64> {
                let formula: fn(u128) -> u128 = $greatest;
                if len < 2 { Some(0) } else { formula(len as u128).try_into().ok() }
            }
        })*

        /// Any of the fourteen distances that need no parameter and are quick at any length, chosen
        /// at run time.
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

        impl Distance for AnyDistance {
            fn greatest(&self, len: usize) -> Option<u64> {
                match self {
                    $(Self::$name => $name.greatest(len),)*
                }
            }
        }
    };
}

// Each has its name, and its greatest value at a length of 2 or more.
distances! {
    ExactMatch "exact-match" |n| n,
    CyclicEdge "cyclic-edge" |n| match n { ..4 => 0, 4 => 2, _ => n },
    CyclicRType "cyclic-r-type" |n| if n < 3 { 0 } else { n },
    KendallTau "kendall-tau" |n| n * (n - 1) / 2,
    Lee "lee" |n| n * (n / 2),
    AcyclicEdge "acyclic-edge" |n| if n < 4 { n - 2 } else { n - 1 },
    RType "r-type" |n| n - 1,
    Deviation "deviation" |n| n * n / 2,
    SquaredDeviation "squared-deviation" |n| n.saturating_mul(n * n - 1) / 3,
    Interchange "interchange" |n| n - 1,
    Reinsertion "reinsertion" |n| n - 1,
    BlockInterchange "block-interchange" |n| n / 2,
    Cycle "cycle" |n| n / 2,
    CycleEdit "cycle-edit" |n| (n / 2).min(2),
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
