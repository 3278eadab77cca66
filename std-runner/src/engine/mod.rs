//! The paper's EA and distances on a structure of arrays, with the CPU's vectors.
//!
//! Everything here repeats the core's results bit for bit, and the tests hold it to them. It asks an
//! [`Objective`] for costs, and knows no problem.

mod backend;
mod columns;
mod conventional;
mod difference;
mod dispatch;
mod distances;
mod draws;
mod generation;
mod inversions;
mod kernel;
mod long;
mod measure;
mod merge_by_runs;
mod objective;
mod operators;
mod population;
mod radix;
mod rows;
mod scalar;
mod selection;
mod short;
pub(crate) mod simd;
mod swap;
mod varied;

pub use backend::Backend;
pub(crate) use conventional::{Ga, Replacement};
pub(crate) use difference::RowCost;
pub(crate) use dispatch::{Distances, start};
pub(crate) use generation::{Evolution, Setup};
pub use measure::DistanceMeasure;
pub(crate) use objective::{Batch, Objective, ObjectiveSource};
pub(crate) use operators::{Crossing, Mutating};
pub use population::Population;
pub(crate) use rows::{Gene, MAX_LENGTH, check_search_size};
pub(crate) use selection::Selection;
