//! ER and EER: the graph of two parents, and the children that [walks](super::walk) over it spell.
//!
//! The graph is built a row at a time: B is renamed by places in A, and each node's four neighbours are
//! sorted across four rows. A walk records only its legs, as their first and last nodes. Legs are
//! stretches of A, so the child is then copied from A, read forwards or backwards:
//!
//! ```text
//! A       p q r s t u          legs    0…2   5…3
//! B       p q r u t s          child   p q r u t s
//! ```
//!
//! Parents that are one cycle, as most are late in a run, need no graph at all.

use std::hint::select_unpredictable;

use permevo::internal::TieBreaker;
use rand_pcg::Pcg64Mcg;

use super::bits::Bits;
use super::row::{List, Row, Table};
use super::walk::{DEGREE, Graph, Trail, Walker};
use super::{Pair, Short};
use crate::simd::Simd;

/// Whether a walk takes shared edges first.
pub(super) const ER: bool = false;
pub(super) const EER: bool = true;

/// Whether a walk skips the insides of shared stretches.
const STOP_TO_STOP: bool = true;
const NODE_BY_NODE: bool = false;

/// The pairs to put in order, which sorts four.
const SORTING_NETWORK: [(usize, usize); 5] = [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)];

/// With more of the nodes as stops, it is quicker to stop at all.
const EIGHTHS_WORTH_SKIPPING: usize = 5;

/// No list may straddle two pages, which is slow.
#[repr(C, align(512))]
pub(super) struct EdgeWork<const W: usize> {
    child: List<W>,
    /// Parent A backwards and forwards.
    sources: [List<W>; 2],
    /// Each element's place in A.
    places: Table,
    graph: Graph,
    trails: [Trail<W>; 2],
}

impl<const W: usize> EdgeWork<W> {
    pub(super) const NEW: Self = Self {
        places: Row::IDENTITY,
        graph: Graph {
            neighbours: [[0; 4]; 256],
            mates: Row::IDENTITY,
        },
        trails: [Trail::EMPTY; 2],
        sources: [List([Row::IDENTITY; 2]); 2],
        child: List([Row::IDENTITY; 2]),
    };
}

impl<S: Simd, const W: usize> Short<S, W> {
    #[inline(always)]
    pub(super) fn recombine<const SHARED_FIRST: bool>(
        self,
        pair: Pair<'_, W>,
        work: &mut EdgeWork<W>,
        rng: &mut Pcg64Mcg,
    ) -> bool {
        let ties = [TieBreaker::new(rng), TieBreaker::new(rng)];
        if pair.differing.is_empty() {
            return self.go_round(pair, 0, ties, work);
        }
        let start_of_b = self
            .equal(*pair.a, self.splat(pair.b[0_usize].into()))
            .first();
        if self.is_same_cycle(&pair, start_of_b, work) {
            return self.go_round(pair, start_of_b, ties, work);
        }

        let (states, junctions) = self.build_graph::<SHARED_FIRST>(&pair, work);
        let stops = junctions | Bits::one(0) | self.last | Bits::one(start_of_b);
        let starts = [0, start_of_b];
        if 8 * stops.count() > EIGHTHS_WORTH_SKIPPING * self.len {
            work.trails
                .iter_mut()
                .for_each(|trail| trail.reset(states, self.places));
            self.walk_both::<SHARED_FIRST, NODE_BY_NODE>(starts, ties, work);
            let a = *pair.a;
            for (child, trail) in [pair.a, pair.b].into_iter().zip(&work.trails) {
                *child = self.select(
                    self.places,
                    self.look_up(&a, &trail.firsts.front()),
                    Row::IDENTITY,
                );
            }
            return true;
        }
        work.trails
            .iter_mut()
            .for_each(|trail| trail.reset(states, stops));
        Trail::link_stops(&mut work.trails, stops);
        let legs = self.walk_both::<SHARED_FIRST, STOP_TO_STOP>(starts, ties, work);
        *pair.a = self.spell(&work.trails[0], legs[0], &work.sources, &mut work.child);
        *pair.b = self.spell(&work.trails[1], legs[1], &work.sources, &mut work.child);
        true
    }

