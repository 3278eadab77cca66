//! Reads the best route out.

use super::slot::{ENTRY, EXIT};
use super::tour::Direction;
use super::{MAX_DISTANCE, Map, Planner};
use crate::Error;

/// The points of a route in turn. [`Planner::route`] makes one.
#[derive(Clone, Debug)]
pub struct Stops<'a> {
    planner: &'a Planner<'a>,
    place: usize,
    way: Direction,
    routed_left: usize,
    /// Where to look for the next stop that is not yet in the tour.
    waiting: usize,
    /// The far end of the stroke that has just been begun, among those.
    tail: Option<usize>,
}

impl Planner<'_> {
    fn best_at(&self, place: usize) -> usize {
        let slot = &self.slots[place];
        usize::from(if self.excess > 0 {
            slot.saved
        } else {
            slot.tour
        })
    }

    /// The best route so far, with both ends of each stroke in the order in which it is drawn.
    ///
    /// It always has every stop once; those that are not yet inserted come last. A path's start and
    /// end are not in it.
    pub fn route(&self) -> Stops<'_> {
        let is_anchor = |node: usize| {
            if self.is_path {
                node == self.finish()
            } else {
                self.slots[node].flags & ENTRY != 0
            }
        };
        let anchor = (0..self.len).find(|&place| is_anchor(self.best_at(place)));
        // Going from any node towards its mate splits no stroke.
        let place = anchor.unwrap_or(0);
        let is_down = self.len > 2
            && self.best_at(self.beside(place, Direction::Down)) == self.mate(self.best_at(place));
        Stops {
            planner: self,
            place,
            way: if is_down {
                Direction::Down
            } else {
                Direction::Up
            },
            routed_left: self.len,
            waiting: 0,
            tail: None,
        }
    }

    /// The length of [`route`](Self::route), with the way from its start and to its end, or back to
    /// its first stop. Drawing the strokes is not counted. It is added up afresh, in O(n).
    ///
    /// # Errors
    /// If one of its distances is past [`MAX_DISTANCE`], or is not the same both ways in a plan that
    /// is not [`asymmetric`](Self::asymmetric). The search has then been misled.
    pub fn length(&self, map: &impl Map) -> Result<u64, Error> {
        let is_symmetric = self.doubling == 0;
        let mut total = 0;
        let mut route = self.route();
        let mut last = self.end;
        let mut previous = self.start;
        let mut mate = None;
        loop {
            let stop = route.next();
            let Some(to) = stop.or_else(|| last.take()) else {
                return Ok(total);
            };
            if previous.is_none() && !self.is_path {
                last = stop;
            }
            let is_drawn = stop.is_some() && stop == mate;
            if is_symmetric {
                mate = stop.map(|stop| self.mate(stop));
            }
            if let Some(from) = previous.replace(to).filter(|&from| !is_drawn && from != to) {
                let distance = map.distance(from, to);
                if distance > MAX_DISTANCE {
                    return Err(Error::Overflow);
                }
                if is_symmetric && distance != map.distance(to, from) {
                    return Err(Error::NotSymmetric);
                }
                total += u64::from(distance);
            }
        }
    }
}

impl Stops<'_> {
    fn next_node(&mut self) -> Option<usize> {
        let planner = self.planner;
        if let Some(left) = self.routed_left.checked_sub(1) {
            let node = planner.best_at(self.place);
            self.routed_left = left;
            self.place = planner.beside(self.place, self.way);
            return Some(node);
        }
        self.tail.take().or_else(|| {
            let head = planner.next_waiting(self.waiting)?;
            self.waiting = head + 1;
            self.tail = Some(planner.mate(head)).filter(|&tail| tail != head);
            Some(head)
        })
    }
}

impl Iterator for Stops<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let planner = self.planner;
        loop {
            let node = self.next_node()?;
            let is_copy = planner.doubling == 1 && planner.slots[node].flags & EXIT != 0;
            if node < planner.finish() && !is_copy {
                return Some(node >> planner.doubling);
            }
        }
    }
}
