//! A memetic search by insertions (Schiavinotto and Stützle 2004), with an item in each vector lane.
//!
//! What an item gains at a place is, but for a constant, the sum of the surpluses that the items before that place
//! have over it. So one pass along the order, adding a row's part at each step, rates every place for many items at once.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use permevo::crossover::{Crossover, Ox2};
use permevo::internal::{below, trusted};
use permevo::mutation::{Insertion, Mutation};
use permevo::{Error, PermutationView};
use permevo_engine::simd::{Block, Lane, Operation, Simd, Task};
use permevo_search::memetic::{self, Context, Variation};
use permevo_search::{Clock, Executor};
use rand_pcg::Pcg64Mcg;

use super::Ordering;
use crate::Backend;

/// A child is perturbed by random insertions and improved again, this many times.
const ITERATIONS: usize = 5;
const INSERTIONS: usize = 8;
const PASSES_BETWEEN_CLOCKS: usize = 256;
/// Two vectors keep the processor busy, since each one's sums wait for each other.
const WIDTH: usize = 2;
const MOST_LANES: usize = WIDTH * <i32 as Lane>::COUNT;

type Lanes = [Block; WIDTH];

/// Searches in the narrowest lanes that no sum can overflow.
pub(super) fn solve(
    problem: &Ordering,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), crate::Error> {
    let size = |row: &[i64]| row.iter().map(|it| it.abs()).sum::<i64>();
    if problem
        .surplus
        .chunks(problem.len)
        .all(|row| size(row) <= i32::MAX.into())
    {
        memetic::solve(
            &Operators::<i32>::new(problem, executor.backend),
            executor,
            rng,
        )
    } else {
        memetic::solve(
            &Operators::<i64>::new(problem, executor.backend),
            executor,
            rng,
        )
    }
}

struct Operators<'a, L> {
    problem: &'a Ordering,
    backend: Backend,
    /// For each group of items that share the lanes, each item's surplus over them.
    groups: Vec<Vec<Lanes>>,
    lane: std::marker::PhantomData<L>,
}

impl<'a, L: Lane> Operators<'a, L> {
    const LANES: usize = WIDTH * L::COUNT;

    fn new(problem: &'a Ordering, backend: Backend) -> Self {
        let part = |row: &[i64], first: usize| {
            let mut lanes = Lanes::zeroed();
            for (lane, &surplus) in cast_slice_mut(&mut lanes).iter_mut().zip(&row[first..]) {
                *lane = L::wrap(surplus);
            }
            lanes
        };
        let group = |first| {
            problem
                .surplus
                .chunks(problem.len)
                .map(|row| part(row, first))
                .collect()
        };
        Self {
            problem,
            backend,
            groups: (0..problem.len).step_by(Self::LANES).map(group).collect(),
            lane: std::marker::PhantomData,
        }
    }

    /// Makes insertions until none gains, and returns what they gained.
    fn descend(&self, order: &mut [u16], sums: &mut [Lanes], context: &mut Context<'_>) -> i64 {
        self.backend.dispatch(Descent {
            first_group: below(context.rng, self.groups.len()),
            operators: self,
            order,
            sums,
            clock: context.clock,
        })
    }
}

impl<L: Lane> Variation for Operators<'_, L> {
    fn len(&self) -> usize {
        self.problem.len
    }

    fn vary(
        &self,
        child: &mut PermutationView<u16>,
        other: &mut PermutationView<u16>,
        context: &mut Context<'_>,
    ) -> Result<(), Error> {
        Ox2::default().cross(child, other, context.scratch, context.rng)
    }

    fn improve(
        &self,
        child: &mut PermutationView<u16>,
        context: &mut Context<'_>,
    ) -> Result<i64, Error> {
        let mut sums = vec![Lanes::zeroed(); self.len()];
        let mut best = child.to_vec();
        self.descend(&mut best, &mut sums, context);
        let mut trial = best.clone();
        for _ in 0..ITERATIONS {
            let mut rise = 0;
            let perturbed = PermutationView::new_mut(&mut trial)?;
            for _ in 0..INSERTIONS {
                let change = Insertion.draw(self.len(), context.scratch, context.rng)?;
                rise += self.problem.change(perturbed, &change).unwrap_or(0);
                change.apply(perturbed)?;
            }
            if self.descend(&mut trial, &mut sums, context) >= rise {
                best.clone_from(&trial);
            } else {
                trial.clone_from(&best);
            }
        }
        child.copy_from(trusted(&best))?;
        Ok(self.problem.total(&best))
    }
}

