//! Runs the planner within budgets of instructions, for `embedded/measure`.
//!
//! The script loads a text at [`INPUT`]: how many stops are added late, and then each x and y.

#![cfg_attr(target_os = "none", no_std, no_main)]

#[path = "../measuring.rs"]
mod measuring;

use core::ffi::{CStr, c_char};

use measuring::{Counter, distance};
use permevo::Error;
use permevo::route::{Located, Map, Planner, Slot, slots_for};
use permevo_firmware::{print, println, start};

const CAPACITY: usize = 300;
const INPUT: *const c_char = 0x2020_0000 as _;
const BUDGETS: [u32; 4] = [1_000_000, 3_000_000, 10_000_000, 100_000_000];
/// Before the late stops are added, and after.
const REPLANNING_BUDGETS: [u32; 2] = [10_000_000, 500_000];

start!(
    run,
    [Slot; slots_for(CAPACITY)] = [Slot::EMPTY; slots_for(CAPACITY)]
);

/// Returns the instructions of the longest step.
fn work(planner: &mut Planner<'_>, map: &impl Map, counter: &Counter, budget: u32) -> u32 {
    let mut longest = 0;
    let mut used = counter.instructions();
    while used + longest / 2 < budget {
        planner.advance(map, 1);
        let now = counter.instructions();
        longest = longest.max(now - used);
        used = now;
    }
    longest
}

fn run(slots: &mut [Slot; slots_for(CAPACITY)]) -> Result<(), Error> {
    // SAFETY: the script has put a text there, in RAM that is otherwise zero and unused.
    let text = unsafe { CStr::from_ptr(INPUT) }
        .to_str()
        .unwrap_or_default();
    let mut numbers = text
        .split_whitespace()
        .filter_map(|word| word.parse::<u16>().ok());
    let late = usize::from(numbers.next().unwrap_or(0));
    let mut points = [[0; 2]; CAPACITY];
    let pairs = core::iter::from_fn(|| Some([numbers.next()?, numbers.next()?]));
    let len = points
        .iter_mut()
        .zip(pairs)
        .map(|(slot, pair)| *slot = pair)
        .count();
    let map = Located::new(&points[..len], distance);
    // The late stops are spread through the file.
    let is_late = |point: usize| (point + 1) * late / len > point * late / len;

    let budgets = if late == 0 {
        &BUDGETS[..]
    } else {
        &REPLANNING_BUDGETS[1..]
    };
    for (&budget, seed) in budgets
        .iter()
        .flat_map(|budget| (1..=3).map(move |seed| (budget, seed)))
    {
        let mut counter = Counter::start();
        let mut planner = Planner::round_trip(&mut slots[..slots_for(len)])?.seed(seed);
        (0..len)
            .filter(|&point| !is_late(point))
            .try_for_each(|point| planner.add(point))?;
        if late > 0 {
            work(&mut planner, &map, &counter, REPLANNING_BUDGETS[0]);
            counter = Counter::start();
            (0..len)
                .filter(|&point| is_late(point))
                .try_for_each(|point| planner.add(point))?;
        }
        let longest = work(&mut planner, &map, &counter, budget);
        let used = counter.instructions();
        print!(
            r#"{{"budget": {budget}, "seed": {seed}, "instructions": {used}, "longest_step": {longest}, "order": ["#
        );
        for (place, point) in planner.route().enumerate() {
            print!("{}{}", if place == 0 { "" } else { ", " }, point + 1);
        }
        println!("]}}");
    }
    Ok(())
}
