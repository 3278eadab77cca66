//! The route planner, in one block of the caller's memory.

use core::ffi::c_void;

use permevo::route::{Map, Planner, Slot, Stroke, slots_for};

use crate::arguments::{filled, span};
use crate::block::{Block, Plan, Search};
use crate::status::*;

/// The route is a path, and does not return to its first stop.
pub const PERMEVO_PLAN_PATH: u32 = 1;
/// A distance may differ with the direction. It takes the memory of twice the points.
pub const PERMEVO_PLAN_ASYMMETRIC: u32 = 2;
/// As the start or the end of a path, it leaves that free.
pub const PERMEVO_ANYWHERE: u16 = 0xffff;
/// A stroke may be drawn from either end.
pub const PERMEVO_REVERSIBLE: u32 = 0;
/// A stroke is drawn only from its first point to its second.
pub const PERMEVO_ONE_WAY: u32 = 1;

const MOST_POINTS: usize = 32_765;

/// What the planner knows of the points, which are numbered from 0.
#[repr(C)]
pub struct CMap {
    /// The cost of going from one point to another, under 2 to the 28th.
    pub distance: Option<unsafe extern "C" fn(from: usize, to: usize, context: *mut c_void) -> u32>,
    /// The x and then the y of each point, or null. Without them, setting up asks for about n squared distances.
    pub positions: *const i32,
    pub context: *mut c_void,
}

struct CheckedMap {
    distance: unsafe extern "C" fn(usize, usize, *mut c_void) -> u32,
    positions: *const [i32; 2],
    context: *mut c_void,
}

impl CheckedMap {
    /// # Safety
    /// `map` is null, or is valid for every point of the plan while this is used.
    unsafe fn new(map: *const CMap) -> Result<Self, Status> {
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

type Planning = Planner<'static>;

impl Search for Planning {
    const MARK: usize = 0x706c_616e;
}

fn slot_count(points: usize, flags: u32) -> Option<usize> {
    let nodes = points.checked_mul(1 + usize::from(flags & PERMEVO_PLAN_ASYMMETRIC != 0))?;
    let are_known = flags <= PERMEVO_PLAN_PATH | PERMEVO_PLAN_ASYMMETRIC;
    (nodes <= MOST_POINTS && are_known).then(|| slots_for(nodes))
}

fn plan(points: usize, flags: u32) -> Option<Plan> {
    Block::<Planning>::plan::<Slot>(slot_count(points, flags)?, 0)
}

/// The bytes that a planner needs, a multiple of `PERMEVO_ALIGNMENT`. 0 past 32,765 points, or for an unknown flag.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_planner_size(points: usize, flags: u32) -> usize {
    plan(points, flags).map_or(0, |plan| plan.bytes)
}

/// Sets up an empty route for stops numbered below `points`. `flags` are `PERMEVO_PLAN_PATH`,
/// `PERMEVO_PLAN_ASYMMETRIC`, both or 0. The memory must not move afterwards. There is nothing to free.
///
/// # Safety
/// `memory` is null, or has `bytes` behind it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_init(
    memory: *mut c_void,
    bytes: usize,
    points: usize,
    flags: u32,
    seed: u32,
) -> Status {
    // SAFETY: the block is checked first, and `plan` keeps its parts aligned and apart.
    status_of(|| unsafe {
        let plan = Block::<Planning>::claim(memory, bytes, plan(points, flags))?;
        let count = slot_count(points, flags).unwrap_or(0);
        Block::<Planning>::set_up(memory, &plan, || {
            let slots = filled(memory.byte_add(plan.members).cast(), count, Slot::EMPTY);
            let planner = match flags & PERMEVO_PLAN_PATH {
                0 => Planner::round_trip(slots),
                _ => Planner::path(slots),
            };
            match flags & PERMEVO_PLAN_ASYMMETRIC {
                0 => Ok(planner?.seed(seed)),
                _ => planner?.seed(seed).asymmetric(),
            }
        })
    })
}

/// # Safety
/// As `permevo_planner_add`.
unsafe fn edit(
    memory: *mut c_void,
    change: impl FnOnce(&mut Planning) -> Result<(), permevo::Error>,
) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { Block::work(memory, |planner| change(planner).or(Err(PERMEVO_BAD_STOP))) }
}

