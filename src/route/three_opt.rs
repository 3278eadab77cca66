//! Sequential 2-opt and 3-opt moves, of which Or-opt's are some, over the candidate lists.
//!
//! The nodes have Lin and Kernighan's names (1973). The edges t1-t2, t3-t4 and t5-t6 go, and
//! t2-t3, t4-t5 and t6-t1 come. The gain must stay positive all the way.
//!
//! Each edge that goes is a [`Cut`], which runs up the array or down it. Three cuts also stand in some order round the cycle.
//! The move gives one cycle if at most one of them runs with that order. With the cuts sorted, the array is `A B C D`:
//!
//! ```text
//! the cut that runs with the order    none       first      second      third
//! the result                          A C B D    A C' B D   A B' C' D   A C B' D
//! ```

use super::slot::{LISTED, NEIGHBOURS, NONE, WIDE};
use super::tour::Direction;
use super::{Map, Planner};

/// The longest block that Or-opt moves.
const LONGEST_BLOCK: usize = 3;

/// The edge from an odd node to the even one.
#[derive(Clone, Copy)]
struct Cut {
    /// The place after it in the array, which may be the end.
    place: usize,
    way: Direction,
}

/// What a step has looked at in vain, which bounds its time where a few stops are one-way.
struct Scanned(usize);

