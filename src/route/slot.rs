//! A planner's memory.

/// How many candidates each node has for a new edge.
pub(super) const NEIGHBOURS: usize = 6;
/// No node and no place has this number.
pub(super) const NONE: u16 = u16::MAX;

/// The node has been added, and is in the tour or waiting to be placed.
pub(super) const PRESENT: u16 = 1;
pub(super) const ROUTED: u16 = 2;
pub(super) const QUEUED: u16 = 4;
/// Its neighbours are up to date.
pub(super) const LISTED: u16 = 8;
/// A route may arrive at it, and never leave from it.
pub(super) const ENTRY: u16 = 16;
/// A route may leave from it, and never arrive at it.
pub(super) const EXIT: u16 = 32;
pub(super) const ONE_WAY: u16 = ENTRY | EXIT;
/// Its neighbours include the nearest in each quadrant.
pub(super) const WIDE: u16 = 64;
/// It has an entry in the index.
pub(super) const INDEXED: u16 = 128;
/// The bits from this one up are its group.
pub(super) const GROUP_SHIFT: u32 = 8;

/// A [`Planner`](super::Planner)'s memory for one point: fourteen 16-bit numbers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    // Of the node with this slot's number:
    /// [`NONE`] unless it is in the tour.
    pub(super) place: u16,
    /// The other end of its stroke, or itself.
    pub(super) mate: u16,
    pub(super) flags: u16,
    /// Nearest first.
    pub(super) neighbours: [u16; NEIGHBOURS],

    // The entries with this slot's number in four lists of nodes:
    pub(super) tour: u16,
    /// The tour before the last kick.
    pub(super) saved: u16,
    /// A stack of the nodes that may have an improving move.
    pub(super) queue: u16,
    /// The index of the stops, by where they lie.
    pub(super) entry: u16,
    pub(super) key: u16,
}

impl Slot {
    /// An unused slot, all zeros, so that a `static` array of them takes no flash.
    pub const EMPTY: Self = Self {
        place: 0,
        mate: 0,
        flags: 0,
        neighbours: [0; NEIGHBOURS],
        tour: 0,
        saved: 0,
        queue: 0,
        entry: 0,
        key: 0,
    };

    #[inline]
    pub(super) fn group(&self) -> u8 {
        (self.flags >> GROUP_SHIFT) as u8
    }
}
