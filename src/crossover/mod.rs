//! Crossovers: two parents become two children, in place.
//!
//! Each rule is stated for the first child. The second follows the same rule with the parents
//! exchanged and the same random choices. A *region* runs from one uniform index to another, both
//! included. A *mask* holds each index with probability `u`.
//!
//! [`Crossover::cross`] draws the choices and applies them. To make the choices yourself, call the
//! operator's `apply`. The [`catalog`](crate::catalog) says which operator suits which problem.

mod choices;
mod cx;
pub(crate) mod eax;
pub(crate) mod edge;
pub(crate) mod heurx;
mod matched;
mod order;
mod pbx;
mod precedence;
mod walk;

pub use cx::Cx;
pub use eax::{Eax, EdgeCosts};
pub use edge::{Eer, Er};
pub use heurx::{HeurX, Heuristic};
pub use matched::{Pmx, Upmx};
pub use order::{Nwox, Ox, Ox2, Uobx};
pub use pbx::Pbx;
pub use precedence::{Ppx, Uppx};
use rand_core::Rng;

use crate::error::same_len;
use crate::{Element, Error, PermutationView, ScratchView};

/// An operator that recombines two permutations.
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::{Crossover, Pmx}};
/// # let mut rng = rand_pcg::Pcg64Mcg::new(2023);
///
/// let mut a = Permutation::<50>::random(&mut rng);
/// let mut b = Permutation::<50>::random(&mut rng);
/// let parent = a.clone();
/// Pmx.cross(&mut a, &mut b, &mut Scratch::<50>::new(), &mut rng)?;
/// assert_ne!(a, parent);
/// # Ok::<(), permevo::Error>(())
/// ```
pub trait Crossover<E: Element = u8> {
    /// Replaces the parents `a` and `b` with their children.
    ///
    /// # Errors
    /// If their lengths differ, or the scratch is too small.
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<(), Error>;

    /// Whether [`cross`](Self::cross) can change anything. If not, a search skips it.
    fn is_active(&self) -> bool {
        true
    }
}

impl<E: Element, X: Crossover<E> + ?Sized> Crossover<E> for &X {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<(), Error> {
        X::cross(self, a, b, scratch, rng)
    }

    fn is_active(&self) -> bool {
        X::is_active(self)
    }
}

/// Leaves both parents as they are: the paper's baseline, `none`.
///
/// ```
/// use permevo::crossover::{Crossover, NoCrossover};
///
/// assert!(!Crossover::<u8>::is_active(&NoCrossover));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct NoCrossover;

impl<E: Element> Crossover<E> for NoCrossover {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        _: &mut R,
    ) -> Result<(), Error> {
        lanes(a, b, scratch).map(|[]| ())
    }

    fn is_active(&self) -> bool {
        false
    }
}

/// `K` lanes of scratch for two parents of one length.
#[inline]
fn lanes<'s, E, const K: usize>(
    a: &[E],
    b: &[E],
    scratch: &'s mut ScratchView<E>,
) -> Result<[&'s mut [E]; K], Error> {
    scratch.lanes(same_len(a.len(), b.len())?)
}
