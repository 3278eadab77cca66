//! A memetic algorithm (Moscato 1989): a small population in which every child is improved by local
//! search, with restarts.

use std::ops::ControlFlow;

use permevo::internal::below;
use permevo::rand_core::SeedableRng;
use permevo::{Error, PermutationView, ScratchView};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::executor::Executor;
use super::limits::Clock;

const POPULATION: usize = 16;

/// Generations without a better best, after which the population starts afresh.
const STAGNATION_LIMIT: usize = 30;

#[derive(Clone)]
pub struct Member {
    pub cost: i64,
    pub order: Vec<u16>,
}

/// What one child is made with.
pub struct Context<'a> {
    pub scratch: &'a mut ScratchView<u16>,
    pub rng: &'a mut Pcg64Mcg,
    pub clock: Clock<'a>,
}

/// A problem's operators and local search.
pub trait Variation: Sync {
    fn len(&self) -> usize;

    /// Makes a random `child` fit to start a population.
    fn start(&self, _child: &mut PermutationView<u16>, _: &mut Context<'_>) -> Result<(), Error> {
        Ok(())
    }

    /// Crosses `child` with `other`, and mutates it.
    fn vary(
        &self,
        child: &mut PermutationView<u16>,
        other: &mut PermutationView<u16>,
        context: &mut Context<'_>,
    ) -> Result<(), Error>;

    /// Returns the new cost. It ends early when the clock is up.
    fn improve(
        &self,
        child: &mut PermutationView<u16>,
        context: &mut Context<'_>,
    ) -> Result<i64, Error>;
}

/// A generator for each of `count` tasks, so that results do not depend on the threads.
pub fn streams(count: usize, rng: &mut Pcg64Mcg) -> Vec<Pcg64Mcg> {
    (0..count).map(|_| Pcg64Mcg::from_rng(rng)).collect()
}

/// Where a child comes from.
#[derive(Clone, Copy)]
enum Origin<'a> {
    Given(&'a [u16]),
    Random,
    Parents { all: &'a [Member], first: usize },
}

fn child(
    variation: &impl Variation,
    origin: Origin<'_>,
    clock: Clock<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<Member, Error> {
    let mut order = vec![0; variation.len()];
    let mut scratch = vec![0; ScratchView::<u16>::required(2 * variation.len())];
    let child = PermutationView::identity_in(&mut order)?;
    let context = &mut Context {
        scratch: ScratchView::new(&mut scratch),
        rng,
        clock,
    };
    match origin {
        Origin::Given(order) => child.copy_from(PermutationView::new(order)?)?,
        Origin::Random => {
            child.shuffle(context.rng);
            variation.start(child, context)?;
        }
        Origin::Parents { all, first } => {
            let second = (first + 1 + below(context.rng, all.len() - 1)) % all.len();
            let mut other = all[second].order.clone();
            child.copy_from(PermutationView::new(&all[first].order)?)?;
            variation.vary(child, PermutationView::new_mut(&mut other)?, context)?;
        }
    }
    Ok(Member {
        cost: variation.improve(child, context)?,
        order,
    })
}

/// The user's order, for a search that holds its items in 16 bits.
pub fn narrow_start(executor: &Executor<'_>) -> Option<Vec<u16>> {
    Some(executor.start()?.iter().map(|&item| item as u16).collect())
}

pub fn solve(
    variation: &impl Variation,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), Error> {
    let clock = executor.clock;
    let mut given = narrow_start(executor);
    let mut population: Vec<Member> = Vec::new();
    let mut stalled = 0;
    executor.run(&mut |executor: &mut Executor<'_>| {
        let best_before = population.iter().map(|member| member.cost).min();
        let given = given.take();
        let origin = |first| match &given {
            Some(order) if first == 0 => Origin::Given(order),
            _ if population.len() < 2 => Origin::Random,
            _ => Origin::Parents {
                all: &population,
                first,
            },
        };
        let tasks = streams(POPULATION, rng)
            .into_par_iter()
            .enumerate()
            .with_max_len(1);
        let children = tasks
            .filter(|_| !clock.is_up())
            .map(|(parent, mut rng)| child(variation, origin(parent), clock, &mut rng));
        // A child competes only with its own parent, which keeps the population varied.
        for (parent, child) in children
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .enumerate()
        {
            executor.offer(child.cost, &child.order);
            // Equal costs are nearly always equal orders, and copies would take over.
            let is_new = population.iter().all(|member| member.cost != child.cost);
            match population.get_mut(parent) {
                None => population.push(child),
                Some(parent) if is_new && child.cost < parent.cost => *parent = child,
                Some(_) => {}
            }
        }
        let best = population.iter().map(|member| member.cost).min();
        stalled = if best == best_before { stalled + 1 } else { 0 };
        if stalled == STAGNATION_LIMIT
            && let Some(best) = best
        {
            executor.end_restart(best);
            population.clear();
        }
        Ok(ControlFlow::Continue(()))
    })
}
