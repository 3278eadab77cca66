//! The least firmware with the EA in it, for counting flash, stack and instructions.
//!
//! `CROSSOVER` at build time names its crossover. Without it the EA is left out. Printing would add
//! to the flash, so the exit code is the stack used, in units of 8 bytes.

#![cfg_attr(target_os = "none", no_std, no_main)]

use core::hint::black_box;
use core::mem::MaybeUninit;

use permevo::crossover::*;
use permevo::evolve::{AdaptiveEa, Storage};
use permevo::rand_core::SeedableRng;
use permevo::{Error, PermutationView, mutation::Swap};
use permevo_firmware::{exit, stack, start, trace_mark};
use rand_pcg::Pcg64Mcg;

type Memory = Storage<50, 50, u32>;

start!(run, MaybeUninit<Memory> = MaybeUninit::uninit());

const fn is_chosen(name: &str) -> bool {
    matches!(option_env!("CROSSOVER"), Some(chosen) if chosen.eq_ignore_ascii_case(name))
}

fn search(memory: &mut MaybeUninit<Memory>, crossover: impl Crossover) -> Result<(), Error> {
    let misplaced = |order: &PermutationView| {
        order
            .indexes()
            .enumerate()
            .filter(|(place, item)| place != item)
            .count() as u32
    };
    let buffers = memory.write(const { Memory::new() }).buffers();
    let rng = Pcg64Mcg::seed_from_u64(black_box(1));
    let mut ea = AdaptiveEa::new(buffers, crossover, Swap, misplaced, rng)?;
    trace_mark();
    (0..10).try_for_each(|_| ea.step())?;
    trace_mark();
    black_box(ea.best());
    Ok(())
}

fn run(memory: &mut MaybeUninit<Memory>) -> Result<(), Error> {
    let (has_run, depth) = stack::measure(|| search_with_chosen(memory).is_ok());
    exit(if has_run {
        depth.div_ceil(8).min(255) as i32
    } else {
        1
    })
}

fn search_with_chosen(memory: &mut MaybeUninit<Memory>) -> Result<(), Error> {
    macro_rules! choose {
        ($($crossover:ident)*) => {
            $(if const { is_chosen(stringify!($crossover)) } {
                return search(memory, $crossover::default());
            })*
        };
    }
    choose!(Cx Er Eer Ox Nwox Uobx Ox2 Ppx Uppx Pmx Upmx Pbx);
    Ok(())
}
