//! Simulated annealing of a schedule, again and again from the same first order.
//!
//! It lowers an *energy*, which is a sum of one [`Term`] for each job. For an objective that is a sum, that is the
//! cost. A maximum has wide plateaus, so its energy is the total by which the jobs miss a cost just under the best.

use std::time::{Duration, Instant};

use permevo::internal::below;
use permevo_search::multi_start::{MultiStart, Trajectory};
use permevo_search::{Clock, Executor};
use rand_pcg::Pcg64Mcg;

use super::scoring::{Scoring, Term};
use crate::{Costing, Error};

/// The moves of one annealing, for each job squared.
const LENGTH: u64 = 400;
const GENERATION_MOVES: u64 = 200_000;
/// The moves between two looks at the clock and at the energy.
const BATCH: u64 = 256;
/// The searches that run under a limit on generations, whatever the threads.
const REPEATABLE_SEARCHES: usize = 2;
/// The temperature falls by this factor, and then to 0 in the last part of an annealing.
const COOLING: f64 = 0.05;
const QUENCH: f64 = 0.05;
const THRESHOLDS: usize = 1024;

/// A schedule, and the random moves that can be made in it.
pub(crate) trait Neighbourhood: Send {
    /// Takes this order, and these terms for the energy.
    fn reset(&mut self, order: &[u32], terms: &[Term]);

    /// Draws a move, and makes it unless the energy would rise by more than `threshold`.
    fn try_move(&mut self, threshold: i64, rng: &mut Pcg64Mcg);

    fn energy(&self) -> i64;

    fn write_order(&self, order: &mut Vec<u32>);
}

/// What every annealing of a problem starts from.
#[derive(Clone, Copy)]
pub(crate) struct Annealing<'a> {
    pub(crate) problem: &'a dyn Costing,
    pub(crate) scoring: &'a Scoring,
    /// About how much a move delays a job, in whole units.
    pub(crate) usual_delay: f64,
}

impl<'a> Annealing<'a> {
    pub(crate) fn solve<N: Neighbourhood + Clone + Sync + 'a>(
        self,
        neighbourhood: &N,
        first_order: &[u32],
        executor: &mut Executor<'_>,
        rng: &mut Pcg64Mcg,
    ) -> Result<(), Error> {
        let usual = LENGTH * (first_order.len() as u64).pow(2);
        let most = executor
            .generation_limit()
            .map(|it| it.saturating_mul(GENERATION_MOVES));
        let clock = executor.clock;
        let begin = |given: Option<&[u32]>, rng| -> Box<dyn Trajectory + 'a> {
            let mut search = Search {
                annealing: self,
                neighbourhood: neighbourhood.clone(),
                first_order: given.unwrap_or(first_order).into(),
                length: most.map_or(usual, |most| most.clamp(1, usual)),
                // The Metropolis criterion takes a rise of up to -T ln u, for a uniform u.
                thresholds: std::array::from_fn(|at| -((at as f64 + 0.5) / THRESHOLDS as f64).ln()),
                rng,
                run: Run::new(clock),
                best: Vec::new(),
                best_cost: 0,
            };
            search.restart(clock);
            Box::new(search)
        };
        let mut searches = MultiStart::start(REPEATABLE_SEARCHES, &begin, executor, rng);
        executor.run(&mut searches)
    }
}

/// How far one annealing has got.
struct Run {
    began: Instant,
    time_left: Option<Duration>,
    moves: u64,
    /// From 0 to 1: by its moves, or by the time if that is running out sooner.
    progress: f64,
}

impl Run {
    fn new(clock: Clock<'_>) -> Self {
        Self {
            began: Instant::now(),
            time_left: clock.left(),
            moves: 0,
            progress: 0.0,
        }
    }
}

struct Search<'a, N> {
    annealing: Annealing<'a>,
    neighbourhood: N,
    first_order: Vec<u32>,
    length: u64,
    thresholds: [f64; THRESHOLDS],
    rng: Pcg64Mcg,
    run: Run,
    best: Vec<u32>,
    best_cost: i64,
}

impl<N: Neighbourhood> Search<'_, N> {
    fn restart(&mut self, clock: Clock<'_>) {
        self.run = Run::new(clock);
        self.best.clone_from(&self.first_order);
        self.go_on_from_best();
    }

    fn go_on_from_best(&mut self) {
        let Annealing {
            problem, scoring, ..
        } = self.annealing;
        self.best_cost = problem.integer_cost(&self.best);
        let mut terms = scoring.terms.clone();
        if scoring.objective.is_maximum() {
            terms
                .iter_mut()
                .for_each(|term| term.due += self.best_cost - 1);
        }
        self.neighbourhood.reset(&self.best, &terms);
    }

    fn temperature(&self) -> f64 {
        /// A maximum is decided by small differences.
        const MAXIMUM_SHARE: f64 = 0.15;
        let Annealing {
            scoring,
            usual_delay,
            ..
        } = self.annealing;
        let share = if scoring.objective.is_maximum() {
            MAXIMUM_SHARE
        } else {
            1.0
        };
        let quench = ((1.0 - self.run.progress) / QUENCH).clamp(0.0, 1.0);
        share * scoring.usual_rise(usual_delay) * COOLING.powf(self.run.progress) * quench
    }

    fn batch(&mut self, temperature: f64) {
        for _ in 0..BATCH {
            let threshold = temperature * self.thresholds[below(&mut self.rng, THRESHOLDS)];
            self.neighbourhood.try_move(threshold as i64, &mut self.rng);
            if self.neighbourhood.energy() == 0 {
                break;
            }
        }
        let energy = self.neighbourhood.energy();
        if self.annealing.scoring.objective.is_maximum() {
            if energy == 0 {
                self.neighbourhood.write_order(&mut self.best);
                self.go_on_from_best();
            }
        } else if energy < self.best_cost {
            self.neighbourhood.write_order(&mut self.best);
            self.best_cost = energy;
        }
    }
}

impl<N: Neighbourhood> Trajectory for Search<'_, N> {
    fn generation(&mut self, clock: Clock<'_>) {
        /// The batches at one temperature.
        const STAGE: u64 = 4;
        if self.has_converged() {
            self.restart(clock);
        }
        let end = self.run.moves + GENERATION_MOVES;
        while self.run.moves < end && !self.has_converged() && !clock.is_up() {
            let temperature = self.temperature();
            (0..STAGE).for_each(|_| self.batch(temperature));
            let run = &mut self.run;
            run.moves += STAGE * BATCH;
            let by_time = run
                .time_left
                .map(|left| run.began.elapsed().div_duration_f64(left));
            run.progress = (run.moves as f64 / self.length as f64).max(by_time.unwrap_or(0.0));
        }
    }

    fn best(&self) -> (i64, Vec<u32>) {
        (self.best_cost, self.best.clone())
    }

    fn has_converged(&self) -> bool {
        self.run.progress >= 1.0
    }
}
