//! Iterated greedy (Ruiz and Stützle 2007), from the order of Nawaz, Enscore and Ham (1983).
//!
//! Each round takes a job or two out, improves the order of the rest (Dubois-Lacoste, Pagnozzi and
//! Stützle 2017), puts each back where it costs least, and improves the whole. A worse order is kept
//! now and then, as in annealing at one temperature.

use std::cmp::Reverse;

use permevo::internal::{below, shuffle};
use permevo::rand_core::Rng;
use permevo_engine::simd::Lane;
use permevo_search::memetic::{Member, narrow_start, streams};
use permevo_search::{Clock, Executor};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::FlowShop;
use super::insertion::Insertions;
use crate::Costing;

/// The most jobs that a round takes out.
const MOST_TAKEN: usize = 2;
/// As a share of the mean time.
const TEMPERATURE: f64 = 0.08;
/// The searches that run under a limit on generations, whatever the threads.
const REPEATABLE_SEARCHES: usize = 4;
/// About how many times a search looks at in a generation.
const GENERATION_WORK: usize = 10_000_000;
/// A search starts afresh after this many rounds, for each job squared, with no new best.
const PATIENCE: usize = 10;

/// Searches in the narrowest lanes that no makespan can overflow.
pub(super) fn solve(shop: &FlowShop, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) {
    match shop.upper_bound() {
        bound if bound <= i16::MAX.into() => solve_in::<i16>(shop, executor, rng),
        bound if bound <= i32::MAX.into() => solve_in::<i32>(shop, executor, rng),
        _ => solve_in::<i64>(shop, executor, rng),
    }
}

fn solve_in<L: Lane>(shop: &FlowShop, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) {
    let count = if executor.counts_generations() {
        REPEATABLE_SEARCHES
    } else {
        rayon::current_num_threads()
    };
    let mean_time = shop.times.iter().sum::<i64>() as f64 / shop.times.len() as f64;
    let search = |rng| Search::<L> {
        shop,
        insertions: Insertions::new(shop, executor.backend),
        temperature: TEMPERATURE * mean_time,
        rng,
        clock: executor.clock,
        work: 0,
    };
    let given = narrow_start(executor);
    let start = |(index, rng)| {
        let mut search: Search<'_, L> = search(rng);
        let first = search.first_order(if index == 0 { given.clone() } else { None });
        (search, Walk::from(first))
    };
    let mut walks: Vec<_> = streams(count, rng)
        .into_par_iter()
        .enumerate()
        .map(start)
        .collect();
    review(&mut walks, executor);
    executor.repeat(|executor| {
        walks
            .par_iter_mut()
            .for_each(|(search, walk)| search.generation(walk));
        review(&mut walks, executor);
    });
}

/// Offers the best of each walk, and starts afresh those that have stalled.
fn review<L: Lane>(walks: &mut [(Search<'_, L>, Walk)], executor: &mut Executor<'_>) {
    for (_, walk) in &*walks {
        executor.offer(walk.best.cost, &walk.best.order);
    }
    for (search, walk) in walks {
        if walk.idle_rounds > PATIENCE * search.shop.len().pow(2) {
            executor.end_restart(walk.best.cost);
            *walk = Walk::from(search.first_order(None));
        }
    }
}

/// Where a search has got to.
struct Walk {
    current: Member,
    best: Member,
    idle_rounds: usize,
}

impl From<Member> for Walk {
    fn from(first: Member) -> Self {
        Self {
            current: first.clone(),
            best: first,
            idle_rounds: 0,
        }
    }
}

struct Search<'a, L> {
    shop: &'a FlowShop,
    insertions: Insertions<L>,
    temperature: f64,
    rng: Pcg64Mcg,
    clock: Clock<'a>,
    work: usize,
}

impl<L: Lane> Search<'_, L> {
    /// The given order, or else the longest jobs first, each where it costs least; then improved.
    fn first_order(&mut self, given: Option<Vec<u16>>) -> Member {
        let order = given.unwrap_or_else(|| {
            let mut jobs: Vec<_> = (0..self.shop.len() as u16).collect();
            jobs.sort_by_cached_key(|&job| {
                Reverse(self.shop.times_of(job.into()).iter().sum::<i64>())
            });
            let mut order = Vec::new();
            for job in jobs {
                if self.clock.is_up() {
                    order.push(job);
                } else {
                    self.insert(&mut order, job);
                }
            }
            order
        });
        self.descend(order)
    }

    fn generation(&mut self, walk: &mut Walk) {
        self.work = 0;
        while self.work < GENERATION_WORK && !self.clock.is_up() {
            let next = self.round(walk.current.order.clone());
            walk.idle_rounds += 1;
            if next.cost < walk.best.cost {
                walk.best.clone_from(&next);
                walk.idle_rounds = 0;
            }
            let chance = (f64::from(self.rng.next_u32()) + 1.0) / (f64::from(u32::MAX) + 1.0);
            if (next.cost - walk.current.cost) as f64 <= -self.temperature * chance.ln() {
                walk.current = next;
            }
        }
    }

    fn round(&mut self, mut order: Vec<u16>) -> Member {
        let count = 1 + below(&mut self.rng, MOST_TAKEN);
        let take = |_| order.remove(below(&mut self.rng, order.len()));
        let taken: Vec<_> = (0..count).map(take).collect();
        let mut order = self.descend(order).order;
        for job in taken {
            self.insert(&mut order, job);
        }
        self.descend(order)
    }

    fn insert(&mut self, order: &mut Vec<u16>, job: u16) {
        let last = order.len();
        order.push(job);
        self.survey(order, &[last]);
        self.move_to_best(order, last, 0);
    }

    /// Makes the best move of each batch of jobs, until all have been tried with no gain. A move
    /// that gains nothing is made too, since most makespans are shared by many orders.
    fn descend(&mut self, mut order: Vec<u16>) -> Member {
        let mut places: Vec<_> = (0..order.len()).collect();
        shuffle(&mut places, &mut self.rng);
        let batches = places.len().div_ceil(L::COUNT);
        let mut cost = self.shop.makespan(&order);
        let mut idle = 0;
        for batch in places.chunks(places.len().div_ceil(batches)).cycle() {
            if idle == batches || self.clock.is_up() {
                break;
            }
            self.survey(&order, batch);
            let least = (0..batch.len())
                .map(|lane| self.insertions.least(lane))
                .fold(cost, i64::min);
            idle = if least < cost { 0 } else { idle + 1 };
            let is_a_move = |&lane: &usize| {
                self.insertions.least(lane) == least
                    && self
                        .insertions
                        .best_places(lane)
                        .any(|place| place != batch[lane])
            };
            let first = below(&mut self.rng, batch.len());
            if let Some(lane) = (first..batch.len()).chain(0..first).find(is_a_move) {
                self.move_to_best(&mut order, batch[lane], lane);
            }
            cost = least;
        }
        Member { cost, order }
    }

    fn survey(&mut self, order: &[u16], places: &[usize]) {
        self.insertions.survey(order, places);
        self.work += order.len() * (self.shop.machines + 1);
    }

    /// Moves the job at `from`, which the last survey had in `lane`, to any one of its best places.
    fn move_to_best(&mut self, order: &mut Vec<u16>, from: usize, lane: usize) {
        let mut places = self.insertions.best_places(lane);
        let chosen = below(&mut self.rng, places.clone().count());
        let job = order.remove(from);
        order.insert(places.nth(chosen).unwrap_or(from), job);
    }
}
