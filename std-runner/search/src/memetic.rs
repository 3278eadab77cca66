//! A memetic algorithm (Moscato 1989): a small population in which every child is improved by local
//! search, with restarts.

use permevo::internal::below;
use permevo::{Error, PermutationView, ScratchView};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::executor::{Algorithm, CONTINUE, Executor, Step};
use super::limits::Clock;
use super::multi_start::streams;

const POPULATION: usize = 16;

/// Generations without a better best, after which the population starts afresh.
const STAGNATION_LIMIT: usize = 30;

#[derive(Clone, Default)]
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

/// Where a child comes from.
#[derive(Clone, Copy)]
enum Origin<'a> {
    Given(&'a [u16]),
    Random,
    Parents { all: &'a [Member], first: usize },
}

fn child(
    variation: &dyn Variation,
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

struct Memetic<'a> {
    variation: &'a dyn Variation,
    rng: &'a mut Pcg64Mcg,
    /// The user's order, until the first generation has taken it.
    given: Option<Vec<u16>>,
    population: Vec<Member>,
    stalled: usize,
}

pub fn solve(
    variation: &dyn Variation,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), crate::Error> {
    executor.run(&mut Memetic {
        variation,
        rng,
        given: narrow_start(executor),
        population: Vec::new(),
        stalled: 0,
    })
}

impl Algorithm for Memetic<'_> {
    fn step(&mut self, executor: &mut Executor<'_>) -> Step {
        let clock = executor.clock;
        let variation = self.variation;
        let population = &mut self.population;
        let best_before = population.iter().map(|member| member.cost).min();
        let given = self.given.take();
        let origin = |first| match &given {
            Some(order) if first == 0 => Origin::Given(order),
            _ if population.len() < 2 => Origin::Random,
            _ => Origin::Parents {
                all: population,
                first,
            },
        };
        let tasks = streams(POPULATION, self.rng)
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
        self.stalled = if best == best_before {
            self.stalled + 1
        } else {
            0
        };
        if self.stalled == STAGNATION_LIMIT
            && let Some(best) = best
        {
            executor.end_restart(best);
            population.clear();
        }
        CONTINUE
    }
}
