//! The cycle of nodes, its edges' costs, and the changes to its array.

use core::ops::Range;

use super::slot::{ONE_WAY, QUEUED, ROUTED};
use super::{ANYWHERE, MAX_DISTANCE, Map, Planner};

/// A way along the array. The route goes up it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Up,
    Down,
}

impl Direction {
    /// The next number this way, which after 0 is past any end.
    pub(super) fn step(self, from: usize) -> usize {
        if self == Self::Up {
            from + 1
        } else {
            from.wrapping_sub(1)
        }
    }

    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Down => Self::Up,
        }
    }
}

impl Planner<'_> {
    /// The node at which a path ends. Its mate, the next node, is where the path starts.
    pub(super) fn finish(&self) -> usize {
        self.point_slots.into()
    }

    /// The places of the tour, but for a path's ends.
    pub(super) fn stop_places(&self) -> Range<usize> {
        let ends = usize::from(self.is_path);
        self.places.start + ends..self.places.end - ends
    }

    /// The map's point for a node. A free end has none.
    #[inline(never)]
    pub(super) fn point(&self, node: usize) -> Option<usize> {
        match node.checked_sub(self.finish()) {
            None => Some(node),
            Some(end) => Some(self.ends[end & 1]).filter(|&point| point != ANYWHERE),
        }
    }

    /// For two different nodes.
    pub(super) fn cost(&self, map: &impl Map, from: usize, to: usize) -> i32 {
        if from >= self.finish() || to >= self.finish() {
            return self.cost_with_end(map, from, to);
        }
        map.distance(from, to).min(MAX_DISTANCE) as i32
    }

    /// An end may be free, or be the same point as a stop.
    #[cold]
    #[inline(never)]
    fn cost_with_end(&self, map: &impl Map, from: usize, to: usize) -> i32 {
        match (self.point(from), self.point(to)) {
            (Some(from), Some(to)) if from != to => map.distance(from, to).min(MAX_DISTANCE) as i32,
            _ => 0,
        }
    }

    /// That of the edge into a place, or out of the last if it is the end.
    pub(super) fn cost_at(&self, map: &impl Map, cut: usize) -> i32 {
        let [before, after] = self.around(cut);
        self.cost(map, before, after)
    }

    /// The nodes on either side of the cut before a place, which may be the end.
    #[inline(never)]
    pub(super) fn around(&self, cut: usize) -> [usize; 2] {
        let before = self.beside(cut, Direction::Down);
        [self.at(before), self.at(self.beside(before, Direction::Up))]
    }

    pub(super) fn at(&self, place: usize) -> usize {
        self.slots[place].tour.into()
    }

    pub(super) fn place(&self, node: usize) -> usize {
        self.slots[node].place.into()
    }

    pub(super) fn mate(&self, node: usize) -> usize {
        self.slots[node].mate.into()
    }

    pub(super) fn put(&mut self, place: usize, node: usize) {
        self.slots[place].tour = node as u16;
        self.slots[node].place = place as u16;
    }

    pub(super) fn beside(&self, place: usize, way: Direction) -> usize {
        match way {
            Direction::Up if place + 1 == self.places.end => self.places.start,
            Direction::Up => place + 1,
            Direction::Down if place == self.places.start => self.places.end - 1,
            Direction::Down => place - 1,
        }
    }

    #[inline(never)]
    fn mark_changed(&mut self, places: Range<usize>) {
        self.changed.start = self.changed.start.min(places.start as u16);
        self.changed.end = self.changed.end.max(places.end as u16);
    }

    /// Saves the tour if it is no longer than the saved one, and otherwise goes back to that.
    pub(super) fn accept_or_revert(&mut self) {
        let changed = usize::from(self.changed.start)..self.changed.end.into();
        if self.excess > 0 {
            for place in changed {
                self.put(place, self.slots[place].saved.into());
            }
        } else {
            for slot in self.slots.get_mut(changed).unwrap_or_default() {
                slot.saved = slot.tour;
            }
        }
        self.changed = Range {
            start: u16::MAX,
            end: 0,
        };
        self.excess = 0;
    }

    /// It leaves the nodes' own places to [`renumber`](Self::renumber).
    #[inline(never)]
    pub(super) fn reverse(&mut self, places: Range<usize>) {
        let mut slots = &mut self.slots[places];
        while let [first, between @ .., last] = slots {
            core::mem::swap(&mut first.tour, &mut last.tour);
            slots = between;
        }
    }

    /// Tells the nodes at these places where they are.
    #[inline(never)]
    pub(super) fn renumber(&mut self, places: Range<usize>) {
        self.mark_changed(places.clone());
        let slots = &mut *self.slots;
        for place in places.start..places.end.min(slots.len()) {
            slots[usize::from(slots[place].tour)].place = place as u16;
        }
    }

    /// The first place among these that holds a stop which may not be turned round.
    pub(super) fn first_one_way(&self, mut places: Range<usize>) -> Option<usize> {
        places.find(|&place| self.slots[self.at(place)].flags & ONE_WAY != 0)
    }

    /// Moves the nodes at these places, so that they begin at `to`.
    #[inline(never)]
    fn shift(&mut self, places: Range<usize>, to: usize) {
        let count = places.len();
        self.mark_changed(to..to + count);
        for step in 0..count {
            let offset = if to < places.start {
                step
            } else {
                count - 1 - step
            };
            self.put(to + offset, self.at(places.start + offset));
        }
    }

    /// Puts a stop, or the two ends of a stroke, before a place.
    pub(super) fn insert(&mut self, mut place: usize, nodes: [usize; 2]) {
        let count = 1 + usize::from(nodes[0] != nodes[1]);
        let Range { start, end } = self.places;
        if end + count > self.slots.len() {
            // Taking stops off the front has left room there.
            self.shift(start..place, 0);
            self.places = 0..end - start;
        }
        let after = place..end;
        place -= start - self.places.start;
        self.shift(after, place + count);
        self.places.end += count;
        self.mark_changed(place..place + count);
        for (offset, node) in nodes.into_iter().enumerate().take(count) {
            self.put(place + offset, node);
            self.slots[node].flags |= ROUTED;
        }
    }

    /// Closes the gap that these places leave, from the nearer end.
    pub(super) fn take_out(&mut self, place: usize, count: usize) {
        let Range { start, end } = self.places;
        if place - start < end - place {
            self.shift(start..place, start + count);
            self.places.start += count;
        } else {
            self.shift(place + count..end, place);
            self.places.end -= count;
        }
    }

    /// Clears a node's don't-look bit.
    pub(super) fn enqueue(&mut self, node: usize) {
        if self.slots[node].flags & QUEUED == 0 {
            self.slots[node].flags |= QUEUED;
            self.slots[usize::from(self.queued)].queue = node as u16;
            self.queued += 1;
        }
    }

    /// Both nodes at the cut before a place.
    #[inline(never)]
    pub(super) fn enqueue_at(&mut self, cut: usize) {
        let [before, after] = self.around(cut);
        self.enqueue(before);
        self.enqueue(after);
    }

    #[inline(never)]
    pub(super) fn enqueue_around(&mut self, node: usize) {
        self.enqueue_at(self.place(node));
        self.enqueue_at(self.place(node) + 1);
    }

    pub(super) fn dequeue(&mut self) -> Option<usize> {
        self.queued = self.queued.checked_sub(1)?;
        let node = usize::from(self.slots[usize::from(self.queued)].queue);
        self.slots[node].flags &= !QUEUED;
        Some(node)
    }
}
