//! Splits the edges that two tours do not share into AB-cycles.

use core::ops::Range;

use rand_core::Rng;

use crate::Element;

/// The sides of a city's links.
pub(super) const BEFORE: usize = 0;
pub(super) const AFTER: usize = 1;

/// Each city's two neighbours in a tour: the one before it, and the one after.
#[derive(Debug)]
pub(super) struct Links<'s, E>(pub(super) &'s mut [[E; 2]]);

impl<'s, E: Element> Links<'s, E> {
    /// `buffer` is twice as long as `tour`.
    pub(super) fn of(tour: &[E], buffer: &'s mut [E]) -> Self {
        let links = buffer.as_chunks_mut().0;
        let mut previous = tour.last().copied().unwrap_or_default();
        for &city in tour {
            links[city.index()][BEFORE] = previous;
            links[previous.index()][AFTER] = city;
            previous = city;
        }
        Self(links)
    }

    /// The side of `city` on which `neighbour` is.
    #[inline]
    pub(super) fn side_of(&self, city: E, neighbour: E) -> usize {
        usize::from(self.0[city.index()][AFTER] == neighbour)
    }

    /// The city after `city`, for a walk that came from `previous`.
    #[inline]
    pub(super) fn onward(&self, previous: E, city: E, directed: bool) -> E {
        let [before, after] = self.0[city.index()];
        core::hint::select_unpredictable(directed | (after != previous), after, before)
    }
}

/// A city's edges that the parents do not share, and that the walk has not yet taken.
///
/// ```text
/// bit   3          2           1          0
///       B, after   B, before   A, after   A, before
/// ```
#[derive(Clone, Copy)]
struct OpenEdges(usize);

impl OpenEdges {
    const BOTH_SIDES: usize = 0b11;

    #[inline]
    fn new<E: Element>(in_a: [E; 2], in_b: [E; 2]) -> Self {
        let lacks = |[before, after]: [E; 2], city: E| u8::from((city != before) & (city != after));
        let sides = |own: [E; 2], other| lacks(other, own[BEFORE]) | lacks(other, own[AFTER]) << 1;
        Self(usize::from(sides(in_a, in_b) | sides(in_b, in_a) << 2))
    }

    /// The side of an open edge of `parent`, by the lowest of the `coins` if both are open.
    #[inline]
    fn side(self, parent: usize, coins: u64) -> usize {
        let sides = self.0 >> (2 * parent) & Self::BOTH_SIDES;
        core::hint::select_unpredictable(sides == Self::BOTH_SIDES, coins as usize & 1, sides >> 1)
    }

    #[inline]
    fn without(self, parent: usize, side: usize) -> Self {
        Self(self.0 & !(1 << (2 * parent + side)))
    }
}

/// AB-cycles, end to end. Each is a list of A's edges `[from, to]`, and B has the edge from the
/// next entry's `from` to this one's `to`.
#[derive(Debug)]
pub(super) struct Cycles<'s, E> {
    edges: &'s mut [[E; 2]],
    starts: &'s mut [E],
    edge_count: usize,
    pub(super) count: usize,
}

impl<'s, E: Element> Cycles<'s, E> {
    pub(super) fn new(edges: &'s mut [E], starts: &'s mut [E]) -> Self {
        Self {
            edges: edges.as_chunks_mut().0,
            starts,
            edge_count: 0,
            count: 0,
        }
    }

    fn span(&self, cycle: usize) -> Range<usize> {
        let end = if cycle + 1 == self.count {
            self.edge_count
        } else {
            self.starts[cycle + 1].index()
        };
        self.starts[cycle].index()..end
    }

    #[inline]
    pub(super) fn get(&self, cycle: usize) -> &[[E; 2]] {
        &self.edges[self.span(cycle)]
    }

    fn push(&mut self, edges: impl Iterator<Item = [E; 2]>) {
        self.starts[self.count] = E::from_index(self.edge_count);
        self.count += 1;
        for edge in edges {
            self.edges[self.edge_count] = edge;
            self.edge_count += 1;
        }
    }

    /// Follows A's edges forwards and B's backwards, which leaves no choice. `open` ends as zeros.
    pub(super) fn find_directed(&mut self, a: &Links<'_, E>, b: &Links<'_, E>, open: &mut [E]) {
        for ((open, in_a), in_b) in open.iter_mut().zip(&*a.0).zip(&*b.0) {
            *open = E::from_index(usize::from(in_a[AFTER] != in_b[AFTER]));
        }
        for start in 0..open.len() {
            let mut city = start;
            if open[city] == E::ONE {
                self.push(core::iter::from_fn(|| {
                    let to = a.0[city][AFTER];
                    let edge = [E::from_index(city), to];
                    let was_open = core::mem::replace(&mut open[city], E::ZERO) == E::ONE;
                    city = b.0[to.index()][BEFORE].index();
                    was_open.then_some(edge)
                }));
            }
        }
    }

    /// Walks at random, A's edges and B's in turn, and cuts out a cycle whenever the walk meets
    /// itself in step. `open` ends as zeros, and `work` is four lanes.
    pub(super) fn find_undirected<R: Rng + ?Sized>(
        &mut self,
        tours: [&Links<'_, E>; 2],
        open: &mut [E],
        work: &mut [E],
        rng: &mut R,
    ) {
        let [a, b] = tours;
        for ((open, &in_a), &in_b) in open.iter_mut().zip(&*a.0).zip(&*b.0) {
            *open = E::from_index(OpenEdges::new(in_a, in_b).0);
        }
        let len = open.len();
        // `pair_at[2 * city + parent]` finds the city on the path; it is checked, so never cleared.
        let (path, pair_at) = work.split_at_mut(2 * len);
        let first = crate::random::below(rng, len);
        let mut coins = 0;
        let mut coins_left = 0;
        for start in (first..len).chain(0..first) {
            if open[start] == E::ZERO {
                continue;
            }
            let mut city = E::from_index(start);
            let mut depth = 0;
            while open[city.index()] != E::ZERO {
                let parent = depth % 2;
                path[depth] = city;
                pair_at[2 * city.index() + parent] = E::from_index(depth / 2);
                depth += 1;

                if coins_left == 0 {
                    coins = crate::random::word(rng);
                    coins_left = u64::BITS;
                }
                let side = OpenEdges(open[city.index()].index()).side(parent, coins);
                coins >>= 1;
                coins_left -= 1;
                let next = tours[parent].0[city.index()][side];
                for (end, side) in [(city, side), (next, tours[parent].side_of(next, city))] {
                    let left = OpenEdges(open[end.index()].index()).without(parent, side);
                    open[end.index()] = E::from_index(left.0);
                }
                city = next;

                let met = 2 * pair_at[2 * city.index() + depth % 2].index() + depth % 2;
                if met < depth && path[met] == city {
                    // A loop that starts on an edge of B is read from its second city.
                    path[met..depth].rotate_left(met % 2);
                    self.push(path[met..depth].as_chunks().0.iter().copied());
                    depth = met;
                }
            }
        }
    }
}
