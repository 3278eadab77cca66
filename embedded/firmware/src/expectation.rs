//! Holds a search to the desktop's result.
//!
//! `MOVES` at build time is its budget, and `COST` and `DIGEST` are what it must end with.
//! Printing would add to the flash, so the exit code is the stack used, in units of 8 bytes.

use core::hint::black_box;

use permevo::Error;
use permevo_firmware::{exit, stack};

const fn setting(text: Option<&str>) -> u32 {
    let Some(text) = text else { return 0 };
    match u32::from_str_radix(text, 10) {
        Ok(number) => number,
        Err(_) => panic!("a setting is a whole number"),
    }
}

const MOVES: u32 = setting(option_env!("MOVES"));
const EXPECTED: [u32; 2] = [setting(option_env!("COST")), setting(option_env!("DIGEST"))];

pub fn exit_after(search: impl FnOnce(usize) -> Result<[u32; 2], Error>) -> ! {
    let (found, depth) = stack::measure(|| search(black_box(MOVES as usize)).ok());
    if found.is_none_or(|[cost, digest]| cost != EXPECTED[0] || digest != EXPECTED[1]) {
        exit(1);
    }
    exit(depth.div_ceil(8).min(255) as i32)
}
