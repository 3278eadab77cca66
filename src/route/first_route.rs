//! Gives the waiting stops their places: many by the nearest neighbour heuristic, and a few by cheapest insertion.
//!
//! The heuristic is quick, and its faults are a few long edges, which the first sweeps mend before any others.

use super::candidates::Candidates;
use super::index::bit_length;
use super::slot::{ENTRY, EXIT, LISTED, NEIGHBOURS, NONE, PRESENT, ROUTED};
use super::tour::Direction;
use super::{MAX_DISTANCE, Map, Planner, Slot};

/// After its longest edges, a first route is swept this many times, each time for shorter ones.
const SWEEPS: u8 = 2;
const LINKS_A_STEP: usize = 256;

fn may_be_next(flags: u16) -> bool {
    flags & (PRESENT | ROUTED | EXIT) == PRESENT
}

/// The rank of the next entry of the index this way whose node may be next, or one past any end.
///
/// No node has candidates while a first route is built. So two of their places in each slot hold, for the entry of the
/// index there, a rank from which to look on in each direction.
pub(super) fn next_linked(slots: &mut [Slot], mut rank: usize, way: Direction) -> usize {
    let mut previous = rank;
    loop {
        let next = slots[rank].neighbours[way as usize];
        // Path splitting, as in a union-find: the next search this way takes half the steps.
        slots[previous].neighbours[way as usize] = next;
        previous = rank;
        rank = next.into();
        if slots
            .get(rank)
            .is_none_or(|slot| may_be_next(slots[usize::from(slot.entry)].flags))
        {
            return rank;
        }
    }
}

impl Planner<'_> {
    /// The first stop or stroke from this node on that is not yet in the tour, by its first end.
    #[inline(never)]
    pub(super) fn next_waiting(&self, from: usize) -> Option<usize> {
        (from..self.finish()).find(|&node| {
            let flags = self.slots[node].flags;
            may_be_next(flags) && (flags & ENTRY != 0 || node <= self.mate(node))
        })
    }

    /// Puts the stop or the stroke that is entered at `head` before a place.
    #[inline(never)]
    pub(super) fn place_waiting(&mut self, place: usize, head: usize) {
        let tail = self.mate(head);
        self.insert(place, [head, tail]);
        self.waiting -= 1 + u16::from(head != tail);
        if !self.is_building {
            self.enqueue_around(tail);
            self.enqueue_around(head);
        }
    }

    #[inline(never)]
    pub(super) fn place_one(&mut self, map: &impl Map) {
        let placed = self.stop_places().len();
        if !self.is_building && usize::from(self.waiting) > placed {
            self.is_building = true;
            self.first_length = 0;
            self.sweeps_left = SWEEPS;
            self.unswept = 0;
        }
        if !self.is_building {
            self.insert_cheaply(map);
        } else if usize::from(self.index.linked) < self.index.len() {
            self.link_waiting();
        } else {
            self.append_nearest(map);
        }
    }

    /// Leads some more entries of the index to the next one each way that is waiting.
    fn link_waiting(&mut self) {
        let len = self.index.len();
        let first = usize::from(self.index.linked);
        let end = (first + LINKS_A_STEP).min(len);
        for way in [Direction::Up, Direction::Down] {
            for count in first..end {
                let rank = if way == Direction::Up {
                    len - 1 - count
                } else {
                    count
                };
                let next = way.step(rank);
                let link = if count == 0 {
                    NONE
                } else if may_be_next(self.slots[self.entry(next)].flags) {
                    next as u16
                } else {
                    self.slots[next].neighbours[way as usize]
                };
                self.slots[rank].neighbours[way as usize] = link;
                self.slots[rank].flags &= !LISTED;
            }
        }
        self.index.linked = end as u16;
    }

    fn append_nearest(&mut self, map: &impl Map) {
        let place = self.stop_places().end;
        if self.places.is_empty() {
            let anywhere = self.random_below(self.finish());
            let head = self.next_waiting(anywhere).or_else(|| self.next_waiting(0));
            return head.map_or((), |head| self.place_waiting(place, head));
        }
        let last = self.at(place - 1);
        let mut found = Candidates::routed(last, 0, 0);
        found.seek_waiting();
        let mut member = last;
        let head = loop {
            self.seek(map, self.slots[member].group(), &mut found);
            if let Some(node) = found.waiting() {
                break node;
            }
            // Once a group is finished, the lowest that is left comes next.
            let first = self.first_linked();
            if core::mem::replace(&mut member, first) == first {
                break first;
            }
        };
        self.place_waiting(place, head);
        let step = self.cost(map, last, head) as u32;
        self.first_length = self.first_length.saturating_add(step);
        // From twice to four times the mean, with no division.
        let long =
            (self.first_length >> bit_length(self.places.len() as u32 / 2)).min(MAX_DISTANCE) * 2;
        self.shortest_cut = long as i32;
        if step > long {
            self.enqueue(last);
            self.enqueue(head);
        }
    }

    /// The first node in the index that may be next.
    fn first_linked(&mut self) -> usize {
        let is_first_waiting = may_be_next(self.slots[self.entry(0)].flags);
        let rank = if is_first_waiting {
            0
        } else {
            next_linked(self.slots, 0, Direction::Up)
        };
        self.entry(rank)
    }

    #[inline(never)]
    fn insert_cheaply(&mut self, map: &impl Map) {
        let Some(head) = self.next_waiting(self.first_waiting.into()) else {
            return;
        };
        self.first_waiting = head as u16;
        let ends = [head, self.mate(head)];
        let is_reversible = ends[0] != ends[1] && self.slots[head].flags & ENTRY == 0;
        self.list_neighbours(map, head);
        // Other stops may still be to come.
        self.slots[head].flags &= !LISTED;
        let mut best = (i32::MAX, self.stop_places().end, head);
        for rank in 0..NEIGHBOURS {
            let neighbour = self.slots[head].neighbours[rank];
            let Some(slot) = self.slots.get_mut(usize::from(neighbour)) else {
                break;
            };
            // The new stop is likely to belong in this list.
            slot.flags &= !LISTED;
            let place = usize::from(slot.place);
            for cut in [place, place + 1] {
                let [before, after] = self.around(cut);
                let is_ring = !self.is_path && cut == self.places.end;
                if self.mate(before) == after && !is_ring {
                    continue;
                }
                let old = if before == after {
                    0
                } else {
                    self.cost(map, before, after)
                };
                for &first in &ends[..1 + usize::from(is_reversible)] {
                    let added = self.cost(map, before, first) - old
                        + self.cost(map, self.mate(first), after);
                    if added < best.0 {
                        best = (added, cut, first);
                    }
                }
            }
        }
        self.place_waiting(best.1, best.2);
    }

    /// The next node of the sweeps.
    pub(super) fn sweep(&mut self) -> Option<usize> {
        if self.unswept == 0 {
            self.sweeps_left = self.sweeps_left.checked_sub(1)?;
            self.unswept = self.slots.len() as u16;
            self.shortest_cut = if self.sweeps_left == 0 {
                0
            } else {
                self.shortest_cut >> 1
            };
        }
        self.unswept -= 1;
        Some(self.unswept.into())
    }
}
