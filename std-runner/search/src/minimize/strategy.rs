//! How a budget is spent: in rounds of annealing, and on every order if it allows that.
//!
//! A short budget is one round. A longer one gives its first half to several rounds from random
//! orders, and its second to twice as many that each start from a child of the best results.

use std::sync::atomic::AtomicBool;

use permevo::Element;
use rand_pcg::Pcg64Mcg;

use super::cooling::Start;
use super::elite::Elite;
use super::enumeration::Enumeration;
use super::evaluator::Evaluator;
use super::oracle::Oracle;
use super::pace::Pace;
use super::score::{Run, Score, Scored};
use super::speculation::Speculation;
use super::surrogate::Surrogate;
use super::walk::{Candidate, Walk};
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

/// A search with its counts, owned or borrowed.
pub(super) type Begun<V, E> = (Strategy<V, E>, Run<V, E>);
pub(super) type Ended<'a, V, E> = (&'a Strategy<V, E>, &'a Run<V, E>);

/// All the state of a search but its counts and its best order. It holds no cost, so whoever drives it may get
/// those [one at a time](Self::advance), or [ask and tell](Self::ask).
pub(super) struct Strategy<V, E> {
    pub(super) oracle: Oracle<V, E>,
    pub(super) pace: Pace,
    pub(super) walk: Walk<V, E>,
    pub(super) speculation: Speculation<V, E>,
    pub(super) elite: Elite<V, E>,
    /// How many searches share the whole budget, and their best results.
    pub(super) chains: u64,
    /// The orders that are out, and the most that have been at once.
    pub(super) outstanding: usize,
    pub(super) width: usize,
    /// Whether an answer has come since an order was last asked for.
    pub(super) has_news: bool,
    pub(super) has_failures: bool,
    /// The user's order, until it is asked for. Saved answers may take the walk elsewhere before that.
    pub(super) given: Option<Vec<E>>,
    round: Round,
    idle_rounds: u32,
    order_count: Option<u64>,
    pub(super) enumeration: Enumeration<E>,
    pub(super) enumerated: u64,
}

impl<V: Score, E: Element> Strategy<V, E> {
    /// `order` is the first to be costed.
    pub(super) fn new(
        oracle: Oracle<V, E>,
        order: Vec<E>,
        start: Start,
        pace: Pace,
        rng: Pcg64Mcg,
    ) -> Self {
        let cost = Scored::placeholder(oracle.goal());
        Self {
            order_count: Enumeration::count(&oracle.space),
            enumeration: Enumeration::new(&oracle.space),
            enumerated: 0,
            oracle,
            pace,
            given: (start == Start::Warm).then(|| order.clone()),
            walk: Walk::new(Candidate { cost, order }, rng),
            speculation: Speculation::new(),
            elite: Elite::new(),
            chains: 1,
            outstanding: 0,
            width: 1,
            has_news: false,
            has_failures: false,
            round: Round {
                start,
                begin: 0,
                is_recombined: false,
                next_stage: 0,
            },
            idle_rounds: 0,
        }
    }

    /// Whether the plan may end by trying every order.
    pub(super) fn may_enumerate(&self) -> bool {
        /// With only a time limit, no more could be tried.
        const MOST_BY_CLOCK: u64 = 1 << 26;
        let most = if self.pace.is_by_clock {
            MOST_BY_CLOCK
        } else {
            self.pace.most
        };
        self.order_count.is_some_and(|count| count <= most)
    }

    /// The evaluations that annealing may make. All orders are tried with the rest.
    pub(super) fn annealing_budget(&self) -> u64 {
        let planned = self.pace.planned;
        match self.order_count.filter(|&count| count <= planned) {
            None => planned,
            Some(count) if self.oracle.remembers(count) => count / ANNEALING_DIVISOR,
            Some(count) => (count / ANNEALING_DIVISOR).min(planned - count),
        }
    }

    /// Whether every order has been handed out.
    pub(super) fn is_exhausted(&self) -> bool {
        self.order_count == Some(self.enumerated.max(self.oracle.known_count()))
    }

    pub(super) fn end_if_exhausted(&self, run: &mut Run<V, E>) {
        if self.is_exhausted() && self.outstanding == 0 {
            run.end(if self.has_failures {
                Stop::Converged
            } else {
                Stop::Optimal
            });
        }
    }

    pub(super) fn evaluations_needed(&self, run: &Run<V, E>) -> u64 {
        run.evaluations + u64::from(!self.is_exhausted())
    }

