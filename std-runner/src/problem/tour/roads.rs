//! Missing roads: when they rule out every tour, and which one a tour takes.

use super::Tour;
use crate::problem::Names;
use crate::text::Quoted;

/// Why there is no tour to give.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Blocked {
    #[error("no tour exists: no way leads from {from} to {to}")]
    Apart { from: Quoted, to: Quoted },
    #[error("no tour exists: {stop} has roads with {other} alone, and a round trip needs two")]
    DeadEnd { stop: Quoted, other: Quoted },
    #[error("the order goes from {from} to {to}, where there is no road")]
    Taken { from: Quoted, to: Quoted },
    #[error(
        "found no tour that keeps to the roads: the best goes from {from} to {to}, where there is \
        none. Add a road, or search for longer with --time-limit"
    )]
    NotFound { from: Quoted, to: Quoted },
}

impl Tour {
    pub(crate) fn has_road(&self, from: usize, to: usize) -> bool {
        self.given_cost(from, to).is_finite()
    }

    /// Refuses roads that plainly hold no tour. Passing does not prove that there is one.
    pub(crate) fn check_roads(&self, names: &Names) -> Result<(), Blocked> {
        if !self.lacks_roads() {
            return Ok(());
        }
        let apart = |from, to| Blocked::Apart {
            from: names.quoted(from),
            to: names.quoted(to),
        };
        if let Some(stop) = self.first_unreached(|from, to| self.has_road(from, to)) {
            return Err(apart(0, stop));
        }
        if let Some(stop) = self.first_unreached(|to, from| self.has_road(from, to)) {
            return Err(apart(stop, 0));
        }
        for stop in (0..self.len).filter(|_| self.len > 2) {
            let is_joined =
                |&other: &usize| self.has_road(stop, other) || self.has_road(other, stop);
            let mut joined = (0..self.len)
                .filter(|&other| other != stop)
                .filter(is_joined);
            if let (Some(other), None) = (joined.next(), joined.next()) {
                return Err(Blocked::DeadEnd {
                    stop: names.quoted(stop),
                    other: names.quoted(other),
                });
            }
        }
        Ok(())
    }

    /// The first edge of `order` that is no road.
    pub(crate) fn missing_road(&self, order: &[u32]) -> Option<(usize, usize)> {
        let mut edges = Self::edges(order).take_while(|_| self.lacks_roads());
        edges.find(|&(from, to)| !self.has_road(from, to))
    }

    /// A stop that no chain of `leads` joins to the first.
    fn first_unreached(&self, leads: impl Fn(usize, usize) -> bool) -> Option<usize> {
        let mut unreached: Vec<_> = (1..self.len).collect();
        let mut waiting = vec![0];
        while let Some(stop) = waiting.pop() {
            waiting.extend(unreached.extract_if(.., |other| leads(stop, *other)));
        }
        unreached.first().copied()
    }
}
