//! One operator or distance at a time.

use core::ffi::{c_char, c_void};
use core::ops::Range;
use core::slice::{from_raw_parts, from_raw_parts_mut};

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::crossover::Crossover;
use permevo::distance::{AnyDistance, Distance};
use permevo::mutation::Mutation;
use permevo::rand_core::SeedableRng;
use permevo::{PermutationView, ScratchView};
use rand_pcg::Pcg64Mcg;

use crate::arguments::{apart, filled, length, named, span};
use crate::status::*;

/// The bytes of scratch, aligned to 2, that any operator or distance needs. 0 if `len` is too long.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_scratch_size(len: usize) -> usize {
    length(len).map_or(0, |len| 2 * ScratchView::<u16>::required(len))
}

/// The part of the scratch that is used.
fn scratch_span(len: usize, scratch: *mut c_void, bytes: usize) -> Result<Range<usize>, Status> {
    let used = span(
        scratch.cast::<u16>(),
        ScratchView::<u16>::required(length(len)?),
    )?;
    if bytes < used.len() {
        Err(PERMEVO_TOO_SHORT)
    } else {
        Ok(used)
    }
}

/// # Safety
/// [`scratch_span`] has accepted it, and it overlaps nothing.
unsafe fn scratch_view<'a>(len: usize, scratch: *mut c_void) -> &'a mut ScratchView<u16> {
    // SAFETY: as the caller vouches.
    ScratchView::new(unsafe { filled(scratch.cast(), ScratchView::<u16>::required(len), 0) })
}

/// Replaces `a` and `b` with their children. `name` is such as "pmx" or "uobx:u=0.3".
/// A seed always gives the same choices, so pass a new one each time.
///
/// # Safety
/// Each pointer is null, or meets its condition:
/// - `name` is a string that ends with a zero.
/// - `a` and `b` each have `len` elements that may be written.
/// - `scratch` has `scratch_bytes` bytes that may be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_cross(
    name: *const c_char,
    a: *mut u16,
    b: *mut u16,
    len: usize,
    seed: u64,
    scratch: *mut c_void,
    scratch_bytes: usize,
) -> Status {
    status_of(|| {
        apart(&[
            scratch_span(len, scratch, scratch_bytes)?,
            span(a, len)?,
            span(b, len)?,
        ])?;
        // SAFETY: the pointers are aligned, apart and not null, and the caller vouches for their sizes.
        let (crossover, a, b, scratch) = unsafe {
            (
                named(name, |name| name.parse::<AnyCrossover>().ok())?,
                from_raw_parts_mut(a, len),
                from_raw_parts_mut(b, len),
                scratch_view(len, scratch),
            )
        };
        let a = PermutationView::new_mut(a).map_err(from_core)?;
        let b = PermutationView::new_mut(b).map_err(from_core)?;
        crossover
            .cross(a, b, scratch, &mut Pcg64Mcg::seed_from_u64(seed))
            .map_err(from_core)
    })
}

/// Mutates `order`. `name` is such as "swap" or "cycle:kmax=4".
///
/// # Safety
/// Each pointer is null, or meets its condition:
/// - `name` is a string that ends with a zero.
/// - `order` has `len` elements that may be written.
/// - `scratch` has `scratch_bytes` bytes that may be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_mutate(
    name: *const c_char,
    order: *mut u16,
    len: usize,
    seed: u64,
    scratch: *mut c_void,
    scratch_bytes: usize,
) -> Status {
    status_of(|| {
        apart(&[
            scratch_span(len, scratch, scratch_bytes)?,
            span(order, len)?,
        ])?;
        // SAFETY: the pointers are aligned, apart and not null, and the caller vouches for their sizes.
        let (mutation, order, scratch) = unsafe {
            (
                named(name, |name| name.parse::<AnyMutation>().ok())?,
                from_raw_parts_mut(order, len),
                scratch_view(len, scratch),
            )
        };
        let order = PermutationView::new_mut(order).map_err(from_core)?;
        mutation
            .mutate(order, scratch, &mut Pcg64Mcg::seed_from_u64(seed))
            .map(drop)
            .map_err(from_core)
    })
}

/// Sets `distance` to how far `a` is from `b`. `name` is such as "kendall-tau" or "cyclic-edge".
///
/// # Safety
/// Each pointer is null, or meets its condition:
/// - `name` is a string that ends with a zero.
/// - `a` and `b` each have `len` elements.
/// - `distance` may be written.
/// - `scratch` has `scratch_bytes` bytes that may be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_distance(
    name: *const c_char,
    a: *const u16,
    b: *const u16,
    len: usize,
    distance: *mut u64,
    scratch: *mut c_void,
    scratch_bytes: usize,
) -> Status {
    status_of(|| {
        for order in [a, b] {
            apart(&[
                scratch_span(len, scratch, scratch_bytes)?,
                span(order, len)?,
                span(distance, 1)?,
            ])?;
        }
        // SAFETY: the pointers are aligned and not null, what is written overlaps nothing, and the
        // caller vouches for their sizes.
        unsafe {
            let measure = named(name, AnyDistance::named)?;
            let [a, b] = [a, b]
                .map(|order| PermutationView::new(from_raw_parts(order, len)).map_err(from_core));
            distance.write(
                measure
                    .between(a?, b?, scratch_view(len, scratch))
                    .map_err(from_core)?,
            );
        }
        Ok(())
    })
}
