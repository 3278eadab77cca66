//! The kinds of problem: a folder for each, with its data, its cost and its tailored solver.
//!
//! This crate is a part of `permevo-runner`, which is the one to depend on. Nothing here is an
//! interface of its own, and any of it may change in any release.

#![forbid(unsafe_code)]
#![allow(
    clippy::len_without_is_empty,
    reason = "a length here is the size of a problem, not of a collection"
)]
#![allow(
    missing_docs,
    missing_debug_implementations,
    reason = "they apply to the modules that users see"
)]
#![allow(
    rustdoc::private_intra_doc_links,
    reason = "these pages are for contributors"
)]
#![cfg_attr(
    not(feature = "plot"),
    allow(dead_code, unused_imports, reason = "the full build finds unused ones")
)]

pub mod assignment;
pub mod constrained;
#[warn(missing_docs, missing_debug_implementations)]
mod cost;
#[cfg(feature = "plot")]
pub mod drawing;
pub mod flow_shop;
pub mod jobs;
mod kind;
mod names;
pub mod ordering;
mod placement;
mod scaling;
pub mod schedule;
pub mod setting;
pub mod timetable;
pub mod tour;

pub use cost::SolutionCost;
pub use kind::{Costing, Kind, MAX_INTEGER_COST, Presenting, Provenance, Solving, UsualMutation};
pub use names::{NameIndex, Names, normalised};
use permevo_engine::{Backend, Error, hash};
pub use placement::Placement;
pub use scaling::Precision;
