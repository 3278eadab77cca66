//! Sequential 2-opt and 3-opt moves, of which Or-opt's are some, over the candidate lists.
//!
//! The nodes have Lin and Kernighan's names (1973). The edges t1-t2, t3-t4 and t5-t6 go, and
//! t2-t3, t4-t5 and t6-t1 come. The gain must stay positive all the way.

use super::slot::{LISTED, NEIGHBOURS, NO_NODE};
use super::tour::Direction;
use super::{Map, Planner};

/// How many candidates are tried for t5.
const SECOND_BREADTH: usize = 5;
const LONGEST_BLOCK: usize = 3;

impl Planner<'_> {
    /// Makes the first improving move that breaks an edge of `t2`.
    #[inline(never)]
    pub(super) fn improve(&mut self, map: &impl Map, t2: usize) {
        for way in [Direction::Up, Direction::Down] {
            let t1 = self.next(t2, way.opposite());
            if self.mate(t2) == t1 {
                continue;
            }
            let broken = self.cost(map, t1, t2);
            if broken < self.shortest_cut {
                continue;
            }
            self.list_neighbours(map, t2);
            let follower = self.next(t2, way);
            for rank in 0..NEIGHBOURS {
                let t3 = usize::from(self.slots[t2].neighbours[rank]);
                if t3 == follower {
                    continue;
                }
                if t3 == NO_NODE.into() || t3 == t1 {
                    break;
                }
                let gain = broken - self.cost(map, t2, t3);
                if gain <= 0 {
                    break;
                }
                for side in [way.opposite(), way] {
                    let t4 = self.next(t3, side);
                    if self.mate(t3) != t4 && self.deepen(map, [t1, t2, t3, t4], gain, [way, side])
                    {
                        return;
                    }
                }
            }
        }
    }

    /// `way` leads from t1 to t2, and `side` from t3 to t4. Returns whether it made a move.
    #[inline]
    fn deepen(
        &mut self,
        map: &impl Map,
        nodes: [usize; 4],
        gain: i32,
        [way, side]: [Direction; 2],
    ) -> bool {
        let [t1, t2, t3, t4] = nodes;
        let gain = gain + self.cost(map, t3, t4);
        // Otherwise t2 to t3 has become a cycle of its own, which the third cut must open.
        let can_close = side != way;
        if can_close && self.make(gain - self.cost(map, t4, t1), &[[t1, t2, t4, t3]]) {
            return true;
        }
        // A list takes long to make. Until t4 has one, the blocks that start at t2 are moved, as in Or-opt.
        let is_listed = self.slots[t4].flags & LISTED != 0;
        let mut block_end = t1;
        let inner = self.steps(t2, t3, way);
        let beyond = self.next(t4, side);
        for rank in 0..if is_listed {
            SECOND_BREADTH
        } else {
            LONGEST_BLOCK
        } {
            let t5 = if is_listed {
                usize::from(self.slots[t4].neighbours[rank])
            } else {
                block_end = self.next(block_end, way);
                block_end
            };
            if t5 == NO_NODE.into() {
                break;
            }
            if t5 == t3 || t5 == t1 || t5 == beyond || t5 == t4 {
                continue;
            }
            let gain = gain - self.cost(map, t4, t5);
            if gain <= 0 && is_listed {
                break;
            } else if gain <= 0 {
                continue;
            }
            let is_inner = self.steps(t2, t5, way) < inner;
            for last_side in [way, way.opposite()] {
                let is_onwards = last_side == way;
                let is_tour = if can_close {
                    is_inner == is_onwards
                } else {
                    is_inner && (is_onwards || t5 != t2)
                };
                if !is_tour {
                    continue;
                }
                let t6 = self.next(t5, last_side);
                let gain = gain + self.cost(map, t5, t6) - self.cost(map, t6, t1);
                if gain <= 0 || self.mate(t5) == t6 {
                    continue;
                }
                let flips: &[_] = match (can_close, is_onwards) {
                    (true, _) => &[[t1, t2, t4, t3], [t1, t4, t6, t5]],
                    (false, true) => &[[t1, t2, t3, t4], [t1, t3, t6, t5], [t3, t5, t2, t4]],
                    (false, false) => &[[t1, t2, t6, t5], [t2, t5, t3, t4]],
                };
                if self.make(gain, flips) {
                    return true;
                }
            }
        }
        false
    }

    /// Makes a move if it gains, and leaves all one-way strokes running the same way.
    #[inline]
    fn make(&mut self, gain: i32, flips: &[[usize; 4]]) -> bool {
        gain > 0 && self.make_gainful(gain, flips)
    }

    #[inline(never)]
    fn make_gainful(&mut self, gain: i32, flips: &[[usize; 4]]) -> bool {
        flips.iter().for_each(|&flip| self.flip(flip));
        if !self.ways_agree() {
            flips
                .iter()
                .rev()
                .for_each(|&[a, b, c, d]| self.flip([a, c, b, d]));
            return false;
        }
        flips
            .as_flattened()
            .iter()
            .for_each(|&node| self.enqueue(node));
        self.excess = self.excess.saturating_sub(gain);
        true
    }

    /// The costs of edges see to this, unless other stops lie between the one-way ones.
    fn ways_agree(&self) -> bool {
        if self.plain_nodes > 0 || self.doubling == 1 {
            return true;
        }
        let mut ways = self.ways();
        let first = ways.next();
        ways.all(|way| Some(way) == first)
    }
}
