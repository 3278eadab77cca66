//! A search in one block of the caller's memory: a header, the search, and then its arrays.

use core::alloc::Layout;
use core::ffi::c_void;
use core::ops::Range;

use permevo::PermutationView;

use crate::arguments::{apart, span};
use crate::status::*;

/// The memory of a search is aligned to this many bytes.
pub const PERMEVO_ALIGNMENT: usize = 16;

/// What a block can hold.
pub(crate) trait Search {
    /// Tells its blocks from those of other searches.
    const MARK: usize;
}

/// A search for one permutation.
pub(crate) trait Best {
    fn best(&self) -> (&PermutationView<u16>, i64);
}

#[repr(C, align(16))]
pub(crate) struct Block<S> {
    /// [`seal`](Self::seal) while the search is ready, and 0 while it runs.
    seal: usize,
    bytes: usize,
    search: S,
}

const _: () = assert!(align_of::<Block<u64>>() == PERMEVO_ALIGNMENT);

/// The size of a block, and where its two arrays start.
pub(crate) struct Plan {
    pub(crate) bytes: usize,
    pub(crate) members: usize,
    pub(crate) elements: usize,
}

impl<S: Search> Block<S> {
    /// For so many members of type `M`, and so many elements.
    pub(crate) fn plan<M>(member_count: usize, element_count: usize) -> Option<Plan> {
        let (head, members) = Layout::new::<Self>()
            .extend(Layout::array::<M>(member_count).ok()?)
            .ok()?;
        let (whole, elements) = head
            .extend(Layout::array::<u16>(element_count).ok()?)
            .ok()?;
        Some(Plan {
            bytes: whole.pad_to_align().size(),
            members,
            elements,
        })
    }

    /// It depends on the address, because the search points into its own block and so cannot move.
    fn seal(block: *const Self) -> usize {
        block.addr() ^ S::MARK
    }

    /// Marks the memory as not ready, if it can be written, and refuses it unless it holds the plan.
    /// Every `_init` function starts here, so a failed one leaves no old search to be run.
    ///
    /// # Safety
    /// `memory` is null, or `bytes` bytes may be written there.
    pub(crate) unsafe fn claim(
        memory: *mut c_void,
        bytes: usize,
        plan: Option<Plan>,
    ) -> Result<Plan, Status> {
        let block = memory.cast::<Self>();
        let usable = span(block, 1);
        if usable.is_ok() && bytes >= size_of::<usize>() {
            // SAFETY: it is aligned and not null, and the seal is its first word.
            unsafe { block.cast::<usize>().write(0) };
        }
        let plan = plan.ok_or(PERMEVO_BAD_SIZE)?;
        usable?;
        if bytes < plan.bytes {
            return Err(PERMEVO_TOO_SHORT);
        }
        Ok(plan)
    }

    /// Puts the search that `make` returns into the block, which is not ready until then.
    ///
    /// # Safety
    /// [`claim`](Self::claim) has accepted the memory.
    pub(crate) unsafe fn set_up(
        memory: *mut c_void,
        plan: &Plan,
        make: impl FnOnce() -> Result<S, permevo::Error>,
    ) -> Result<(), Status> {
        let block = memory.cast::<Self>();
        // SAFETY: the block is aligned and long enough.
        unsafe {
            let search = make().map_err(from_core)?;
            block.write(Self {
                seal: Self::seal(block),
                bytes: plan.bytes,
                search,
            });
        }
        Ok(())
    }

    /// # Safety
    /// `memory` is null, or an `_init` function has succeeded on it, or its first word is cleared.
    unsafe fn ready(memory: *const c_void) -> Result<*mut Self, Status> {
        let block = memory.cast::<Self>().cast_mut();
        span(block, 1)?;
        // SAFETY: it is aligned and not null, and only the first field is read.
        let is_sealed = unsafe { (*block).seal } == Self::seal(block);
        if is_sealed {
            Ok(block)
        } else {
            Err(PERMEVO_NOT_READY)
        }
    }

