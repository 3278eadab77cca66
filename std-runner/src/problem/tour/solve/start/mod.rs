//! First tours.

mod christofides;
mod curve;
mod greedy;
mod matching;
mod walk;

pub(super) use christofides::christofides;
pub(super) use curve::curve_order;
pub(super) use greedy::greedy;
pub(super) use walk::random_walk;
