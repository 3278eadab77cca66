#![deny(unsafe_code)]
mod engine;
mod error;
pub use engine::{Backend, Population, Search};
pub use error::Error;
