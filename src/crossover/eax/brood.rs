//! Many children of one pair of tours. The parents are read once; after that a child costs only
//! its cycles and its merges, until it is written out.

use rand_core::Rng;

use super::cycles::{Cycles, Links};
use super::subtours::{self, Subtours};
use super::{Eax, EdgeCosts};
use crate::element::locate;
use crate::error::same_len;
use crate::{Element, Error, PermutationView, ScratchView};

/// Lanes of scratch that a brood takes.
pub(super) const LANES: usize = 13;

/// The neighbours tried first. The rest of a list is for when these are all in the subtour.
const NEAREST: usize = 6;

const TOUCHED: usize = 1;
const IN_SUBTOUR: usize = 2;

/// The AB-cycles of `a` and `b`, ready to make children of `a`.
///
/// # Errors
/// If the lengths differ, or the scratch is too small.
pub fn brood<'s, E: Element, C: EdgeCosts<E>, R: Rng + ?Sized>(
    eax: &'s Eax<C>,
    a: &'s PermutationView<E>,
    b: &PermutationView<E>,
    scratch: &'s mut ScratchView<E>,
    rng: &mut R,
) -> Result<Brood<'s, E, C>, Error> {
    let len = same_len(a.len(), b.len())?;
    Ok(Brood::new(eax, a, b, scratch.take(2 * len, 0)?, rng))
}

/// The AB-cycles of two parents, and the child last assembled from them.
#[derive(Debug)]
pub struct Brood<'s, E, C> {
    eax: &'s Eax<C>,
    a: &'s [E],
    places: &'s [E],
    cycles: Cycles<'s, E>,
    /// The child: A's links, changed at the touched cities.
    links: Links<'s, E>,
    marks: &'s mut [E],
    touched: &'s mut [E],
    touched_count: usize,
    subtours: Subtours<'s, E>,
    members: &'s mut [E],
}

/// Replaces the edges `city`–`mate` and `other`–`other_mate` with `city`–`other` and
/// `mate`–`other_mate`.
#[derive(Clone, Copy)]
struct Merge<E> {
    change: i64,
    ends: [E; 4],
}