impl Planner<'_> {
    /// The ways that a cut may run. With asymmetric costs, every edge must lead from an even node to an odd one.
    fn ways(&self) -> &'static [Direction] {
        if self.is_asymmetric {
            &[Direction::Down]
        } else {
            &[Direction::Down, Direction::Up]
        }
    }

    /// The cut from the node at `place`, and the node that it leads to.
    fn cut_from(&self, place: usize, way: Direction) -> (Cut, usize) {
        let other = self.beside(place, way);
        let lower = if way == Direction::Up { place } else { other };
        (
            Cut {
                place: lower + 1,
                way,
            },
            self.at(other),
        )
    }

    /// The candidate of this rank with its place, unless the list ends before it. One that has been removed ends it too.
    fn candidate(&mut self, node: usize, rank: usize) -> Option<(usize, usize)> {
        let other = usize::from(self.slots[node].neighbours[rank]);
        let place = self.slots.get(other)?.place;
        if place == NONE {
            self.slots[node].flags &= !LISTED;
            self.enqueue(node);
            return None;
        }
        Some((other, place.into()))
    }

    /// Makes the first improving move that breaks an edge of `t2`.
    pub(super) fn improve(&mut self, map: &impl Map, t2: usize) {
        if self.slots[t2].place == NONE {
            return;
        }
        let scanned = &mut Scanned(0);
        for &way in self.ways() {
            let (back, t1) = self.cut_from(self.place(t2), way.opposite());
            if self.mate(t2) == t1 {
                continue;
            }
            let broken = self.cost(map, t2, t1);
            if broken < self.shortest_cut {
                continue;
            }
            self.list_neighbours(map, t2);
            let first = Cut { way, ..back };
            let follower = self.cut_from(self.place(t2), way).1;
            for rank in 0..NEIGHBOURS {
                let Some((t3, place)) = self.candidate(t2, rank).filter(|it| it.0 != t1) else {
                    break;
                };
                if t3 == follower && !self.is_asymmetric {
                    continue;
                }
                let gain = broken - self.cost(map, t2, t3);
                if gain <= 0 {
                    break;
                }
                // The edge is far longer than any in the list, so a better one may lead out of a cluster.
                let is_too_narrow = rank + 1 == NEIGHBOURS
                    && gain > broken >> 1
                    && self.slots[t2].flags & WIDE == 0;
                if is_too_narrow && self.shortest_cut == 0 {
                    self.find_neighbours(map, t2, WIDE);
                    return self.enqueue(t2);
                }
                for &side in &[way, way.opposite()][..self.ways().len()] {
                    let (second, t4) = self.cut_from(place, side);
                    if self.mate(t3) != t4
                        && self.deepen(map, [t1, t3, t4], [first, second], gain, scanned)
                    {
                        return;
                    }
                }
            }
        }
    }

    /// Returns whether it made a move.
    fn deepen(
        &mut self,
        map: &impl Map,
        [t1, t3, t4]: [usize; 3],
        [first, second]: [Cut; 2],
        gain: i32,
        scanned: &mut Scanned,
    ) -> bool {
        let gain = gain + self.cost(map, t4, t3);
        if first.way != second.way {
            let gain = gain - self.cost(map, t4, t1);
            if gain > 0 && self.make([first, second, second], gain, scanned) {
                return true;
            }
        }
        // A list takes long to make. Until t4 has one, the blocks that start at t2 are moved, as in Or-opt.
        let is_listed = self.slots[t4].flags & LISTED != 0;
        let mut block_end = self.place(t1);
        let beyond = self.cut_from(self.place(t4), second.way).1;
        for rank in 0..if is_listed { NEIGHBOURS } else { LONGEST_BLOCK } {
            let fifth = if is_listed {
                self.candidate(t4, rank)
            } else {
                block_end = self.beside(block_end, first.way);
                Some((self.at(block_end), block_end))
            };
            let Some((t5, place)) = fifth else {
                break;
            };
            if t5 == t4 || t5 == t3 || t5 == t1 || (t5 == beyond && !self.is_asymmetric) {
                continue;
            }
            let gain = gain - self.cost(map, t4, t5);
            if gain <= 0 && is_listed {
                break;
            } else if gain <= 0 {
                continue;
            }
            for &way in self.ways() {
                let (third, t6) = self.cut_from(place, way);
                let cuts = [first, second, third];
                if third.place == first.place
                    || third.place == second.place
                    || with_order(cuts).count() > 1
                {
                    continue;
                }
                let gain = gain + self.cost(map, t6, t5) - self.cost(map, t6, t1);
                if gain > 0 && self.mate(t5) != t6 && self.make(cuts, gain, scanned) {
                    return true;
                }
            }
        }
        false
    }

    /// Makes a move, unless it would turn a one-way stop round. In a 2-opt move, the last two cuts are one.
    #[inline(never)]
    fn make(&mut self, cuts: [Cut; 3], gain: i32, scanned: &mut Scanned) -> bool {
        let [a, b, c] = cuts.map(|cut| cut.place);
        let [low, high] = [a.min(b).min(c), a.max(b).max(c)];
        let middle = a ^ b ^ c ^ low ^ high;
        let odd = if b == c {
            Some(middle)
        } else {
            with_order(cuts).next()
        };
        let turned = match odd {
            None => low..low,
            Some(cut) if cut == middle => low..high,
            Some(cut) if cut == low => middle..high,
            Some(_) => low..middle,
        };
        if self.has_one_way && !turned.is_empty() {
            if scanned.0 > self.places.len() {
                return false;
            }
            if let Some(place) = self.first_one_way(turned.clone()) {
                scanned.0 += place - turned.start;
                return false;
            }
        }
        for &cut in &[a, b, c] {
            self.enqueue_at(cut);
        }
        let reverses_whole = odd != Some(middle);
        if !reverses_whole || odd != Some(high) {
            self.reverse(low..middle);
        }
        if !reverses_whole || odd != Some(low) {
            self.reverse(middle..high);
        }
        if reverses_whole {
            self.reverse(low..high);
        }
        self.renumber(low..high);
        self.excess = self.excess.saturating_sub(gain);
        true
    }
}

/// The places of the cuts that run the way in which the three follow each other.
fn with_order(cuts: [Cut; 3]) -> impl Iterator<Item = usize> {
    let [a, b, c] = cuts.map(|cut| cut.place);
    let order = if (a < b) ^ (b < c) ^ (c < a) {
        Direction::Down
    } else {
        Direction::Up
    };
    cuts.into_iter()
        .filter(move |cut| cut.way == order)
        .map(|cut| cut.place)
}
