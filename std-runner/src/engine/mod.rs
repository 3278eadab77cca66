//! The paper's EA and distances on a structure of arrays, with the CPU's vectors.
//!
//! Everything here repeats the core's results bit for bit, and the tests hold it to them.

mod backend;
mod generation;
mod kernel;
mod long;
mod population;
mod quadratic;
mod search;
mod short;
mod simd;

pub use backend::Backend;
pub use population::Population;
pub(crate) use population::check_size;
pub(crate) use quadratic::Quadratic;
pub(crate) use search::CoreRun;
pub use search::{Progress, Search};
