//! Plans a short route through points, within whatever time a device can spare.
//!
//! It is an iterated local search (Martin, Otto and Felten 1991): a nearest neighbour tour, 3-opt over
//! candidate lists with don't-look bits, and double-bridge kicks.
//!
//! Every kind of plan is one cycle of nodes, which lies in an array in the order of the route. A stroke is two nodes
//! whose edge is never cut. A path's two ends are one more stroke, which closes the cycle across the array's ends.

mod candidates;
mod contours;
mod edit;
mod first_route;
mod index;
mod kick;
mod map;
mod nearby;
mod neighbours;
mod slot;
mod stops;
mod three_opt;
mod tour;

use core::ops::Range;

pub use contours::choose_entries;
use index::Index;
pub use map::{Located, Map};
pub use slot::Slot;
use slot::{ENTRY, EXIT, NONE, PRESENT, ROUTED};
pub use stops::Stops;

use crate::Error;
use crate::error::Buffer;

/// The greatest distance between two points.
pub const MAX_DISTANCE: u32 = (1 << 28) - 1;
/// Twice a place must fit a 16-bit `usize`.
const MAX_SLOTS: usize = (1 << 15) - 1;
/// A smaller cycle has only one tour.
const FEWEST_TO_IMPROVE: usize = 3;
const ANYWHERE: usize = usize::MAX;
/// The slots that hold the ends of a path.
const END_SLOTS: usize = 2;

/// How many [`Slot`]s a planner needs for points numbered below `points`.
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
/// for as long as it is advanced. It needs no budget, and the route is whole at any time. **No step makes the route longer,
/// except one that places a stop from [`add`](Self::add).** To improve an order that you have, [`append`](Self::append) its stops.
///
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
    /// The places that the tour takes.
    places: Range<usize>,
    /// The nodes below this are points of the map.
    point_slots: u16,
    index: Index,
    is_path: bool,
    is_asymmetric: bool,
    /// Whether any stop may not be turned round.
    has_one_way: bool,
    /// Whether waiting stops go to the end of the route, as they do in a first route.
    is_building: bool,
    /// That of the stops that are added next.
    group: u8,
    sweeps_left: u8,
    /// The nodes that are not yet in the tour, none of which is below `first_waiting`.
    waiting: u16,
    first_waiting: u16,
    /// The nodes below this are still to come in this sweep.
    unswept: u16,
    queued: u16,
    /// The places at which the tour and the saved one may differ.
    changed: Range<u16>,
    first_length: u32,
    /// No move starts by cutting a shorter edge. It is 0 from the last sweep on.
    shortest_cut: i32,
    /// How much longer the tour is than the saved one. It is positive only after a kick.
    excess: i32,
    random: u32,
    /// The points at which a path ends and starts, or [`ANYWHERE`]. As options, they would not fit the memory that C programs give.
    ends: [usize; 2],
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
        for slot in &mut *slots {
            slot.flags = 0;
            slot.place = NONE;
        }
        let planner = Self {
            point_slots: (slots.len() - END_SLOTS) as u16,
            slots,
            places: 0..0,
            index: Index::EMPTY,
            is_path: false,
            is_asymmetric: false,
            has_one_way: false,
            is_building: false,
            group: 0,
            sweeps_left: 0,
            waiting: 0,
            first_waiting: NONE,
            unswept: 0,
            queued: 0,
            changed: 0..0,
            first_length: 0,
            shortest_cut: 0,
            excess: 0,
            random: 0,
            ends: [ANYWHERE; 2],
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
        // No method is called, so that the planner is built in its final place and no `memcpy` is linked.
        for (place, node, mate, kind) in [
            (0, finish + 1, finish, EXIT),
            (1, finish, finish + 1, ENTRY),
        ] {
            planner.slots[place].tour = node as u16;
            planner.slots[place].saved = node as u16;
            let slot = &mut planner.slots[node];
            slot.place = place as u16;
            slot.mate = mate as u16;
            slot.flags = PRESENT | ROUTED | kind;
        }
        planner.places.end = END_SLOTS;
        planner.is_path = true;
        Ok(planner)
    }

    /// Lets a distance differ with the direction.
    ///
    /// # Errors
    /// If a stop has been added already.
    #[inline]
    pub fn asymmetric(mut self) -> Result<Self, Error> {
        if self.waiting > 0 || !self.stop_places().is_empty() {
            return Err(Error::Invalid(
                "a plan must be made asymmetric before it has stops",
            ));
        }
        self.is_asymmetric = true;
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

    /// Whether some stop from [`add`](Self::add) still waits for its place. If not, no step can make the route longer.
    pub fn is_placing(&self) -> bool {
        self.waiting > 0
    }

    /// Works for this many steps. How they are cut into calls changes no result.
    ///
    /// A step sorts a few stops, places one, looks for one improvement, or makes one kick. It takes O(n) at
    /// worst. Two steps for each point, and a few more, give a first route, eight a good one, and a hundred an excellent one.
    pub fn advance(&mut self, map: &impl Map, steps: usize) {
        for _ in 0..steps {
            if self.update_index(map) {
                continue;
            }
            if self.waiting > 0 {
                self.place_one(map);
                continue;
            }
            self.is_building = false;
            if self.places.len() < FEWEST_TO_IMPROVE {
                return;
            }
            match self.dequeue().or_else(|| self.sweep()) {
                Some(node) => self.improve(map, node),
                None => self.kick(map),
            }
        }
    }
}
