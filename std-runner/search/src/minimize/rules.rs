//! Rules that every order must keep, and the smaller space that is left to search.
//!
//! The search never sees a pinned item. It orders the free items, numbered afresh, among the free
//! places. A rule between a free item and a pinned one becomes a window of places.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use permevo::Element;
use permevo::internal::{below, shuffle, two_below};
use permevo::rand_core::Rng;
use permevo_engine::error::within;

use super::position::{Change, Position};
use crate::{Error, topological_order};

/// Rules that no order keeps, or that the order to start from breaks.
#[doc(hidden)]
#[derive(Debug, thiserror::Error)]
pub enum Conflict {
    #[error("the rules go round in a cycle: {}", chain(.0))]
    Cycle(Vec<usize>),
    #[error("item {item} is pinned to both place {first} and place {second}")]
    TwoPlaces {
        item: usize,
        first: usize,
        second: usize,
    },
    #[error("items {first} and {second} are both pinned to place {place}")]
    TwoItems {
        place: usize,
        first: usize,
        second: usize,
    },
    #[error("item {first} must come before item {second}, but it is pinned to a later place")]
    PinnedBackwards { first: usize, second: usize },
    #[error("no order keeps all the rules: the pins leave no place for item {0}")]
    NoRoom(usize),
    #[error("the order to start from has item {second} before item {first}, against a rule")]
    StartBackwards { first: usize, second: usize },
    #[error("the order to start from does not have item {item} at place {place}, against a pin")]
    StartUnpinned { item: usize, place: usize },
}

impl Conflict {
    /// The items that it names.
    pub fn items(&self) -> Vec<usize> {
        match *self {
            Self::Cycle(ref items) => items.clone(),
            Self::TwoPlaces { item, .. }
            | Self::NoRoom(item)
            | Self::StartUnpinned { item, .. } => vec![item],
            Self::TwoItems { first, second, .. }
            | Self::PinnedBackwards { first, second }
            | Self::StartBackwards { first, second } => vec![first, second],
        }
    }
}

