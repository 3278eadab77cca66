//! Plans a short route through points, within whatever time a device can spare.
//!
//! It is an iterated local search (Martin, Otto and Felten 1991): a nearest neighbour tour, 3-opt over
//! candidate lists with don't-look bits, and double-bridge kicks.
//!
//! Every kind of plan is one cycle of nodes. A stroke is two nodes whose edge is never cut. A path's
//! two ends are a one-way stroke that closes the cycle, and with asymmetric costs so is each stop.

mod first_route;
mod insertion;
mod kick;
mod map;
mod neighbours;
mod slot;
mod stops;
mod three_opt;
mod tour;

use core::ops::Range;

pub use map::{Located, Map};
pub use slot::Slot;
use slot::{ENTRY, EXIT, PRESENT, QUEUED, ROUTED, SORTED};
pub use stops::Stops;

use crate::Error;
use crate::error::Buffer;

/// The greatest distance between two points.
pub const MAX_DISTANCE: u32 = (1 << 28) - 1;
/// Twice a place must fit a 16-bit `usize`.
const MAX_SLOTS: usize = (1 << 15) - 1;
/// A smaller cycle has only one tour.
const FEWEST_TO_IMPROVE: usize = 4;
/// The slots that hold the ends of a path.
const END_SLOTS: usize = 2;

/// How many [`Slot`]s a planner needs for points numbered below `points`. An
/// [`asymmetric`](Planner::asymmetric) one needs those of twice as many.
pub const fn slots_for(points: usize) -> usize {
    points + END_SLOTS
}

/// Which ways a stroke may be drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Stroke {
    /// From either end.
    Reversible,
    /// Only from its first point to its second.
    OneWay,
}

/// An anytime search for a short round trip or path, whose stops can change while it runs.
///
/// It builds a first route, improves it by 3-opt moves between near points, and then kicks it
/// for as long as it is advanced. It needs no budget: the route is whole at any time, and never gets longer.
/// The [`Map`] is lent to each call, so your points stay yours to change in between. After moving
/// a stop, remove it and add it again.
///
/// ```
/// use permevo::route::{Located, Planner, Slot, slots_for};
///
/// let holes: [[u16; 2]; 5] = [[0, 0], [40, 30], [0, 30], [20, 0], [40, 0]];
/// let map = Located::new(&holes, |a, b| u32::from(a[0].abs_diff(b[0]) + a[1].abs_diff(b[1])));
/// let mut slots = [Slot::EMPTY; slots_for(5)];
/// let mut planner = Planner::path(&mut slots)?;
/// planner.set_start(Some(0))?;
/// for hole in 1..5 {
///     planner.add(hole)?;
/// }
/// planner.advance(&map, 200); // and again, whenever there is time
/// assert!(planner.route().eq([3, 4, 1, 2]));
/// assert_eq!(planner.length(&map)?, 110);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Debug)]
pub struct Planner<'a> {
    slots: &'a mut [Slot],
    /// The nodes in the tour.
    len: usize,
    /// Between nodes below this, a cost is simply the map's distance. It is 0 once a stop is one-way.
    plain_nodes: usize,
    /// 1 if each point has two nodes, and otherwise 0.
    doubling: u8,
    is_path: bool,
    /// Whether waiting stops are added to the end of a first route.
    is_building: bool,
    /// Whether the waiting nodes are linked from west to east.
    is_linked: bool,
    first_length: u32,
    sweeps_left: u8,
    /// No move starts by cutting a shorter edge. It is 0 from the last sweep on.
    shortest_cut: i32,
    /// The nodes that are not yet in the tour.
    waiting: usize,
    sorted: usize,
    /// No node below this needs sorting.
    unsorted: usize,
    /// The nodes below this are still to come in this sweep.
    unswept: usize,
    queued: usize,
    /// How much longer the tour is than the saved one. It is positive only after a kick.
    excess: i32,
    /// The places at which the two may differ.
    changed: Range<usize>,
    random: u32,
    start: Option<usize>,
    end: Option<usize>,
}

impl<'a> Planner<'a> {
    /// A route with no stops yet, which returns from its last to its first.
    ///
    /// # Errors
    /// If there are under 2 slots, or over 32,767.
    #[inline]
    pub fn round_trip(slots: &'a mut [Slot]) -> Result<Self, Error> {
        Buffer::Slots.must_have_room(END_SLOTS, slots.len())?;
        if slots.len() > MAX_SLOTS {
            let len = slots.len();
            let max = MAX_SLOTS;
            return Err(Error::TooLong { len, max });
        }
        slots.iter_mut().for_each(|slot| slot.flags = 0);
        let planner = Self {
            plain_nodes: slots.len() - END_SLOTS,
            slots,
            len: 0,
            doubling: 0,
            is_path: false,
            waiting: 0,
            is_building: false,
            is_linked: false,
            first_length: 0,
            sweeps_left: 0,
            shortest_cut: 0,
            sorted: 0,
            unsorted: 0,
            unswept: 0,
            queued: 0,
            excess: 0,
            changed: 0..0,
            random: 0,
            start: None,
            end: None,
        };
        Ok(planner.seed(1))
    }

    /// A route with no stops yet, which starts and ends anywhere until it is told otherwise.
    ///
    /// # Errors
    /// As [`round_trip`](Self::round_trip).
    #[inline]
    pub fn path(slots: &'a mut [Slot]) -> Result<Self, Error> {
        let mut planner = Self::round_trip(slots)?;
        let finish = planner.finish();
        planner.join([finish, finish + 1], [ENTRY | ROUTED, EXIT | ROUTED]);
        planner.put(0, finish);
        planner.put(1, finish + 1);
        planner.len = END_SLOTS;
        planner.is_path = true;
        Ok(planner)
    }

