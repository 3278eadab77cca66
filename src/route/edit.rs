//! The calls that change a plan's stops and ends.

use super::slot::{ENTRY, EXIT, GROUP_SHIFT, LISTED, NONE, PRESENT, QUEUED, ROUTED};
use super::{ANYWHERE, Planner, Stroke};
use crate::Error;
use crate::error::Buffer;

const NO_PATH: Error = Error::Invalid("only a path has a start and an end");

impl Planner<'_> {
    /// Makes a path start at this point of the map, or anywhere. The point is no stop, and needs no
    /// slot. Call it again after the point has moved.
    ///
    /// # Errors
    /// If this is a round trip. For one from a depot, make that the start and the end of a path.
    pub fn set_start(&mut self, point: Option<usize>) -> Result<(), Error> {
        self.move_end(self.finish() + 1, point)
    }

    /// As [`set_start`](Self::set_start), for the end.
    ///
    /// # Errors
    /// If this is a round trip.
    pub fn set_end(&mut self, point: Option<usize>) -> Result<(), Error> {
        self.move_end(self.finish(), point)
    }

    fn move_end(&mut self, node: usize, point: Option<usize>) -> Result<(), Error> {
        if !self.is_path {
            return Err(NO_PATH);
        }
        self.accept_or_revert();
        self.ends[node - self.finish()] = point.unwrap_or(ANYWHERE);
        self.slots[node].flags &= !LISTED;
        self.enqueue_around(node);
        Ok(())
    }

    /// Puts the stops that are added from now on into this group, such as a pen or a tool. The first is 0.
    ///
    /// Your distance must still charge for a change of group. Knowing the groups, the planner seeks a stop's neighbours
    /// in its own, and finishes one group before the next. That suits a charge that is well above an ordinary move.
    /// A path's first route takes the groups from 0 upwards, so give 0 to the pen that is loaded. Later steps may change their order.
    pub fn set_group(&mut self, group: u8) {
        self.group = group;
    }

    /// Adds a stop that has no place yet, and comes last in the route until a step gives it one.
    ///
    /// That step puts it where it is cheapest, among the edges near it. If more stops wait than have places, they are
    /// instead chained to the end, each to its nearest. Either may make the route longer than it was with the stop last.
    ///
    /// # Errors
    /// If the point has no slot, or is in the route already.
    pub fn add(&mut self, point: usize) -> Result<(), Error> {
        self.add_nodes([point, point], [0, 0])
    }

    /// As [`add`](Self::add), for a stroke between two points, which is never split.
    ///
    /// # Errors
    /// As [`add`](Self::add); or if the points are one, or the plan is asymmetric. There, make
    /// a one-way stroke a stop, whose distance from another is from that one's end to its own start.
    pub fn add_stroke(&mut self, from: usize, to: usize, stroke: Stroke) -> Result<(), Error> {
        if from == to || self.is_asymmetric {
            return Err(Error::Invalid(
                "a stroke needs two points, and symmetric distances",
            ));
        }
        let flags = match stroke {
            Stroke::Reversible => [0, 0],
            Stroke::OneWay => [ENTRY, EXIT],
        };
        self.add_nodes([from, to], flags)
    }

    /// Puts a stop at the end of the route as it stands. From there on, no step makes the route longer.
    ///
    /// From a poor order it needs many times the steps of [`add`](Self::add). Any stops that still wait for a place keep the ones that they have in [`route`](Self::route).
    ///
    /// # Errors
    /// As [`add`](Self::add).
    pub fn append(&mut self, point: usize) -> Result<(), Error> {
        self.add(point).map(|()| self.place_last([point, point]))
    }

    /// As [`append`](Self::append), for a stroke. It is drawn from `from`, until a step finds a shorter route.
    ///
    /// # Errors
    /// As [`add_stroke`](Self::add_stroke).
    pub fn append_stroke(&mut self, from: usize, to: usize, stroke: Stroke) -> Result<(), Error> {
        self.add_stroke(from, to, stroke)
            .map(|()| self.place_last([from, to]))
    }

    /// Ends the route with all that wait, and with these nodes last.
    fn place_last(&mut self, nodes: [usize; 2]) {
        let mut from = self.first_waiting.into();
        while usize::from(self.waiting) > 1 + usize::from(nodes[0] != nodes[1])
            && let Some(head) = self.next_waiting(from)
        {
            from = head + 1;
            if !nodes.contains(&head) {
                self.place_waiting(self.stop_places().end, head);
            }
        }
        self.place_waiting(self.stop_places().end, nodes[0]);
        self.first_waiting = NONE;
    }

    fn add_nodes(&mut self, [head, tail]: [usize; 2], flags: [u16; 2]) -> Result<(), Error> {
        Buffer::Slots.must_have_room(head.max(tail).saturating_add(1), self.finish())?;
        if (self.slots[head].flags | self.slots[tail].flags) & PRESENT != 0 {
            return Err(Error::Invalid("the point is in the route already"));
        }
        self.accept_or_revert();
        self.join([head, tail], flags);
        self.has_one_way |= flags[0] != 0;
        let count = 1 + u16::from(head != tail);
        self.waiting += count;
        self.first_waiting = self.first_waiting.min(head.min(tail) as u16);
        self.index.expect(head.min(tail), count, self.group);
        Ok(())
    }

    #[inline(never)]
    fn join(&mut self, nodes: [usize; 2], flags: [u16; 2]) {
        for end in 0..2 {
            let slot = &mut self.slots[nodes[end]];
            slot.mate = nodes[1 - end] as u16;
            slot.flags |= PRESENT | flags[end] | u16::from(self.group) << GROUP_SHIFT;
        }
    }

    /// Removes a stop, or the stroke with this end, in O(n). The rest keep their order.
    ///
    /// # Errors
    /// If the point is not in the route.
    pub fn remove(&mut self, point: usize) -> Result<(), Error> {
        Buffer::Slots.must_have_room(point.saturating_add(1), self.finish())?;
        if self.slots[point].flags & PRESENT == 0 {
            return Err(Error::Invalid("the point is not in the route"));
        }
        self.accept_or_revert();
        let nodes = [point, self.mate(point)];
        let count = 1 + usize::from(nodes[0] != nodes[1]);
        if self.slots[point].flags & ROUTED == 0 {
            self.waiting -= count as u16;
        } else {
            let place = self.place(nodes[0]).min(self.place(nodes[1]));
            self.enqueue_at(place);
            self.enqueue_at(place + count);
            self.take_out(place, count);
        }
        for &node in &nodes {
            let slot = &mut self.slots[node];
            self.index.forget(slot.flags);
            slot.flags &= QUEUED;
            slot.place = NONE;
        }
        Ok(())
    }

    /// Takes the next stop or stroke off a path, which then starts where that ends. It is far quicker than reading the route
    /// and removing a stop. Returns the points at which it begins and ends, which for a stop are one.
    ///
    /// The map must keep the point at which it ends until the next is taken, or the start is set.
    ///
    /// ```
    /// use permevo::route::{Planner, Slot, Stroke, slots_for};
    ///
    /// let mut slots = [Slot::EMPTY; slots_for(3)];
    /// let mut planner = Planner::path(&mut slots)?;
    /// planner.append_stroke(2, 0, Stroke::OneWay)?;
    /// planner.append(1)?;
    /// assert_eq!(planner.take_next()?, Some([2, 0]));
    /// assert_eq!(planner.take_next()?, Some([1, 1]));
    /// assert_eq!(planner.take_next()?, None);
    /// # Ok::<(), permevo::Error>(())
    /// ```
    ///
    /// # Errors
    /// If this is a round trip.
    pub fn take_next(&mut self) -> Result<Option<[usize; 2]>, Error> {
        let start = self.finish() + 1;
        self.move_end(start, self.point(start))?;
        let first = self.stop_places().next().map(|place| self.at(place));
        let Some(head) = first.or_else(|| self.next_waiting(self.first_waiting.into())) else {
            return Ok(None);
        };
        let tail = self.mate(head);
        self.move_end(start, Some(tail))?;
        self.remove(head).map(|()| Some([head, tail]))
    }
}
