//! Reduced costs: asymmetric costs, with what every tour must pay taken out.
//!
//! A city may be dear to enter or to leave whatever the other end, so its cheapest edges say little.
//! Taking off the duals of the assignment problem changes every tour alike, and leaves the edges
//! that good tours use near zero.

use permevo_search::Clock;

use crate::tour::solve::Distances;

/// The duals take up to n³ steps.
const MAX_LEN: usize = 1000;
const NOBODY: usize = usize::MAX;

/// The Hungarian method's state. One more column than cities holds the row that is being added.
struct Duals<'a> {
    distances: &'a Distances<'a>,
    leaving: Vec<i64>,
    entering: Vec<i64>,
    /// The row that has each column.
    owners: Vec<usize>,
}

impl Duals<'_> {
    fn cost(&self, from: usize, to: usize) -> i64 {
        self.distances.cost(from, to) - self.leaving[from] - self.entering[to]
    }

    /// Gives `row` a column, by a shortest augmenting path.
    fn add(&mut self, row: usize) -> Option<()> {
        let len = self.distances.len();
        let mut slack = vec![i64::MAX / 2; len];
        let mut came_from = vec![len; len];
        let mut is_reached = vec![false; len + 1];
        let mut column = len;
        self.owners[column] = row;
        while self.owners[column] != NOBODY {
            is_reached[column] = true;
            let from = self.owners[column];
            for to in (0..len).filter(|&to| !is_reached[to] && to != from) {
                let cost = self.cost(from, to);
                if cost < slack[to] {
                    slack[to] = cost;
                    came_from[to] = column;
                }
            }
            column = (0..len)
                .filter(|&to| !is_reached[to])
                .min_by_key(|&to| (slack[to], self.owners[to] != NOBODY))?;
            let step = slack[column];
            for to in 0..=len {
                if is_reached[to] {
                    self.leaving[self.owners[to]] += step;
                    self.entering[to] -= step;
                } else {
                    slack[to] -= step;
                }
            }
        }
        while column != len {
            self.owners[column] = self.owners[came_from[column]];
            column = came_from[column];
        }
        Some(())
    }
}

/// None if the tour is too large, or the clock is up.
pub(super) fn reduced(distances: &Distances<'_>, clock: Clock<'_>) -> Option<Distances<'static>> {
    let len = distances.len();
    if len > MAX_LEN {
        return None;
    }
    let mut duals = Duals {
        distances,
        leaving: vec![0; len],
        entering: vec![0; len + 1],
        owners: vec![NOBODY; len + 1],
    };
    for row in 0..len {
        if clock.is_up() {
            return None;
        }
        duals.add(row)?;
    }
    Some(distances.equivalent(|from, to| duals.cost(from, to)))
}
