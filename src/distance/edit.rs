//! Distances that treat a permutation as a string.

use super::{Distance, Measure, relative};
use crate::{Element, Error};

/// The least cost of the insertions, deletions and changes of elements that turn one permutation into
/// the other. By default each costs 1, which gives the Levenshtein distance.
///
/// It sees positions and precedences. Cost: O(n²). Source: Wagner and Fischer (1974).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, Edit}};
///
/// let a = Permutation::<6>::identity();
/// let b = Permutation::<6>::new([1, 2, 3, 4, 5, 0])?;
/// assert_eq!(Edit::default().between(&a, &b, &mut Scratch::<6>::new())?, 2);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    /// The lengths are equal, so every insertion has its deletion.
    insert_and_delete: u8,
    change: u8,
}

impl Edit {
    /// The distance with these costs.
    ///
    /// # Errors
    /// If `insert` and `delete` add up to more than 255.
    pub const fn new(insert: u8, delete: u8, change: u8) -> Result<Self, Error> {
        match insert.checked_add(delete) {
            Some(insert_and_delete) => Ok(Self {
                insert_and_delete,
                change,
            }),
            None => Err(Error::Invalid(
                "insert and delete must add up to at most 255",
            )),
        }
    }
}

impl Default for Edit {
    fn default() -> Self {
        Self {
            insert_and_delete: 2,
            change: 1,
        }
    }
}

impl Measure for Edit {
    /// The usual table, with deletions free and insertions charged for both. A row then never falls,
    /// and is kept as its rises, which fit any type of element.
    fn measure<E: Element>(&self, a: &[E], places: &[E], work: &mut [E]) -> u64 {
        let insert = u64::from(self.insert_and_delete);
        let rises = &mut work[..a.len()];
        rises.fill(E::from_index(self.insert_and_delete.into()));
        let mut left = 0;
        for matching in relative(a, places) {
            let mut above = 0;
            left = 0;
            for (column, rise) in rises.iter_mut().enumerate() {
                let change = if column == matching { 0 } else { self.change };
                let by_changing = above + u64::from(change);
                above += rise.index() as u64;
                let least = by_changing.min(above).min(left + insert);
                *rise = E::from_index((least - left) as usize);
                left = least;
            }
        }
        left
    }
}

impl Distance for Edit {}

/// The fewest scrambles that turn one permutation into the other: 0 if they are equal, and else 1.
///
/// As a landscape it is a needle in a haystack. Cost: O(n). Source: Cicirello (2016).
///
/// ```
/// use permevo::{Permutation, Scratch, distance::{Distance, ScrambleDistance}};
///
/// let a = Permutation::<4>::identity();
/// let b = Permutation::<4>::new([3, 0, 2, 1])?;
/// assert_eq!(ScrambleDistance.between(&a, &b, &mut Scratch::<4>::new())?, 1);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ScrambleDistance;

impl Measure for ScrambleDistance {
    fn measure<E: Element>(&self, a: &[E], places: &[E], _: &mut [E]) -> u64 {
        u64::from(!relative(a, places).eq(0..a.len()))
    }
}

impl Distance for ScrambleDistance {
    fn greatest(&self, len: usize) -> Option<u64> {
        Some(u64::from(len > 1))
    }
}
