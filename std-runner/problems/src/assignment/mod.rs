//! The quadratic assignment problem.

mod matrix;
mod objective;
#[cfg(feature = "plot")]
mod plot;
mod solve;
mod swaps;

use std::time::Duration;

use permevo::mutation::Move;
use permevo::{Cost, Element, PermutationView};
use permevo_engine::ObjectiveSource;
use permevo_search::{Executor, LocalSearch};
use rand_pcg::Pcg64Mcg;

use super::kind::UsualMutation;
use super::scaling::Scaling;
use super::{Costing, MAX_INTEGER_COST, Names, Precision, Presenting, SolutionCost, Solving, hash};
#[cfg(feature = "plot")]
use crate::drawing::{Area, Drawn};
use crate::{Backend, Error};

pub const MAX_LEN: usize = 1000;
pub const MAX_ENTRY: i64 = 1 << 53;

/// Two square matrices, row by row. `order[i]` is the row of `second` that row `i` of `first` gets.
#[derive(Clone, Debug)]
pub struct Assignment {
    pub len: usize,
    pub first: Vec<i64>,
    pub second: Vec<i64>,
    /// None if those are the user's own numbers.
    given: Option<Given>,
}

#[derive(Clone, Debug)]
struct Given {
    first: Vec<f64>,
    second: Vec<f64>,
    precision: Precision,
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
    /// No cost may pass [`MAX_INTEGER_COST`].
    pub fn of_wholes(len: usize, first: Vec<i64>, second: Vec<i64>) -> Self {
        Self {
            len,
            first,
            second,
            given: None,
        }
    }

    pub fn of_reals(len: usize, first: Vec<f64>, second: Vec<f64>) -> Self {
        let total = |matrix: &[f64]| matrix.iter().map(|entry| entry.abs()).sum::<f64>();
        let largest = |matrix: &[f64]| matrix.iter().fold(0.0, |most, it| it.abs().max(most));
        let is_whole = |matrix: &[f64]| {
            matrix
                .iter()
                .all(|it| it.fract() == 0.0 && it.abs() < MAX_ENTRY as f64)
        };
        let room = 0.99 * MAX_INTEGER_COST as f64;
        let fits = is_whole(&first)
            && is_whole(&second)
            && total(&first).max(1.0) * largest(&second) <= room;
        // The two matrices share the digits that a cost has room for.
        let most_first = if fits {
            MAX_ENTRY as f64
        } else {
            (room / first.len() as f64).sqrt()
        };
        let first_scaling = Scaling::of(first.iter().copied(), most_first);
        let scaled_first: Vec<_> = first.iter().map(|&it| first_scaling.whole(it)).collect();
        let most_second = (room / total_size(&scaled_first).max(1) as f64).min(MAX_ENTRY as f64);
        let second_scaling = Scaling::of(second.iter().copied(), most_second);
        let is_unchanged = first_scaling.changes_nothing() && second_scaling.changes_nothing();
        Self {
            len,
            first: scaled_first,
            second: second.iter().map(|&it| second_scaling.whole(it)).collect(),
            given: (!is_unchanged).then_some(Given {
                first,
                second,
                precision: first_scaling.precision_with(second_scaling),
            }),
        }
    }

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

impl Assignment {
    fn core_cost(&self) -> impl Cost<u32, Value = i64> + Copy + Send {
        let len = self.len;
        let first = move |row: usize, column: usize| self.first[row * len + column];
        let second = move |row: usize, column: usize| self.second[row * len + column];
        permevo::cost::Assignment::new(first, second)
    }
}

impl Costing for Assignment {
    fn len(&self) -> usize {
        self.len
    }

    fn integer_cost(&self, order: &[u32]) -> i64 {
        self.total(order)
    }

    fn digest(&self) -> u64 {
        match &self.given {
            Some(given) => hash::of_words(
                given
                    .first
                    .iter()
                    .chain(&given.second)
                    .map(|it| it.to_bits()),
            ),
            None => hash::of_words(
                self.first
                    .iter()
                    .chain(&self.second)
                    .map(|it| it.cast_unsigned()),
            ),
        }
    }

    fn objective(&self, backend: Backend) -> Box<dyn ObjectiveSource + '_> {
        objective::of(self, backend)
    }

    fn precision(&self) -> Precision {
        self.given
            .as_ref()
            .map_or(Precision::Exact, |given| given.precision)
    }

    fn cost(&self, order: &[u32]) -> SolutionCost {
        let Some(Given { first, second, .. }) = &self.given else {
            return SolutionCost::whole(self.total(order));
        };
        let terms = first.chunks(self.len).zip(order).flat_map(|(flows, from)| {
            let distances = &second[from.index() * self.len..];
            flows
                .iter()
                .zip(order)
                .map(|(flow, to)| flow * distances[to.index()])
        });
        SolutionCost::total(terms)
    }

    fn cost_change(&self, order: &PermutationView<u32>, change: &Move<'_, u32>) -> Option<f64> {
        let change = self
            .given
            .is_none()
            .then(|| self.core_cost().cost_after(order, 0, change))??;
        Some(change as f64)
    }

    fn is_least(&self, cost: SolutionCost) -> bool {
        let is_never_negative = || match &self.given {
            Some(given) => given
                .first
                .iter()
                .chain(&given.second)
                .all(|&entry| entry >= 0.0),
            None => self
                .first
                .iter()
                .chain(&self.second)
                .all(|&entry| entry >= 0),
        };
        cost.to_f64() == 0.0 && is_never_negative()
    }
}

impl Solving for Assignment {
    fn method(&self, _: Option<Duration>) -> &'static str {
        "position crossovers with a tabu search over swaps"
    }

    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), Error> {
        solve::solve(self, executor, rng)
    }

    fn usual_mutation(&self) -> UsualMutation {
        UsualMutation::Swap
    }

    fn search_locally(
        &self,
        search: LocalSearch<'_>,
        executor: &mut Executor<'_>,
    ) -> Result<(), Error> {
        search.run(self.core_cost(), self.len * self.len, executor)
    }
}

impl Presenting for Assignment {
    fn title(&self) -> &'static str {
        "quadratic assignment"
    }

    fn assigns(&self) -> bool {
        true
    }

    #[cfg(feature = "plot")]
    fn draw(&self, area: &Area<'_>, order: &[u32], _: &Names) -> Drawn {
        plot::draw(area, order)
    }
}
