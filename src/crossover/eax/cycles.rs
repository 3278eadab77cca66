//! Splits the edges that two tours do not share into AB-cycles.

use core::ops::Range;

use rand_core::Rng;

use crate::Element;

/// Each city's two neighbours in a tour: the one before it, and the one after.
#[derive(Debug)]
pub(super) struct Links<'s, E>(pub(super) &'s mut [[E; 2]]);

impl<'s, E: Element> Links<'s, E> {
    /// `buffer` is twice as long as `tour`.
    pub(super) fn of(tour: &[E], buffer: &'s mut [E]) -> Self {
        let links = buffer.as_chunks_mut().0;
        let mut previous = tour.last().copied().unwrap_or_default();
        for &city in tour {
            links[city.index()][0] = previous;
            links[previous.index()][1] = city;
            previous = city;
        }
        Self(links)
    }

    /// The side of `city` on which `neighbour` is.
    #[inline]
    pub(super) fn side_of(&self, city: E, neighbour: E) -> usize {
        usize::from(self.0[city.index()][1] == neighbour)
    }

    /// The city after `city`, for a walk that came from `previous`.
    #[inline]
    pub(super) fn onward(&self, previous: E, city: E, directed: bool) -> E {
        let [before, after] = self.0[city.index()];
        core::hint::select_unpredictable(directed | (after != previous), after, before)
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
            *open = E::from_index(usize::from(in_a[1] != in_b[1]));
        }
        for start in 0..open.len() {
            let mut city = start;
            if open[city] == E::ONE {
                self.push(core::iter::from_fn(|| {
                    let edge = [E::from_index(city), a.0[city][1]];
                    let was_open = core::mem::replace(&mut open[city], E::ZERO) == E::ONE;
                    city = b.0[edge[1].index()][0].index();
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
        // Bit `2 * parent + side` is set while that edge is unshared and not yet walked.
        for ((open, &[a0, a1]), &[b0, b1]) in open.iter_mut().zip(&*tours[0].0).zip(&*tours[1].0) {
            let lacks = |city: E, first: E, second: E| u8::from((city != first) & (city != second));
            let bits = lacks(a0, b0, b1)
                | lacks(a1, b0, b1) << 1
                | lacks(b0, a0, a1) << 2
                | lacks(b1, a0, a1) << 3;
            *open = E::from_index(usize::from(bits));
        }
        let len = open.len();
        // `pair_at[2 * city + parent]` finds the city on the path; it is checked, so never cleared.
        let (path, pair_at) = work.split_at_mut(2 * len);
        let first = crate::random::below(rng, len);
        let (mut coins, mut coins_left) = (0, 0);
        for start in (first..len).chain(0..first) {
            if open[start] == E::ZERO {
                continue;
            }
            let (mut city, mut depth) = (E::from_index(start), 0);
            while open[city.index()] != E::ZERO {
                let parent = depth % 2;
                path[depth] = city;
                pair_at[2 * city.index() + parent] = E::from_index(depth / 2);
                depth += 1;

                if coins_left == 0 {
                    (coins, coins_left) = (crate::random::word(rng), 64);
                }
                let sides = open[city.index()].index() >> (2 * parent) & 3;
                let side =
                    core::hint::select_unpredictable(sides == 3, coins as usize & 1, sides >> 1);
                (coins, coins_left) = (coins >> 1, coins_left - 1);
                let next = tours[parent].0[city.index()][side];
                for (end, side) in [(city, side), (next, tours[parent].side_of(next, city))] {
                    open[end.index()] =
                        E::from_index(open[end.index()].index() & !(1 << (2 * parent + side)));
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
