//! The least firmware with the planner in it, for counting flash, stack and instructions.

#![cfg_attr(target_os = "none", no_std, no_main)]

#[path = "../expectation.rs"]
mod expectation;
#[path = "../hundred.rs"]
mod hundred;

use permevo::Error;
use permevo::route::Slot;
use permevo_firmware::{start, trace_mark};

start!(run, [Slot; hundred::SLOTS] = [Slot::EMPTY; hundred::SLOTS]);

fn run(slots: &mut [Slot; hundred::SLOTS]) -> Result<(), Error> {
    expectation::exit_after(|steps| hundred::plan(slots, steps, || trace_mark()))
}
