//! The core's tests, as one program, so that they are compiled and linked once.

mod annealer_rules;
mod common;
mod naive;

mod crossover;
mod device;
mod distance;
mod distance_by_search;
mod evolve;
mod heuristic;
mod local;
mod mutation;
mod planner;
mod reference;
mod streams;
mod types;
