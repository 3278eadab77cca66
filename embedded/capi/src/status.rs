//! What each call returns.

use core::ffi::c_char;

/// `PERMEVO_OK`, or one of the errors.
pub type Status = i32;

pub const PERMEVO_OK: Status = 0;
/// A pointer is null.
pub const PERMEVO_NULL: Status = 1;
/// A pointer is not aligned for what it holds.
pub const PERMEVO_MISALIGNED: Status = 2;
/// A buffer is shorter than its `_size` function asks.
pub const PERMEVO_TOO_SHORT: Status = 3;
/// An array repeats an element, or has one that is not below its length.
pub const PERMEVO_NOT_PERMUTATION: Status = 4;
/// An operator or a distance is unknown, or its parameter is not valid.
pub const PERMEVO_BAD_NAME: Status = 5;
/// The length is past 65,536, or the population is not from 2 to 16,777,216.
pub const PERMEVO_BAD_SIZE: Status = 6;
/// Two buffers overlap, and one of them is written.
pub const PERMEVO_OVERLAP: Status = 7;
/// The memory was not set up by its own `_init` function, has moved, or is inside its cost callback.
pub const PERMEVO_NOT_READY: Status = 8;
/// A stop is out of range, is in the route already or is not in it; or the call does not suit this kind of plan.
pub const PERMEVO_BAD_STOP: Status = 9;
/// A distance is too great, or is not the same both ways although that was promised; or an
/// annealer has ended, and its deltas did not add up to the whole cost.
pub const PERMEVO_BAD_DISTANCE: Status = 10;

/// A status in words. The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_status_text(status: Status) -> *const c_char {
    let text = match status {
        PERMEVO_OK => c"no error",
        PERMEVO_NULL => c"a pointer is null",
        PERMEVO_MISALIGNED => c"a pointer is misaligned",
        PERMEVO_TOO_SHORT => c"a buffer is too short",
        PERMEVO_NOT_PERMUTATION => c"an array is not a permutation",
        PERMEVO_BAD_NAME => c"a name or its parameter is not valid",
        PERMEVO_BAD_SIZE => c"the length or the population is out of range",
        PERMEVO_OVERLAP => c"two buffers overlap",
        PERMEVO_NOT_READY => c"the memory is not a search that is ready to run",
        PERMEVO_BAD_STOP => c"the stop, stroke or end does not suit the plan",
        PERMEVO_BAD_DISTANCE => c"a distance is too great, or is not the same both ways",
        _ => c"unknown status",
    };
    text.as_ptr()
}

pub(crate) fn status_of(call: impl FnOnce() -> Result<(), Status>) -> Status {
    call().err().unwrap_or(PERMEVO_OK)
}

pub(crate) fn from_core(error: permevo::Error) -> Status {
    match error {
        permevo::Error::Repeated { .. } | permevo::Error::OutOfRange { .. } => {
            PERMEVO_NOT_PERMUTATION
        }
        permevo::Error::ScratchTooSmall { .. } => PERMEVO_TOO_SHORT,
        permevo::Error::NotSymmetric => PERMEVO_BAD_DISTANCE,
        _ => PERMEVO_BAD_SIZE,
    }
}
