//! The runner's tests, as one program, so that they are compiled and linked once.

mod common;

#[cfg(feature = "cli")]
mod allocation;
mod ask_and_tell;
mod backends;
#[cfg(feature = "cli")]
mod cases;
#[cfg(feature = "formats")]
mod checkpoints;
#[cfg(feature = "formats")]
mod clean;
#[cfg(feature = "cli")]
mod comparison;
#[cfg(feature = "cli")]
mod durability;
mod executor;
#[cfg(feature = "cli")]
mod extension;
#[cfg(feature = "cli")]
mod flow_shop;
#[cfg(feature = "cli")]
mod formats;
#[cfg(feature = "cli")]
mod in_memory;
#[cfg(feature = "cli")]
mod job_sheets;
#[cfg(feature = "cli")]
mod jobs;
#[cfg(feature = "formats")]
mod layouts;
mod minimize;
mod objectives;
#[cfg(feature = "cli")]
mod ordering;
mod own_search;
#[cfg(feature = "cli")]
mod own_study;
#[cfg(feature = "cli")]
mod paths;
#[cfg(all(feature = "cli", unix))]
mod program;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod rules;
#[cfg(feature = "cli")]
mod solve;
#[cfg(feature = "cli")]
mod sparse;
#[cfg(feature = "cli")]
mod study;
#[cfg(feature = "cli")]
mod times;
#[cfg(feature = "cli")]
mod workbooks;
