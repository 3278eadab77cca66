//! Which subtour each stretch of A belongs to, once some of its edges are cut.
//!
//! Everything here takes time in the number of cuts, not of cities.

use super::cycles::{BEFORE, Links};
use crate::Element;
use crate::scratch::split;

/// Lanes of scratch that [`Subtours`] takes.
pub(super) const LANES: usize = 4;

/// A subtour is named after one of its stretches.
#[derive(Debug)]
pub(super) struct Subtours<'s, E> {
    /// The first place of each stretch; ascending once traced.
    cuts: &'s mut [E],
    cut_count: usize,
    /// For each stretch, another of its subtour, leading to the one it is named after.
    leader: &'s mut [E],
    /// One less than each subtour's number of cities, so that it fits in `E`.
    sizes: &'s mut [E],
    alive: &'s mut [E],
    pub(super) count: usize,
}

impl<'s, E: Element> Subtours<'s, E> {
    pub(super) fn new(work: &'s mut [E], len: usize) -> Self {
        let [cuts, leader, sizes, alive] = split::<E, LANES>(work, len);
        Self {
            cuts,
            cut_count: 0,
            leader,
            sizes,
            alive,
            count: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        self.cut_count = 0;
        self.count = 0;
    }

    /// Cuts A between two neighbouring places, given in either order.
    #[inline]
    pub(super) fn cut(&mut self, first: E, second: E) {
        let wraps = first.index().abs_diff(second.index()) != 1;
        self.cuts[self.cut_count] = if wraps { E::ZERO } else { first.max(second) };
        self.cut_count += 1;
    }

    #[inline]
    fn stretch_at(&self, place: E) -> usize {
        let after = self.cuts[..self.cut_count].partition_point(|&cut| cut <= place);
        after.checked_sub(1).unwrap_or(self.cut_count - 1)
    }

    /// Follows `links` from stretch to stretch.
    pub(super) fn trace(&mut self, a: &[E], places: &[E], links: &Links<'_, E>, directed: bool) {
        let len = a.len();
        let wrap = |place: usize| if place >= len { place - len } else { place };
        self.cuts[..self.cut_count].sort_unstable();
        for (stretch, leader) in self.leader[..self.cut_count].iter_mut().enumerate() {
            *leader = E::from_index(stretch);
        }
        for name in 0..self.cut_count {
            if self.leader[name].index() != name {
                continue;
            }
            let mut city = a[self.cuts[name].index()];
            let mut stretch = name;
            let mut previous = links.0[city.index()][BEFORE];
            let mut size = 0;
            loop {
                let head = self.cuts[stretch].index();
                let following = if stretch + 1 == self.cut_count {
                    0
                } else {
                    stretch + 1
                };
                let end = self.cuts[following].index();
                let tail = wrap(end + len - 1);
                self.leader[stretch] = E::from_index(name);
                size += wrap(tail + len - head) + 1;
                if head != tail {
                    let (inner, exit) = if city == a[head] {
                        (tail + len - 1, tail)
                    } else {
                        (head + 1, head)
                    };
                    previous = a[wrap(inner)];
                    city = a[exit];
                }
                let next = links.onward(previous, city, directed);
                previous = city;
                city = next;
                stretch = self.stretch_at(places[city.index()]);
                if stretch == name {
                    break;
                }
            }
            self.sizes[name] = E::from_index(size - 1);
            self.alive[self.count] = E::from_index(name);
            self.count += 1;
        }
    }

    /// Takes out the smallest subtour, and gives a place in it and its size.
    pub(super) fn take_smallest(&mut self) -> (usize, usize) {
        let index = (0..self.count)
            .min_by_key(|&index| self.sizes[self.alive[index].index()])
            .unwrap_or(0);
        let name = self.alive[index].index();
        self.count -= 1;
        self.alive[index] = self.alive[self.count];
        (self.cuts[name].index(), self.sizes[name].index() + 1)
    }

    /// Adds the subtour at place `taken` to the one at place `other`.
    pub(super) fn join(&mut self, taken: E, other: E) {
        let [taken, other] = [taken, other].map(|place| {
            let mut name = self.stretch_at(place);
            while self.leader[name].index() != name {
                name = self.leader[name].index();
            }
            name
        });
        self.leader[taken] = E::from_index(other);
        self.sizes[other] =
            E::from_index(self.sizes[other].index() + self.sizes[taken].index() + 1);
    }
}
