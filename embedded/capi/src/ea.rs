//! The adaptive EA, in one block of the caller's memory.

use core::ffi::{c_char, c_void};

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::evolve::{AdaptiveEa, Buffers, Member};
use permevo::rand_core::SeedableRng;
use permevo::{PermutationView, ScratchView};
use rand_pcg::Pcg64Mcg;

use crate::arguments::{filled, length, named};
use crate::block::{Best, Block, Plan, Search, given_orders};
use crate::callback::{Callback, CostFn};
use crate::status::*;

const MAX_POPULATION: usize = 1 << 24;

type Evolution = AdaptiveEa<'static, AnyCrossover, AnyMutation, Callback, Pcg64Mcg, u16>;

impl Search for Evolution {
    const MARK: usize = 0x7065_726d;
}

impl Best for Evolution {
    fn best(&self) -> (&PermutationView<u16>, i64) {
        (self.best(), self.best_cost())
    }
}

/// Two generations and the elite.
fn row_count(population: usize) -> usize {
    2 * population + 1
}

fn plan(len: usize, population: usize) -> Option<Plan> {
    let rows = (2..=MAX_POPULATION)
        .contains(&population)
        .then(|| row_count(population))?;
    let genes = rows.checked_mul(length(len).ok()?)?;
    let elements = genes.checked_add(ScratchView::<u16>::required(len))?;
    Block::<Evolution>::plan::<Member<i64>>(rows, elements)
}

/// The bytes that a search needs, a multiple of `PERMEVO_ALIGNMENT`. 0 if a size is out of range.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_ea_size(len: usize, population: usize) -> usize {
    plan(len, population).map_or(0, |plan| plan.bytes)
}

/// Sets up a search in `memory`, and evaluates a random population. `crossover` is such as "ox" or
/// "none", and `mutation` such as "swap". The memory must not move afterwards. There is nothing to free.
///
/// # Safety
/// Each pointer is null, or meets its condition:
/// - `memory` has `bytes` bytes that may be written, and that nothing else uses while the search lives.
/// - `crossover` and `mutation` are each a string that ends with a zero.
/// - `cost` may be called with `context` for as long as the search is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_ea_init(
    memory: *mut c_void,
    bytes: usize,
    len: usize,
    population: usize,
    crossover: *const c_char,
    mutation: *const c_char,
    seed: u64,
    cost: CostFn,
    context: *mut c_void,
) -> Status {
    let no_starts = core::ptr::null();
    // SAFETY: as the caller vouches.
    unsafe {
        permevo_ea_init_from(
            memory, bytes, len, population, no_starts, 0, crossover, mutation, seed, cost, context,
        )
    }
}

/// As `permevo_ea_init`, with `count` of the members given, end to end, at `starts`.
///
/// # Safety
/// Each pointer is null, or meets its condition:
/// - `memory` has `bytes` bytes that may be written, and that nothing else uses while the search lives.
/// - `crossover` and `mutation` are each a string that ends with a zero.
/// - `cost` may be called with `context` for as long as the search is used.
/// - `starts` has `count` times `len` elements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_ea_init_from(
    memory: *mut c_void,
    bytes: usize,
    len: usize,
    population: usize,
    starts: *const u16,
    count: usize,
    crossover: *const c_char,
    mutation: *const c_char,
    seed: u64,
    cost: CostFn,
    context: *mut c_void,
) -> Status {
    // SAFETY: the block is checked first, and `plan` keeps its parts aligned and apart.
    status_of(|| unsafe {
        let plan = Block::<Evolution>::claim(memory, bytes, plan(len, population))?;
        if count > population {
            return Err(PERMEVO_BAD_SIZE);
        }
        let callback = Callback::new(cost, None, context)?;
        let crossover = named(crossover, |name| name.parse().ok())?;
        let mutation = named(mutation, |name| name.parse().ok())?;
        let mut starts = given_orders(starts, count, len, memory, &plan)?;
        Block::<Evolution>::set_up(memory, &plan, || {
            let rows = row_count(population);
            let members = filled(memory.byte_add(plan.members).cast(), rows, Member::EMPTY);
            let element_count = rows * len + ScratchView::<u16>::required(len);
            let elements = filled(memory.byte_add(plan.elements).cast(), element_count, 0);
            let (genes, scratch) = elements.split_at_mut(rows * len);
            let buffers = Buffers::new(len, population, genes, members, ScratchView::new(scratch))?;
            let buffers = starts.try_fold(buffers, Buffers::starting_from)?;
            AdaptiveEa::new(
                buffers,
                crossover,
                mutation,
                callback,
                Pcg64Mcg::seed_from_u64(seed),
            )
        })
    })
}

/// Runs one generation.
///
/// # Safety
/// `permevo_ea_init` has succeeded on `memory`, and one thread uses it at a time. Memory that is null,
/// cleared, or left by a failed `_init` that could write to it gives an error instead.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_ea_step(memory: *mut c_void) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { Block::run(memory, Evolution::step) }
}

/// Calls the cost at most `evaluations` times, and stops sooner if that ends a generation. The
/// results are those of `permevo_ea_step`.
///
/// # Safety
/// As `permevo_ea_step`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_ea_advance(memory: *mut c_void, evaluations: usize) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { Block::run(memory, |ea: &mut Evolution| ea.advance(evaluations)) }
}

/// Evaluates every member again. Call it after the costs change.
///
/// # Safety
/// As `permevo_ea_step`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_ea_reevaluate(memory: *mut c_void) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { Block::run(memory, Evolution::reevaluate) }
}

/// Sets `generations` to how many have run.
///
/// # Safety
/// As `permevo_ea_best`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_ea_generation(
    memory: *const c_void,
    generations: *mut u64,
) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { Block::count(memory, generations, Evolution::generation) }
}

/// Copies the best permutation so far to `order`, which has room for `len` elements, and its cost to `cost`.
///
/// # Safety
/// As `permevo_ea_step`. Each pointer is null, or meets its condition:
/// - `order` has `len` elements that may be written.
/// - `cost` may be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_ea_best(
    memory: *const c_void,
    order: *mut u16,
    len: usize,
    cost: *mut i64,
) -> Status {
    // SAFETY: as the caller vouches.
    unsafe { Block::<Evolution>::copy_best(memory, order, len, cost) }
}
