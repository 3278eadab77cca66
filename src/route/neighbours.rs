//! The nodes that are worth joining to a node.
//!
//! They are the nearest. Where those prove too few, the nearest in each quadrant come first, so that a cluster has edges that lead out of it.

use super::candidates::{Candidates, FAR, Nearest};
use super::slot::{ENTRY, EXIT, LISTED, NONE, ROUTED, WIDE};
use super::{Map, Planner};

impl Planner<'_> {
    /// A node's candidates, which are found when they are first needed.
    pub(super) fn list_neighbours(&mut self, map: &impl Map, node: usize) {
        if self.slots[node].flags & LISTED == 0 {
            self.find_neighbours(map, node, 0);
        }
    }

    /// `breadth` is [`WIDE`] or 0.
    #[inline(never)]
    pub(super) fn find_neighbours(&mut self, map: &impl Map, node: usize, breadth: u16) {
        let mask = ROUTED | (self.slots[node].flags & (ENTRY | EXIT));
        let mut found = Candidates::routed(node, mask, breadth);
        let finish = self.finish();
        // A path's end keeps to the group beside it.
        let member = match node.checked_sub(finish) {
            None => node,
            Some(0) => self.at(self.places.end - 2),
            Some(_) => self.at(self.places.start + 1),
        };
        self.seek(map, self.slots[member].group(), &mut found);
        let is_open = |end: usize| {
            let may_lead_there = end == finish || !self.is_asymmetric;
            node < finish && may_lead_there && self.slots[end].flags & mask == ROUTED
        };
        let ends = [finish, finish + 1].map(|end| if is_open(end) { end as u16 } else { NONE });
        let mut chosen = Nearest::new();
        // A path's ends come last, and displace any that are further.
        for (candidates, is_competing) in [
            (&found.quadrants[..], false),
            (&found.nearest.nodes, false),
            (&ends, true),
        ] {
            for &other in candidates {
                let has_room = is_competing || chosen.reach() == FAR;
                if other != NONE && has_room && chosen.nodes.iter().all(|&it| it != other) {
                    chosen.offer(self.cost(map, node, other.into()) as u32, other);
                }
            }
        }
        // A plain loop links no `memcpy`, which is large on a small core.
        for (neighbour, &chosen) in self.slots[node].neighbours.iter_mut().zip(&chosen.nodes) {
            *neighbour = chosen;
        }
        self.slots[node].flags = self.slots[node].flags & !WIDE | LISTED | breadth;
        self.index.linked = 0;
    }
}
