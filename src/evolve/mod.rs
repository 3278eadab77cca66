//! Searches that advance a step at a time, in memory that you provide.
//!
//! [`AdaptiveEa`] is the paper's algorithm, and works with any crossover and mutation.
//! [`SteadyStateGa`] is the home of [`HeurX`](crate::crossover::HeurX).

mod adaptive;
#[doc(hidden)]
pub mod rates;
mod steady;
mod storage;

pub use adaptive::AdaptiveEa;
pub use steady::{Pool, Slot, SteadyStateGa};
pub use storage::{Buffers, Member, Storage};
