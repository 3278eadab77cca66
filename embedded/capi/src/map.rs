//! The points that routes go through.

use core::ffi::c_void;

use permevo::route::Map;

use crate::arguments::span;
use crate::status::*;

/// What the planner knows of the points, which are numbered from 0.
#[repr(C)]
pub struct CMap {
    /// The cost of going from one point to another, under 2 to the 28th.
    pub distance: Option<unsafe extern "C" fn(from: usize, to: usize, context: *mut c_void) -> u32>,
    /// The x and then the y of each point, or null. Without them, setting up asks for about n squared distances.
    pub positions: *const i32,
    pub context: *mut c_void,
}

pub(crate) struct CheckedMap {
    distance: unsafe extern "C" fn(usize, usize, *mut c_void) -> u32,
    positions: *const [i32; 2],
    context: *mut c_void,
}

impl CheckedMap {
    /// # Safety
    /// `map` is null, or is valid for every point of the plan while this is used.
    pub(crate) unsafe fn new(map: *const CMap) -> Result<Self, Status> {
        span(map, 1)?;
        // SAFETY: it is aligned and not null.
        let map = unsafe { &*map };
        if !map.positions.is_aligned() {
            return Err(PERMEVO_MISALIGNED);
        }
        Ok(Self {
            distance: map.distance.ok_or(PERMEVO_NULL)?,
            positions: map.positions.cast(),
            context: map.context,
        })
    }
}

impl Map for CheckedMap {
    fn distance(&self, from: usize, to: usize) -> u32 {
        // SAFETY: the caller of `new` vouches for the function and its context.
        unsafe { (self.distance)(from, to, self.context) }
    }

    fn position(&self, point: usize) -> Option<[i32; 2]> {
        // SAFETY: the caller of `new` vouches that there is one for each point.
        (!self.positions.is_null()).then(|| unsafe { self.positions.add(point).read() })
    }
}
