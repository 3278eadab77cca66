//! The cycle of nodes, its edges' costs, and the reversals that change it.

use super::slot::{ENTRY, EXIT, ONE_WAY, QUEUED};
use super::{MAX_DISTANCE, Map, Planner};

/// The cost of an edge that cannot be. It is more than any move gains, and no sum overflows.
pub(super) const FORBIDDEN: i32 = 1 << 30;

/// A way round the array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Up,
    Down,
}

impl Direction {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Down => Self::Up,
        }
    }
}

impl Planner<'_> {
    /// The node at which a path ends. Its mate, the next node, is where the path starts.
    #[inline]
    pub(super) fn finish(&self) -> usize {
        self.slots.len() - 2
    }

    /// The map's point for a node. A free end has none.
    #[inline(never)]
    pub(super) fn point(&self, node: usize) -> Option<usize> {
        match node.checked_sub(self.finish()) {
            None => Some(node >> self.doubling),
            Some(0) => self.end,
            Some(_) => self.start,
        }
    }

    /// Inlining this and the like would take a fifth more flash, and save little time.
    #[inline(never)]
    pub(super) fn cost(&self, map: &impl Map, first: usize, second: usize) -> i32 {
        let mut from = first;
        let mut to = second;
        if first >= self.plain_nodes || second >= self.plain_nodes {
            match self.directed(first, second) {
                Ok(points) => (from, to) = points,
                Err(cost) => return cost,
            }
        }
        map.distance(from, to).min(MAX_DISTANCE) as i32
    }

    /// The points that an edge leads from and to, or else its cost. It leads out of an exit, and into an entry.
    fn directed(&self, first: usize, second: usize) -> Result<(usize, usize), i32> {
        let flags = [self.slots[first].flags, self.slots[second].flags];
        if flags[0] & flags[1] & ONE_WAY != 0 {
            return Err(FORBIDDEN);
        }
        let (first, second) = self.point(first).zip(self.point(second)).ok_or(0)?;
        let is_backwards = (flags[0] & ENTRY) | (flags[1] & EXIT) != 0;
        Ok(if is_backwards {
            (second, first)
        } else {
            (first, second)
        })
    }

    /// For a place under twice the length.
    #[inline]
    pub(super) fn wrapped(&self, place: usize) -> usize {
        if place >= self.len {
            place - self.len
        } else {
            place
        }
    }

    #[inline]
    pub(super) fn at(&self, place: usize) -> usize {
        self.slots[place].tour.into()
    }

    #[inline]
    pub(super) fn place(&self, node: usize) -> usize {
        self.slots[node].place.into()
    }

    #[inline]
    pub(super) fn mate(&self, node: usize) -> usize {
        self.slots[node].mate.into()
    }

    #[inline]
    pub(super) fn put(&mut self, place: usize, node: usize) {
        self.slots[place].tour = node as u16;
        self.slots[node].place = place as u16;
    }

    #[inline]
    pub(super) fn beside(&self, place: usize, way: Direction) -> usize {
        match way {
            Direction::Up if place + 1 == self.len => 0,
            Direction::Up => place + 1,
            Direction::Down if place == 0 => self.len - 1,
            Direction::Down => place - 1,
        }
    }

    #[inline(never)]
    pub(super) fn next(&self, node: usize, way: Direction) -> usize {
        self.at(self.beside(self.place(node), way))
    }

    /// How many steps lead from one node to another.
    #[inline(never)]
    pub(super) fn steps(&self, from: usize, to: usize, way: Direction) -> usize {
        let (from, to) = if way == Direction::Up {
            (from, to)
        } else {
            (to, from)
        };
        self.wrapped(self.len + self.place(to) - self.place(from))
    }

    /// The way in which the one-way stroke that begins at `entry` is drawn.
    fn way_of(&self, entry: usize) -> Direction {
        if self.next(entry, Direction::Up) == self.mate(entry) {
            Direction::Up
        } else {
            Direction::Down
        }
    }

    /// The way of each one-way stroke in turn.
    pub(super) fn ways(&self) -> impl Iterator<Item = Direction> {
        let nodes = (0..self.len).map(|place| self.at(place));
        let entries = nodes.filter(|&node| self.slots[node].flags & ENTRY != 0);
        entries.map(|entry| self.way_of(entry))
    }

    /// Reverses `count` places from `start`, round the cycle.
    pub(super) fn reverse(&mut self, start: usize, count: usize) {
        if count < 2 {
            return;
        }
        self.changed = if start + count > self.len {
            0..self.len
        } else {
            self.changed.start.min(start)..self.changed.end.max(start + count)
        };
        let mut low = start;
        let mut high = self.wrapped(start + count - 1);
        for _ in 0..count / 2 {
            let first = self.at(low);
            let last = self.at(high);
            self.put(low, last);
            self.put(high, first);
            low = self.beside(low, Direction::Up);
            high = self.beside(high, Direction::Down);
        }
    }

    /// The 2-opt move that replaces the edges a-b and c-d, which run the same way, by a-c and b-d.
    pub(super) fn flip(&mut self, [a, b, c, _]: [usize; 4]) {
        let (first, last) = if self.next(a, Direction::Up) == b {
            (b, c)
        } else {
            (c, b)
        };
        let count = self.steps(first, last, Direction::Up) + 1;
        if count <= self.len / 2 {
            self.reverse(self.place(first), count);
        } else {
            self.reverse(
                self.beside(self.place(last), Direction::Up),
                self.len - count,
            );
        }
    }

    /// Clears a node's don't-look bit.
    pub(super) fn enqueue(&mut self, node: usize) {
        if self.slots[node].flags & QUEUED == 0 {
            self.slots[node].flags |= QUEUED;
            self.slots[self.queued].queue = node as u16;
            self.queued += 1;
        }
    }

    #[inline(never)]
    pub(super) fn enqueue_around(&mut self, node: usize) {
        self.enqueue(self.next(node, Direction::Down));
        self.enqueue(self.next(node, Direction::Up));
        self.enqueue(node);
    }

    pub(super) fn dequeue(&mut self) -> Option<usize> {
        self.queued = self.queued.checked_sub(1)?;
        let node = usize::from(self.slots[self.queued].queue);
        self.slots[node].flags &= !QUEUED;
        Some(node)
    }
}
