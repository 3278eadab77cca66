//! Checks what C hands over, before it becomes a reference.

use core::ffi::{CStr, c_char};
use core::ops::Range;

use permevo::Element;

use crate::status::*;

/// The addresses of `count` values from `start`, if that is a possible array.
pub(crate) fn span<T>(start: *const T, count: usize) -> Result<Range<usize>, Status> {
    let end = count
        .checked_mul(size_of::<T>())
        .and_then(|bytes| start.addr().checked_add(bytes));
    match end {
        _ if start.is_null() => Err(PERMEVO_NULL),
        _ if !start.is_aligned() => Err(PERMEVO_MISALIGNED),
        Some(end) => Ok(start.addr()..end),
        None => Err(PERMEVO_BAD_SIZE),
    }
}

pub(crate) fn apart(spans: &[Range<usize>]) -> Result<(), Status> {
    let meet = |a: &Range<usize>, b: &Range<usize>| a.start.max(b.start) < a.end.min(b.end);
    let any = spans
        .iter()
        .enumerate()
        .any(|(index, a)| spans[..index].iter().any(|b| meet(a, b)));
    if any { Err(PERMEVO_OVERLAP) } else { Ok(()) }
}

pub(crate) fn length(len: usize) -> Result<usize, Status> {
    if len <= u16::MAX_LEN {
        Ok(len)
    } else {
        Err(PERMEVO_BAD_SIZE)
    }
}

/// # Safety
/// `text` is null, or ends with a zero.
pub(crate) unsafe fn named<T>(
    text: *const c_char,
    parse: impl FnOnce(&str) -> Option<T>,
) -> Result<T, Status> {
    span(text, 1)?;
    // SAFETY: it is not null, and the caller vouches for its end.
    unsafe { CStr::from_ptr(text) }
        .to_str()
        .ok()
        .and_then(parse)
        .ok_or(PERMEVO_BAD_NAME)
}

/// Sets `count` values, since C's memory may hold anything.
///
/// # Safety
/// `start` is aligned, and has room for them that nothing else uses during `'a`.
pub(crate) unsafe fn filled<'a, T: Copy>(start: *mut T, count: usize, value: T) -> &'a mut [T] {
    // SAFETY: the caller vouches for the memory, and every value is written before it is lent.
    unsafe {
        (0..count).for_each(|index| start.add(index).write(value));
        core::slice::from_raw_parts_mut(start, count)
    }
}
