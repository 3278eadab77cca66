//! The cheapest way to join a subtour to another.

use super::cycles::{AFTER, BEFORE, Links};
use super::{Eax, EdgeCosts};
use crate::Element;

/// The neighbours tried first. The rest of a list is for when these are all in the subtour.
const NEAREST: usize = 6;

/// What is known of a city, stored as an element. It is zero for one that is just as in A.
///
/// ```text
/// bit   1                             0
///       in the subtour being merged   its links have changed
/// ```
pub(super) struct Mark;

impl Mark {
    const TOUCHED: usize = 1;
    const IN_SUBTOUR: usize = 2;

    #[inline]
    pub(super) fn touched<E: Element>() -> E {
        E::from_index(Self::TOUCHED)
    }

    #[inline]
    pub(super) fn entering_subtour<E: Element>(mark: E) -> E {
        E::from_index(mark.index() + Self::IN_SUBTOUR)
    }

    #[inline]
    pub(super) fn leaving_subtour<E: Element>(mark: E) -> E {
        E::from_index(mark.index() - Self::IN_SUBTOUR)
    }

    #[inline]
    fn is_in_subtour(mark: impl Element) -> bool {
        mark.index() >= Self::IN_SUBTOUR
    }
}

/// Replaces the edges `city`–`mate` and `other`–`other_mate` with `city`–`other` and
/// `mate`–`other_mate`.
#[derive(Clone, Copy, Default)]
pub(super) struct Merge<E> {
    pub(super) change: i64,
    pub(super) city: E,
    pub(super) mate: E,
    pub(super) other: E,
    pub(super) other_mate: E,
}

pub(super) struct Merger<'a, E, C> {
    pub(super) eax: &'a Eax<C>,
    pub(super) links: &'a Links<'a, E>,
    pub(super) marks: &'a [E],
}

impl<E: Element, C: EdgeCosts<E>> Merger<'_, E, C> {
    #[inline(always)]
    fn cost(&self, from: E, to: E) -> i64 {
        self.eax.costs.wide_cost(from.index(), to.index())
    }

    /// For the subtour of `members`. `touched` are the cities at the cuts.
    pub(super) fn cheapest(&self, members: &[E], touched: &[E], all: &[E]) -> Merge<E> {
        let mut best = Merge {
            change: i64::MAX,
            ..Merge::default()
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
        let cities = if any_list { touched } else { members };
        let others = if any_list { touched } else { all };
        for &city in cities
            .iter()
            .filter(|city| Mark::is_in_subtour(self.marks[city.index()]))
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
                .is_some_and(|&mark| !Mark::is_in_subtour(mark))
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
        let own = mates.map(|mate| self.cost(city, mate));
        for other in others {
            let joined = self.cost(city, other);
            let other_mates = self.links.0[other.index()];
            let consider = |best: &mut Merge<E>, side: usize, other_mate: E, theirs: i64| {
                let change = joined + self.cost(other_mate, mates[side]) - own[side] - theirs;
                if change < best.change {
                    *best = Merge {
                        change,
                        city,
                        mate: mates[side],
                        other,
                        other_mate,
                    };
                }
            };
            if self.eax.directed {
                let other_mate = other_mates[BEFORE];
                consider(best, AFTER, other_mate, self.cost(other_mate, other));
                continue;
            }
            for other_mate in other_mates {
                let theirs = self.cost(other, other_mate);
                // Let this be the shorter new edge. If the other is, it is met from there, given
                // that a neighbour list has it.
                if 2 * joined - own[BEFORE].max(own[AFTER]) - theirs < best.change {
                    consider(best, BEFORE, other_mate, theirs);
                    consider(best, AFTER, other_mate, theirs);
                }
            }
        }
    }
}