struct Descent<'a, L> {
    operators: &'a Operators<'a, L>,
    order: &'a mut [u16],
    /// The sums up to each place.
    sums: &'a mut [Lanes],
    first_group: usize,
    clock: Clock<'a>,
}

/// The best insertion of one item: into the gap before the place `to`.
#[derive(Clone, Copy, Default)]
struct Candidate {
    gain: i64,
    from: usize,
    to: usize,
}

impl Candidate {
    /// The places whose items it moves.
    fn span(self) -> std::ops::Range<usize> {
        self.from.min(self.to)..self.to.max(self.from + 1)
    }
}

impl<L: Lane> Descent<'_, L> {
    /// Each lane's greatest sum, and the gap that has it.
    #[inline(always)]
    fn pass(&mut self, simd: impl Simd, rows: &[Lanes]) -> [Lanes; 2] {
        let one = L::wrap(1).splat();
        let mut gap = Block::zeroed();
        let [mut sum, mut best, mut best_gap] = [Lanes::zeroed(); 3];
        for (&item, saved) in self.order.iter().zip(&mut *self.sums) {
            let row = &rows[usize::from(item)];
            gap = simd.combine::<L>(Operation::Add, gap, one);
            for part in 0..WIDTH {
                sum[part] = simd.combine::<L>(Operation::Add, sum[part], row[part]);
                best_gap[part] = simd.where_less::<L>([best[part], sum[part]], gap, best_gap[part]);
                best[part] = simd.combine::<L>(Operation::Greatest, best[part], sum[part]);
            }
            *saved = sum;
        }
        [best, best_gap]
    }

    /// Makes the best insertion, and then the best of those that it has left alone, and so on.
    #[inline(always)]
    fn insert(&mut self, mut candidates: &mut [Candidate], places: &mut [u16]) -> i64 {
        let mut gain = 0;
        while let Some(&best) = candidates.iter().max_by_key(|it| it.gain) {
            let span = best.span();
            if best.from < best.to {
                self.order[span.clone()].rotate_left(1);
            } else {
                self.order[span.clone()].rotate_right(1);
            }
            for place in span.clone() {
                places[usize::from(self.order[place])] = place as u16;
            }
            gain += best.gain;
            let mut kept = 0;
            for index in 0..candidates.len() {
                let other = candidates[index];
                candidates[kept] = other;
                kept +=
                    usize::from(other.span().end <= span.start || other.span().start >= span.end);
            }
            candidates = &mut candidates[..kept];
        }
        gain
    }

    #[inline(always)]
    fn descend(mut self, simd: impl Simd) -> i64 {
        let groups = &self.operators.groups;
        let mut places = vec![0; self.order.len()];
        for (&item, place) in self.order.iter().zip(0..) {
            places[usize::from(item)] = place;
        }
        let mut candidates = [Candidate::default(); MOST_LANES];
        let mut gain = 0;
        let mut idle = 0;
        for (pass, group) in (0..groups.len()).cycle().skip(self.first_group).enumerate() {
            if idle == groups.len()
                || ((pass + 1) % PASSES_BETWEEN_CLOCKS == 0 && self.clock.is_up())
            {
                break;
            }
            let [best, best_gap] = self.pass(simd, &groups[group]);
            let lane_of =
                |lanes: &Lanes, lane: usize| -> i64 { cast_slice::<_, L>(lanes)[lane].into() };
            let own_places = places[group * Operators::<L>::LANES..]
                .iter()
                .take(Operators::<L>::LANES);
            let mut count = 0;
            for (lane, &from) in own_places.enumerate() {
                let gain = lane_of(&best, lane) - lane_of(&self.sums[usize::from(from)], lane);
                candidates[count] = Candidate {
                    gain,
                    from: from.into(),
                    to: lane_of(&best_gap, lane) as usize,
                };
                count += usize::from(gain > 0);
            }
            idle = if count == 0 { idle + 1 } else { 0 };
            gain += self.insert(&mut candidates[..count], &mut places);
        }
        gain
    }
}

impl<L: Lane> Task for Descent<'_, L> {
    type Output = i64;

    fn run<S: Simd>(self, simd: S) -> i64 {
        simd.run(
            #[inline(always)]
            || self.descend(simd),
        )
    }
}
