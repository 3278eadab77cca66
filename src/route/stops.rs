//! Reads the best route out.

use core::ops::Range;

use super::{MAX_DISTANCE, Map, Planner};
use crate::Error;

/// The points of a route in turn. [`Planner::route`] makes one.
#[derive(Clone, Debug)]
pub struct Stops<'a> {
    planner: &'a Planner<'a>,
    places: Range<usize>,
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
    /// It always has every stop once; those that are not yet placed come last. A path's start and
    /// end are not in it.
    pub fn route(&self) -> Stops<'_> {
        Stops {
            planner: self,
            places: self.stop_places(),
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
        let mut total = 0;
        let mut route = self.route();
        let mut last = self.point(self.finish());
        let mut previous = self.point(self.finish() + 1);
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
            mate = stop.map(|stop| self.mate(stop));
            if let Some(from) = previous.replace(to).filter(|&from| !is_drawn && from != to) {
                let distance = map.distance(from, to);
                if distance > MAX_DISTANCE {
                    return Err(Error::Overflow);
                }
                if !self.is_asymmetric && distance != map.distance(to, from) {
                    return Err(Error::NotSymmetric);
                }
                total += u64::from(distance);
            }
        }
    }
}

impl Iterator for Stops<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let planner = self.planner;
        if let Some(place) = self.places.next() {
            return Some(planner.best_at(place));
        }
        self.tail.take().or_else(|| {
            let head = planner.next_waiting(self.waiting)?;
            self.waiting = head + 1;
            self.tail = Some(planner.mate(head)).filter(|&tail| tail != head);
            Some(head)
        })
    }
}
