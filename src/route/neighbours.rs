//! The nodes that are worth joining to a node.
//!
//! With positions, a sweep outwards along the x axis finds the nearest, and also the nearest in each
//! quadrant, so that a cluster has edges that lead out of it.

use super::slot::{LISTED, NEIGHBOURS, NO_NODE, ONE_WAY, PRESENT, ROUTED, SORTED};
use super::tour::FORBIDDEN;
use super::{Map, Planner};

/// The nearest of the nodes that it is offered, in order.
struct Nearest {
    distances: [u32; NEIGHBOURS],
    nodes: [u16; NEIGHBOURS],
}

impl Nearest {
    #[inline]
    fn new() -> Self {
        Self {
            distances: [u32::MAX; NEIGHBOURS],
            nodes: [NO_NODE; NEIGHBOURS],
        }
    }

    #[inline]
    fn reach(&self) -> u32 {
        self.distances[NEIGHBOURS - 1]
    }

    #[inline(never)]
    fn offer(&mut self, distance: u32, node: u16) {
        if distance >= self.reach() {
            return;
        }
        let mut rank = NEIGHBOURS - 1;
        while rank > 0 && distance < self.distances[rank - 1] {
            self.distances[rank] = self.distances[rank - 1];
            self.nodes[rank] = self.nodes[rank - 1];
            rank -= 1;
        }
        (self.distances[rank], self.nodes[rank]) = (distance, node);
    }
}

/// Within 7% of the straight line, with no multiplication, and never `u32::MAX`.
#[inline]
pub(super) fn octagonal(dx: u32, dy: u32) -> u32 {
    let long = dx.max(dy);
    let short = dx.min(dy);
    long.saturating_add((short >> 2) + (short >> 3))
        .min(u32::MAX - 1)
}

impl Planner<'_> {
    #[inline]
    pub(super) fn position(&self, map: &impl Map, node: u16) -> [i32; 2] {
        map.position(usize::from(node) >> self.doubling)
            .unwrap_or_default()
    }

    /// How many sorted nodes lie west of `x`.
    #[inline(never)]
    fn rank(&self, map: &impl Map, x: i32) -> usize {
        let sorted = &self.slots[..self.sorted];
        sorted.partition_point(|slot| self.position(map, slot.sorted)[0] < x)
    }

    /// Sorts in the first node that needs it, and returns whether there was one.
    #[inline(never)]
    pub(super) fn sort_one(&mut self, map: &impl Map) -> bool {
        let mut unsorted = self.unsorted..self.finish();
        let found = unsorted.find(|&node| self.slots[node].flags & (PRESENT | SORTED) == PRESENT);
        self.unsorted = unsorted.start;
        let Some(node) = found else {
            return false;
        };
        let position = map.position(node >> self.doubling);
        let rank = position.map_or(self.sorted, |[x, _]| self.rank(map, x));
        self.sorted += 1;
        let mut carried = node as u16;
        for slot in &mut self.slots[rank..self.sorted] {
            carried = core::mem::replace(&mut slot.sorted, carried);
        }
        self.slots[node].flags |= SORTED;
        true
    }

    pub(super) fn unsort(&mut self, node: usize) {
        let mut carried = NO_NODE;
        for slot in self.slots[..self.sorted].iter_mut().rev() {
            carried = core::mem::replace(&mut slot.sorted, carried);
            if usize::from(carried) == node {
                break;
            }
        }
        self.sorted -= 1;
    }

    /// Offers `nearest` the routed stops that may be nearest to `node`, and returns the nearest in each quadrant.
    #[inline]
    fn scan_nearby(&self, map: &impl Map, node: usize, nearest: &mut Nearest) -> [u16; 4] {
        let mask = ROUTED | (self.slots[node].flags & ONE_WAY);
        let is_eligible = |other: u16| {
            let slot = &self.slots[usize::from(other)];
            slot.flags & mask == ROUTED
                && usize::from(other) != node
                && usize::from(slot.mate) != node
        };
        let sorted = &self.slots[..self.sorted];
        let mut quadrants = [NO_NODE; 4];
        let Some(point) = self.point(node) else {
            return quadrants;
        };
        let Some([x, y]) = map.position(point) else {
            for other in sorted.iter().map(|slot| slot.sorted) {
                if is_eligible(other) {
                    nearest.offer(self.cost(map, node, other.into()) as u32, other);
                }
            }
            return quadrants;
        };
        let rank = self.rank(map, x);
        for (side, (mut index, step)) in [(rank, 1), (rank.wrapping_sub(1), -1)]
            .into_iter()
            .enumerate()
        {
            let mut reaches = [u32::MAX; 2];
            let mut reach = u32::MAX;
            while let Some(slot) = sorted.get(index) {
                index = index.wrapping_add_signed(step);
                let other = slot.sorted;
                let [other_x, other_y] = self.position(map, other);
                let dx = x.abs_diff(other_x);
                let dy = y.abs_diff(other_y);
                if dx >= reach {
                    break;
                }
                let half = usize::from(other_y > y || (other_y == y && side == 0));
                let bound = nearest.reach().max(reaches[half]);
                if dy >= bound || dx >= bound || !is_eligible(other) {
                    continue;
                }
                let distance = octagonal(dx, dy);
                nearest.offer(distance, other);
                if distance < reaches[half] && distance > 0 {
                    reaches[half] = distance;
                    quadrants[2 * side + half] = other;
                }
                reach = nearest.reach().max(reaches[0]).max(reaches[1]);
            }
        }
        quadrants
    }

    /// A node's candidates, which are found when they are first needed.
    #[inline]
    pub(super) fn list_neighbours(&mut self, map: &impl Map, node: usize) {
        if self.slots[node].flags & LISTED == 0 {
            self.find_neighbours(map, node);
        }
    }

    #[inline(never)]
    fn find_neighbours(&mut self, map: &impl Map, node: usize) {
        let mut nearest = Nearest::new();
        let quadrants = self.scan_nearby(map, node, &mut nearest);
        let finish = self.finish() as u16;
        let ends = if self.is_path && node < finish.into() {
            [finish, finish + 1]
        } else {
            [NO_NODE; 2]
        };
        let mut chosen = Nearest::new();
        // A path's ends come last, and displace any that are further.
        for (candidates, is_competing) in [
            (&quadrants[..], false),
            (&nearest.nodes, false),
            (&ends, true),
        ] {
            for &other in candidates {
                let has_room = is_competing || chosen.reach() == u32::MAX;
                if other != NO_NODE && has_room && chosen.nodes.iter().all(|&it| it != other) {
                    let cost = self.cost(map, node, other.into());
                    if cost < FORBIDDEN {
                        chosen.offer(cost as u32, other);
                    }
                }
            }
        }
        // A plain loop links no `memcpy`, which is large on a small core.
        for (neighbour, &chosen) in self.slots[node].neighbours.iter_mut().zip(&chosen.nodes) {
            *neighbour = chosen;
        }
        self.slots[node].flags |= LISTED;
    }

    /// Makes every list that holds `node` out of date, and its own.
    pub(super) fn invalidate_candidates(&mut self, node: usize) {
        for slot in &mut *self.slots {
            if slot.neighbours.iter().any(|&it| usize::from(it) == node) {
                slot.flags &= !LISTED;
            }
        }
        self.slots[node].flags &= !LISTED;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_furthest_point_is_still_nearer_than_none() {
        assert_eq!(super::octagonal(u32::MAX, u32::MAX), u32::MAX - 1);
    }
}
