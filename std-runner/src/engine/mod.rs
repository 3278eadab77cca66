//! The paper's EA and distances on a structure of arrays, with the CPU's vectors.
//!
//! Everything here repeats the core's results bit for bit, and the tests hold it to them. It asks an
//! [`Objective`] for costs, and knows no problem.

mod backend;
mod columns;
mod difference;
mod dispatch;
mod distances;
mod draws;
mod generation;
mod kernel;
mod long;
mod objective;
mod operators;
mod population;
mod rows;
mod scalar;
mod short;
pub(crate) mod simd;
mod swap;

pub use backend::Backend;
pub(crate) use difference::RowCost;
pub(crate) use dispatch::{Distances, start};
pub(crate) use generation::{Evolution, Setup};
pub(crate) use objective::{Batch, Objective, ObjectiveSource};
pub(crate) use operators::{Crossing, Mutating};
pub use population::Population;
pub(crate) use rows::{Gene, MAX_LENGTH, check_search_size};
