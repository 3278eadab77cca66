//! Where to enter closed contours.

use core::slice;

use permevo::route::choose_entries;

use crate::arguments::{apart, filled, span};
use crate::map::{CMap, CheckedMap};
use crate::planner::fixed;
use crate::status::*;

/// Chooses the point at which each of `count` closed contours is entered and left, so that the travel between them is the least
/// for their order. `contours` has two numbers for each: its first point, and the one after its last. The path goes from
/// `start` to `end`, each of which may be `PERMEVO_ANYWHERE`. `scratch` needs `room` for every point of every contour.
/// After `PERMEVO_BAD_DISTANCE`, `entries` may have changed.
///
/// # Safety
/// Each pointer is null, or meets its condition:
/// - `map` serves every point.
/// - `contours` has twice `count` elements.
/// - `scratch` has `room` elements, and `entries` has `count`, that may be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_choose_entries(
    map: *const CMap,
    start: u16,
    end: u16,
    contours: *const usize,
    count: usize,
    scratch: *mut u32,
    room: usize,
    entries: *mut usize,
) -> Status {
    // SAFETY: the arrays are checked, and are apart, before they are used.
    status_of(|| unsafe {
        let map = CheckedMap::new(map)?;
        let contours = contours.cast::<[usize; 2]>();
        apart(&[
            span(contours, count)?,
            span(scratch, room)?,
            span(entries, count)?,
        ])?;
        let contours = slice::from_raw_parts(contours, count)
            .iter()
            .map(|&[first, end]| first..end);
        let entries = slice::from_raw_parts_mut(entries, count);
        match choose_entries(
            &map,
            [fixed(start), fixed(end)],
            contours,
            filled(scratch, room, 0),
            entries,
        ) {
            Err(permevo::Error::Overflow) => Err(PERMEVO_BAD_DISTANCE),
            Err(permevo::Error::NoRoom { .. }) => Err(PERMEVO_TOO_SHORT),
            travel => travel.map(drop).map_err(from_core),
        }
    })
}
