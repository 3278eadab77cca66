//! The best solution so far, and when to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use permevo::Element;

use super::Solver;
use crate::problem::Kind;
use crate::problem::tour::Blocked;
use crate::{Error, Problem, Solution, SolutionCost};

/// A search has plainly converged when this many restarts have ended on its best cost.
const AGREEING_RESTARTS: usize = 8;

/// The part of the stopping rule that any thread can check.
#[derive(Clone, Copy)]
pub(super) struct Clock<'a> {
    deadline: Option<Instant>,
    stop: &'a AtomicBool,
}

static NEVER: AtomicBool = AtomicBool::new(false);

impl Clock<'_> {
    pub(super) const ENDLESS: Self = Self {
        deadline: None,
        stop: &NEVER,
    };

    pub(super) fn left(&self) -> Option<Duration> {
        Some(self.deadline?.saturating_duration_since(Instant::now()))
    }

    pub(super) fn is_up(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }
}

pub(super) struct Control<'a> {
    pub(super) clock: Clock<'a>,
    pub(super) time_limit: Option<Duration>,
    problem: &'a Problem,
    improved: &'a mut dyn FnMut(SolutionCost),
    target: Option<f64>,
    generations_left: u64,
    best: (i64, Vec<u32>),
    agreeing: usize,
    reached: Option<&'static str>,
}

impl<'a> Control<'a> {
    /// Starts from the file's own order, so that there is always an answer.
    pub(super) fn new(
        solver: &Solver,
        problem: &'a Problem,
        stop: &'a AtomicBool,
        improved: &'a mut dyn FnMut(SolutionCost),
    ) -> Self {
        let time_limit = solver.effective_time_limit();
        let clock = Clock {
            deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            stop,
        };
        let (generations_left, best) = (
            solver.generations.unwrap_or(u64::MAX),
            (i64::MAX, (0..problem.length() as u32).collect()),
        );
        Self {
            clock,
            time_limit,
            problem,
            improved,
            target: solver.target,
            generations_left,
            best,
            agreeing: 0,
            reached: None,
        }
    }

    pub(super) fn offer<E: Element>(&mut self, cost: i64, order: &[E]) {
        if cost >= self.best.0 {
            return;
        }
        debug_assert_eq!(cost, self.problem.search_cost(order));
        (self.best, self.agreeing) = (
            (cost, order.iter().map(|item| item.index() as u32).collect()),
            0,
        );
        if self.problem.missing_road(&self.best.1).is_some() {
            return;
        }
        let in_units = self.problem.cost(order);
        (self.improved)(in_units);
        let cannot_be_negative = match &self.problem.kind {
            Kind::Tour(_) => false,
            Kind::Assignment(it) => {
                cost == 0 && it.first.iter().chain(&it.second).all(|&entry| entry >= 0)
            }
            Kind::Schedule(_) => true,
        };
        if self
            .target
            .is_some_and(|target| in_units.to_f64() <= target)
        {
            self.reached = Some("target reached");
        } else if cost == 0 && cannot_be_negative {
            self.reached = Some("optimal");
        }
    }

    /// Notes the cost on which a restart ended.
    pub(super) fn end_restart(&mut self, cost: i64) {
        self.agreeing += usize::from(cost == self.best.0);
        if self.agreeing >= AGREEING_RESTARTS
            && self.target.is_none()
            && self.problem.missing_road(&self.best.1).is_none()
        {
            self.reached.get_or_insert("converged");
        }
    }

    pub(super) fn end_moves(&mut self) {
        self.reached.get_or_insert("move limit");
    }

    pub(super) fn best_cost(&self) -> i64 {
        self.best.0
    }

    pub(super) fn is_done(&self) -> bool {
        self.reached.is_some() || self.generations_left == 0 || self.clock.is_up()
    }

    /// Whether another generation may run, which is then counted.
    pub(super) fn next_generation(&mut self) -> bool {
        let may_run = !self.is_done();
        self.generations_left -= u64::from(may_run);
        may_run
    }

    pub(super) fn reason(&self) -> &'static str {
        match self.reached {
            Some(reason) => reason,
            None if self.clock.stop.load(Ordering::Relaxed) => "interrupted",
            None if self.generations_left == 0 => "generation limit",
            None => "time limit",
        }
    }

    /// A tour starts at the file's first city.
    pub(super) fn into_solution(self) -> Result<Solution, Error> {
        let mut order = self.best.1;
        if let (Kind::Tour(_), Some(first)) =
            (&self.problem.kind, order.iter().position(|&city| city == 0))
        {
            order.rotate_left(first);
        }
        if let Some((from, to)) = self.problem.missing_road(&order) {
            let [from, to] = [from, to].map(|stop| self.problem.names.quoted(stop));
            return Err(Error::failure(Blocked::NotFound { from, to }));
        }
        self.problem.solution(order)
    }
}
