//! Prints every line that a board may print, from the fastest vector back end. Given `annealer` or
//! `planner` and a number of moves, it prints instead what that must end with.

#[path = "../firmware/src/cases.rs"]
mod cases;
#[path = "../firmware/src/hundred.rs"]
mod hundred;

use std::ops::ControlFlow;
use std::{print, println};

use permevo_runner::Search;

fn histories<const N: usize>(population: usize) -> Result<(), permevo::Error> {
    cases::histories(|feature, crossover, mutation| {
        print!(" {N}x{population}");
        let search = Search::new(feature, crossover, mutation).population(population);
        let outcome = search
            .seed(cases::SEED)
            .run(&cases::target::<N>(), |progress| {
                print!(" {}", progress.best_cost());
                if progress.generation() < cases::GENERATIONS {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
        outcome
            .map(drop)
            .map_err(|_| permevo::Error::Invalid("the search was refused"))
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
    histories::<20>(16)?;
    histories::<50>(50)?;
    histories::<100>(100)?;
    cases::singles()
}
