//! The desktop side of [`permevo`]: vector back ends, landscape studies, and solvers for real
//! problems. The `permevo` command is a thin layer over it.
//!
//! | To | See |
//! |---|---|
//! | measure many permutations against a target at once | [`Population`], [`Backend`] |
//! | run the paper's EA on a cost of your own, as fast as the CPU allows | [`Search`] |
//! | compare operators, your own among them, and get a report | [`Study`], [`report()`] |
//! | solve a tour, a path, an assignment, a schedule or a flow shop | [`Problem`], [`Ends`], [`Solver`] |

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
mod search;
mod setting;
mod study;
mod text;

pub use engine::{Backend, Population};
pub use error::Error;
pub use format::{DecimalMark, Format, Labels, Orientation, ReadOptions, Role};
pub use problem::{Ends, Job, Method, Problem, Solution, SolutionCost, Solver};
pub use report::{Report, report};
pub use search::{CostResult, CostValue, Found, Orders, OwnSearch, Progress, Search, Stop};
pub use study::{Study, merge};

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
