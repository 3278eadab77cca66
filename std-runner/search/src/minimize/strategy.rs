//! How a budget is spent: in rounds of annealing, and on every order if it allows that.
//!
//! A short budget is one round. A longer one gives its first half to several rounds from random
//! orders, and its second to twice as many that each start from a child of the best results.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

use permevo::Element;
use rand_pcg::Pcg64Mcg;

use super::cooling::Start;
use super::elite::Elite;
use super::enumeration::Enumeration;
use super::oracle::{Oracle, Run};
use super::pace::Pace;
use super::score::{Score, Scored};
use super::surrogate::Surrogate;
use super::walk::{Candidate, Walk};
use crate::Algorithm;
use crate::{Error, Stop};

/// The rounds from random orders are the square root of the budget over this many times n².
const SHORTEST_ROUND: f64 = 6.0;
/// The temperature's plan is worked out this many times in a round.
const STAGES: u64 = 512;
/// Screening takes longer than a cheap cost does, so it is for budgets that suggest a slow one.
const LARGEST_SCREENED_BUDGET: u64 = 300_000;
/// With a larger budget, each arm that is chosen makes this many moves.
const DRAWS_TOGETHER: u32 = 12;
/// The models have n² weights.
const LONGEST_SCREENED: usize = 512;
/// Annealing gets this fraction of the orders before all are tried, in case that is cut short.
const ANNEALING_DIVISOR: u64 = 8;
/// After this many rounds on end with no new order, there is taken to be none left.
const MOST_IDLE_ROUNDS: u32 = 64;

struct Round {
    start: Start,
    /// The evaluations before it.
    begin: u64,
    /// Whether it is of the second half, and so shorter.
    is_recombined: bool,
    next_stage: u64,
}

pub(super) struct Strategy<'a, V, E> {
    pub(super) oracle: Oracle<'a, V, E>,
    pub(super) pace: Pace,
    tick: &'a AtomicBool,
    pub(super) walk: Walk<V, E>,
    round: Round,
    elite: Elite<V, E>,
    idle_rounds: u32,
    order_count: Option<u64>,
    enumeration: Enumeration<E>,
    enumerated: u64,
}

impl<'a, V: Score, E: Element> Strategy<'a, V, E> {
    pub(super) fn new(
        oracle: Oracle<'a, V, E>,
        (first, start): (Candidate<V, E>, Start),
        pace: Pace,
        tick: &'a AtomicBool,
        rng: Pcg64Mcg,
    ) -> Self {
        Self {
            order_count: Enumeration::count(&oracle.space),
            enumeration: Enumeration::new(&oracle.space),
            enumerated: 0,
            oracle,
            pace,
            tick,
            walk: Walk::new(first, rng),
            round: Round {
                start,
                begin: 0,
                is_recombined: false,
                next_stage: 0,
            },
            elite: Elite::new(),
            idle_rounds: 0,
        }
    }

    /// The evaluations that annealing may make. All orders are tried with the rest.
    fn annealing_budget(&self) -> u64 {
        let planned = self.pace.planned;
        match self.order_count.filter(|&count| count <= planned) {
            None => planned,
            Some(count) if self.oracle.remembers(count) => count / ANNEALING_DIVISOR,
            Some(count) => (count / ANNEALING_DIVISOR).min(planned - count),
        }
    }

    fn enumerate(&mut self, run: &mut Run<'_, V, E>) -> Result<(), Error> {
        let room = (self.pace.most - self.oracle.evaluations()).min(self.oracle.width() as u64);
        while (self.oracle.queued() as u64) < room
            && let Some(order) = self.enumeration.next_order()
        {
            self.enumerated += 1;
            if room == 1 {
                return self.oracle.cost(order, run).map(drop);
            }
            self.oracle.enqueue(order);
        }
        if self.oracle.flush(run)?.contains(&None) {
            run.end(Stop::Time);
        }
        Ok(())
    }

    /// Whether every order has been costed.
    fn is_exhausted(&self) -> bool {
        self.order_count == Some(self.enumerated.max(self.oracle.known_count()))
    }

