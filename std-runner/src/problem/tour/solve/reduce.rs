//! Asymmetric costs, with what every tour must pay taken out.
//!
//! A city may be dear to enter or to leave whatever the other end, so its cheapest edges say little.
//! Taking off the duals of the assignment problem changes every tour alike, and leaves the edges
//! that good tours use near zero.

use crate::problem::tour::Tour;
use crate::search::Clock;

/// The duals take up to n³ steps.
const MAX_LEN: usize = 1000;

/// None if the tour is too large, or the clock is up.
pub(super) fn reduced(tour: &Tour, clock: Clock<'_>) -> Option<Tour> {
    let len = Some(tour.len()).filter(|&len| len <= MAX_LEN)?;
    // The Hungarian method, by shortest augmenting paths. Column `len` holds the row being added.
    let (mut leaving, mut entering, mut owner) = (
        vec![0_i64; len],
        vec![0_i64; len + 1],
        vec![usize::MAX; len + 1],
    );
    for added in 0..len {
        if clock.is_up() {
            return None;
        }
        let (mut slack, mut came_from, mut reached) = (
            vec![i64::MAX / 2; len],
            vec![len; len],
            vec![false; len + 1],
        );
        let mut column = len;
        owner[column] = added;
        while owner[column] != usize::MAX {
            reached[column] = true;
            let from = owner[column];
            for to in (0..len).filter(|&to| !reached[to] && to != from) {
                let cost = tour.cost(from, to) - leaving[from] - entering[to];
                if cost < slack[to] {
                    (slack[to], came_from[to]) = (cost, column);
                }
            }
            column = (0..len)
                .filter(|&to| !reached[to])
                .min_by_key(|&to| (slack[to], owner[to] != usize::MAX))?;
            let step = slack[column];
            for to in 0..=len {
                if reached[to] {
                    (leaving[owner[to]], entering[to]) =
                        (leaving[owner[to]] + step, entering[to] - step);
                } else {
                    slack[to] -= step;
                }
            }
        }
        while column != len {
            (owner[column], column) = (owner[came_from[column]], came_from[column]);
        }
    }
    Some(Tour::of_weights(len, |from, to| {
        tour.cost(from, to) - leaving[from] - entering[to]
    }))
}
