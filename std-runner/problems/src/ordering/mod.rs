//! The linear ordering problem: the entry in row a and column b is gained if a comes anywhere before b.
//!
//! Every search minimises, so an order's cost is minus its gain.

mod insertion;
#[cfg(feature = "plot")]
mod plot;

use std::ops::Range;
use std::time::Duration;

use permevo::mutation::Move;
use permevo::{Cost, Element, PermutationView, ScratchView};
use permevo_engine::simd::Simd;
use permevo_engine::{Gene, ObjectiveSource, RowCost};
use permevo_search::{Executor, LocalSearch};
use rand_pcg::Pcg64Mcg;

#[cfg(feature = "plot")]
use crate::drawing::{Area, Drawn};
use crate::scaling::Scaling;
use crate::{
    Backend, Costing, Error, MAX_INTEGER_COST, Names, Precision, Presenting, SolutionCost, Solving,
    hash,
};

pub const MAX_ITEMS: usize = 2000;
pub const MAX_GAIN: f64 = 1e50;

#[derive(Debug)]
pub struct Ordering {
    len: usize,
    /// Row by row, with a diagonal of 0.
    gains: Vec<i64>,
    /// What is lost if the row's item goes from before the column's to after it.
    surplus: Vec<i64>,
    /// None if those are the user's own numbers.
    given: Option<Vec<f64>>,
    precision: Precision,
    /// The cost if each pair could have its better way.
    lower_bound: f64,
}

impl Ordering {
    /// `given` is a square matrix, row by row, whose diagonal means nothing.
    pub fn new(len: usize, mut given: Vec<f64>) -> Self {
        (0..len).for_each(|item| given[item * len + item] = 0.0);
        let scaling = Scaling::of(
            given.iter().copied(),
            MAX_INTEGER_COST as f64 / given.len() as f64,
        );
        let gains: Vec<_> = given.iter().map(|&it| scaling.whole(it)).collect();
        let mirrored = |cell: usize| cell % len * len + cell / len;
        let upper = (0..len * len).filter(|&cell| cell < mirrored(cell));
        Self {
            len,
            surplus: (0..len * len)
                .map(|cell| gains[cell] - gains[mirrored(cell)])
                .collect(),
            gains,
            lower_bound: SolutionCost::total(
                upper.map(|cell| -given[cell].max(given[mirrored(cell)])),
            )
            .to_f64(),
            given: (!scaling.changes_nothing()).then_some(given),
            precision: scaling.precision_with(scaling),
        }
    }

    #[inline(always)]
    fn total<E: Element>(&self, order: &[E]) -> i64 {
        let of_place = |place: usize| {
            let row = &self.gains[order[place].index() * self.len..][..self.len];
            order[place + 1..]
                .iter()
                .map(|it| row[it.index()])
                .sum::<i64>()
        };
        -(0..order.len()).map(of_place).sum::<i64>()
    }

    /// What it costs for `item` to go from before all of `others` to after them.
    #[inline(always)]
    fn passing<E: Element>(&self, item: E, others: &[E]) -> i64 {
        let row = &self.surplus[item.index() * self.len..][..self.len];
        others.iter().map(|it| row[it.index()]).sum()
    }

    /// What a move adds to the cost, from the pairs that it turns round.
    #[inline(always)]
    fn change<E: Element>(&self, order: &[E], change: &Move<'_, E>) -> Option<i64> {
        // Going along the shorter block keeps to few rows of the matrix.
        let crossing = |first: Range<usize>, second: Range<usize>| {
            let [first, second] = [&order[first], &order[second]];
            if first.len() <= second.len() {
                first
                    .iter()
                    .map(|&it| self.passing(it, second))
                    .sum::<i64>()
            } else {
                -second
                    .iter()
                    .map(|&it| self.passing(it, first))
                    .sum::<i64>()
            }
        };
        let exchange = |[a, b, c, d]: [usize; 4]| crossing(a..b, b..d) + crossing(b..c, c..d);
        match *change {
            Move::Stay => Some(0),
            Move::Swap(one, other) if one == other => Some(0),
            Move::Swap(one, other) => {
                let [low, high] = [one.min(other), one.max(other)];
                Some(exchange([low, low + 1, high, high + 1]))
            }
            Move::Exchange(cuts) => Some(exchange(cuts)),
            Move::Reverse { start, len } => {
                let block = order.get(start..start + len)?;
                Some(
                    (0..len)
                        .map(|at| self.passing(block[at], &block[at + 1..]))
                        .sum(),
                )
            }
            _ => None,
        }
    }
}

