//! The desktop side of [`permevo`]: vector back ends, landscape studies, and solvers for real
//! problems. The `permevo` command is a thin layer over it.
//!
//! | To | See |
//! |---|---|
//! | find the best order for a cost of your own, with no tuning | [`minimize`], [`maximize`] |
//! | measure many permutations against a target at once | [`Population`], [`Backend`] |
//! | run the paper's EA on a cost of your own, as fast as the CPU allows | [`Search`] |
//! | compare operators, your own among them, and get a report | [`Study`], [`report()`] |
//! | solve a tour, a path, an assignment, a job sheet, a flow shop or an ordering | [`Problem`], [`Ends`], [`Solver`] |
//!
//! | Feature | Adds |
//! |---|---|
//! | `formats` | reading problems and solutions from files, and writing solutions |
//! | `plot` | drawing solutions |
//! | `study` | studies and their reports, with the two above |
//! | `cli` | the command, with the three above |
//!
//! All are on by default. The searches and the solvers need none.

#![deny(unsafe_code)]
#![cfg_attr(
    not(feature = "cli"),
    allow(
        dead_code,
        unused_imports,
        reason = "helpers are shared among the features, and the full build finds unused ones"
    )
)]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "formats")]
mod format;
#[cfg(feature = "formats")]
mod output;
mod problem;
#[cfg(feature = "study")]
mod report;
#[cfg(feature = "study")]
mod study;

#[cfg(feature = "formats")]
pub use format::{
    DateOrder, DecimalMark, Direction, Format, HiddenRows, Labels, Orientation, ReadOptions, Role,
};
use permevo_engine::hash;
pub use permevo_engine::{Backend, DistanceMeasure, Error, ErrorKind, Population};
pub use permevo_problems::timetable::{Objective, Operation};
pub use permevo_problems::{SolutionCost, constrained::Visit};
pub use permevo_search::{
    Batch, BestSoFar, CostFunction, Failure, Minimize, Minimizer, Minimum, Parallel, Score,
    Threaded, asynchronous, batch, maximize, minimize, parallel, threads,
};
pub use permevo_search::{CostResult, CostValue, Found, Orders, OwnSearch, Progress, Search, Stop};
pub use problem::{Ends, Job, Method, PlannedJob, Problem, Rules, Solution, Solver};
#[cfg(feature = "study")]
pub use report::{Report, ReportOptions, report, report_with};
#[cfg(feature = "study")]
pub use study::{Analysis, LandscapeAnalysis, Study, Trial, merge};

#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../docs/minimize.md")]
struct MinimizeGuide;

#[cfg(doctest)]
#[doc = include_str!("../../docs/extending.md")]
struct ExtendingGuide;
