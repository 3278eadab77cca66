//! The paper's EA and distances on a structure of arrays, with the CPU's vectors.
//!
//! The EA is the adaptive one of Cicirello (2023), in which each member carries its own rates. One
//! generation, in [`generation`], is:
//!
//! ```text
//! select parents → copy their rows → cross pairs → mutate → cost the changed rows → perturb the rates
//! ```
//!
//! | Modules | Job |
//! |---|---|
//! | [`rows`], [`columns`] | the layout: a padded row for each order, and a column for each other thing that members have |
//! | [`draws`], [`adaptive`], [`swap`] | what is done for all members at once, in lanes |
//! | [`variation`], [`kernel`] | what is done a row at a time, and what that needs of a layout of rows |
//! | [`short`], [`long`], [`scalar`] | the kernels: for 3 to 256 items, for other lengths, and by the core's own operators |
//! | [`simd`], [`backend`], [`dispatch`] | the instruction sets, and the choice of one and of a kernel |
//! | [`objective`], [`difference`], [`distances`], [`whole`], [`transposed`] | costs: whole, by delta evaluation, and with an order in each lane |
//! | [`conventional`], [`selection`] | the textbook GA, which shares the generation step |
//!
//! Every back end gives the same results bit for bit. The EA's choices have the same distributions as
//! the core's, from other random numbers. The engine asks an [`Objective`] for costs, and knows no problem.
//!
//! This crate is a part of `permevo-runner`, which is the one to depend on. Nothing here is an
//! interface of its own, and any of it may change in any release.

#![deny(unsafe_code)]
#![allow(
    missing_docs,
    missing_debug_implementations,
    reason = "they apply to the modules that users see"
)]
#![allow(
    rustdoc::private_intra_doc_links,
    reason = "these pages are for contributors"
)]

mod adaptive;
#[warn(missing_docs, missing_debug_implementations)]
mod backend;
mod changes;
mod columns;
mod conventional;
mod difference;
mod dispatch;
mod distances;
mod draws;
pub mod error;
mod generation;
pub mod hash;
mod inversions;
mod kernel;
mod long;
#[warn(missing_docs, missing_debug_implementations)]
mod measure;
mod merge_by_runs;
mod objective;
mod operators;
pub mod parameters;
#[warn(missing_docs, missing_debug_implementations)]
mod population;
mod radix;
mod rows;
mod scalar;
mod selection;
mod setup;
mod short;
pub mod simd;
mod swap;
mod swap_change;
pub mod text;
mod transposed;
mod variation;
mod varied;
mod whole;

pub use backend::Backend;
pub use conventional::{Ga, Replacement};
pub use difference::RowCost;
pub use dispatch::{Distances, start};
pub use error::{Error, ErrorKind};
pub use measure::DistanceMeasure;
pub use objective::{Batch, Objective, ObjectiveSource};
pub use operators::{Crossing, Mutating, OperatorSource, WideMutation};
pub use population::Population;
pub use rows::{Gene, MAX_LENGTH, check_search_size};
pub use selection::Selection;
pub use setup::{Evolution, Setup};
pub use transposed::{ORDERS, Transposed};
pub use whole::{Whole, WholeCost};
