//! The example to copy: orders the holes of a circuit board, and again when more are added.

#![cfg_attr(target_os = "none", no_std, no_main)]

use permevo::Error;
use permevo::route::{Located, Planner, Slot, slots_for};
use permevo_firmware::{print, println, start};

/// The most holes in a job.
const CAPACITY: usize = 64;
/// What fits between two deadlines.
const STEPS_A_SLICE: usize = 10;
const SLICES: usize = 50;

type Hole = [i32; 2];

/// A real machine would receive these.
#[rustfmt::skip]
const HOLES: [Hole; 12] = [
    [5, 5], [80, 60], [20, 45], [65, 10], [35, 70], [90, 25],
    [10, 65], [50, 40], [30, 15], [70, 75], [55, 20], [85, 45],
];

start!(
    run,
    [Slot; slots_for(CAPACITY)] = [Slot::EMPTY; slots_for(CAPACITY)]
);

/// Both axes move at once, so a move takes as long as its longer side.
fn travel(from: Hole, to: Hole) -> u32 {
    from[0].abs_diff(to[0]).max(from[1].abs_diff(to[1]))
}

fn run(slots: &mut [Slot; slots_for(CAPACITY)]) -> Result<(), Error> {
    let map = Located::new(&HOLES, travel);
    let mut planner = Planner::round_trip(slots)?;
    // The last two holes are added once the others have a plan.
    for holes in [0..10, 10..HOLES.len()] {
        for hole in holes {
            planner.add(hole)?;
        }
        for _ in 0..SLICES {
            planner.advance(&map, STEPS_A_SLICE);
            // Feed the watchdog and serve the deadlines here. `planner.route()` is whole at any time.
        }
    }
    print!("travel {}, order", planner.length(&map)?);
    planner.route().for_each(|hole| print!(" {hole}"));
    println!();
    Ok(())
}
