//! Runs every operator and distance, and measures the stack that the EA takes.

#![cfg_attr(target_os = "none", no_std, no_main)]

#[path = "../cases.rs"]
mod cases;

use permevo::catalog::{AnyCrossover, AnyMutation, Feature};
use permevo::evolve::{AdaptiveEa, Storage};
use permevo::rand_core::SeedableRng;
use permevo::{Error, Haystack};
use permevo_firmware::{print, println, stack, start};
use rand_pcg::Pcg64Mcg;

/// The paper's size does not fit the Cortex-M0 board.
const LARGE: usize = if cfg!(all(target_arch = "arm", not(target_has_atomic = "32"))) {
    50
} else {
    100
};

type Memory = (Storage<20, 16, u64>, Storage<LARGE, LARGE, u64>);

start!(run, Memory = (Storage::new(), Storage::new()));

fn run((small, large): &mut Memory) -> Result<(), Error> {
    histories(small)?;
    histories(large)?;
    cases::singles()
}

fn histories<const N: usize, const P: usize>(
    storage: &mut Storage<N, P, u64>,
) -> Result<(), Error> {
    let target = cases::target::<N>();
    let mut places = [0; N];
    let mut deepest = 0;
    cases::histories(
        |feature: Feature, crossover: AnyCrossover, mutation: AnyMutation| {
            let mut costs = [0; cases::GENERATIONS as usize + 1];
            let (outcome, depth) = stack::measure(|| {
                let cost = Haystack::new(feature.distance(), &target, &mut places)?;
                let mut ea = AdaptiveEa::new(
                    storage.buffers(),
                    crossover,
                    mutation,
                    cost,
                    Pcg64Mcg::seed_from_u64(cases::SEED),
                )?;
                costs[0] = ea.best_cost();
                costs[1..]
                    .iter_mut()
                    .try_for_each(|cost| ea.step().map(|()| *cost = ea.best_cost()))
            });
            deepest = deepest.max(depth);
            print!(" {N}x{P}");
            costs.iter().for_each(|cost| print!(" {cost}"));
            outcome
        },
    )?;
    println!("stack {deepest}");
    Ok(())
}
