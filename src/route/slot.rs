//! A planner's memory.

/// How many candidates each node has for a new edge.
pub(super) const NEIGHBOURS: usize = 7;
/// No node has this number.
pub(super) const NO_NODE: u16 = u16::MAX;

/// The node has been added, and is in the tour or waiting to be inserted.
pub(super) const PRESENT: u16 = 1;
pub(super) const ROUTED: u16 = 2;
pub(super) const QUEUED: u16 = 4;
/// Its neighbours are up to date.
pub(super) const LISTED: u16 = 8;
/// It begins a one-way stroke.
pub(super) const ENTRY: u16 = 16;
/// It ends one.
pub(super) const EXIT: u16 = 32;
pub(super) const ONE_WAY: u16 = ENTRY | EXIT;
pub(super) const SORTED: u16 = 64;

/// A [`Planner`](super::Planner)'s memory for one point: fourteen 16-bit numbers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    // Of the node with this slot's number:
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
    /// The stops, from west to east.
    pub(super) sorted: u16,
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
        sorted: 0,
    };
}
