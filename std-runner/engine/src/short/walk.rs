//! One child's walk of edge recombination. As in the core, a node is a place in A.
//!
//! A walk has no choice inside a stretch that the parents share, so it goes from *stop* to stop. The
//! stops are the nodes with an edge of B alone, the two ends, and wherever the walk starts or restarts.
//!
//! ```text
//! node      0  1  2  3  4  5  6  7  8
//! stop      ●  ·  ·  ·  ●  ●  ·  ·  ●
//! ahead     0  4  ·  ·  4  5  8  ·  8      the stop that entering at a node leads to, going up
//! behind    0  ·  ·  0  4  5  ·  5  8      and going down
//! ```
//!
//! A step takes a *leg*: from a neighbour of the last stop, to the next stop. Only the ends of a leg are
//! marked as used, since no stop is next to its middle. Nothing in a step branches but a dead end.

use std::hint::select_unpredictable;

use permevo::internal::TieBreaker;

use super::Short;
use super::bits::Bits;
use super::row::{Row, Table};
use crate::simd::{Simd, opaque};

/// A node's state is its number of unused neighbours, times this: the bits in a mask of them.
pub(super) const DEGREE: u8 = 4;
/// Its neighbours count this down four times at most, so it stays above `LEAST_USED`.
const USED: u8 = 60;
const LEAST_USED: u8 = 32;

/// Every count of tied neighbours divides this, so one draw below it serves them all.
const DRAWS: usize = 12;

/// For each draw, four bits for each mask of tied neighbours: the slot of the one picked.
static PICKED: [u64; DRAWS] = {
    let mut table = [0; DRAWS];
    let mut entry = DRAWS;
    while entry < 16 * DRAWS {
        let tied = entry / DRAWS;
        let draw = entry % DRAWS;
        let mut rest = tied;
        let mut passed = 0;
        while passed < draw * tied.count_ones() as usize / DRAWS {
            rest &= rest - 1;
            passed += 1;
        }
        table[draw] |= (rest.trailing_zeros() as u64) << (4 * tied);
        entry += 1;
    }
    table
};

/// The union of the parents' tours.
#[derive(Clone, Copy)]
pub(super) struct Graph {
    /// Each node's neighbours in rising order, among which it stands itself for each that it lacks.
    pub(super) neighbours: [[u8; 4]; 256],
    /// The node across its one shared edge, or else the node itself.
    pub(super) mates: Table,
}

/// What a walk has done, and has left to do.
#[derive(Clone, Copy)]
pub(super) struct Trail<const W: usize> {
    states: Table,
    behind_and_ahead: [Table; 2],
    /// The first and the last node of each leg.
    pub(super) firsts: Table,
    pub(super) lasts: Table,
    stops: Bits<W>,
}

impl<const W: usize> Trail<W> {
    pub(super) const EMPTY: Self = Self {
        states: Table::IDENTITY,
        behind_and_ahead: [Table::IDENTITY; 2],
        firsts: Table::IDENTITY,
        lasts: Table::IDENTITY,
        stops: Bits::EMPTY,
    };

    #[inline(always)]
    fn link(&mut self, lower_stop: usize, upper_stop: usize) {
        let [behind, ahead] = &mut self.behind_and_ahead;
        ahead[lower_stop + 1] = upper_stop as u8;
        behind[upper_stop - 1] = lower_stop as u8;
    }

    #[inline(always)]
    pub(super) fn reset(&mut self, states: Row<W>, stops: Bits<W>) {
        self.states.set_front(states);
        self.stops = stops;
    }

    /// Fills in both children's ways from stop to stop. Node 0 is one.
    #[inline(always)]
    pub(super) fn link_stops(trails: &mut [Self; 2], stops: Bits<W>) {
        for trail in &mut *trails {
            trail.behind_and_ahead[0].set_front(Row::<W>::IDENTITY);
            trail.behind_and_ahead[1].set_front(Row::<W>::IDENTITY);
        }
        let mut previous = 0;
        (stops & !Bits::one(0)).for_each(|stop| {
            trails[0].link(previous, stop);
            trails[1].link(previous, stop);
            previous = stop;
        });
    }

