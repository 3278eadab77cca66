//! The searches among 100 points that every board and the desktop must end alike.

#![allow(dead_code, reason = "each firmware has one search")]

use core::hint::black_box;

use permevo::cost::Route;
use permevo::local::{Annealer, Storage};
use permevo::route::{Located, Planner, Slot, slots_for};
use permevo::{Error, mutation::TwoChange};
use rand_pcg::Pcg64Mcg;

pub const LEN: usize = 100;
pub const SLOTS: usize = slots_for(LEN);

/// Scattered by a linear congruential generator.
pub static POINTS: [[u16; 2]; LEN] = {
    let mut points = [[0; 2]; LEN];
    let mut state = 1_u32;
    let mut index = 0;
    while index < 2 * LEN {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        points[index / 2][index % 2] = (state >> 22) as u16;
        index += 1;
    }
    points
};

/// Anneals, calling `mark` before and after the moves. Returns the cost, with a digest of the order.
pub fn anneal(
    storage: &mut Storage<LEN>,
    moves: usize,
    mark: impl Fn(),
) -> Result<[u32; 2], Error> {
    let step = |from: usize, to: usize| {
        let [from, to] = [&POINTS[from], &POINTS[to]];
        from[0].abs_diff(to[0]).max(from[1].abs_diff(to[1]))
    };
    let trip = Route::round_trip(step).symmetric();
    let rng = Pcg64Mcg::new(black_box(0xcafe_f00d_d15e_a5e5));
    let mut annealer = Annealer::new(storage.buffers(), TwoChange, trip, rng, moves as u64)?;
    mark();
    annealer.advance(moves)?;
    mark();
    Ok([
        annealer.best_cost() as u32,
        digest(annealer.best().indexes()),
    ])
}

/// As [`anneal`], with the planner. Its stop 0 goes half way through, and is where the path then starts.
pub fn plan(slots: &mut [Slot], steps: usize, mark: impl Fn()) -> Result<[u32; 2], Error> {
    let step =
        |from: [u16; 2], to: [u16; 2]| from[0].abs_diff(to[0]).max(from[1].abs_diff(to[1])).into();
    let map = Located::new(&POINTS, step);
    let mut planner = Planner::path(slots)?;
    (0..LEN).try_for_each(|stop| planner.add(stop))?;
    mark();
    planner.advance(&map, steps / 2);
    planner.remove(0)?;
    planner.set_start(Some(0))?;
    planner.advance(&map, steps / 2);
    mark();
    Ok([planner.length(&map)? as u32, digest(planner.route())])
}

fn digest(stops: impl Iterator<Item = usize>) -> u32 {
    stops.fold(0, |digest, stop| {
        digest.wrapping_mul(101).wrapping_add(stop as u32)
    })
}
