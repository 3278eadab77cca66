//! Evolutionary search over permutations, with no `std`, no allocation and no floating point.
//!
//! The crate holds every operator in V. A. Cicirello, *A Survey and Analysis of Evolutionary
//! Operators for Permutations* (2023, doi:10.5220/0012204900003595), nineteen distances, and the
//! paper's adaptive evolutionary algorithm. You provide the memory and the random generator, so
//! the same code runs in firmware, in a kernel and on a desktop, and one seed gives one result on
//! all of them.
//!
//! # Minimise your own cost
//!
//! ```
//! use permevo::evolve::{AdaptiveEa, Storage};
//! use permevo::{PermutationView, crossover::Nwox, mutation::Insertion};
//! use rand_pcg::{Pcg64Mcg, rand_core::SeedableRng};
//!
//! // Order six jobs so that the total of their finishing times is least.
//! let minutes = [7, 2, 9, 4, 1, 5];
//! let waiting = |order: &PermutationView| -> u32 {
//!     order.indexes().zip((1..=6).rev()).map(|(job, waits)| minutes[job] * waits).sum()
//! };
//!
//! let mut storage = Storage::<6, 20, u32>::new();
//! let rng = Pcg64Mcg::seed_from_u64(1);
//! let mut ea = AdaptiveEa::new(storage.buffers(), Nwox, Insertion, waiting, rng)?;
//! for _ in 0..50 {
//!     ea.step()?;
//! }
//! assert_eq!(ea.best().as_slice(), [4, 1, 3, 5, 0, 2]);
//! # Ok::<(), permevo::Error>(())
//! ```
//!
//! # Find your way
//!
//! | To | See |
//! |---|---|
//! | hold a permutation | [`Permutation`], [`PermutationVec`], [`PermutationView`] |
//! | plan a route through points | [`route`] |
//! | choose an operator for your problem | [`catalog`] |
//! | call an operator yourself, or write one | [`crossover`], [`mutation`], [`Mixed`], [`Scratch`] |
//! | compare two permutations | [`distance`] |
//! | say what to minimise | [`Cost`], [`cost`] |
//! | anneal or climb, in two orders' memory | [`local`] |
//! | evolve a population | [`evolve`] |
//!
//! A call that returns an [`Error`] leaves its permutations unchanged.
//!
//! The features `serde`, `defmt` and `arrayvec` implement those crates' traits and conversions.

#![no_std]
#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic)]

pub mod catalog;
pub mod cost;
pub mod crossover;
pub mod distance;
pub mod evolve;
pub mod local;
pub mod mutation;
pub mod route;

mod bounded;
mod element;
mod error;
mod items;
mod logarithm;
mod mixed;
mod permutation;
mod probability;
mod random;
mod scratch;
mod view;
#[cfg(feature = "defmt")]
mod with_defmt;
#[cfg(feature = "serde")]
mod with_serde;

pub use bounded::PermutationVec;
pub use cost::{Cost, Haystack};
pub use element::Element;
pub use error::{Buffer, Error};
pub use heapless;
pub use mixed::Mixed;
pub use permutation::Permutation;
pub use probability::Probability;
pub use rand_core;
pub use scratch::{Scratch, ScratchView};
pub use view::PermutationView;

/// What `permevo-runner` needs to repeat the core's draws and arithmetic bit for bit.
///
/// This is not part of the interface: it may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::crossover::eax::assembly::{Assembly, Edit, decompose};
    pub use crate::crossover::edge::TieBreaker;
    pub use crate::evolve::rates;
    pub use crate::logarithm::{ONE, log2};
    pub use crate::mutation::selection::Selection;
    pub use crate::random::{below, mask_word, region, shuffle, two_below, word};
    pub use crate::view::{trusted, trusted_mut};
}

#[cfg(doctest)]
#[doc = include_str!("../docs/searches.md")]
struct Searches;
