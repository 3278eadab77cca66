//! Assignment: position crossovers, and the robust tabu search of Taillard (1991) over swaps.

use permevo::crossover::{Crossover, Pbx, Upmx};
use permevo::internal::{below, trusted};
use permevo::mutation::{Mutation, UniformScramble};
use permevo::{Error, PermutationView, probability};
use permevo_engine::simd::{Lane, Simd, Task};
use permevo_search::Executor;
use permevo_search::memetic::{self, Context, Variation};
use rand_pcg::Pcg64Mcg;

use super::Assignment;
use super::swaps::{Swaps, Terms, greatest_change};
use crate::Backend;

/// Searches in the narrowest lanes that no swap's change can overflow.
pub(super) fn solve(
    problem: &Assignment,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), crate::Error> {
    let backend = executor.backend;
    match greatest_change(problem) {
        change if change < i16::MAX.into() => {
            memetic::solve(&Operators::<i16>::new(problem, backend), executor, rng)
        }
        change if change < i32::MAX.into() => {
            memetic::solve(&Operators::<i32>::new(problem, backend), executor, rng)
        }
        _ => memetic::solve(&Operators::<i64>::new(problem, backend), executor, rng),
    }
}

struct Operators<'a, L> {
    problem: &'a Assignment,
    terms: Terms<L>,
    backend: Backend,
}

impl<'a, L: Lane> Operators<'a, L> {
    fn new(problem: &'a Assignment, backend: Backend) -> Self {
        Self {
            problem,
            terms: Terms::new(problem),
            backend,
        }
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
        match below(context.rng, 2) {
            0 => Pbx.cross(child, other, context.scratch, context.rng)?,
            _ => Upmx::default().cross(child, other, context.scratch, context.rng)?,
        }
        UniformScramble::new(probability!(0.15))
            .mutate(child, context.scratch, context.rng)
            .map(drop)
    }

    fn improve(
        &self,
        child: &mut PermutationView<u16>,
        context: &mut Context<'_>,
    ) -> Result<i64, Error> {
        let swaps = Swaps::new(&self.terms, child);
        self.backend.dispatch(TabuSearch {
            cost: self.problem.total(child),
            swaps,
            best: child,
            context,
        })
    }
}

struct TabuSearch<'a, 'context, L> {
    swaps: Swaps<'a, L>,
    cost: i64,
    best: &'a mut PermutationView<u16>,
    context: &'a mut Context<'context>,
}

impl<L: Lane> Task for TabuSearch<'_, '_, L> {
    type Output = Result<i64, Error>;

    fn run<S: Simd>(self, simd: S) -> Self::Output {
        simd.run(
            #[inline(always)]
            || self.search(simd),
        )
    }
}

impl<L: Lane> TabuSearch<'_, '_, L> {
    #[inline(always)]
    fn search(self, simd: impl Simd) -> Result<i64, Error> {
        let Self {
            mut swaps,
            mut cost,
            best,
            context,
        } = self;
        let len = best.len();
        let clock = context.clock;
        for place in 0..len {
            if clock.is_up() {
                break;
            }
            swaps.recount(simd, place);
        }
        // A step takes n², so a large problem gets shorter searches, and still some generations.
        // Steps stay far under the greatest 16-bit lane.
        let steps = (10 * len).min(5_000_000 / (len * len)).max(2 * len);
        let mut least = cost;
        for step in (1..=steps).take_while(|step| step % 8 != 1 || !clock.is_up()) {
            let Some(swap) = swaps.best(simd, step, least - cost) else {
                continue;
            };
            for place in [swap.high, swap.low] {
                swaps.bar(place, step + 1 + below(context.rng, len));
            }
            swaps.apply(simd, swap);
            cost += swap.change;
            if cost < least {
                least = cost;
                best.copy_from(trusted(&swaps.order))?;
            }
        }
        Ok(least)
    }
}