impl Cost<u32> for &Ordering {
    type Value = i64;

    fn cost(
        &mut self,
        order: &PermutationView<u32>,
        _: &mut ScratchView<u32>,
    ) -> Result<i64, permevo::Error> {
        Ok(self.total(order))
    }

    fn cost_after(
        &mut self,
        order: &PermutationView<u32>,
        cost: i64,
        change: &Move<'_, u32>,
    ) -> Option<i64> {
        Some(cost + self.change(order, change)?)
    }
}

impl RowCost for &Ordering {
    #[inline(always)]
    fn whole<G: Gene>(&self, _: impl Simd, row: &[G]) -> i64 {
        self.total(row)
    }

    #[inline(always)]
    fn move_change<G: Gene>(
        &self,
        _: impl Simd,
        parent: &[G],
        change: &Move<'_, G>,
    ) -> Option<i64> {
        self.change(parent, change)
    }

    /// Two places that differ are a swap.
    fn most_places(&self) -> usize {
        2
    }

    #[inline(always)]
    fn places_change<G: Gene>(&self, _: impl Simd, parent: &[G], _: &[G], places: &[u16]) -> i64 {
        let swap = Move::Swap(places[0].into(), places[places.len() - 1].into());
        self.change(parent, &swap).unwrap_or(0)
    }
}

impl Costing for Ordering {
    fn len(&self) -> usize {
        self.len
    }

    fn integer_cost(&self, order: &[u32]) -> i64 {
        self.total(order)
    }

    fn precision(&self) -> Precision {
        self.precision
    }

    fn cost(&self, order: &[u32]) -> SolutionCost {
        let Some(given) = &self.given else {
            return SolutionCost::whole(self.total(order));
        };
        let of_place = |place: usize| {
            let row = &given[order[place].index() * self.len..];
            order[place + 1..].iter().map(|it| -row[it.index()])
        };
        SolutionCost::total((0..self.len).flat_map(of_place))
    }

    fn digest(&self) -> u64 {
        match &self.given {
            Some(given) => hash::of_words(given.iter().map(|it| it.to_bits())),
            None => hash::of_words(self.gains.iter().map(|it| it.cast_unsigned())),
        }
    }

    fn objective(&self, _: Backend) -> Box<dyn ObjectiveSource + '_> {
        Box::new(self)
    }

    fn work(&self) -> usize {
        self.gains.len() / 2
    }

    fn is_least(&self, cost: SolutionCost) -> bool {
        cost.to_f64() <= self.lower_bound
    }

    fn cost_change(&self, order: &PermutationView<u32>, change: &Move<'_, u32>) -> Option<f64> {
        let change = self.given.is_none().then(|| self.change(order, change))??;
        Some(change as f64)
    }
}

impl Solving for Ordering {
    fn method(&self, _: Option<Duration>) -> &'static str {
        "order crossover with an iterated search over insertions"
    }

    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), Error> {
        insertion::solve(self, executor, rng)
    }

    fn search_locally(
        &self,
        search: LocalSearch<'_>,
        executor: &mut Executor<'_>,
    ) -> Result<(), Error> {
        search.run(self, self.work(), executor)
    }
}

impl Presenting for Ordering {
    fn title(&self) -> &'static str {
        "linear ordering"
    }

    #[cfg(feature = "plot")]
    fn draw(&self, area: &Area<'_>, order: &[u32], names: &Names) -> Drawn {
        plot::draw(self, area, order, names)
    }

    fn maximises(&self) -> bool {
        true
    }

    fn figures(&self, order: &[u32]) -> Vec<(&'static str, SolutionCost)> {
        vec![("gain", self.cost(order).negated())]
    }
}
