//! The ready cost of a tour, as two callbacks.

use core::ffi::c_void;

use permevo::cost::{Route, Table};
use permevo::internal::trusted;
use permevo::{Cost, PermutationView, ScratchView};

use crate::arguments::span;
use crate::moves::CMove;

/// The route ends at its last stop, and does not return.
pub const PERMEVO_ROUTE_OPEN: u32 = 1;
/// Every step costs the same both ways, so that a reversal is costed in constant time.
pub const PERMEVO_ROUTE_SYMMETRIC: u32 = 2;

/// The context of `permevo_route_cost` and `permevo_route_delta`.
#[repr(C)]
pub struct CRoute {
    /// The cost of going from one stop to another. If it is null, `data` is a table of `int32_t`
    /// with that cost at `from * len + to`.
    pub step: Option<unsafe extern "C" fn(from: usize, to: usize, data: *const c_void) -> i32>,
    pub data: *const c_void,
    /// `PERMEVO_ROUTE_OPEN`, `PERMEVO_ROUTE_SYMMETRIC`, both or 0.
    pub flags: u32,
}

/// # Safety
/// As `permevo_route_cost`.
unsafe fn route<'a>(
    order: *const u16,
    len: usize,
    context: *mut c_void,
) -> Option<(impl Table, u32, &'a PermutationView<u16>)> {
    span(order, len)
        .and(span(context.cast::<CRoute>(), 1))
        .ok()?;
    // SAFETY: both are aligned and not null, and the caller vouches for their sizes.
    let (order, &CRoute { step, data, flags }) =
        unsafe { (core::slice::from_raw_parts(order, len), &*context.cast()) };
    if step.is_none() {
        span(data.cast::<i32>(), len.checked_mul(len)?).ok()?;
    }
    // SAFETY: the caller vouches for the function or the table, and for the stops being under `len`.
    let steps = move |from: usize, to: usize| unsafe {
        step.map_or_else(
            || data.cast::<i32>().add(from * len + to).read(),
            |step| step(from, to, data),
        )
    };
    Some((steps, flags, trusted(order)))
}

/// A `permevo_cost_fn` whose context is a `permevo_route`. It gives `INT64_MAX` for a null pointer.
///
/// # Safety
/// Each pointer is null, or meets its condition:
/// - `order` has `len` elements, which are each under `len`.
/// - `context` is a `permevo_route`, whose `step` may be called with its `data`, or whose table has
///   `len` times `len` entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_route_cost(
    order: *const u16,
    len: usize,
    context: *mut c_void,
) -> i64 {
    // SAFETY: as the caller vouches.
    let found = unsafe { route(order, len, context) };
    let scratch = ScratchView::new(&mut []);
    let cost = found.and_then(|(steps, flags, order)| match flags & PERMEVO_ROUTE_OPEN {
        0 => Route::round_trip(steps).cost(order, scratch).ok(),
        _ => Route::open_path(steps).cost(order, scratch).ok(),
    });
    cost.unwrap_or(i64::MAX)
}

/// The `permevo_delta_fn` that goes with `permevo_route_cost`.
///
/// # Safety
/// As `permevo_route_cost`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_route_delta(
    order: *const u16,
    len: usize,
    change: *const CMove,
    delta: *mut i64,
    context: *mut c_void,
) -> i32 {
    // SAFETY: the pointers are checked before they are used, and the caller vouches for their sizes.
    let write = || unsafe {
        span(change, 1).and(span(delta, 1)).ok()?;
        let (steps, flags, order) = route(order, len, context)?;
        let change = &(*change).to_move()?;
        delta.write(
            match (flags & PERMEVO_ROUTE_OPEN, flags & PERMEVO_ROUTE_SYMMETRIC) {
                (0, 0) => Route::round_trip(steps).cost_after(order, 0, change),
                (0, _) => Route::round_trip(steps)
                    .symmetric()
                    .cost_after(order, 0, change),
                (_, 0) => Route::open_path(steps).cost_after(order, 0, change),
                (_, _) => Route::open_path(steps)
                    .symmetric()
                    .cost_after(order, 0, change),
            }?,
        );
        Some(())
    };
    write().is_some().into()
}
