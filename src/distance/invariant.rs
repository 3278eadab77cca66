//! Distances that cannot tell a permutation from its rotations, or from its reverse.

use super::{Distance, Measure};
use crate::{Element, Error};

/// What a distance is to ignore.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symmetry {
    /// Where a permutation starts, as for a round trip.
    Rotation,
    /// Which way it runs.
    Reversal,
    /// Both.
    RotationAndReversal,
}

/// The least distance from the first permutation to any rotation of the second, or to it or its reverse.
///
/// With rotation it need not be symmetric. Cost: that of the distance, times n for rotation and
/// times 2 for reversal. Source: Cicirello (2018).
///
/// ```
/// use permevo::distance::{Distance, ExactMatch, Ignoring, Symmetry};
/// use permevo::{Permutation, Scratch};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([2, 3, 5, 4, 0, 1])?;
/// let round_a_table = Ignoring::new(Symmetry::Rotation, ExactMatch);
/// assert_eq!(round_a_table.between(&a, &b, &mut Scratch::<6>::new())?, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ignoring<D> {
    symmetry: Symmetry,
    distance: D,
}

/// What the scratch has left beside the places of the second permutation.
const MOST_WORK: usize = 7;

impl<D: Distance> Ignoring<D> {
    /// The form of `distance` that ignores `symmetry`.
    pub const fn new(symmetry: Symmetry, distance: D) -> Self {
        const {
            assert!(
                Self::WORK <= MOST_WORK,
                "the scratch is too small for this much nesting"
            );
        };
        Self { symmetry, distance }
    }
}

impl<D: Distance> Measure for Ignoring<D> {
    const WORK: usize = D::WORK + 1;

    fn measure<E: Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64 {
        let len = a.len();
        let (image, work) = work.split_at_mut(len);
        image.copy_from_slice(places);
        let rotations = if self.symmetry == Symmetry::Reversal {
            1
        } else {
            len.max(1)
        };
        let directions = if self.symmetry == Symmetry::Rotation {
            1
        } else {
            2
        };
        let mut least = u64::MAX;
        for _ in 0..directions {
            for _ in 0..rotations {
                least = least.min(self.distance.measure(a, image, work));
                for place in &mut *image {
                    let next = place.index() + 1;
                    *place = E::from_index(if next == len { 0 } else { next });
                }
            }
            for (mirrored, place) in image.iter_mut().zip(places) {
                *mirrored = E::from_index(len - 1 - place.index());
            }
        }
        least
    }

    fn check(&self, len: usize) -> Result<(), Error> {
        self.distance.check(len)
    }
}

impl<D: Distance> Distance for Ignoring<D> {}