    /// The length of a round from a random order.
    fn round_length(&self, budget: u64) -> u64 {
        let sweeps = budget as f64 / (self.oracle.space.len() as f64).powi(2);
        match (sweeps / SHORTEST_ROUND).sqrt() as u64 {
            ..=1 => budget,
            rounds => budget / 2 / rounds,
        }
    }

    /// A round takes in what would be too little for another.
    fn round_end(&self, budget: u64) -> u64 {
        let length = self.round_length(budget) >> u32::from(self.round.is_recombined);
        let end = self.round.begin.saturating_add(length);
        if end.saturating_add(length / 2) > budget {
            budget
        } else {
            end
        }
    }

    fn restart(&mut self, budget: u64, run: &mut Run<'_, V, E>) -> Result<(), Error> {
        let begin = self.oracle.evaluations();
        self.idle_rounds = if begin == self.round.begin {
            self.idle_rounds + 1
        } else {
            0
        };
        if self.idle_rounds == MOST_IDLE_ROUNDS {
            run.end(Stop::Converged);
        }
        self.elite.add(self.walk.best.clone(), self.round.start);

        let is_late = begin.saturating_add(self.round_length(budget) / 2) > budget / 2;
        let feature = self.walk.statistics.feature();
        let space = &mut self.oracle.space;
        let rng = &mut self.walk.rng;
        let wants_child = is_late && self.idle_rounds == 0;
        let child = wants_child.then(|| self.elite.child(feature, space, rng));
        let (order, start) = match child.flatten() {
            Some(child) => (child, Start::Warm),
            None => (space.random_order(rng)?, Start::Cold),
        };
        let cost = self.oracle.cost(&order, run)?;
        self.walk.restart(Candidate { cost, order });
        self.round = Round {
            start,
            begin,
            is_recombined: start == Start::Warm,
            next_stage: 0,
        };
        Ok(())
    }

    fn enter_stage(&mut self, end: u64) {
        let len = self.oracle.space.len();
        let spent = self.oracle.evaluations();
        let length = end - self.round.begin;
        let progress = (spent - self.round.begin) as f64 / length as f64;
        if self
            .walk
            .schedule
            .plan(self.round.start, len, length as f64, progress)
        {
            self.walk.return_to_best();
        }
        self.round.next_stage = spent.saturating_add(length / STAGES + 1).min(end);
        let is_long = self.pace.planned > LARGEST_SCREENED_BUDGET;
        self.walk.proposer.draws_together = if is_long { DRAWS_TOGETHER } else { 1 };
        if !is_long && len <= LONGEST_SCREENED {
            self.walk
                .surrogate
                .get_or_insert_with(|| Surrogate::new(len));
        } else if self.pace.planned > 2 * LARGEST_SCREENED_BUDGET {
            self.walk.surrogate = None;
        }
    }

    fn anneal(&mut self, budget: u64, run: &mut Run<'_, V, E>) -> Result<(), Error> {
        let spent = self.oracle.evaluations();
        let end = self.round_end(budget);
        if spent >= end || self.walk.has_stalled() {
            return self.restart(budget, run);
        }
        if spent >= self.round.next_stage || self.pace.is_by_clock {
            self.enter_stage(end);
        }
        let limits = [self.round.next_stage, budget];
        self.walk.advance(&mut self.oracle, run, limits, self.tick)
    }
}

impl<V: Score, E: Element> Algorithm<Scored<V>, E> for Strategy<'_, V, E> {
    type Error = Error;

    fn step(&mut self, run: &mut Run<'_, V, E>) -> Result<ControlFlow<()>, Error> {
        self.tick.store(false, Ordering::Relaxed);
        self.pace.update(self.oracle.evaluations(), run.clock);
        match self.annealing_budget() {
            _ if self.is_exhausted() => {}
            budget if self.oracle.evaluations() < budget => self.anneal(budget, run)?,
            _ => self.enumerate(run)?,
        }
        if self.is_exhausted() {
            run.end(Stop::Optimal);
        }
        Ok(ControlFlow::Continue(()))
    }

    fn evaluations_needed(&self) -> u64 {
        self.oracle.evaluations() + u64::from(!self.is_exhausted())
    }
}