    /// The length of a round from a random order.
    fn round_length(&self, budget: u64) -> u64 {
        let sweeps = budget as f64 * self.chains as f64 / (self.oracle.space.len() as f64).powi(2);
        match (sweeps / SHORTEST_ROUND).sqrt() as u64 {
            ..=1 => budget,
            rounds => budget / 2 / rounds.div_ceil(self.chains),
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

    pub(super) fn is_round_over(&self, spent: u64) -> bool {
        spent >= self.round_end(self.annealing_budget()) || self.walk.has_stalled()
    }

    /// The best order of this round, and how the round began. None if it has had no cost.
    pub(super) fn round_result(&self) -> Option<(Candidate<V, E>, Start)> {
        (!self.speculation.is_starting()).then(|| (self.walk.best.clone(), self.round.start))
    }

    /// Ends the round, and begins another at an order whose cost is yet to come.
    pub(super) fn restart(&mut self, begin: u64, run: &mut Run<V, E>) -> Result<(), Error> {
        let budget = self.annealing_budget();
        self.idle_rounds = if begin == self.round.begin {
            self.idle_rounds + 1
        } else {
            0
        };
        if self.idle_rounds == MOST_IDLE_ROUNDS {
            run.end(Stop::Converged);
        }
        if let Some((result, start)) = self.round_result() {
            self.elite.add(result, start);
        }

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
        self.walk.restart(Candidate {
            cost: self.walk.cost,
            order,
        });
        self.speculation.restart();
        self.round = Round {
            start,
            begin,
            is_recombined: start == Start::Warm,
            next_stage: 0,
        };
        Ok(())
    }

    /// Works the temperature's plan out again, if that is due.
    pub(super) fn follow_plan(&mut self, spent: u64) {
        if spent < self.round.next_stage && !self.pace.is_by_clock {
            return;
        }
        let len = self.oracle.space.len();
        let end = self.round_end(self.annealing_budget());
        let length = end - self.round.begin;
        let progress = (spent - self.round.begin) as f64 / length as f64;
        self.walk.schedule.width = self.width as f64;
        let begins_descent =
            self.walk
                .schedule
                .plan(self.round.start, len, length as f64, progress);
        if begins_descent && !self.speculation.is_starting() {
            self.walk.return_to_best();
            self.speculation.jumped();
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

    pub(super) fn go_to_if_better(&mut self, candidate: Candidate<V, E>) {
        if self.speculation.is_starting() || candidate.cost < self.walk.best.cost {
            self.walk.best = candidate;
            self.walk.return_to_best();
            self.speculation.jumped();
        }
    }

    /// Costs the order that a round starts from, and the user's, unless that is done.
    pub(super) fn cost_start(
        &mut self,
        evaluator: &mut dyn Evaluator<V, E>,
        run: &mut Run<V, E>,
    ) -> Result<(), Error> {
        let has_saved_answers = !self.speculation.is_starting();
        if let Some(version) = self.speculation.due_check() {
            let cost = self
                .oracle
                .cost(self.walk.position.order(), evaluator, run)?;
            self.speculation
                .end_check(version, Some(cost), &mut self.walk);
        }
        if let Some(order) = self.given.take()
            && has_saved_answers
            && run.evaluations < self.pace.most
        {
            let cost = self.oracle.cost(&order, evaluator, run)?;
            self.go_to_if_better(Candidate { cost, order });
        }
        Ok(())
    }

    /// Goes on for a while, with one cost at a time.
    pub(super) fn advance(
        &mut self,
        evaluator: &mut dyn Evaluator<V, E>,
        run: &mut Run<V, E>,
        pause: &AtomicBool,
    ) -> Result<(), Error> {
        let spent = run.evaluations;
        if self.is_exhausted() {
            // There is nothing left to ask.
        } else if spent >= self.annealing_budget() {
            if let Some(order) = self.enumeration.next_order() {
                self.enumerated += 1;
                self.oracle.cost(order, evaluator, run)?;
            }
        } else if self.is_round_over(spent) {
            self.restart(spent, run)?;
            self.cost_start(evaluator, run)?;
        } else {
            self.follow_plan(spent);
            self.walk.advance(
                &mut self.oracle,
                evaluator,
                run,
                self.round.next_stage,
                pause,
            )?;
        }
        self.end_if_exhausted(run);
        Ok(())
    }
}
