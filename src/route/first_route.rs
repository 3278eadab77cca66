//! The nearest neighbour heuristic: a first route, which always goes on to the nearest stop.
//!
//! That is quick, and its faults are a few long edges, which the first sweeps mend before any others.

use super::neighbours::octagonal;
use super::slot::{EXIT, NO_NODE, ROUTED};
use super::{MAX_DISTANCE, Map, Planner};

/// A first route is swept this many times, each time for shorter edges.
const SWEEPS: u8 = 3;
/// A waiting node has no candidates yet, so two of their places link it to the next waiting nodes.
const WEST: usize = 0;
const EAST: usize = 1;

impl Planner<'_> {
    pub(super) fn append_nearest(&mut self, map: &impl Map) {
        let Some(first) = self.nearest_waiting(map) else {
            return;
        };
        for node in [first, self.mate(first)] {
            if self.slots[node].flags & ROUTED == 0 {
                let [west, east, ..] = self.slots[node].neighbours;
                self.link(west, east);
                self.shift_in(self.len, node);
            }
        }
        let [before, _] = self.cut(self.place(first));
        let cost = self.cost(map, before, first) as u32;
        self.first_length = self.first_length.saturating_add(cost);
        self.sweeps_left = SWEEPS;
        self.unswept = 0;
    }

    #[inline(never)]
    fn link(&mut self, west: u16, east: u16) {
        if let Some(slot) = self.slots.get_mut(usize::from(west)) {
            slot.neighbours[EAST] = east;
        }
        if let Some(slot) = self.slots.get_mut(usize::from(east)) {
            slot.neighbours[WEST] = west;
        }
    }

    /// Returns the last of them.
    fn link_waiting(&mut self) -> u16 {
        let mut last = NO_NODE;
        for index in 0..self.sorted {
            let node = self.slots[index].sorted;
            if self.slots[usize::from(node)].flags & ROUTED == 0 {
                self.link(last, node);
                last = node;
            }
        }
        self.link(last, NO_NODE);
        last
    }

    fn nearest_waiting(&mut self, map: &impl Map) -> Option<usize> {
        let last = self.at(self.len.saturating_sub(1));
        let (starts, position) = if core::mem::replace(&mut self.is_linked, true) {
            let [west, east, ..] = self.slots[last].neighbours;
            ([west, east], map.position(last >> self.doubling))
        } else {
            ([self.link_waiting(), NO_NODE], None)
        };
        if self.len == 0 {
            let anywhere = self.random_below(self.slots.len());
            return self.next_waiting(anywhere).or_else(|| self.next_waiting(0));
        }
        let mut nearest = (u32::MAX, None);
        for side in [WEST, EAST] {
            let mut link = starts[side];
            while let Some(slot) = self.slots.get(usize::from(link)) {
                let node = core::mem::replace(&mut link, slot.neighbours[side]);
                let distance = match position {
                    Some([x, y]) => {
                        let [other_x, other_y] = self.position(map, node);
                        if x.abs_diff(other_x) >= nearest.0 {
                            break;
                        }
                        octagonal(x.abs_diff(other_x), y.abs_diff(other_y))
                    }
                    None => self.cost(map, last, node.into()) as u32,
                };
                if distance < nearest.0 && slot.flags & EXIT == 0 {
                    nearest = (distance, Some(node.into()));
                }
            }
        }
        nearest.1
    }

    /// The next node of the sweeps.
    pub(super) fn sweep(&mut self) -> Option<usize> {
        if self.unswept == 0 {
            self.sweeps_left = self.sweeps_left.checked_sub(1)?;
            self.unswept = self.slots.len();
            // From once to twice the mean, with no division.
            let mut typical = self.first_length;
            let mut count = self.len;
            while count > 1 {
                typical >>= 1;
                count >>= 1;
            }
            self.shortest_cut = typical.min(MAX_DISTANCE) as i32 * i32::from(self.sweeps_left);
        }
        self.unswept -= 1;
        Some(self.unswept)
    }
}
