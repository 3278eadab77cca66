//! Construction heuristics, which give the first tours.

mod christofides;
mod greedy;
mod hilbert;
mod matching;
mod nearest_neighbour;

pub(super) use christofides::christofides;
pub(super) use greedy::greedy;
pub(super) use hilbert::curve_order;
pub(super) use nearest_neighbour::{nearest_neighbour, random_nearest_neighbour};
