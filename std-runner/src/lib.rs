//! The desktop side of [`permevo`]: vector back ends, landscape studies, and solvers for real
//! problems. The `permevo` command is a thin layer over it.
//!
//! | To | See |
//! |---|---|
//! | measure many permutations against a target at once | [`Population`], [`Backend`] |
//! | run the paper's EA as fast as the CPU allows | [`Search`] |
//! | compare operators, and get a report | [`Study`], [`report()`] |
//! | solve a tour, an assignment or a schedule | [`Problem`], [`Solver`] |

#![deny(unsafe_code)]

#[doc(hidden)]
pub mod cli;

mod drawing;
mod engine;
mod error;
mod format;
mod hash;
mod output;
mod problem;
mod report;
mod solve;
mod study;
mod text;

pub use engine::{Backend, Population, Progress, Search};
pub use error::Error;
pub use format::{DecimalMark, Format, Labels, ReadOptions, Role};
pub use problem::{Problem, Solution, SolutionCost};
pub use report::{Report, report};
pub use solve::{Method, Solver};
pub use study::Study;
