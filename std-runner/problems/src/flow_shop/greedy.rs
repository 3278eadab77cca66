//! Iterated greedy (Ruiz and Stützle 2007), from the order of Nawaz, Enscore and Ham (1983).
//!
//! Each round takes a job or two out, improves the order of the rest (Dubois-Lacoste, Pagnozzi and
//! Stützle 2017), puts each back where it costs least, and improves the whole. A worse order is kept
//! now and then, as in annealing at one temperature.

use std::cmp::Reverse;

use permevo::internal::{below, shuffle};
use permevo_engine::simd::Lane;
use permevo_search::memetic::Member;
use permevo_search::multi_start::{MultiStart, Trajectory, accepts};
use permevo_search::{Clock, Executor};
use rand_pcg::Pcg64Mcg;

use super::FlowShop;
use super::insertion::Insertions;
use crate::{Backend, Costing, Error};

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
pub(super) fn solve(
    shop: &FlowShop,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), Error> {
    let Executor { backend, clock, .. } = *executor;
    let begin = |given: Option<&[u32]>, rng| match shop.upper_bound() {
        bound if bound <= i16::MAX.into() => Search::<i16>::begin(shop, given, backend, clock, rng),
        bound if bound <= i32::MAX.into() => Search::<i32>::begin(shop, given, backend, clock, rng),
        _ => Search::<i64>::begin(shop, given, backend, clock, rng),
    };
    let mut searches = MultiStart::start(REPEATABLE_SEARCHES, &begin, executor, rng);
    executor.run(&mut searches)
}

struct Search<'a, L> {
    shop: &'a FlowShop,
    insertions: Insertions<L>,
    temperature: f64,
    rng: Pcg64Mcg,
    clock: Clock<'a>,
    work: usize,
    current: Member,
    best: Member,
    idle_rounds: usize,
}

impl<L: Lane> Trajectory for Search<'_, L> {
    fn generation(&mut self, clock: Clock<'_>) {
        if self.has_converged() {
            self.restart(None);
        }
        self.work = 0;
        while self.work < GENERATION_WORK && !clock.is_up() {
            let next = self.round(self.current.order.clone());
            self.idle_rounds += 1;
            if next.cost < self.best.cost {
                self.best.clone_from(&next);
                self.idle_rounds = 0;
            }
            if accepts(
                (next.cost - self.current.cost) as f64,
                self.temperature,
                &mut self.rng,
            ) {
                self.current = next;
            }
        }
    }

    fn best(&self) -> (i64, Vec<u32>) {
        (
            self.best.cost,
            self.best.order.iter().map(|&job| job.into()).collect(),
        )
    }

    fn has_converged(&self) -> bool {
        self.idle_rounds > PATIENCE * self.shop.len().pow(2)
    }
}

impl<'a, L: Lane> Search<'a, L> {
    fn begin(
        shop: &'a FlowShop,
        given: Option<&[u32]>,
        backend: Backend,
        clock: Clock<'a>,
        rng: Pcg64Mcg,
    ) -> Box<dyn Trajectory + 'a> {
        let mean_time = shop.times.iter().sum::<i64>() as f64 / shop.times.len() as f64;
        let mut search = Box::new(Self {
            shop,
            insertions: Insertions::new(shop, backend),
            temperature: TEMPERATURE * mean_time,
            rng,
            clock,
            work: 0,
            current: Member::default(),
            best: Member::default(),
            idle_rounds: 0,
        });
        search.restart(given.map(|order| order.iter().map(|&job| job as u16).collect()));
        search
    }

    /// Improves the given order, or else one with the longest jobs first, each where it costs least.
    fn restart(&mut self, given: Option<Vec<u16>>) {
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
        self.current = self.descend(order);
        self.best = self.current.clone();
        self.idle_rounds = 0;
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
