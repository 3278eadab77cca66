//! The search outwards through the index, for the stops that are near a node.

use super::candidates::Candidates;
use super::first_route::next_linked;
use super::tour::Direction;
use super::{Map, Planner};

/// The work of looking at a stop, where passing over one that is not wanted is 1.
const STOP_WORK: usize = 8;
/// That of finding its place in a band, which counts once a search has found a stop.
const BAND_WORK: usize = 8 * STOP_WORK;
/// The most in a search. Where very many stops are equally near, as across a raster, it sees only some of them.
const MOST_IN_ALL: usize = 64 * STOP_WORK;
/// The most in one stretch of a band.
const MOST_IN_STRETCH: usize = 24 * STOP_WORK;

/// Within 7% of half the straight line, with no multiplication and no overflow.
fn octagonal(dx: u32, dy: u32) -> u32 {
    let long = dx.max(dy);
    let short = dx.min(dy);
    (long >> 1) + (short >> 3) + (short >> 4)
}

impl Planner<'_> {
    /// Offers the stops of this group that may be nearest to the node whose candidates these are.
    #[inline(never)]
    pub(super) fn seek(&mut self, map: &impl Map, group: u8, found: &mut Candidates) {
        let node = found.node;
        let Some(point) = self.point(node) else {
            return;
        };
        let Some(position) = map.position(point) else {
            for other in 0..self.finish() {
                if found.wants(other, &self.slots[other]) && self.slots[other].group() == group {
                    found.offer(other, self.cost(map, node, other) as u32, [0; 2]);
                }
            }
            return;
        };
        let bands = self.index.bands;
        let own = self.index.band(position);
        let column = self.index.column(position);
        // The bands are taken by turns on each side, the nearer side first. These are how far the next on each begins.
        let height = 1 << bands.shift;
        let inside = position[1].cast_unsigned() & (height - 1);
        let mut gaps = [inside >> 1, (height - inside) >> 1];
        let mut edges = [own; 2];
        let mut band = own;
        // After a long one-way stroke, every entry is far away and many are nearly as good.
        let halvings = u8::from(self.has_one_way && found.are_waiting());
        let mut work = 0;
        loop {
            work += self.scan(
                map,
                position,
                self.index.key(group, band, column),
                MOST_IN_STRETCH >> halvings,
                found,
            );
            work = if found.is_empty() {
                0
            } else {
                work + BAND_WORK
            };
            for side in 0..2 {
                if edges[side] == [0, bands.last()][side] {
                    gaps[side] = u32::MAX;
                }
            }
            let side = usize::from(gaps[1] < gaps[0]);
            if gaps[side] >= found.reach || work >= MOST_IN_ALL >> halvings {
                return;
            }
            gaps[side] += height >> 1;
            band = edges[side] + 2 * side as u32 - 1;
            edges[side] = band;
        }
    }

    /// Looks both ways along a band, from `key`. Returns the work.
    #[inline(always)]
    fn scan(
        &mut self,
        map: &impl Map,
        [x, y]: [i32; 2],
        key: u16,
        most: usize,
        found: &mut Candidates,
    ) -> usize {
        let columns = self.index.columns;
        let first = self.rank(key);
        let slots = &mut *self.slots;
        let len = self.index.len().min(slots.len());
        let mut work = 0;
        for (mut rank, way) in [
            (first, Direction::Up),
            (first.wrapping_sub(1), Direction::Down),
        ] {
            let most = work + most;
            let to_end = columns.last()
                & if way == Direction::Up {
                    !u32::from(key)
                } else {
                    key.into()
                };
            let mut furthest = to_end.min((found.reach >> columns.shift) + 1);
            while rank < len && u32::from(slots[rank].key.abs_diff(key)) <= furthest && work < most
            {
                let node = usize::from(slots[rank].entry);
                if !found.wants(node, &slots[node]) {
                    rank = if found.are_waiting() {
                        next_linked(slots, rank, way)
                    } else {
                        way.step(rank)
                    };
                    work += 1;
                    continue;
                }
                let [other_x, other_y] = map.position(node).unwrap_or_default();
                let distance = octagonal(x.abs_diff(other_x), y.abs_diff(other_y));
                if distance < found.reach {
                    found.offer(
                        node,
                        distance,
                        [other_x.wrapping_sub(x), other_y.wrapping_sub(y)],
                    );
                    furthest = furthest.min((found.reach >> columns.shift) + 1);
                }
                work += STOP_WORK;
                rank = way.step(rank);
            }
        }
        work
    }
}
