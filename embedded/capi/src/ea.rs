//! The adaptive EA, in one block of the caller's memory.

use core::alloc::Layout;
use core::ffi::{c_char, c_void};

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::evolve::{AdaptiveEa, Buffers, Member};
use permevo::rand_core::SeedableRng;
use permevo::{Cost, PermutationView, ScratchView};
use rand_pcg::Pcg64Mcg;

use crate::arguments::{apart, filled, length, named, span};
use crate::status::*;

/// The memory of a search is aligned to this many bytes.
pub const PERMEVO_ALIGNMENT: usize = 16;

/// The cost of `order`; lower is better. It must return, and must not write to the search's memory.
pub type CostFn =
    Option<unsafe extern "C" fn(order: *const u16, len: usize, context: *mut c_void) -> i64>;

struct Callback {
    function: unsafe extern "C" fn(*const u16, usize, *mut c_void) -> i64,
    context: *mut c_void,
}

impl Cost<u16> for Callback {
    type Value = i64;

    fn cost(
        &mut self,
        order: &PermutationView<u16>,
        _: &mut ScratchView<u16>,
    ) -> Result<i64, permevo::Error> {
        // SAFETY: the caller of `permevo_ea_init` vouches for the function and its context.
        Ok(unsafe { (self.function)(order.as_ptr(), order.len(), self.context) })
    }
}

/// The start of the block. The members, the genes and the scratch follow.
#[repr(C, align(16))]
struct Search {
    /// [`seal`] while the search is ready, and 0 while it runs.
    seal: usize,
    bytes: usize,
    ea: AdaptiveEa<'static, AnyCrossover, AnyMutation, Callback, Pcg64Mcg, u16>,
}

const _: () = assert!(align_of::<Search>() == PERMEVO_ALIGNMENT);

/// It depends on the address, because the search points into its own block and so cannot move.
fn seal(search: *const Search) -> usize {
    search.addr() ^ 0x7065_726d
}

/// The size of the block, and where its members and its elements start.
fn layout(len: usize, population: usize) -> Option<[usize; 3]> {
    let rows = 2 * Some(population).filter(|count| (2..=1 << 24).contains(count))? + 1;
    let elements = rows
        .checked_mul(length(len).ok()?)?
        .checked_add(ScratchView::<u16>::required(len))?;
    let (head, members) = Layout::new::<Search>()
        .extend(Layout::array::<Member<i64>>(rows).ok()?)
        .ok()?;
    let (whole, elements) = head.extend(Layout::array::<u16>(elements).ok()?).ok()?;
    Some([whole.pad_to_align().size(), members, elements])
}

/// # Safety
/// `memory` is null, or has been given to `permevo_ea_init` or cleared.
unsafe fn ready(memory: *const c_void) -> Result<*mut Search, Status> {
    let search = memory.cast::<Search>().cast_mut();
    span(search, 1)?;
    // SAFETY: it is aligned and not null, and only the first field is read.
    if unsafe { (*search).seal } == seal(search) {
        Ok(search)
    } else {
        Err(PERMEVO_NOT_READY)
    }
}

/// The bytes that a search needs, a multiple of `PERMEVO_ALIGNMENT`. 0 if a size is out of range.
#[unsafe(no_mangle)]
pub extern "C" fn permevo_ea_size(len: usize, population: usize) -> usize {
    layout(len, population).map_or(0, |[bytes, ..]| bytes)
}

/// Sets up a search in `memory`, and evaluates a random population. `crossover` is such as "ox" or
/// "none", and `mutation` such as "swap". The memory must not move afterwards. There is nothing to free.
///
/// # Safety
/// Each pointer is null, or has as much behind it as the call says.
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
    status_of(|| {
        let (search, [needed, members, elements]) = (
            memory.cast::<Search>(),
            layout(len, population).ok_or(PERMEVO_BAD_SIZE)?,
        );
        span(search, 1)?;
        if bytes < needed {
            return Err(PERMEVO_TOO_SHORT);
        }
        let (callback, rows) = (
            Callback {
                function: cost.ok_or(PERMEVO_NULL)?,
                context,
            },
            2 * population + 1,
        );
        // SAFETY: the block is aligned and long enough, and `layout` keeps its parts aligned and apart.
        unsafe {
            let (crossover, mutation) = (
                named(crossover, |name| name.parse().ok())?,
                named(mutation, |name| name.parse().ok())?,
            );
            (&raw mut (*search).seal).write(0);
            let members = filled(memory.byte_add(members).cast(), rows, Member::EMPTY);
            let elements = filled(
                memory.byte_add(elements).cast(),
                rows * len + ScratchView::<u16>::required(len),
                0,
            );
            let (genes, scratch) = elements.split_at_mut(rows * len);
            let buffers = Buffers::new(len, population, genes, members, ScratchView::new(scratch))
                .map_err(from_core)?;
            let ea = AdaptiveEa::new(
                buffers,
                crossover,
                mutation,
                callback,
                Pcg64Mcg::seed_from_u64(seed),
            )
            .map_err(from_core)?;
            search.write(Search {
                seal: seal(search),
                bytes: needed,
                ea,
            });
        }
        Ok(())
    })
}

/// Runs one generation.
///
/// # Safety
/// `memory` is null, or has been given to `permevo_ea_init` or cleared. One thread uses it at a time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_ea_step(memory: *mut c_void) -> Status {
    // SAFETY: the seal shows that the search is set up, and breaking it keeps the callback out.
    status_of(|| unsafe {
        let search = ready(memory)?;
        (*search).seal = 0;
        let outcome = (*search).ea.step();
        (*search).seal = seal(search);
        outcome.map_err(from_core)
    })
}

/// Copies the best permutation so far to `order`, which has room for `len` elements, and its cost to `cost`.
///
/// # Safety
/// As `permevo_ea_step`, and each pointer is null or has as much behind it as the call says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn permevo_ea_best(
    memory: *const c_void,
    order: *mut u16,
    len: usize,
    cost: *mut i64,
) -> Status {
    // SAFETY: the seal shows that the search is set up, and the outputs are checked before they are written.
    status_of(|| unsafe {
        let Search { bytes, ea, .. } = &*ready(memory)?;
        if len < ea.best().len() {
            return Err(PERMEVO_TOO_SHORT);
        }
        apart(&[
            span(memory.cast::<u8>(), *bytes)?,
            span(order, ea.best().len())?,
            span(cost, 1)?,
        ])?;
        order.copy_from_nonoverlapping(ea.best().as_ptr(), ea.best().len());
        cost.write(ea.best_cost());
        Ok(())
    })
}
