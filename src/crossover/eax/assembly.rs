//! Many children of one pair of tours. The parents are read once; after that a child costs only
//! its cycles and its merges, until it is written out.

use rand_core::Rng;

use super::cycles::{AFTER, BEFORE, Cycles, Links};
use super::merge::{Mark, Merge, Merger};
use super::subtours::{self, Subtours};
use super::{Eax, EdgeCosts};
use crate::element::locate;
use crate::error::same_len;
use crate::{Element, Error, PermutationView, ScratchView};

/// Lanes of scratch that a assembly takes.
pub(super) const LANES: usize = 13;

/// The AB-cycles of `a` and `b`, ready to make children of `a`.
///
/// # Errors
/// If the lengths differ, or the scratch is too small.
pub fn decompose<'s, E: Element, C: EdgeCosts<E>, R: Rng + ?Sized>(
    eax: &'s Eax<C>,
    a: &'s PermutationView<E>,
    b: &PermutationView<E>,
    scratch: &'s mut ScratchView<E>,
    rng: &mut R,
) -> Result<Assembly<'s, E, C>, Error> {
    let len = same_len(a.len(), b.len())?;
    Ok(Assembly::new(eax, a, b, scratch.take(2 * len)?, rng))
}

/// What a child does to an edge of A.
#[derive(Clone, Copy, Debug)]
pub enum Edit {
    /// A lacks it.
    Added,
    /// The child lacks it.
    Removed,
}

/// The AB-cycles of two parents, and the child last assembled from them.
#[derive(Debug)]
pub struct Assembly<'s, E, C> {
    eax: &'s Eax<C>,
    a: &'s [E],
    places: &'s [E],
    cycles: Cycles<'s, E>,
    /// The child: A's links, changed at the touched cities.
    links: Links<'s, E>,
    /// Each city's [`Mark`].
    marks: &'s mut [E],
    touched: &'s mut [E],
    touched_count: usize,
    subtours: Subtours<'s, E>,
    members: &'s mut [E],
}

impl<'s, E: Element, C: EdgeCosts<E>> Assembly<'s, E, C> {
    pub(super) fn new<R: Rng + ?Sized>(
        eax: &'s Eax<C>,
        a: &'s [E],
        b: &[E],
        mut work: &'s mut [E],
        rng: &mut R,
    ) -> Self {
        let len = a.len();
        let mut lanes = |count: usize| {
            let (taken, rest) = core::mem::take(&mut work).split_at_mut(count * len);
            work = rest;
            taken
        };
        let places = lanes(1);
        let marks = lanes(1);
        let starts = lanes(1);
        let edges = lanes(2);
        let links = lanes(2);
        // Finding the cycles needs these first, and assembling children needs them after.
        let shared = lanes(2 + subtours::LANES);
        locate(a, places);
        let links = Links::of(a, links);
        let mut cycles = Cycles::new(edges, starts);
        let (links_b, walk) = shared.split_at_mut(2 * len);
        let links_b = Links::of(b, links_b);
        if eax.directed {
            cycles.find_directed(&links, &links_b, marks);
        } else {
            cycles.find_undirected([&links, &links_b], marks, walk, rng);
        }
        let (touched, shared) = shared.split_at_mut(len);
        let (members, shared) = shared.split_at_mut(len);
        let subtours = Subtours::new(shared, len);
        Self {
            eax,
            a,
            places,
            cycles,
            links,
            marks,
            touched,
            touched_count: 0,
            subtours,
            members,
        }
    }

    /// The number of AB-cycles.
    pub fn cycle_count(&self) -> usize {
        self.cycles.count
    }

    /// The edges of A in a cycle.
    pub fn cycle(&self, cycle: usize) -> &[[E; 2]] {
        self.cycles.get(cycle)
    }

    /// What applying a cycle adds to the cost, before any merge.
    pub fn cycle_change(&self, cycle: usize) -> i64 {
        let edges = self.cycles.get(cycle);
        let [_, mut previous_to] = edges[edges.len() - 1];
        let mut change = 0;
        for &[from, to] in edges {
            change += self.cost(from, previous_to) - self.cost(from, to);
            previous_to = to;
        }
        change
    }

    /// Makes the child of the `chosen` cycles, which must be different, and returns its cost less
    /// A's. Gives up, leaving no child, if that reaches `limit` on the way.
    pub fn assemble(&mut self, chosen: impl IntoIterator<Item = usize>, limit: i64) -> Option<i64> {
        for index in 0..core::mem::take(&mut self.touched_count) {
            let city = self.touched[index];
            self.links.0[city.index()] = self.links_in_a(city);
            self.marks[city.index()] = E::ZERO;
        }
        self.subtours.clear();
        let mut change = 0;
        for cycle in chosen {
            change += self.cycle_change(cycle);
            let count = self.cycles.get(cycle).len();
            let [mut previous_from, mut previous_to] = self.cycles.get(cycle)[count - 1];
            for index in 0..count {
                let [from, to] = self.cycles.get(cycle)[index];
                self.subtours
                    .cut(self.places[from.index()], self.places[to.index()]);
                self.relink(from, AFTER, to, previous_to);
                self.relink(previous_to, BEFORE, previous_from, from);
                previous_from = from;
                previous_to = to;
            }
        }
        self.subtours
            .trace(self.a, self.places, &self.links, self.eax.directed);
        while self.subtours.count > 1 && change < limit {
            change += self.merge_smallest();
        }
        (change < limit).then_some(change)
    }

