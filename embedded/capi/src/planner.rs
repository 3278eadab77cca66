//! The route planner, in one block of the caller's memory.

use core::ffi::c_void;

use permevo::route::{Planner, Slot, Stroke, slots_for};

use crate::arguments::{filled, span};
use crate::block::{Block, Plan, Search};
use crate::map::{CMap, CheckedMap};
use crate::status::*;

/// The route is a path, and does not return to its first stop.
pub const PERMEVO_PLAN_PATH: u32 = 1;
/// A distance may differ with the direction.
pub const PERMEVO_PLAN_ASYMMETRIC: u32 = 2;
/// As the start or the end of a path, it leaves that free.
pub const PERMEVO_ANYWHERE: u16 = 0xffff;
/// A stroke may be drawn from either end.
pub const PERMEVO_REVERSIBLE: u32 = 0;
/// A stroke is drawn only from its first point to its second.
pub const PERMEVO_ONE_WAY: u32 = 1;

const MOST_POINTS: usize = 32_765;

type Planning = Planner<'static>;

// Programs have `PERMEVO_PLANNER_BYTES` built in.
const _: () = assert!(size_of::<Block<Planning>>() <= 24 * size_of::<usize>());

impl Search for Planning {
    const MARK: usize = 0x706c_616e;
}

fn slot_count(points: usize, flags: u32) -> Option<usize> {
    let are_known = flags <= PERMEVO_PLAN_PATH | PERMEVO_PLAN_ASYMMETRIC;
    (points <= MOST_POINTS && are_known).then(|| slots_for(points))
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

/// Adds a stop, which comes last until a step gives it a place. That step may make the route longer, and no other does.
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
    // SAFETY: as the caller vouches.
    unsafe {
        edit(memory, |planner| {
            planner.add_stroke(from.into(), to.into(), stroke(kind)?)
        })
    }
}

fn stroke(kind: u32) -> Result<Stroke, permevo::Error> {
    match kind {
        PERMEVO_REVERSIBLE => Ok(Stroke::Reversible),
        PERMEVO_ONE_WAY => Ok(Stroke::OneWay),
        _ => Err(permevo::Error::Invalid("no stroke is of this kind")),
    }
}

/// Puts a stop at the end of the route as it stands. From there on, no step makes the route longer.
///
/// # Safety
/// As `permevo_planner_add`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_append(memory: *mut c_void, point: u16) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { edit(memory, |planner| planner.append(point.into())) }
}

/// As `permevo_planner_append`, for a stroke.
///
/// # Safety
/// As `permevo_planner_add`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_append_stroke(
    memory: *mut c_void,
    from: u16,
    to: u16,
    kind: u32,
) -> Status {
    // SAFETY: as the caller vouches.
    unsafe {
        edit(memory, |planner| {
            planner.append_stroke(from.into(), to.into(), stroke(kind)?)
        })
    }
}

/// Puts the stops that are added from now on into this group, such as a pen. Your distance must still charge for a change.
///
/// # Safety
/// As `permevo_planner_add`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_set_group(memory: *mut c_void, group: u8) -> Status {
    // SAFETY: as the caller vouches.
    unsafe {
        edit(memory, |planner| {
            planner.set_group(group);
            Ok(())
        })
    }
}

/// Sets `is_placing` to 1 if some added stop still waits for its place, and otherwise to 0.
///
/// # Safety
/// As `permevo_planner_add`, and `is_placing` is null or may be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_is_placing(
    memory: *const c_void,
    is_placing: *mut u64,
) -> Status {
    // SAFETY: as the caller vouches.
    unsafe {
        Block::count(memory, is_placing, |planner: &Planning| {
            planner.is_placing().into()
        })
    }
}

/// Takes the next stop or stroke off a path, which then starts where that ends. Sets the two `points` to where it
/// begins and ends, or both to `PERMEVO_ANYWHERE` if none is left.
///
/// # Safety
/// As `permevo_planner_add`, and `points` is null or has two elements that may be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_planner_take_next(
    memory: *mut c_void,
    points: *mut u16,
) -> Status {
    // SAFETY: the output is checked before it is written.
    unsafe {
        work_into(memory, points.cast(), |planner| {
            let taken = planner.take_next().or(Err(PERMEVO_BAD_STOP))?;
            Ok(taken.map_or([PERMEVO_ANYWHERE; 2], |ends| ends.map(|it| it as u16)))
        })
    }
}

/// Writes what `work` returns to `output`, which is checked first.
///
/// # Safety
/// As `permevo_planner_add`, and `output` is null or may be written.
unsafe fn work_into<T>(
    memory: *mut c_void,
    output: *mut T,
    work: impl FnOnce(&mut Planning) -> Result<T, Status>,
) -> Status {
    // SAFETY: the output is checked before it is written.
    unsafe {
        let status =
            status_of(|| Block::<Planning>::apart_from(memory, [span(output, 1)?, 0..0]).map(drop));
        if status != PERMEVO_OK {
            return status;
        }
        Block::work(memory, |planner| {
            work(planner).map(|value| output.write(value))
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

pub(crate) fn fixed(point: u16) -> Option<usize> {
    (point != PERMEVO_ANYWHERE).then_some(point.into())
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
    // SAFETY: as the caller vouches.
    unsafe {
        edit(memory, |planner| {
            planner
                .set_start(fixed(start))
                .and(planner.set_end(fixed(end)))
        })
    }
}

/// Works for this many steps. Each sorts a few stops, places one, looks for an improvement or makes a kick, in O(n) at worst.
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
    // SAFETY: as the caller vouches.
    unsafe {
        work_into(memory, length, |planner| {
            planner
                .length(&CheckedMap::new(map)?)
                .or(Err(PERMEVO_BAD_DISTANCE))
        })
    }
}
