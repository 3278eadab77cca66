//! Simulated annealing, in one block of the caller's memory.

use core::ffi::{c_char, c_void};

use permevo::catalog::AnyMutation;
use permevo::local::{Annealer, Buffers};
use permevo::rand_core::SeedableRng;
use permevo::{PermutationView, ScratchView};
use rand_pcg::Pcg64Mcg;

use crate::arguments::{filled, length, named};
use crate::block::{Block, Plan, Search, given_orders};
use crate::callback::{Callback, CostFn, DeltaFn};
use crate::status::*;

type Annealing = Annealer<'static, AnyMutation, Callback, Pcg64Mcg, u16>;

impl Search for Annealing {
    const MARK: usize = 0x616e_6e6c;

    fn best(&self) -> (&PermutationView<u16>, i64) {
        (self.best(), self.best_cost())
    }
}

/// Two orders, and the mutation's scratch.
fn element_count(len: usize) -> usize {
    2 * len + ScratchView::<u16>::required(len)
}

fn plan(len: usize) -> Option<Plan> {
    Block::<Annealing>::plan::<()>(0, element_count(length(len).ok()?))
}

/// The bytes that an annealer needs, a multiple of `PERMEVO_ALIGNMENT`. 0 if `len` is too long.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_anneal_size(len: usize) -> usize {
    plan(len).map_or(0, |plan| plan.bytes)
}

/// Sets up an annealer in `memory`, with a budget of `moves`; around 100 `len` squared is thorough.
/// It starts from the order `start` and keeps its outline or, if that is null, from a random one.
/// `delta` may be null. The memory must not move afterwards. There is nothing to free.
///
/// # Safety
/// Each pointer is null, or has as much behind it as the call says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_anneal_init(
    memory: *mut c_void,
    bytes: usize,
    len: usize,
    start: *const u16,
    mutation: *const c_char,
    moves: u64,
    seed: u64,
    cost: CostFn,
    delta: DeltaFn,
    context: *mut c_void,
) -> Status {
    // SAFETY: the block is checked first, and `plan` keeps its parts aligned and apart.
    status_of(|| unsafe {
        let plan = Block::<Annealing>::claim(memory, bytes, plan(len))?;
        let callback = Callback::new(cost, delta, context)?;
        let mutation = named(mutation, |name| name.parse().ok())?;
        let mut starts = given_orders(start, usize::from(!start.is_null()), len, memory, &plan)?;
        Block::<Annealing>::set_up(memory, &plan, || {
            let elements = filled(memory.byte_add(plan.elements).cast(), element_count(len), 0);
            let (current, elements) = elements.split_at_mut(len);
            let (best, scratch) = elements.split_at_mut(len);
            let buffers =
                Buffers::new(current, best)?.with_mutation_scratch(ScratchView::new(scratch));
            let buffers = starts.try_fold(buffers, Buffers::starting_from)?;
            Annealer::new(
                buffers,
                mutation,
                callback,
                Pcg64Mcg::seed_from_u64(seed),
                moves,
            )
        })
    })
}

/// Tries at most `evaluations` moves; none once the budget is spent.
///
/// # Safety
/// `permevo_anneal_init` has succeeded on `memory`, and one thread uses it at a time. Memory that is null,
/// cleared, or left by a failed `_init` that could write to it gives an error instead.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_anneal_advance(memory: *mut c_void, evaluations: usize) -> Status {
    // SAFETY: as the caller vouches.
    unsafe {
        Block::run(memory, |annealer: &mut Annealing| {
            annealer.advance(evaluations)
        })
    }
}

/// Costs the current order and the best again. Call it after the costs change.
///
/// # Safety
/// As `permevo_anneal_advance`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_anneal_reevaluate(memory: *mut c_void) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { Block::run(memory, Annealing::reevaluate) }
}

/// Sets `moves` to what is left of the budget.
///
/// # Safety
/// As `permevo_anneal_best`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_anneal_moves_left(
    memory: *const c_void,
    moves: *mut u64,
) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { Block::count(memory, moves, Annealing::moves_left) }
}

/// Copies the best permutation so far to `order`, which has room for `len` elements, and its cost to `cost`.
///
/// # Safety
/// As `permevo_anneal_advance`, and each pointer is null or has as much behind it as the call says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_anneal_best(
    memory: *const c_void,
    order: *mut u16,
    len: usize,
    cost: *mut i64,
) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { Block::<Annealing>::copy_best(memory, order, len, cost) }
}
