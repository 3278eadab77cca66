//! The example to copy: orders the holes of a circuit board, a generation at a time.

#![cfg_attr(target_os = "none", no_std, no_main)]

use permevo::evolve::{AdaptiveEa, Storage};
use permevo::rand_core::SeedableRng;
use permevo::{Error, PermutationView, crossover::Eer, mutation::TwoChange};
use permevo_firmware::{println, start};
use rand_pcg::Pcg64Mcg;

#[rustfmt::skip]
const HOLES: [(u16, u16); 12] = [
    (5, 5), (80, 60), (20, 45), (65, 10), (35, 70), (90, 25),
    (10, 65), (50, 40), (30, 15), (70, 75), (55, 20), (85, 45),
];

/// Twenty members, with costs of type `u32`.
type Memory = Storage<{ HOLES.len() }, 20, u32>;

start!(run, Memory = Memory::new());

/// Both axes move at once, so a move takes as long as its longer side.
fn travel(order: &PermutationView) -> u32 {
    let holes = order.indexes().map(|hole| HOLES[hole]);
    let moves = holes.clone().zip(holes.cycle().skip(1));
    moves
        .map(|(from, to)| u32::from(from.0.abs_diff(to.0).max(from.1.abs_diff(to.1))))
        .sum()
}

fn run(memory: &mut Memory) -> Result<(), Error> {
    let mut ea = AdaptiveEa::new(
        memory.buffers(),
        Eer,
        TwoChange,
        travel,
        Pcg64Mcg::seed_from_u64(1),
    )?;
    for _ in 0..100 {
        ea.step()?;
        // A real loop would feed its watchdog or serve its deadlines here.
    }
    println!("travel {}, order {}", ea.best_cost(), ea.best());
    Ok(())
}
