//! The core's searches at equal time, on a tour, an assignment and a cost with no differences.
//!
//! Each prints its mean cost over ten seeds, in per cent above the best that any run found.

use std::time::{Duration, Instant};

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::cost::{Assignment, Route};
use permevo::evolve::{self, AdaptiveEa};
use permevo::local::{self, Annealer, Climber};
use permevo::rand_core::{Rng, SeedableRng};
use permevo::{Cost, Error, PermutationView};
use rand_pcg::Pcg64Mcg;

const CAPACITY: usize = 100;
const POPULATION: usize = 100;
const SEEDS: u64 = 10;
const LIMITS: [Duration; 2] = [Duration::from_millis(10), Duration::from_millis(300)];

struct Contest<F> {
    name: &'static str,
    len: usize,
    cost: F,
    crossover: AnyCrossover,
    mutation: AnyMutation,
}

impl<F: Cost<Value = i64> + Copy> Contest<F> {
    fn evolve(&self, limit: Duration, rng: Pcg64Mcg) -> Result<i64, Error> {
        let start = Instant::now();
        let mut storage = evolve::Storage::<CAPACITY, POPULATION, i64>::new();
        let buffers = storage.buffers_for(self.len, POPULATION)?;
        let mut ea = AdaptiveEa::new(buffers, self.crossover, self.mutation, self.cost, rng)?;
        while start.elapsed() < limit {
            ea.step()?;
        }
        Ok(ea.best_cost())
    }

    fn anneal_for(&self, moves: u64, rng: Pcg64Mcg) -> Result<i64, Error> {
        let mut storage = local::Storage::<CAPACITY>::new();
        let mut annealer = Annealer::new(
            storage.buffers_for(self.len)?,
            self.mutation,
            self.cost,
            rng,
            moves,
        )?;
        annealer.finish().map(|()| annealer.best_cost())
    }

    /// A trial run tells how many moves fit the limit.
    fn anneal(&self, limit: Duration, rng: Pcg64Mcg) -> Result<i64, Error> {
        const TRIAL: u64 = 100_000;
        let start = Instant::now();
        self.anneal_for(TRIAL, rng.clone())?;
        self.anneal_for(
            (TRIAL as f64 * limit.div_duration_f64(start.elapsed())) as u64,
            rng,
        )
    }

    fn climb(&self, limit: Duration, rng: Pcg64Mcg) -> Result<i64, Error> {
        let start = Instant::now();
        let moves = self
            .mutation
            .neighbourhood()
            .ok_or(Error::Invalid("it has no neighbourhood"))?;
        let mut storage = local::Storage::<CAPACITY>::new();
        let mut climber = Climber::new(storage.buffers_for(self.len)?, moves, self.cost, rng)?
            .with_restarts(u64::MAX);
        while start.elapsed() < limit {
            climber.advance(500)?;
        }
        Ok(climber.best_cost())
    }

    fn run(&self) -> Result<(), Error> {
        let mut totals = [[0; 3]; LIMITS.len()];
        let mut best = i64::MAX;
        for seed in 0..SEEDS {
            for (limit, totals) in LIMITS.into_iter().zip(&mut totals) {
                for (search, total) in [Self::evolve, Self::anneal, Self::climb]
                    .into_iter()
                    .zip(totals)
                {
                    let cost = search(self, limit, Pcg64Mcg::seed_from_u64(seed))?;
                    *total += cost;
                    best = best.min(cost);
                }
            }
        }
        for (limit, totals) in LIMITS.into_iter().zip(totals) {
            let [evolved, annealed, climbed] =
                totals.map(|total| 100.0 * (total as f64 / (SEEDS as i64 * best) as f64 - 1.0));
            println!(
                "{}, {limit:?}: EA {evolved:.1}, annealing {annealed:.1}, climbing {climbed:.1}",
                self.name
            );
        }
        Ok(())
    }
}

/// Straight distances between random points.
fn distances(rng: &mut Pcg64Mcg) -> [[u16; CAPACITY]; CAPACITY] {
    let points = [(); CAPACITY].map(|()| [(); 2].map(|()| f64::from(rng.next_u32() % 1000)));
    points.map(|from| points.map(|to| (from[0] - to[0]).hypot(from[1] - to[1]) as u16))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rng = &mut Pcg64Mcg::seed_from_u64(2023);
    let steps = &distances(rng);
    let cost = Route::round_trip(steps).symmetric();
    Contest {
        name: "tour of 100",
        len: 100,
        cost,
        crossover: "eer".parse()?,
        mutation: "two-change".parse()?,
    }
    .run()?;

    // Only one pair in three has a flow.
    let flows = &distances(rng).map(|row| row.map(|entry| (entry % 30).saturating_sub(20)));
    let cost = Assignment::new(flows, steps).symmetric();
    Contest {
        name: "assignment of 30",
        len: 30,
        cost,
        crossover: "pbx".parse()?,
        mutation: "swap".parse()?,
    }
    .run()?;

    let jobs =
        [(); 60].map(|()| [1000, 10, 20_000].map(|bound| i64::from(1 + rng.next_u32() % bound)));
    let cost = |order: &PermutationView| {
        let lateness = order.indexes().scan((0, 0), |(now, last), job| {
            let [duration, weight, due] = jobs[job];
            *now += duration + i64::from(steps[std::mem::replace(last, job)][job] / 2);
            Some(weight * (*now - due).max(0))
        });
        lateness.sum::<i64>()
    };
    Contest {
        name: "60 jobs, by a closure",
        len: 60,
        cost,
        crossover: "nwox".parse()?,
        mutation: "insertion".parse()?,
    }
    .run()?;
    Ok(())
}