    /// Returns each walk's number of legs.
    #[inline(always)]
    fn walk_both<const SHARED_FIRST: bool, const SKIPS: bool>(
        self,
        starts: [usize; 2],
        ties: [TieBreaker; 2],
        work: &mut EdgeWork<W>,
    ) -> [usize; 2] {
        let EdgeWork {
            graph,
            trails: [first_trail, second_trail],
            ..
        } = work;
        let mut first = Walker::<SHARED_FIRST, SKIPS>::start(starts[0], ties[0], first_trail);
        let mut second = Walker::<SHARED_FIRST, SKIPS>::start(starts[1], ties[1], second_trail);
        // The walks do not depend on each other, so the CPU overlaps them.
        loop {
            let first_leg = first.choose(graph, first_trail);
            let second_leg = second.choose(graph, second_trail);
            let first_goes_on =
                first.follow(first_leg, first_trail) || self.restart(&mut first, first_trail);
            let second_goes_on =
                second.follow(second_leg, second_trail) || self.restart(&mut second, second_trail);
            match (first_goes_on, second_goes_on) {
                (true, true) => continue,
                (true, false) if SKIPS => self.finish(&mut first, graph, first_trail),
                (false, true) if SKIPS => self.finish(&mut second, graph, second_trail),
                _ => {}
            }
            return [first.legs, second.legs];
        }
    }

    /// A restart inside a stretch adds a stop, so one walk may be the longer.
    #[inline(always)]
    fn finish<const SHARED_FIRST: bool, const SKIPS: bool>(
        self,
        walker: &mut Walker<SHARED_FIRST, SKIPS>,
        graph: &Graph,
        trail: &mut Trail<W>,
    ) {
        loop {
            let leg = walker.choose(graph, trail);
            if !walker.follow(leg, trail) && !self.restart(walker, trail) {
                return;
            }
        }
    }

    /// Lays out the sources. Element `place` of A is at `place` of the second, and at
    /// `len - 1 - place` of the first; and both go on round the cycle.
    #[inline(always)]
    fn lay_out(self, a: &Row<W>, work: &mut EdgeWork<W>) {
        let [backwards, forwards] = &mut work.sources;
        forwards.0[0] = *a;
        forwards.put(self.len, *a);
        work.child.0[0] = self.reverse(*a);
        let reversed = work.child.row_at(64 * W - self.len);
        backwards.0[0] = reversed;
        backwards.put(self.len, reversed);
    }

    /// A's cycle from `start`, up or down its places.
    #[inline(always)]
    fn cycle_from(self, start: usize, goes_up: bool, sources: &[List<W>; 2]) -> Row<W> {
        sources[usize::from(goes_up)].row_at(select_unpredictable(
            goes_up,
            start,
            self.len - 1 - start,
        ))
    }

    #[inline(always)]
    fn is_same_cycle(self, pair: &Pair<'_, W>, start_of_b: usize, work: &mut EdgeWork<W>) -> bool {
        self.lay_out(pair.a, work);
        let goes_up = pair.b[1_usize]
            == pair.a[select_unpredictable(start_of_b + 1 == self.len, 0, start_of_b + 1)];
        (self.places & !self.equal(self.cycle_from(start_of_b, goes_up, &work.sources), *pair.b))
            .is_empty()
    }

    /// Where the parents are one cycle, a child's only choice is its first: which way to go round.
    #[inline(always)]
    fn go_round(
        self,
        pair: Pair<'_, W>,
        start_of_b: usize,
        ties: [TieBreaker; 2],
        work: &mut EdgeWork<W>,
    ) -> bool {
        if pair.differing.is_empty() {
            self.lay_out(pair.a, work);
        }
        for ((child, start), ties) in [(pair.a, 0), (pair.b, start_of_b)].into_iter().zip(ties) {
            let is_at_an_end = (start == 0) | (start + 1 == self.len);
            let goes_up = (ties.peek(2) == 0) == is_at_an_end;
            *child = self.select(
                self.places,
                self.cycle_from(start, goes_up, &work.sources),
                Row::IDENTITY,
            );
        }
        true
    }