    #[inline(always)]
    fn add_stop(&mut self, node: usize) {
        let below = (self.stops & Bits::below(node)).last();
        let above = (self.stops & !Bits::below(node)).first();
        if above != node {
            self.link(below, node);
            self.link(node, above);
            self.behind_and_ahead[0][node] = node as u8;
            self.behind_and_ahead[1][node] = node as u8;
            self.stops = self.stops | Bits::one(node);
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Leg {
    first: usize,
    stop: usize,
}

/// What a walk keeps in registers. Unless it `SKIPS`, every node is a stop, which makes a step quicker.
#[derive(Clone, Copy)]
pub(super) struct Walker<const SHARED_FIRST: bool, const SKIPS: bool> {
    node: usize,
    pub(super) legs: usize,
    ties: TieBreaker,
}

impl<const SHARED_FIRST: bool, const SKIPS: bool> Walker<SHARED_FIRST, SKIPS> {
    #[inline(always)]
    pub(super) fn start<const W: usize>(
        node: usize,
        ties: TieBreaker,
        trail: &mut Trail<W>,
    ) -> Self {
        let mut walker = Self {
            node,
            legs: 0,
            ties,
        };
        walker.take_leg(node, node, trail);
        walker
    }

    #[inline(always)]
    fn take_leg<const W: usize>(&mut self, first: usize, last: usize, trail: &mut Trail<W>) {
        trail.firsts[self.legs] = first as u8;
        trail.states[first] = USED;
        if SKIPS {
            trail.lasts[self.legs] = last as u8;
            trail.states[last] = USED;
        }
        self.legs += 1;
        self.node = last;
    }

    /// Counts down the neighbours of the last stop, and chooses among them.
    #[inline(always)]
    pub(super) fn choose<const W: usize>(&mut self, graph: &Graph, trail: &mut Trail<W>) -> Leg {
        let node = self.node;
        // Bit `state + slot` for each neighbour, so that the lowest four bits with any hold the ties.
        let neighbours = &graph.neighbours[node % 256];
        let mut ranks = 0;
        for (slot, &neighbour) in neighbours.iter().enumerate() {
            let state = &mut trail.states[neighbour];
            ranks += opaque(1_u64.wrapping_shl((*state).into())) << slot;
            *state -= DEGREE;
        }
        let ranks = u64::from(ranks as u32);
        let lowest_nibble = ranks.trailing_zeros() & !3;
        // The tied slots as a mask of four bits, times four: the place of that mask's entry in `PICKED`.
        let mut tied = (ranks << 2).wrapping_shr(lowest_nibble) & (0b1111 << 2);
        let slots_for_draw = PICKED[self.ties.peek(DRAWS)];
        let slot = (slots_for_draw >> tied) & 3;
        let from_slot = u32::from_le_bytes(*neighbours) >> (8 * slot);
        let mut first = usize::from(from_slot as u8);
        if SHARED_FIRST {
            let mate = graph.mates[node];
            let is_forced = trail.states[mate] < LEAST_USED;
            first = select_unpredictable(is_forced, mate.into(), first);
            tied = select_unpredictable(is_forced, 1, tied);
        }
        let has_several = tied & tied.wrapping_sub(1) != 0;
        self.ties.advance_if(has_several);
        let stop = trail.behind_and_ahead[usize::from(first > node)][first];
        Leg {
            first,
            stop: if SKIPS { stop.into() } else { first },
        }
    }

    /// Goes as far along `leg` as is unused. Tells whether that was to its stop.
    #[inline(always)]
    pub(super) fn follow<const W: usize>(
        &mut self,
        Leg { first, stop }: Leg,
        trail: &mut Trail<W>,
    ) -> bool {
        let before_stop = stop + usize::from(first > stop) - usize::from(first < stop);
        if trail.states[stop] >= LEAST_USED {
            if trail.states[first] < LEAST_USED {
                self.take_leg(first, before_stop, trail);
            }
            return false;
        }
        trail.states[before_stop] = USED;
        self.take_leg(first, stop, trail);
        true
    }
}

impl<S: Simd, const W: usize> Short<S, W> {
    /// Goes from a dead end to an unused node of least degree. Tells whether there was one.
    #[inline(always)]
    pub(super) fn restart<const SHARED_FIRST: bool, const SKIPS: bool>(
        self,
        walker: &mut Walker<SHARED_FIRST, SKIPS>,
        trail: &mut Trail<W>,
    ) -> bool {
        let unmarked = self.less(trail.states.front(), self.splat(LEAST_USED.into())) & self.places;
        let inside = self.places & !trail.stops;
        let passed = inside.runs_from(inside & !inside.up() & !unmarked);
        let unused = unmarked & !passed;
        if unused.is_empty() {
            return false;
        }
        let mut state = 0;
        let tied = loop {
            let tied = unused & self.equal(trail.states.front(), self.splat(state));
            if !tied.is_empty() {
                break tied;
            }
            state += usize::from(DEGREE);
        };
        let node = tied.nth(walker.ties.pick(tied.count()));
        if SKIPS {
            trail.add_stop(node);
        }
        walker.take_leg(node, node, trail);
        true
    }
}
