//! The least firmware with the annealer in it, for counting flash, stack and instructions.

#![cfg_attr(target_os = "none", no_std, no_main)]

#[path = "../expectation.rs"]
mod expectation;
#[path = "../hundred.rs"]
mod hundred;

use permevo::Error;
use permevo::local::Storage;
use permevo_firmware::{start, trace_mark};

start!(run, Storage<{ hundred::LEN }> = Storage::new());

fn run(storage: &mut Storage<{ hundred::LEN }>) -> Result<(), Error> {
    expectation::exit_after(|moves| hundred::anneal(storage, moves, || trace_mark()))
}
