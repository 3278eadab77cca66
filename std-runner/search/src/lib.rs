//! One executor, and the algorithms that it drives. None of them knows a problem.
//!
//! This crate is a part of `permevo-runner`, which is the one to depend on. Nothing here is an
//! interface of its own, and any of it may change in any release.

#![forbid(unsafe_code)]
#![allow(
    clippy::len_without_is_empty,
    reason = "a length here is the size of a problem, not of a collection"
)]
#![allow(
    missing_docs,
    missing_debug_implementations,
    reason = "they apply to the modules that users see"
)]
#![allow(
    rustdoc::private_intra_doc_links,
    reason = "these pages are for contributors"
)]

mod evolving;
mod executor;
#[warn(missing_docs, missing_debug_implementations)]
mod haystack;
mod limits;
mod local;
pub mod memetic;
#[warn(missing_docs, missing_debug_implementations)]
mod minimize;
pub mod multi_start;
pub mod or_opt;
#[warn(missing_docs, missing_debug_implementations)]
mod own;
mod own_cost;
mod state;
mod topological;
#[warn(missing_docs, missing_debug_implementations)]
mod value;

pub use evolving::Evolving;
pub use executor::{Algorithm, CONTINUE, Executor, FINISHED, Judgement, Step};
pub use haystack::{Haystack, Progress, Search};
pub use limits::{Clock, Limits, Stop};
pub use local::{Budget, LocalMethod, LocalSearch};
pub use minimize::evaluator::{Answers, Evaluator, Request, Sealed};
pub use minimize::{
    Batch, BestSoFar, Conflict, CostFunction, Failure, MAX_LENGTH, Minimize, Minimizer, Minimum,
    Parallel, Score, Threaded, USUAL_TIME_LIMIT, asynchronous, batch, for_each_order, maximize,
    minimize, parallel, threads, while_answered,
};
pub use own::{Found, OwnSearch};
pub use own_cost::{EachOrder, Orders};
use permevo_engine::{Backend, DistanceMeasure, Error};
pub use state::State;
pub use topological::topological_order;
pub use value::sealed::Ranked;
pub use value::{CostResult, CostValue};
