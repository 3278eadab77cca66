//! Leaves a local optimum by a double bridge (Martin, Otto and Felten, 1991), and returns if that
//! led to nothing better.

use super::tour::Direction;
use super::{Map, Planner};

/// The most places in each of the three blocks that change order.
const LONGEST_BLOCK: usize = 25;

impl Planner<'_> {
    /// Marsaglia's xorshift, which suits a core with no long multiplication. The bound is under 2¹⁶.
    #[inline(never)]
    pub(super) fn random_below(&mut self, bound: usize) -> usize {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 17;
        self.random ^= self.random << 5;
        (((self.random >> 16) * bound as u32) >> 16) as usize
    }

    /// Saves the tour if it is no longer than the saved one, and otherwise goes back to that.
    pub(super) fn accept_or_revert(&mut self) {
        for place in core::mem::replace(&mut self.changed, self.len..0) {
            if self.excess > 0 {
                self.put(place, self.slots[place].saved.into());
            } else {
                self.slots[place].saved = self.slots[place].tour;
            }
        }
        self.excess = 0;
    }

    /// The nodes on either side of the cut before a place under twice the length.
    pub(super) fn cut(&self, place: usize) -> [usize; 2] {
        let place = self.wrapped(place);
        [self.at(self.beside(place, Direction::Down)), self.at(place)]
    }

    #[inline(never)]
    pub(super) fn kick(&mut self, map: &impl Map) {
        self.accept_or_revert();
        let mut place = self.random_below(self.len);
        let end = place + self.len;
        let mut cuts = [place; 4];
        for cut in &mut cuts {
            if place < end {
                let [before, after] = self.cut(place);
                place += usize::from(self.mate(before) == after);
            }
            if place >= end {
                return;
            }
            *cut = place;
            place += 1 + self.random_below((self.len >> 1).min(LONGEST_BLOCK));
        }

        // The blocks B C D become D C B, each running as it did.
        for index in 0..4 {
            let [before, after] = self.cut(cuts[index]);
            let [_, opposite] = self.cut(cuts[(index + 2) % 4]);
            self.excess += self.cost(map, before, opposite) - self.cost(map, before, after);
            self.enqueue(before);
            self.enqueue(after);
        }
        for index in 0..3 {
            self.reverse(self.wrapped(cuts[index]), cuts[index + 1] - cuts[index]);
        }
        self.reverse(self.wrapped(cuts[0]), cuts[3] - cuts[0]);
    }
}
