//! Prints every line that a board may print, from the core on this machine. Given `annealer` or
//! `planner` and a number of moves, it prints instead what that must end with.

#[path = "../firmware/src/cases.rs"]
mod cases;
#[path = "../firmware/src/hundred.rs"]
mod hundred;

use std::{print, println};

use permevo::Haystack;
use permevo::evolve::{AdaptiveEa, Storage};
use permevo::rand_core::SeedableRng;
use rand_pcg::Pcg64Mcg;

fn histories<const N: usize, const P: usize>() -> Result<(), permevo::Error> {
    let mut storage = Storage::<N, P, u64>::new();
    let target = cases::target::<N>();
    let mut places = [0; N];
    cases::histories(|feature, crossover, mutation| {
        let cost = Haystack::new(feature.distance(), &target, &mut places)?;
        let rng = Pcg64Mcg::seed_from_u64(cases::SEED);
        let mut ea = AdaptiveEa::new(storage.buffers(), crossover, mutation, cost, rng)?;
        print!(" {N}x{P} {}", ea.best_cost());
        (0..cases::GENERATIONS).try_for_each(|_| ea.step().map(|()| print!(" {}", ea.best_cost())))
    })
}

fn main() -> Result<(), permevo::Error> {
    if let Some(moves) = std::env::args().nth(2).and_then(|moves| moves.parse().ok()) {
        let [cost, digest] = match std::env::args().nth(1).as_deref() {
            Some("planner") => {
                hundred::plan(&mut [Default::default(); hundred::SLOTS], moves, || ())
            }
            _ => hundred::anneal(&mut Default::default(), moves, || ()),
        }?;
        println!("MOVES={moves} COST={cost} DIGEST={digest}");
        return Ok(());
    }
    histories::<20, 16>()?;
    histories::<50, 50>()?;
    histories::<100, 100>()?;
    cases::singles()
}
