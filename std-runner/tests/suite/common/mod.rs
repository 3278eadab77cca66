//! What the tests share.

#[cfg(feature = "cli")]
mod command;
mod own;

#[cfg(feature = "cli")]
pub use command::*;
pub use own::{Neighbours, TailSwap, every_kind, random_matrix, with_forbidden_orders};
use permevo::catalog::{OPERATORS, Operator};

/// Every operator of type `T`, with a sample value for its parameter.
pub fn every<T: std::str::FromStr>() -> Vec<T> {
    let name = |operator: &Operator| match operator.parameter() {
        Some(key @ ("w" | "kmax")) => format!("{}:{key}=5", operator.name()),
        Some(key) => format!("{}:{key}=0.3", operator.name()),
        None => operator.name().into(),
    };
    OPERATORS
        .iter()
        .filter_map(|operator| name(operator).parse().ok())
        .collect()
}