    /// Lets `work` change the search.
    ///
    /// # Safety
    /// As [`ready`](Self::ready). One thread uses the memory at a time.
    pub(crate) unsafe fn run(
        memory: *mut c_void,
        work: impl FnOnce(&mut S) -> Result<(), permevo::Error>,
    ) -> Status {
        // SAFETY: as the caller vouches.
        unsafe { Self::work(memory, |search| work(search).map_err(from_core)) }
    }

    /// As [`run`](Self::run), for work that chooses its own status.
    ///
    /// # Safety
    /// As [`run`](Self::run).
    pub(crate) unsafe fn work(
        memory: *mut c_void,
        work: impl FnOnce(&mut S) -> Result<(), Status>,
    ) -> Status {
        // SAFETY: the seal shows that the search is set up, and breaking it keeps the callback out.
        status_of(|| unsafe {
            let block = Self::ready(memory)?;
            (*block).seal = 0;
            let outcome = work(&mut (*block).search);
            (*block).seal = Self::seal(block);
            outcome
        })
    }

    /// The search, if the `outputs` overlap neither it nor each other.
    ///
    /// # Safety
    /// As [`ready`](Self::ready).
    pub(crate) unsafe fn apart_from<'a>(
        memory: *const c_void,
        [first, second]: [Range<usize>; 2],
    ) -> Result<&'a S, Status> {
        // SAFETY: the seal shows that the search is set up.
        let Self { bytes, search, .. } = unsafe { &*Self::ready(memory)? };
        apart(&[span(memory.cast::<u8>(), *bytes)?, first, second])?;
        Ok(search)
    }

    /// Writes what `count` reads from the search to `output`.
    ///
    /// # Safety
    /// As [`ready`](Self::ready), and `output` is null or may be written.
    pub(crate) unsafe fn count(
        memory: *const c_void,
        output: *mut u64,
        count: impl FnOnce(&S) -> u64,
    ) -> Status {
        // SAFETY: the seal shows that the search is set up, and the output is checked before it is written.
        status_of(|| unsafe {
            let Self { bytes, search, .. } = &*Self::ready(memory)?;
            apart(&[span(memory.cast::<u8>(), *bytes)?, span(output, 1)?])?;
            output.write(count(search));
            Ok(())
        })
    }

    /// # Safety
    /// As [`ready`](Self::ready). Each pointer is null, or meets its condition:
    /// - `order` has `len` elements that may be written.
    /// - `cost` may be written.
    pub(crate) unsafe fn copy_best(
        memory: *const c_void,
        order: *mut u16,
        len: usize,
        cost: *mut i64,
    ) -> Status
    where
        S: Best,
    {
        // SAFETY: the seal shows that the search is set up, and the outputs are checked before they are written.
        status_of(|| unsafe {
            let Self { bytes, search, .. } = &*Self::ready(memory)?;
            let (best, best_cost) = search.best();
            if len < best.len() {
                return Err(PERMEVO_TOO_SHORT);
            }
            apart(&[
                span(memory.cast::<u8>(), *bytes)?,
                span(order, best.len())?,
                span(cost, 1)?,
            ])?;
            order.copy_from_nonoverlapping(best.as_ptr(), best.len());
            cost.write(best_cost);
            Ok(())
        })
    }
}

/// The `count` orders of length `len` that stand end to end at `orders`, outside the block.
///
/// # Safety
/// `orders` is null, or has that many elements behind it.
pub(crate) unsafe fn given_orders<'a>(
    orders: *const u16,
    count: usize,
    len: usize,
    memory: *mut c_void,
    plan: &Plan,
) -> Result<impl Iterator<Item = &'a PermutationView<u16>>, Status> {
    let mut elements: &[u16] = &[];
    if count > 0 {
        let total = count.checked_mul(len).ok_or(PERMEVO_BAD_SIZE)?;
        apart(&[span(memory.cast::<u8>(), plan.bytes)?, span(orders, total)?])?;
        // SAFETY: it is aligned and not null, and the caller vouches for its size.
        elements = unsafe { core::slice::from_raw_parts(orders, total) };
    }
    let mut views = elements.chunks(len.max(1)).map(PermutationView::new);
    let checked = views.clone().flatten();
    views
        .try_for_each(|view| view.map(drop))
        .map_err(from_core)?;
    Ok(checked)
}
