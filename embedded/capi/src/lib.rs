//! The C API: `permevo.h` is generated from these files.

#![cfg_attr(not(test), no_std)]

mod anneal;
mod arguments;
mod block;
mod callback;
mod contours;
mod ea;
mod map;
mod moves;
mod mutations;
mod operators;
mod panic;
mod planner;
mod route;
mod status;