    /// Lets a distance differ with the direction. Each point then takes two slots.
    ///
    /// # Errors
    /// If a stop has been added already.
    #[inline]
    pub fn asymmetric(mut self) -> Result<Self, Error> {
        if self.waiting + self.sorted > 0 {
            return Err(Error::Invalid(
                "a plan must be made asymmetric before it has stops",
            ));
        }
        self.doubling = 1;
        self.plain_nodes = 0;
        Ok(self)
    }

    /// Sets the seed, which is otherwise 1. One seed gives one route on every device.
    #[must_use]
    #[inline]
    pub fn seed(mut self, seed: u32) -> Self {
        const GOLDEN: u32 = 0x9e37_79b9;
        self.random = seed.wrapping_add(1).wrapping_mul(GOLDEN).max(1);
        self
    }

    /// Makes a path start at this point of the map, or anywhere. The point is no stop, and needs no
    /// slot. Call it again after the point has moved.
    ///
    /// # Errors
    /// If this is a round trip. For one from a depot, make that the start and the end of a path.
    pub fn set_start(&mut self, point: Option<usize>) -> Result<(), Error> {
        self.move_end(self.finish() + 1)
            .map(|()| self.start = point)
    }

    /// As [`set_start`](Self::set_start), for the end.
    ///
    /// # Errors
    /// If this is a round trip.
    pub fn set_end(&mut self, point: Option<usize>) -> Result<(), Error> {
        self.move_end(self.finish()).map(|()| self.end = point)
    }

    fn move_end(&mut self, node: usize) -> Result<(), Error> {
        if !self.is_path {
            return Err(Error::Invalid("only a path has a start and an end"));
        }
        self.prepare_edit();
        self.invalidate_candidates(node);
        self.enqueue_around(node);
        Ok(())
    }

    /// Adds a stop. The next steps insert it where it is cheapest, among the edges near it.
    ///
    /// # Errors
    /// If the point has no slot, or is in the route already.
    pub fn add(&mut self, point: usize) -> Result<(), Error> {
        let node = self.node(point)?;
        match self.doubling {
            0 => self.add_nodes([node, node], [0, 0]),
            _ => self.add_nodes([node, node + 1], [ENTRY, EXIT]),
        }
    }

    /// Adds a stroke between two points, which is never split.
    ///
    /// # Errors
    /// As [`add`](Self::add); or if the points are one, or the plan is asymmetric. There, make
    /// a one-way stroke a stop, whose distance from another is from that one's end to its own start.
    pub fn add_stroke(&mut self, from: usize, to: usize, stroke: Stroke) -> Result<(), Error> {
        if from == to || self.doubling == 1 {
            return Err(Error::Invalid(
                "a stroke needs two points, and symmetric distances",
            ));
        }
        let nodes = [self.node(from)?, self.node(to)?];
        match stroke {
            Stroke::Reversible => self.add_nodes(nodes, [0, 0]),
            Stroke::OneWay => self
                .add_nodes(nodes, [ENTRY, EXIT])
                .map(|()| self.plain_nodes = 0),
        }
    }

    fn node(&self, point: usize) -> Result<usize, Error> {
        let len = self.finish() >> self.doubling;
        Buffer::Slots.must_have_room(point.saturating_add(1), len)?;
        Ok(point << self.doubling)
    }

    fn add_nodes(&mut self, [head, tail]: [usize; 2], flags: [u16; 2]) -> Result<(), Error> {
        if (self.slots[head].flags | self.slots[tail].flags) & PRESENT != 0 {
            return Err(Error::Invalid("the point is in the route already"));
        }
        self.prepare_edit();
        self.join([head, tail], flags);
        self.waiting += 1 + usize::from(head != tail);
        self.unsorted = self.unsorted.min(head).min(tail);
        Ok(())
    }

    fn prepare_edit(&mut self) {
        self.accept_or_revert();
        self.is_linked = false;
    }

    fn join(&mut self, nodes: [usize; 2], flags: [u16; 2]) {
        for end in 0..2 {
            let slot = &mut self.slots[nodes[end]];
            slot.mate = nodes[1 - end] as u16;
            slot.flags |= PRESENT | flags[end];
        }
    }

    /// Removes a stop, or the stroke with this end, in O(n). The rest keep their order.
    ///
    /// # Errors
    /// If the point is not in the route.
    pub fn remove(&mut self, point: usize) -> Result<(), Error> {
        let node = self.node(point)?;
        if self.slots[node].flags & PRESENT == 0 {
            return Err(Error::Invalid("the point is not in the route"));
        }
        self.prepare_edit();
        for node in [node, self.mate(node)] {
            let flags = self.slots[node].flags;
            if flags & SORTED != 0 {
                self.unsort(node);
            }
            match flags & (PRESENT | ROUTED) {
                PRESENT => self.waiting -= 1,
                0 => {}
                _ => self.take_out(node),
            }
            self.slots[node].flags &= QUEUED;
        }
        Ok(())
    }

    /// Works for this many steps. How they are cut into calls changes no result.
    ///
    /// A step sorts or places one stop, looks for one improvement, or makes one kick. It takes O(n) at
    /// worst. Two steps for each slot give a first route, eight a good one, and a hundred an excellent one.
    pub fn advance(&mut self, map: &impl Map, steps: usize) {
        for _ in 0..steps {
            if self.waiting > 0 {
                if !self.sort_one(map) {
                    self.route_one(map);
                }
                continue;
            }
            self.is_building = false;
            if self.len < FEWEST_TO_IMPROVE {
                return;
            }
            match self.dequeue().or_else(|| self.sweep()) {
                Some(node) if self.slots[node].flags & ROUTED != 0 => self.improve(map, node),
                Some(_) => {}
                None => self.kick(map),
            }
        }
    }
}
