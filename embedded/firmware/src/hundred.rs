//! The annealing of 100 points that every board and the desktop must end alike.

use core::hint::black_box;

use permevo::cost::Route;
use permevo::local::{Annealer, Storage};
use permevo::{Error, mutation::TwoChange};
use rand_pcg::Pcg64Mcg;

pub const LEN: usize = 100;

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
    let digest = annealer.best().iter().fold(0_u32, |digest, &stop| {
        digest.wrapping_mul(101).wrapping_add(stop.into())
    });
    Ok([annealer.best_cost() as u32, digest])
}
