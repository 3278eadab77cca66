//! Puts the user's own items in a permutation's order.

use crate::error::Buffer;
use crate::{Element, Error, PermutationView};

/// The places whose visits one pass remembers, a bit each.
const WINDOW: usize = 256;

impl<E: Element> PermutationView<E> {
    /// `items` in this order: `items[self[0]]`, then `items[self[1]]`, and so on.
    ///
    /// ```
    /// let order = permevo::Permutation::<3>::new([2, 0, 1])?;
    /// assert!(order.in_order(&["mill", "dairy", "depot"])?.eq(&["depot", "mill", "dairy"]));
    /// # Ok::<(), permevo::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the lengths differ.
    pub fn in_order<'a, T>(
        &self,
        items: &'a [T],
    ) -> Result<impl DoubleEndedIterator<Item = &'a T> + ExactSizeIterator + Clone, Error> {
        Buffer::Items.must_hold(self.len(), items.len())?;
        Ok(self.indexes().map(|item| &items[item]))
    }

    /// Moves `items` into the order that [`in_order`](Self::in_order) gives, with under n swaps.
    ///
    /// It needs no scratch: it reads the permutation at most once for every 256 elements, and
    /// usually about log n times.
    ///
    /// ```
    /// let mut stops = ["mill", "dairy", "depot"];
    /// permevo::Permutation::<3>::new([2, 0, 1])?.reorder(&mut stops)?;
    /// assert_eq!(stops, ["depot", "mill", "dairy"]);
    /// # Ok::<(), permevo::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the lengths differ.
    pub fn reorder<T>(&self, items: &mut [T]) -> Result<(), Error> {
        let len = Buffer::Items.must_hold(self.len(), items.len())?;
        for first in (0..len).step_by(WINDOW) {
            let mut visited = [0; WINDOW / 32];
            for start in first..len.min(first + WINDOW) {
                if self.leads_its_cycle(start, first, &mut visited) {
                    let mut place = start;
                    while self[place].index() != start {
                        items.swap(place, self[place].index());
                        place = self[place].index();
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether `start` is the lowest place of its cycle. Marks the window's places on the way.
    fn leads_its_cycle(&self, start: usize, first: usize, visited: &mut [u32]) -> bool {
        let mut place = start;
        while place >= start {
            let offset = place - first;
            if let Some(word) = visited.get_mut(offset / 32) {
                let bit = 1 << (offset % 32);
                if *word & bit != 0 {
                    return false;
                }
                *word |= bit;
            }
            place = self[place].index();
            if place == start {
                return true;
            }
        }
        false
    }
}
