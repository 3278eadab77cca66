//! A move, as C sees it.

use permevo::mutation::Move;

use crate::arguments::span;

/// Exchanges `places[0]` and `places[1]`. "swap" and "adjacent-swap" draw it.
pub const PERMEVO_MOVE_SWAP: u32 = 1;
/// Reverses `count` places from `places[0]`, wrapping round. "reversal" and "two-change" draw it.
pub const PERMEVO_MOVE_REVERSE: u32 = 2;
/// Exchanges the block from `places[0]` up to `places[1]` with that from `places[2]` up to
/// `places[3]`. "insertion", "block-move", "block-swap" and "rotation" draw it.
pub const PERMEVO_MOVE_EXCHANGE: u32 = 3;
/// Cuts before the first three `places`, and reverses block k if bit k of `count` is set. The last
/// block wraps round. "three-opt" draws it.
pub const PERMEVO_MOVE_RECONNECT: u32 = 4;
/// Exchanges `firsts[k]` and `seconds[k]`, for each k under `count` in turn. The cycles and the
/// scrambles draw it.
pub const PERMEVO_MOVE_SWAPS: u32 = 5;

/// A rearrangement of places. Later releases may add kinds.
#[repr(C)]
pub struct CMove {
    pub kind: u32,
    pub places: [usize; 4],
    pub count: usize,
    pub firsts: *const u16,
    pub seconds: *const u16,
}

impl CMove {
    pub(crate) fn of(change: &Move<'_, u16>) -> Option<Self> {
        let plain = |kind, places, count| Self {
            kind,
            places,
            count,
            firsts: core::ptr::null(),
            seconds: core::ptr::null(),
        };
        Some(match *change {
            Move::Swap(first, second) => plain(PERMEVO_MOVE_SWAP, [first, second, 0, 0], 0),
            Move::Reverse { start, len } => plain(PERMEVO_MOVE_REVERSE, [start, 0, 0, 0], len),
            Move::Exchange(cuts) => plain(PERMEVO_MOVE_EXCHANGE, cuts, 0),
            Move::Reconnect {
                starts: [a, b, c],
                reversed,
            } => {
                let bits = reversed
                    .iter()
                    .rfold(0, |bits, &bit| 2 * bits + usize::from(bit));
                plain(PERMEVO_MOVE_RECONNECT, [a, b, c, 0], bits)
            }
            Move::Swaps(firsts, seconds) => Self {
                firsts: firsts.as_ptr(),
                seconds: seconds.as_ptr(),
                ..plain(PERMEVO_MOVE_SWAPS, [0; 4], firsts.len())
            },
            _ => return None,
        })
    }

    /// # Safety
    /// In a list of swaps, each pointer is null or has `count` places behind it.
    pub(crate) unsafe fn to_move(&self) -> Option<Move<'_, u16>> {
        let [a, b, c, _] = self.places;
        let list = |places: *const u16| {
            span(places, self.count).ok()?;
            // SAFETY: it is aligned and not null, and the caller vouches for its size.
            Some(unsafe { core::slice::from_raw_parts(places, self.count) })
        };
        Some(match self.kind {
            PERMEVO_MOVE_SWAP => Move::Swap(a, b),
            PERMEVO_MOVE_REVERSE => Move::Reverse {
                start: a,
                len: self.count,
            },
            PERMEVO_MOVE_EXCHANGE => Move::Exchange(self.places),
            PERMEVO_MOVE_RECONNECT => Move::Reconnect {
                starts: [a, b, c],
                reversed: [0, 1, 2].map(|block| self.count >> block & 1 == 1),
            },
            PERMEVO_MOVE_SWAPS => Move::Swaps(list(self.firsts)?, list(self.seconds)?),
            _ => return None,
        })
    }
}
