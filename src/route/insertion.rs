//! Puts a stop into the tour where it is cheapest, or takes one out.

use super::slot::{ENTRY, EXIT, LISTED, NEIGHBOURS, PRESENT, ROUTED};
use super::tour::Direction;
use super::{Map, Planner};

impl Planner<'_> {
    /// The first stop or stroke from this node on that is not yet in the tour, by its first end.
    #[inline(never)]
    pub(super) fn next_waiting(&self, from: usize) -> Option<usize> {
        (from..self.slots.len()).find(|&node| {
            let flags = self.slots[node].flags;
            flags & (PRESENT | ROUTED | EXIT) == PRESENT
                && (flags & ENTRY != 0 || node <= self.mate(node))
        })
    }

    #[inline(never)]
    pub(super) fn route_one(&mut self, map: &impl Map) {
        if self.len < 2 || (self.len == 2 && self.mate(self.at(0)) == self.at(1)) {
            self.is_building = true;
            self.first_length = 0;
            if self.len == 2 && self.slots[self.at(0)].flags & EXIT != 0 {
                self.reverse(0, 2);
            }
        }
        if self.is_building {
            return self.append_nearest(map);
        }
        let Some(head) = self.next_waiting(0) else {
            return;
        };
        let (place, first) = self.cheapest_insertion(map, head);
        let last = self.mate(first);
        self.shift_in(place, first);
        if last != first {
            self.shift_in(place + 1, last);
        }
        self.enqueue_around(last);
        self.enqueue_around(first);
    }

    pub(super) fn shift_in(&mut self, start: usize, node: usize) {
        let mut carried = node;
        for place in start..self.len + 1 {
            let old = self.at(place);
            self.put(place, core::mem::replace(&mut carried, old));
        }
        self.slots[node].flags |= ROUTED;
        self.len += 1;
        self.waiting -= 1;
        self.changed = 0..self.len;
    }

    /// The place that it is to take, and which of its ends goes there.
    fn cheapest_insertion(&mut self, map: &impl Map, head: usize) -> (usize, usize) {
        let ends = [head, self.mate(head)];
        let way = match self.slots[head].flags & ENTRY {
            0 => (ends[0] == ends[1]).then_some(Direction::Up),
            _ => self.ways().next(),
        };
        let firsts = match way {
            Some(Direction::Up) => &ends[..1],
            Some(Direction::Down) => &ends[1..],
            None => &ends[..],
        };
        self.list_neighbours(map, head);
        // Other stops may still be to come.
        self.slots[head].flags &= !LISTED;
        let mut best = (i32::MAX, 0, head);
        for rank in 0..NEIGHBOURS {
            let Some(slot) = self
                .slots
                .get_mut(usize::from(self.slots[head].neighbours[rank]))
            else {
                break;
            };
            // The new stop is likely to belong in this list.
            slot.flags &= !LISTED;
            let place = usize::from(slot.place);
            for place in [place, self.beside(place, Direction::Up)] {
                let [before, after] = self.cut(place);
                if self.mate(before) == after {
                    continue;
                }
                for &first in firsts.iter() {
                    let added = self.cost(map, before, first) - self.cost(map, before, after)
                        + self.cost(map, self.mate(first), after);
                    if added < best.0 {
                        best = (added, place, first);
                    }
                }
            }
        }
        (best.1, best.2)
    }

    pub(super) fn take_out(&mut self, node: usize) {
        self.enqueue_around(node);
        self.invalidate_candidates(node);
        self.len -= 1;
        for place in self.place(node)..self.len {
            self.put(place, self.at(place + 1));
        }
        self.changed = 0..self.len;
    }
}