/// Adds a stop, which the next steps insert.
///
/// # Safety
/// `permevo_planner_init` has succeeded on `memory`, and one thread uses it at a time. Memory that is null,
/// cleared, or left by a failed `_init` that could write to it gives an error instead.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_add(memory: *mut c_void, point: u16) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { edit(memory, |planner| planner.add(point.into())) }
}

/// Adds a stroke, which is never split. `kind` is `PERMEVO_REVERSIBLE` or `PERMEVO_ONE_WAY`.
///
/// # Safety
/// As `permevo_planner_add`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_add_stroke(
    memory: *mut c_void,
    from: u16,
    to: u16,
    kind: u32,
) -> Status {
    let stroke = match kind {
        PERMEVO_REVERSIBLE => Stroke::Reversible,
        PERMEVO_ONE_WAY => Stroke::OneWay,
        _ => return PERMEVO_BAD_STOP,
    };
    // SAFETY: as the caller vouches.
    unsafe {
        edit(memory, |planner| {
            planner.add_stroke(from.into(), to.into(), stroke)
        })
    }
}

/// Removes a stop, or the stroke with this end.
///
/// # Safety
/// As `permevo_planner_add`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_remove(memory: *mut c_void, point: u16) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { edit(memory, |planner| planner.remove(point.into())) }
}

/// Makes a path start and end at these points of the map, which are not stops, or `PERMEVO_ANYWHERE`.
///
/// # Safety
/// As `permevo_planner_add`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_set_ends(
    memory: *mut c_void,
    start: u16,
    end: u16,
) -> Status {
    let fixed = |point: u16| (point != PERMEVO_ANYWHERE).then_some(point.into());
    // SAFETY: as the caller vouches.
    unsafe {
        edit(memory, |planner| {
            planner
                .set_start(fixed(start))
                .and(planner.set_end(fixed(end)))
        })
    }
}

/// Works for this many steps. Each inserts a stop, looks for an improvement or makes a kick, in O(n) at worst.
///
/// # Safety
/// As `permevo_planner_add`, and `map` is null or serves every stop, start and end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_advance(
    memory: *mut c_void,
    map: *const CMap,
    steps: usize,
) -> Status {
    // SAFETY: as the caller vouches.
    unsafe {
        Block::work(memory, |planner: &mut Planning| {
            CheckedMap::new(map).map(|map| planner.advance(&map, steps))
        })
    }
}

/// Copies the best route so far to `order`, which has room for `room` points, and their number to `count`.
/// It has both ends of each stroke, in the order in which it is drawn.
///
/// # Safety
/// As `permevo_planner_add`. Each pointer is null, or meets its condition:
/// - `order` has `room` elements that may be written.
/// - `count` may be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_route(
    memory: *const c_void,
    order: *mut u16,
    room: usize,
    count: *mut usize,
) -> Status {
    // SAFETY: the outputs are checked before they are written.
    status_of(|| unsafe {
        let outputs = [span(order, room)?, span(count, 1)?];
        let planner = Block::<Planning>::apart_from(memory, outputs)?;
        if planner.route().nth(room).is_some() {
            return Err(PERMEVO_TOO_SHORT);
        }
        count.write(0);
        for point in planner.route() {
            order.add(*count).write(point as u16);
            *count += 1;
        }
        Ok(())
    })
}

/// Sets `length` to that of the route, without the strokes themselves.
///
/// # Safety
/// As `permevo_planner_advance`, and `length` is null or may be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_length(
    memory: *mut c_void,
    map: *const CMap,
    length: *mut u64,
) -> Status {
    // SAFETY: the output is checked before it is written.
    unsafe {
        let output =
            status_of(|| Block::<Planning>::apart_from(memory, [span(length, 1)?, 0..0]).map(drop));
        if output != PERMEVO_OK {
            return output;
        }
        Block::work(memory, |planner: &mut Planning| {
            let total = planner.length(&CheckedMap::new(map)?);
            total
                .map(|total| length.write(total))
                .or(Err(PERMEVO_BAD_DISTANCE))
        })
    }
}
