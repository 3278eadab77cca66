//! Costs that C works out.

use core::ffi::c_void;

use permevo::mutation::Move;
use permevo::{Cost, PermutationView, ScratchView};

use crate::moves::CMove;
use crate::status::*;

/// The cost of `order`; lower is better. It must return, and must not write to the search's memory.
pub type CostFn =
    Option<unsafe extern "C" fn(order: *const u16, len: usize, context: *mut c_void) -> i64>;

/// Sets `delta` to what `change` would add to the cost of `order`, to which it is not applied, and
/// returns 1. If it returns 0 instead, the move is applied, costed whole and undone.
pub type DeltaFn = Option<
    unsafe extern "C" fn(
        order: *const u16,
        len: usize,
        change: *const CMove,
        delta: *mut i64,
        context: *mut c_void,
    ) -> i32,
>;

pub(crate) struct Callback {
    whole: unsafe extern "C" fn(*const u16, usize, *mut c_void) -> i64,
    delta: DeltaFn,
    context: *mut c_void,
}

impl Callback {
    /// # Safety
    /// The functions may be called with `context` for as long as this is used.
    pub(crate) unsafe fn new(
        whole: CostFn,
        delta: DeltaFn,
        context: *mut c_void,
    ) -> Result<Self, Status> {
        Ok(Self {
            whole: whole.ok_or(PERMEVO_NULL)?,
            delta,
            context,
        })
    }
}

impl Cost<u16> for Callback {
    type Value = i64;

    fn cost(
        &mut self,
        order: &PermutationView<u16>,
        _: &mut ScratchView<u16>,
    ) -> Result<i64, permevo::Error> {
        // SAFETY: the caller of `new` vouches for the function and its context.
        Ok(unsafe { (self.whole)(order.as_ptr(), order.len(), self.context) })
    }

    fn cost_after(
        &mut self,
        order: &PermutationView<u16>,
        cost: i64,
        change: &Move<'_, u16>,
    ) -> Option<i64> {
        let function = self.delta?;
        let change = CMove::of(change)?;
        let mut delta = 0;
        // SAFETY: as above, and the move and the delta outlive the call.
        let is_known = unsafe {
            function(
                order.as_ptr(),
                order.len(),
                &change,
                &mut delta,
                self.context,
            )
        } != 0;
        if is_known {
            cost.checked_add(delta)
        } else {
            None
        }
    }

    fn verify(&mut self, order: &PermutationView<u16>, cost: i64) -> Result<(), permevo::Error> {
        let is_right = self.delta.is_none() || self.cost(order, ScratchView::new(&mut []))? == cost;
        is_right.then_some(()).ok_or(permevo::Error::NotSymmetric)
    }
}
