//! Searches that change one order a move at a time, in memory that you provide.
//!
//! [`Annealer`] is the one to try first. [`Climber`] and [`polish`] go only downhill. All ask the
//! [`Cost`](crate::Cost) what a move would change, so with a [ready cost](crate::cost) a move takes
//! a few look-ups. They keep two orders, and no population.

mod anneal;
mod climb;
mod cooling;
mod height;
mod rules;
mod state;
mod storage;

pub use anneal::Annealer;
pub use climb::{Climber, Improvement, polish};
pub use cooling::NO_BUDGET;
pub use height::Height;
pub use rules::{NoRules, Rules};
pub use storage::{Buffers, Storage};
