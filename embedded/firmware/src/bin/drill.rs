//! The example to copy: orders the holes of a circuit board, and again when more are added.

#![cfg_attr(target_os = "none", no_std, no_main)]

use permevo::cost::Route;
use permevo::local::{Annealer, Storage};
use permevo::mutation::TwoChange;
use permevo::rand_core::SeedableRng;
use permevo::{Error, PermutationVec};
use permevo_firmware::{println, start};
use rand_pcg::Pcg64Mcg;

/// The most holes in a job.
const CAPACITY: usize = 64;
/// What fits between two deadlines.
const MOVES_A_SLICE: usize = 200;

type Hole = [u16; 2];

/// A real machine would receive these.
#[rustfmt::skip]
const HOLES: [Hole; 12] = [
    [5, 5], [80, 60], [20, 45], [65, 10], [35, 70], [90, 25],
    [10, 65], [50, 40], [30, 15], [70, 75], [55, 20], [85, 45],
];

start!(run, Storage<CAPACITY> = Storage::new());

/// Both axes move at once, so a move takes as long as its longer side.
fn travel(from: Hole, to: Hole) -> u16 {
    from[0].abs_diff(to[0]).max(from[1].abs_diff(to[1]))
}

/// Makes `route` an order of all `holes`, and returns its travel. A route of the first of them is
/// the starting point, and needs fewer moves than a new one.
fn plan(
    holes: &[Hole],
    route: &mut PermutationVec<CAPACITY>,
    storage: &mut Storage<CAPACITY>,
) -> Result<i64, Error> {
    let is_new = route.is_empty();
    while route.len() < holes.len() {
        route.push()?;
    }
    let buffers = storage.buffers_for(holes.len())?;
    let (buffers, effort) = match is_new {
        true => (buffers, 100),
        false => (buffers.starting_from(route)?, 20),
    };
    let moves = effort * (holes.len() * holes.len()) as u64;
    let trip =
        Route::round_trip(|from: usize, to: usize| travel(holes[from], holes[to])).symmetric();

    let mut annealer = Annealer::new(buffers, TwoChange, trip, Pcg64Mcg::seed_from_u64(1), moves)?;
    while !annealer.is_finished() {
        annealer.advance(MOVES_A_SLICE)?;
        // Feed the watchdog and serve the deadlines here. `annealer.best()` is a route at any time.
    }
    route.copy_from(annealer.best())?;
    Ok(annealer.best_cost())
}

fn run(storage: &mut Storage<CAPACITY>) -> Result<(), Error> {
    let mut route = PermutationVec::new();
    plan(&HOLES[..10], &mut route, storage)?;
    let travel = plan(&HOLES, &mut route, storage)?;
    println!("travel {travel}, order {route}");
    Ok(())
}