    /// Each node's neighbours before and after it among B's `nodes`, or itself where A has that edge
    /// too. Where just one of the two is shared, that one becomes its mate.
    #[inline(always)]
    fn edges_of_b<const SHARED_FIRST: bool>(
        self,
        nodes: Row<W>,
        work: &mut EdgeWork<W>,
    ) -> [Row<W>; 2] {
        let next_nodes = self.rotate(nodes);
        let unshared = self.places & !self.adjacent(nodes, next_nodes);
        let mates = &mut work.graph.mates;
        let [mut left, mut right] = [Row::IDENTITY; 2];
        let last = self.len - 1;
        unshared.for_each(|place| {
            let from = nodes[place];
            let to = next_nodes[place];
            right[from] = to;
            left[to] = from;
            if SHARED_FIRST {
                mates[from] = nodes[place.wrapping_sub(1).min(last)];
                mates[to] = next_nodes[select_unpredictable(place == last, 0, place + 1)];
            }
        });
        [left, right]
    }

    /// Returns each node's first state, and the nodes with an edge of B alone.
    #[inline(always)]
    fn build_graph<const SHARED_FIRST: bool>(
        self,
        pair: &Pair<'_, W>,
        work: &mut EdgeWork<W>,
    ) -> (Row<W>, Bits<W>) {
        work.places.locate(pair.a, 0..self.len);
        let nodes = self.look_up(&work.places.front(), pair.b);
        let [left, right] = self.edges_of_b::<SHARED_FIRST>(nodes, work);
        let mates = &mut work.graph.mates;
        let has_left = !self.equal(left, Row::IDENTITY);
        let has_right = !self.equal(right, Row::IDENTITY);
        if SHARED_FIRST {
            mates.set_front(self.select(
                has_left & !has_right | has_right & !has_left,
                mates.front(),
                Row::IDENTITY,
            ));
        }

        let mut states = self.splat(2 * usize::from(DEGREE));
        for other in [left, right] {
            let count = self.min(self.sub(other, Row::IDENTITY), self.splat(1));
            let twice = self.add(count, count);
            states = self.add(states, self.add(twice, twice));
        }

        let mut sorted = [
            self.predecessors(Row::IDENTITY),
            self.successors(Row::IDENTITY),
            left,
            right,
        ];
        for (low, high) in SORTING_NETWORK {
            let lesser = self.min(sorted[low], sorted[high]);
            sorted[high] = self.max(sorted[low], sorted[high]);
            sorted[low] = lesser;
        }
        for (node, neighbours) in work.graph.neighbours[..64 * W].iter_mut().enumerate() {
            *neighbours = [
                sorted[0][node],
                sorted[1][node],
                sorted[2][node],
                sorted[3][node],
            ];
        }
        (states, has_left | has_right)
    }

    /// Copies each run of legs that follow one another in A.
    #[inline(always)]
    fn spell(
        self,
        trail: &Trail<W>,
        legs: usize,
        sources: &[List<W>; 2],
        child: &mut List<W>,
    ) -> Row<W> {
        let next_firsts = self.shift(trail.firsts.front());
        let goes_on = self.equal(
            self.abs_diff(trail.lasts.front(), next_firsts),
            self.splat(1),
        ) & Bits::below(legs - 1);
        let mut first = usize::from(trail.firsts[0_usize]);
        let mut written = 0;
        (Bits::below(legs) & !goes_on).for_each(|leg| {
            let last = usize::from(trail.lasts[leg]);
            child.put(written, self.cycle_from(first, last > first, sources));
            written += first.abs_diff(last) + 1;
            first = trail.firsts[leg + 1].into();
        });
        self.select(self.places, child.0[0], Row::IDENTITY)
    }
}