impl<'s, E: Element, C: EdgeCosts<E>> Brood<'s, E, C> {
    pub(super) fn new<R: Rng + ?Sized>(
        eax: &'s Eax<C>,
        a: &'s [E],
        b: &[E],
        mut work: &'s mut [E],
        rng: &mut R,
    ) -> Self {
        let len = a.len();
        let [places, marks, starts, edges, links, shared] = [1, 1, 1, 2, 2, 2 + subtours::LANES]
            .map(|lanes| {
                let (taken, rest) = core::mem::take(&mut work).split_at_mut(lanes * len);
                work = rest;
                taken
            });
        locate(a, places);
        let (links, mut cycles) = (Links::of(a, links), Cycles::new(edges, starts));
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
        let mut previous_to = edges[edges.len() - 1][1];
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
            let mut previous = self.cycles.get(cycle)[count - 1];
            for index in 0..count {
                let [from, to] = self.cycles.get(cycle)[index];
                self.subtours
                    .cut(self.places[from.index()], self.places[to.index()]);
                self.relink(from, 1, to, previous[1]);
                self.relink(previous[1], 0, previous[0], from);
                previous = [from, to];
            }
        }
        self.subtours
            .trace(self.a, self.places, &self.links, self.eax.directed);
        while self.subtours.count > 1 && change < limit {
            change += self.merge_smallest();
        }
        (change < limit).then_some(change)
    }

    /// Calls `visit(from, to, added)` for each edge that the child has gained or lost. An
    /// undirected edge is given once, from its lower city.
    pub fn edge_changes(&self, mut visit: impl FnMut(usize, usize, bool)) {
        for &city in &self.touched[..self.touched_count] {
            let (old, new) = (self.links_in_a(city), self.links.0[city.index()]);
            for (links, others, added) in [(old, new, false), (new, old, true)] {
                if self.eax.directed {
                    if links[1] != others[1] {
                        visit(city.index(), links[1].index(), added);
                    }
                } else {
                    for to in links
                        .into_iter()
                        .filter(|&to| (city < to) & (to != others[0]) & (to != others[1]))
                    {
                        visit(city.index(), to.index(), added);
                    }
                }
            }
        }
    }

    /// Writes the child that was last assembled, starting where A does.
    pub fn write_child(&self, child: &mut PermutationView<E>) {
        let (a, child, len) = (self.a, &mut child.0, self.a.len());
        let Some(&(mut city)) = a.first() else { return };
        let (mut previous, mut written) = (self.links.0[city.index()][0], 0);
        while written < len {
            child[written] = city;
            written += 1;
            (previous, city) = (city, self.links.onward(previous, city, self.eax.directed));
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
        let (place, last) = (self.places[city.index()].index(), self.a.len() - 1);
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
            self.marks[city.index()] = E::from_index(TOUCHED);
            self.touched[self.touched_count] = city;
            self.touched_count += 1;
        }
    }

    fn merge_smallest(&mut self) -> i64 {
        let (place, size) = self.subtours.take_smallest();
        let mut city = self.a[place];
        let mut previous = self.links.0[city.index()][0];
        for member in &mut self.members[..size] {
            *member = city;
            self.marks[city.index()] = E::from_index(self.marks[city.index()].index() + IN_SUBTOUR);
            (previous, city) = (city, self.links.onward(previous, city, self.eax.directed));
        }
        let Merge {
            change,
            ends: [city, mate, other, other_mate],
        } = self.cheapest_merge(&self.members[..size]);
        for member in &self.members[..size] {
            self.marks[member.index()] =
                E::from_index(self.marks[member.index()].index() - IN_SUBTOUR);
        }
        self.relink(city, 1, mate, other);
        self.relink(mate, 0, city, other_mate);
        self.relink(other, 0, other_mate, city);
        self.relink(other_mate, 1, other, mate);
        self.subtours
            .join(self.places[city.index()], self.places[other.index()]);
        change
    }

    fn cheapest_merge(&self, members: &[E]) -> Merge<E> {
        let mut best = Merge {
            change: i64::MAX,
            ends: [E::ZERO; 4],
        };
        let mut any_list = false;
        for reach in [NEAREST, usize::MAX] {
            for &city in members {
                let near = self.eax.costs.neighbours(city.index());
                any_list |= !near.is_empty();
                self.try_merges(city, &near[..near.len().min(reach)], &mut best);
            }
            if best.change < i64::MAX {
                return best;
            }
        }
        // A cluster holds all its own neighbours. Every subtour has cities where edges were cut.
        let (cities, others) = if any_list {
            let touched = &self.touched[..self.touched_count];
            (touched, touched)
        } else {
            (members, self.a)
        };
        for &city in cities
            .iter()
            .filter(|city| self.marks[city.index()].index() >= IN_SUBTOUR)
        {
            self.try_merges(city, others, &mut best);
        }
        best
    }

    #[inline(always)]
    fn try_merges(&self, city: E, others: &[E], best: &mut Merge<E>) {
        // A list may name a city that does not exist; it is passed over.
        let is_outside = |other: &E| {
            self.marks
                .get(other.index())
                .is_some_and(|mark| mark.index() < IN_SUBTOUR)
        };
        // Most cities of a large subtour have no neighbour outside it, so ask without branching.
        if others
            .iter()
            .fold(false, |any, other| any | is_outside(other))
        {
            self.try_outside(city, others.iter().copied().filter(is_outside), best);
        }
    }

    fn try_outside(&self, city: E, others: impl Iterator<Item = E>, best: &mut Merge<E>) {
        let mates = self.links.0[city.index()];
        let own = [self.cost(city, mates[0]), self.cost(city, mates[1])];
        for other in others {
            let (joined, other_mates) = (self.cost(city, other), self.links.0[other.index()]);
            let consider = |best: &mut Merge<E>, side: usize, other_mate: E, theirs: i64| {
                let change = joined + self.cost(other_mate, mates[side]) - own[side] - theirs;
                if change < best.change {
                    *best = Merge {
                        change,
                        ends: [city, mates[side], other, other_mate],
                    };
                }
            };
            if self.eax.directed {
                consider(best, 1, other_mates[0], self.cost(other_mates[0], other));
                continue;
            }
            for other_mate in other_mates {
                let theirs = self.cost(other, other_mate);
                // Let this be the shorter new edge. If the other is, it is met from there, given
                // that a neighbour list has it.
                if 2 * joined - own[0].max(own[1]) - theirs < best.change {
                    consider(best, 0, other_mate, theirs);
                    consider(best, 1, other_mate, theirs);
                }
            }
        }
    }
}
