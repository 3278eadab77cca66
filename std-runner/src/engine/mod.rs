//! The paper's EA and distances on a structure of arrays, with the CPU's vectors.
//!
//! Everything here repeats the core's results bit for bit, and the tests hold it to them.

mod backend;
mod generation;
mod kernel;
mod long;
mod population;
mod search;
mod short;
mod simd;

pub use backend::Backend;
pub use population::Population;
pub use search::Search;
pub(crate) use search::{CoreRun, MAX_LENGTH, MAX_SIZE, check_size};
