//! Searches that advance a step at a time, in memory that you provide.
//!
//! [`AdaptiveEa`] is the paper's algorithm, and works with any crossover and mutation.
//! [`AskTell`] is the same for costs that come from elsewhere.
//! [`SteadyStateGa`] is the home of [`HeurX`](crate::crossover::HeurX).

mod adaptive;
mod ask_tell;
mod breed;
#[doc(hidden)]
pub mod rates;
mod steady;
mod storage;

pub use adaptive::AdaptiveEa;
pub use ask_tell::{AskTell, Ticket};
pub use steady::{Pool, Slot, SteadyStateGa};
pub use storage::{Buffers, Member, Storage};