fn chain(items: &[usize]) -> String {
    let items: Vec<_> = items.iter().map(usize::to_string).collect();
    items.join(" before ")
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rules {
    /// The first item of each pair comes somewhere before the second.
    pub(super) precedences: Vec<(usize, usize)>,
    /// Each is an item and its place.
    pub(super) pins: Vec<(usize, usize)>,
}

impl Rules {
    /// Refuses an order that breaks a rule.
    pub(super) fn check_start<E: Element>(&self, order: &[E]) -> Result<(), Error> {
        let mut places = vec![0; order.len()];
        for (place, item) in order.iter().enumerate() {
            places[item.index()] = place;
        }
        let mut precedences = self.precedences.iter().copied();
        if let Some((first, second)) = precedences.find(|&(a, b)| places[a] > places[b]) {
            return Err(Error::usage(Conflict::StartBackwards { first, second }));
        }
        match self.pins.iter().find(|&&(item, at)| places[item] != at) {
            Some(&(item, place)) => Err(Error::usage(Conflict::StartUnpinned { item, place })),
            None => Ok(()),
        }
    }

    /// The place of each item that is pinned.
    fn pinned_places(&self, len: usize) -> Result<Vec<Option<usize>>, Error> {
        let mut places = vec![None; len];
        let mut items = vec![None; len];
        for &(item, place) in &self.pins {
            if let Some(first) = places[item].replace(place).filter(|&it| it != place) {
                let second = place;
                return Err(Error::usage(Conflict::TwoPlaces {
                    item,
                    first,
                    second,
                }));
            }
            if let Some(first) = items[place].replace(item).filter(|&it| it != item) {
                let second = item;
                return Err(Error::usage(Conflict::TwoItems {
                    place,
                    first,
                    second,
                }));
            }
        }
        Ok(places)
    }

    /// All items, each after every one that must follow it.
    fn last_to_first(&self, len: usize) -> Result<Vec<usize>, Error> {
        let mut successors = vec![Vec::new(); len];
        for &(first, second) in &self.precedences {
            successors[first].push(second);
        }
        let backwards =
            |cycle: Vec<_>| Error::usage(Conflict::Cycle(cycle.into_iter().rev().collect()));
        topological_order(&successors).map_err(backwards)
    }
}

/// The orders of the free items that keep the rules.
pub(super) struct Space<E> {
    /// An order of all items, with the pinned ones in their places.
    whole: Vec<E>,
    free_items: Vec<E>,
    free_places: Vec<usize>,
    /// Empty if there are no precedences.
    constraints: Vec<Constraint>,
    /// The last check in which each item was passed.
    seen: Vec<u64>,
    checks: u64,
}

/// What the rules ask of one free item.
#[derive(Clone)]
pub(super) struct Constraint {
    pub(super) successors: Vec<usize>,
    pub(super) window: Range<usize>,
}

/// The end of a window that no pin closes.
const OPEN: usize = usize::MAX;

impl<E: Element> Space<E> {
    /// Refuses rules that no order keeps.
    pub(super) fn new(len: usize, rules: &Rules, rng: &mut impl Rng) -> Result<Self, Error> {
        let last = len.saturating_sub(1);
        for &(first, second) in rules.precedences.iter().chain(&rules.pins) {
            within("the length of an order with rules", len, 1..=E::MAX_LEN)?;
            within("an item or place in a rule", first.max(second), 0..=last)?;
        }
        let pinned = rules.pinned_places(len)?;
        let mut whole = vec![E::default(); len];
        let mut is_taken = vec![false; len];
        for &(item, place) in &rules.pins {
            whole[place] = E::from_index(item);
            is_taken[place] = true;
        }
        let free_items = (0..len).filter(|&item| pinned[item].is_none());
        let mut space = Self {
            whole,
            free_items: free_items.map(E::from_index).collect(),
            free_places: (0..len).filter(|&place| !is_taken[place]).collect(),
            constraints: Vec::new(),
            seen: Vec::new(),
            checks: 0,
        };
        if !rules.precedences.is_empty() {
            space.constrain(rules, &pinned)?;
            space.random_order(rng)?;
        }
        Ok(space)
    }

    fn constrain(&mut self, rules: &Rules, pinned: &[Option<usize>]) -> Result<(), Error> {
        let last_to_first = rules.last_to_first(pinned.len())?;
        let number = |item| self.free_items.binary_search(&E::from_index(item)).ok();
        let free_before = |place| self.free_places.partition_point(|&free| free < place);
        let unconstrained = Constraint {
            successors: Vec::new(),
            window: 0..OPEN,
        };
        let mut constraints = vec![unconstrained; self.len()];
        for &(first, second) in &rules.precedences {
            match (number(first), number(second), pinned[first], pinned[second]) {
                (Some(first), Some(second), ..) => constraints[first].successors.push(second),
                (Some(first), _, _, Some(place)) => {
                    let window = &mut constraints[first].window;
                    window.end = window.end.min(free_before(place));
                }
                (_, Some(second), Some(place), _) => {
                    let window = &mut constraints[second].window;
                    window.start = window.start.max(free_before(place));
                }
                (.., early, late) if early < late => {}
                _ => return Err(Error::usage(Conflict::PinnedBackwards { first, second })),
            }
        }
        for item in last_to_first.into_iter().filter_map(number) {
            let successors = constraints[item].successors.iter();
            let ends = successors.map(|&next| constraints[next].window.end);
            let earlier = ends
                .filter(|&end| end != OPEN)
                .map(|end| end.saturating_sub(1));
            constraints[item].window.end = earlier.fold(constraints[item].window.end, usize::min);
        }
        self.seen = vec![0; self.len()];
        self.constraints = constraints;
        Ok(())
    }

    /// The number of free items.
    pub(super) fn len(&self) -> usize {
        self.free_items.len()
    }

    pub(super) fn has_pins(&self) -> bool {
        self.len() < self.whole.len()
    }

    /// One for each free item, or none at all.
    pub(super) fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// How many items must come directly before each free item.
    pub(super) fn predecessor_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.len()];
        for &next in self.constraints.iter().flat_map(|it| &it.successors) {
            counts[next] += 1;
        }
        counts
    }

    /// Each place takes the ready item whose window closes first, which fails only if every order
    /// does (Garey, Johnson, Simons and Tarjan, 1981). Ties are broken at random.
    pub(super) fn random_order(&self, rng: &mut impl Rng) -> Result<Vec<E>, Error> {
        if self.constraints.is_empty() {
            let mut order: Vec<_> = (0..self.len()).map(E::from_index).collect();
            shuffle(&mut order, rng);
            return Ok(order);
        }
        let window = |item: usize| &self.constraints[item].window;
        let no_room = |item: usize| Error::usage(Conflict::NoRoom(self.free_items[item].index()));
        let mut waits = self.predecessor_counts();
        let unblocked = (0..self.len()).filter(|&item| waits[item] == 0);
        let by_start = |item| Reverse((window(item).start, item));
        let mut early: BinaryHeap<_> = unblocked.map(by_start).collect();
        let mut ready = BinaryHeap::new();
        let mut order = Vec::with_capacity(self.len());
        for place in 0..self.len() {
            while let Some(&Reverse((start, item))) = early.peek() {
                if start > place && ready.is_empty() {
                    return Err(no_room(item));
                } else if start > place {
                    break;
                }
                early.pop();
                ready.push(Reverse((window(item).end, rng.next_u32(), item)));
            }
            let Some(Reverse((end, _, item))) = ready.pop() else {
                unreachable!("without a cycle, some item waits for no other");
            };
            if end <= place {
                return Err(no_room(item));
            }
            order.push(E::from_index(item));
            for &next in &self.constraints[item].successors {
                waits[next] -= 1;
                early.extend((waits[next] == 0).then(|| by_start(next)));
            }
        }
        Ok(order)
    }

    /// Whether an order keeps the rules, given that it did before `span` was rearranged.
    pub(super) fn allows(&mut self, order: &[E], span: Range<usize>) -> bool {
        self.checks += 1;
        self.constraints.is_empty()
            || span.into_iter().all(|place| {
                let item = order[place].index();
                let Constraint { successors, window } = &self.constraints[item];
                self.seen[item] = self.checks;
                window.contains(&place) && successors.iter().all(|&it| self.seen[it] != self.checks)
            })
    }

    /// An insertion that breaks no precedence, for when so few moves do that drawing seldom finds one.
    pub(super) fn free_insertion(
        &self,
        position: &Position<E>,
        rng: &mut impl Rng,
    ) -> Option<Change> {
        let order = position.order();
        let precedes = |first: usize, second: usize| {
            self.constraints[order[first].index()]
                .successors
                .contains(&order[second].index())
        };
        let (from, direction) = two_below(rng, order.len() - 1, 2);
        let low = (from..order.len() - 1)
            .chain(0..from)
            .find(|&it| !precedes(it, it + 1))?;
        let high = low + 1;
        Some(if direction == 0 {
            let successors = self.constraints[order[low].index()].successors.iter();
            let end = successors
                .map(|&it| position.place_of(it))
                .fold(order.len(), usize::min);
            Change::Exchange(low, high, high + 1 + below(rng, end - high))
        } else {
            let room = (0..high)
                .rev()
                .take_while(|&it| !precedes(it, high))
                .count();
            Change::Exchange(low - below(rng, room), high, high + 1)
        })
    }

    /// The order of all items that an order of the free ones stands for.
    #[inline]
    pub(super) fn expanded<'a>(&'a mut self, order: &'a [E]) -> &'a [E] {
        if !self.has_pins() {
            return order;
        }
        for (&place, item) in self.free_places.iter().zip(order) {
            self.whole[place] = self.free_items[item.index()];
        }
        &self.whole
    }

    /// The inverse of [`expanded`](Self::expanded).
    pub(super) fn reduced(&self, whole: &[E]) -> Vec<E> {
        let numbers = whole.iter().map(|it| self.free_items.binary_search(it));
        numbers.flatten().map(E::from_index).collect()
    }
}
