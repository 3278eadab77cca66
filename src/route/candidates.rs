//! What a search through the index is after, and what it has found.

use super::Slot;
use super::slot::{EXIT, NEIGHBOURS, NONE, PRESENT, ROUTED, WIDE};

/// Further than any node. Were it all ones, filling an array with it would link a `memset`.
pub(super) const FAR: u32 = u32::MAX - 1;

/// The nearest of the nodes that it is offered, in order.
pub(super) struct Nearest {
    distances: [u32; NEIGHBOURS],
    pub(super) nodes: [u16; NEIGHBOURS],
}

impl Nearest {
    #[inline(never)]
    pub(super) fn new() -> Self {
        Self {
            distances: [FAR; NEIGHBOURS],
            nodes: [NONE; NEIGHBOURS],
        }
    }

    pub(super) fn reach(&self) -> u32 {
        self.distances[NEIGHBOURS - 1]
    }

    pub(super) fn offer(&mut self, distance: u32, node: u16) {
        if distance >= self.reach() {
            return;
        }
        let mut rank = NEIGHBOURS - 1;
        while rank > 0 && distance < self.distances[rank - 1] {
            self.distances[rank] = self.distances[rank - 1];
            self.nodes[rank] = self.nodes[rank - 1];
            rank -= 1;
        }
        self.distances[rank] = distance;
        self.nodes[rank] = node;
    }
}

/// The nodes that an edge from `node` could lead to.
pub(super) struct Candidates {
    pub(super) node: usize,
    /// Of the flags in `mask`, a candidate has just those in `wanted`.
    mask: u16,
    wanted: u16,
    is_wide: bool,
    pub(super) nearest: Nearest,
    pub(super) quadrants: [u16; 4],
    quadrant_distances: [u32; 4],
    /// No node is wanted that is this far away, or further.
    pub(super) reach: u32,
}

impl Candidates {
    /// Seeks the nearest few that have no flag in `mask` but [`ROUTED`]. `breadth` is [`WIDE`] or 0.
    #[inline(never)]
    pub(super) fn routed(node: usize, mask: u16, breadth: u16) -> Self {
        Self {
            node,
            mask,
            wanted: ROUTED,
            is_wide: breadth == WIDE,
            nearest: Nearest::new(),
            quadrants: [NONE; 4],
            quadrant_distances: [FAR; 4],
            reach: FAR,
        }
    }

    /// Makes it seek instead the one nearest waiting node at which a stop may be entered.
    pub(super) fn seek_waiting(&mut self) {
        self.mask = PRESENT | ROUTED | EXIT;
        self.wanted = PRESENT;
        // Nothing gets past a distance of 0, so only the last place is left to compete for.
        self.nearest.distances[NEIGHBOURS - 2] = 0;
    }

    pub(super) fn are_waiting(&self) -> bool {
        self.wanted == PRESENT
    }

    pub(super) fn is_empty(&self) -> bool {
        self.nearest.nodes[0] == NONE && self.reach == FAR
    }

    pub(super) fn waiting(&self) -> Option<usize> {
        let node = self.nearest.nodes[NEIGHBOURS - 1];
        (node != NONE).then_some(node.into())
    }

    pub(super) fn wants(&self, node: usize, slot: &Slot) -> bool {
        slot.flags & self.mask == self.wanted
            && node != self.node
            && usize::from(slot.mate) != self.node
    }

    /// For a node that lies at this offset.
    pub(super) fn offer(&mut self, node: usize, distance: u32, offset: [i32; 2]) {
        self.nearest.offer(distance, node as u16);
        self.reach = self.nearest.reach();
        if self.is_wide {
            self.offer_to_quadrant(node, distance, offset);
        }
    }

    #[inline(never)]
    fn offer_to_quadrant(&mut self, node: usize, distance: u32, [dx, dy]: [i32; 2]) {
        let quadrant = 2 * usize::from((dx, dy) > (0, 0)) + usize::from((dy, 0) > (0, dx));
        if distance < self.quadrant_distances[quadrant] && distance > 0 {
            self.quadrant_distances[quadrant] = distance;
            self.quadrants[quadrant] = node as u16;
        }
        self.reach = self
            .quadrant_distances
            .iter()
            .copied()
            .fold(self.reach, u32::max);
    }
}
