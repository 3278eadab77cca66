//! The quadratic assignment problem.

mod matrix;
mod objective;
#[cfg(feature = "plot")]
mod plot;
mod solve;
mod swaps;

use std::time::Duration;

use permevo::Element;
use permevo_engine::ObjectiveSource;
use permevo_search::{Executor, LocalSearch};
use rand_pcg::Pcg64Mcg;

use super::kind::UsualMutation;
use super::{Costing, Names, Presenting, Solving};
use crate::Backend;
#[cfg(feature = "plot")]
use crate::drawing::{Area, Drawn};

pub const MAX_LEN: usize = 1000;
pub const MAX_ENTRY: i64 = 1 << 53;

/// Two square matrices, row by row. `order[i]` is the row of `second` that row `i` of `first` gets.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub len: usize,
    pub first: Vec<i64>,
    pub second: Vec<i64>,
}

/// The most that an entry of the second matrix may be multiplied by in a cost.
pub fn total_size(first: &[i64]) -> i128 {
    first.iter().map(|entry| i128::from(entry.abs())).sum()
}

fn transposed(len: usize, matrix: &[i64]) -> Vec<i64> {
    (0..len * len)
        .map(|at| matrix[at % len * len + at / len])
        .collect()
}

impl Assignment {
    #[inline(always)]
    fn total<E: Element>(&self, order: &[E]) -> i64 {
        let of_row = |(first, place): (&[i64], &E)| {
            let second = &self.second[place.index() * self.len..][..self.len];
            first
                .iter()
                .zip(order)
                .map(|(weight, other)| weight * second[other.index()])
                .sum::<i64>()
        };
        self.first
            .chunks_exact(self.len)
            .zip(order)
            .map(of_row)
            .sum()
    }
}

impl Costing for Assignment {
    fn len(&self) -> usize {
        self.len
    }

    fn integer_cost(&self, order: &[u32]) -> i64 {
        self.total(order)
    }

    fn objective(&self, backend: Backend) -> Box<dyn ObjectiveSource + '_> {
        objective::of(self, backend)
    }

    fn is_least(&self, integer_cost: i64) -> bool {
        integer_cost == 0
            && self
                .first
                .iter()
                .chain(&self.second)
                .all(|&entry| entry >= 0)
    }
}

impl Solving for Assignment {
    fn method(&self, _: Option<Duration>) -> &'static str {
        "position crossovers with a tabu search over swaps"
    }

    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), permevo::Error> {
        solve::solve(self, executor, rng)
    }

    fn usual_mutation(&self) -> UsualMutation {
        UsualMutation::Swap
    }

    fn search_locally(
        &self,
        search: LocalSearch,
        executor: &mut Executor<'_>,
    ) -> Result<(), crate::Error> {
        let len = self.len;
        let first = |row: usize, column: usize| self.first[row * len + column];
        let second = |row: usize, column: usize| self.second[row * len + column];
        search.run(
            permevo::cost::Assignment::new(first, second),
            len * len,
            executor,
        )
    }
}

impl Presenting for Assignment {
    fn title(&self) -> &'static str {
        "quadratic assignment"
    }

    #[cfg(feature = "plot")]
    fn draw(&self, area: &Area<'_>, order: &[u32], _: &Names) -> Drawn {
        plot::draw(area, order)
    }
}
