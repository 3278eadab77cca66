//! Simulated annealing, in one block of the caller's memory.

use core::ffi::{c_char, c_void};

use permevo::catalog::AnyMutation;
use permevo::local::{Annealer, Buffers};
use permevo::mutation::Adaptive;
use permevo::rand_core::SeedableRng;
use permevo::{PermutationView, ScratchView};
use rand_pcg::Pcg64Mcg;

use crate::arguments::{filled, length, named};
use crate::block::{Best, Block, Plan, Search, given_orders};
use crate::callback::{Callback, CostFn, DeltaFn};
use crate::mutations::{CMutation, Placed};
use crate::status::*;

type Annealing = Annealer<'static, Placed, Callback, Pcg64Mcg, u16>;

// Programs have `PERMEVO_ANNEAL_BYTES` built in.
const _: () =
    assert!(size_of::<Block<Annealing>>() + size_of::<Adaptive>() <= 256 + 20 * size_of::<usize>());

impl Search for Annealing {
    const MARK: usize = 0x616e_6e6c;
}

impl Best for Annealing {
    fn best(&self) -> (&PermutationView<u16>, i64) {
        (self.best(), self.best_cost())
    }
}

/// A mutation of type `M`, two orders, and the mutation's scratch.
fn plan<M>(len: usize, scratch: fn(usize) -> usize) -> Option<Plan> {
    let len = length(len).ok()?;
    Block::<Annealing>::plan::<M>(1, 2 * len + scratch(len))
}

fn plan_for_names(len: usize) -> Option<Plan> {
    plan::<AnyMutation>(len, ScratchView::<u16>::required)
}

/// What both `_init` functions are given.
struct Request {
    memory: *mut c_void,
    len: usize,
    start: *const u16,
    moves: u64,
    seed: u64,
    callback: Callback,
}

impl Request {
    /// # Safety
    /// The block has been claimed with this plan, and `start` is null or has `len` elements.
    #[inline(always)]
    unsafe fn set_up(
        self,
        plan: &Plan,
        scratch: usize,
        place: impl FnOnce(*mut c_void) -> Placed,
    ) -> Result<(), Status> {
        let Self {
            memory, len, start, ..
        } = self;
        // SAFETY: the plan keeps the parts aligned and apart.
        unsafe {
            let mut starts = given_orders(start, usize::from(!start.is_null()), len, memory, plan)?;
            Block::<Annealing>::set_up(memory, plan, || {
                let elements = filled(memory.byte_add(plan.elements).cast(), 2 * len + scratch, 0);
                let (current, elements) = elements.split_at_mut(len);
                let (best, scratch) = elements.split_at_mut(len);
                let buffers =
                    Buffers::new(current, best)?.with_mutation_scratch(ScratchView::new(scratch));
                let buffers = starts.try_fold(buffers, Buffers::starting_from)?;
                let mutation = place(memory.byte_add(plan.members));
                let rng = Pcg64Mcg::seed_from_u64(self.seed);
                Annealer::new(buffers, mutation, self.callback, rng, self.moves)
            })
        }
    }
}

/// The bytes that an annealer needs, a multiple of `PERMEVO_ALIGNMENT`. 0 if `len` is too long.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_anneal_size(len: usize) -> usize {
    plan_for_names(len).map_or(0, |plan| plan.bytes)
}

/// Sets up an annealer in `memory`, with a budget of `moves`; around 100 `len` squared is thorough.
/// If you cannot tell when it will be stopped, give `PERMEVO_NO_BUDGET`.
/// It starts from the order `start` and keeps its outline or, if that is null, from a random one.
/// `delta` may be null. The memory must not move afterwards. There is nothing to free.
///
/// # Safety
/// Each pointer is null, or meets its condition:
/// - `memory` has `bytes` bytes that may be written, and that nothing else uses while the search lives.
/// - `start` has `len` elements.
/// - `mutation` is a string that ends with a zero.
/// - `cost` and `delta` may be called with `context` for as long as the search is used.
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
        let plan = Block::<Annealing>::claim(memory, bytes, plan_for_names(len))?;
        let callback = Callback::new(cost, delta, context)?;
        let mutation: AnyMutation = named(mutation, |name| name.parse().ok())?;
        let request = Request {
            memory,
            len,
            start,
            moves,
            seed,
            callback,
        };
        let scratch = ScratchView::<u16>::required(len);
        request.set_up(&plan, scratch, |room| Placed::new(room, mutation))
    })
}

/// As `permevo_anneal_init`, in `PERMEVO_ANNEAL_BYTES(len)` bytes, with a mutation such as
/// `permevo_adaptive()`. No other mutation is then linked.
///
/// # Safety
/// As `permevo_anneal_init`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_anneal_init_with(
    memory: *mut c_void,
    bytes: usize,
    len: usize,
    start: *const u16,
    mutation: *const CMutation,
    moves: u64,
    seed: u64,
    cost: CostFn,
    delta: DeltaFn,
    context: *mut c_void,
) -> Status {
    // SAFETY: the block is checked first, and `plan` keeps its parts aligned and apart.
    status_of(|| unsafe {
        let plan = Block::<Annealing>::claim(memory, bytes, plan::<Adaptive>(len, |_| 0))?;
        let callback = Callback::new(cost, delta, context)?;
        let place = mutation.as_ref().ok_or(PERMEVO_NULL)?.place;
        let request = Request {
            memory,
            len,
            start,
            moves,
            seed,
            callback,
        };
        request.set_up(&plan, 0, |room| place(room))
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
/// As `permevo_anneal_advance`. Each pointer is null, or meets its condition:
/// - `order` has `len` elements that may be written.
/// - `cost` may be written.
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