    /// Calls `visit(from, to, edit)` for each edge that the child has gained or lost. An
    /// undirected edge is given once, from its lower city.
    pub fn edge_changes(&self, mut visit: impl FnMut(usize, usize, Edit)) {
        for &city in &self.touched[..self.touched_count] {
            let old = self.links_in_a(city);
            let new = self.links.0[city.index()];
            for (links, others, edit) in [(old, new, Edit::Removed), (new, old, Edit::Added)] {
                if self.eax.directed {
                    if links[AFTER] != others[AFTER] {
                        visit(city.index(), links[AFTER].index(), edit);
                    }
                } else {
                    for to in links
                        .into_iter()
                        .filter(|&to| (city < to) & (to != others[BEFORE]) & (to != others[AFTER]))
                    {
                        visit(city.index(), to.index(), edit);
                    }
                }
            }
        }
    }

    /// Writes the child that was last assembled, starting where A does.
    pub fn write_child(&self, child: &mut PermutationView<E>) {
        let a = self.a;
        let child = &mut child.0;
        let len = self.a.len();
        let Some(&(mut city)) = a.first() else { return };
        let mut previous = self.links.0[city.index()][BEFORE];
        let mut written = 0;
        while written < len {
            child[written] = city;
            written += 1;
            let next = self.links.onward(previous, city, self.eax.directed);
            previous = city;
            city = next;
            // Untouched cities follow A, one way or the other, which is faster than their links.
            let place = self.places[city.index()].index();
            let untouched = |city: &&E| self.marks[city.index()] == E::ZERO;
            let room = &mut child[written..];
            let copied = if place > 0 && a[place - 1] == previous {
                room.iter_mut()
                    .zip(a[place..].iter().take_while(untouched))
                    .map(|(slot, city)| *slot = *city)
                    .count()
            } else if a.get(place + 1) == Some(&previous) {
                let backwards = a[..=place].iter().rev().take_while(untouched);
                room.iter_mut()
                    .zip(backwards)
                    .map(|(slot, city)| *slot = *city)
                    .count()
            } else {
                0
            };
            if copied > 0 {
                written += copied;
                previous = child[written - 1];
                city = self
                    .links
                    .onward(child[written - 2], previous, self.eax.directed);
            }
        }
    }

    #[inline(always)]
    fn cost(&self, from: E, to: E) -> i64 {
        self.eax.costs.wide_cost(from.index(), to.index())
    }

    #[inline]
    fn links_in_a(&self, city: E) -> [E; 2] {
        let place = self.places[city.index()].index();
        let last = self.a.len() - 1;
        [
            self.a[if place == 0 { last } else { place - 1 }],
            self.a[if place == last { 0 } else { place + 1 }],
        ]
    }

    /// Links `city` to `new` instead of `old`, which is on `directed_side` if direction matters.
    #[inline]
    fn relink(&mut self, city: E, directed_side: usize, old: E, new: E) {
        let side = if self.eax.directed {
            directed_side
        } else {
            self.links.side_of(city, old)
        };
        self.links.0[city.index()][side] = new;
        if self.marks[city.index()] == E::ZERO {
            self.marks[city.index()] = Mark::touched();
            self.touched[self.touched_count] = city;
            self.touched_count += 1;
        }
    }

    fn merge_smallest(&mut self) -> i64 {
        let (place, size) = self.subtours.take_smallest();
        let mut city = self.a[place];
        let mut previous = self.links.0[city.index()][BEFORE];
        for member in &mut self.members[..size] {
            *member = city;
            self.marks[city.index()] = Mark::entering_subtour(self.marks[city.index()]);
            let next = self.links.onward(previous, city, self.eax.directed);
            previous = city;
            city = next;
        }
        let merger = Merger {
            eax: self.eax,
            links: &self.links,
            marks: self.marks,
        };
        let touched = &self.touched[..self.touched_count];
        let Merge {
            change,
            city,
            mate,
            other,
            other_mate,
        } = merger.cheapest(&self.members[..size], touched, self.a);
        for member in &self.members[..size] {
            self.marks[member.index()] = Mark::leaving_subtour(self.marks[member.index()]);
        }
        self.relink(city, AFTER, mate, other);
        self.relink(mate, BEFORE, city, other_mate);
        self.relink(other, BEFORE, other_mate, city);
        self.relink(other_mate, AFTER, other, mate);
        self.subtours
            .join(self.places[city.index()], self.places[other.index()]);
        change
    }
}
