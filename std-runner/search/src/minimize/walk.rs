//! Simulated annealing with moves that adapt: proposes a move, has it costed, and takes it or not.

use std::sync::atomic::{AtomicBool, Ordering};

use permevo::Element;
use permevo::rand_core::Rng;
use rand_pcg::Pcg64Mcg;

use super::cooling::{CoolingSchedule, Tolerance};
use super::evaluator::Evaluator;
use super::move_statistics::MoveStatistics;
use super::oracle::Oracle;
use super::penalty::Penalty;
use super::position::{Change, Position};
use super::proposal::{Arm, Proposer};
use super::rules::Space;
use super::score::{Goal, Run, Score, Scored};
use super::surrogate::{Screen, Surrogate};
use crate::Error;

/// Screening draws at most this many moves for each that is costed.
const SCREENED_DRAWS: u32 = 5;
/// After this many draws on end have broken a rule, a move that keeps the rules is searched for.
const MOST_BROKEN_DRAWS: u32 = 32;
/// A walk has stalled when this many draws for each pair of places have found no new order.
const STALL_DRAWS: usize = 8;
const MOST_STALL_DRAWS: usize = 100_000;

#[derive(Clone)]
pub(super) struct Candidate<V, E> {
    pub(super) cost: Scored<V>,
    pub(super) order: Vec<E>,
}

#[derive(Clone, Copy)]
pub(super) struct Proposal {
    pub(super) arm: Arm,
    pub(super) change: Change,
    tolerance: Tolerance,
    /// The moves that screening passed over for it.
    skipped: u32,
}

pub(super) struct Walk<V, E> {
    pub(super) position: Position<E>,
    pub(super) cost: Scored<V>,
    /// The best of this round.
    pub(super) best: Candidate<V, E>,
    pub(super) proposer: Proposer<E>,
    pub(super) schedule: CoolingSchedule,
    penalty: Penalty,
    pub(super) statistics: MoveStatistics,
    /// There while moves are screened.
    pub(super) surrogate: Option<Surrogate>,
    /// The draws since the last evaluation.
    pub(super) idle_draws: usize,
    broken_draws: u32,
    pub(super) rng: Pcg64Mcg,
}

impl<V: Score, E: Element> Walk<V, E> {
    pub(super) fn new(start: Candidate<V, E>, mut rng: Pcg64Mcg) -> Self {
        Self {
            position: Position::new(start.order.clone()),
            cost: start.cost,
            proposer: Proposer::new(start.order.len(), &mut rng),
            best: start,
            schedule: CoolingSchedule::new(),
            penalty: Penalty::new(),
            statistics: MoveStatistics::default(),
            surrogate: None,
            idle_draws: 0,
            broken_draws: 0,
            rng,
        }
    }

    /// Begins another round, with all that has been learnt of the cost.
    pub(super) fn restart(&mut self, start: Candidate<V, E>) {
        self.best = start;
        self.schedule = CoolingSchedule::new();
        self.return_to_best();
    }

    pub(super) fn return_to_best(&mut self) {
        self.go_to(self.best.clone());
    }

    pub(super) fn go_to(&mut self, candidate: Candidate<V, E>) {
        self.position = Position::new(candidate.order);
        self.cost = candidate.cost;
        self.idle_draws = 0;
    }

    /// Whether every order nearby is known or against the rules.
    #[inline]
    pub(super) fn has_stalled(&self) -> bool {
        let pairs = self.best.order.len().saturating_pow(2);
        self.idle_draws > pairs.saturating_mul(STALL_DRAWS).min(MOST_STALL_DRAWS)
    }

    /// Goes on to `until` evaluations, one at a time. It pauses at a new best order, when it stalls, and when
    /// `pause` is set. Where it pauses changes no result.
    pub(super) fn advance(
        &mut self,
        oracle: &mut Oracle<V, E>,
        evaluator: &mut dyn Evaluator<V, E>,
        run: &mut Run<V, E>,
        until: u64,
        pause: &AtomicBool,
    ) -> Result<(), Error> {
        oracle.records.has_improved = false;
        loop {
            let spent = run.evaluations;
            if self.surrogate.is_some() {
                self.try_screened(oracle, evaluator, run)?;
            } else if let Some(proposal) = self.propose(&mut oracle.space) {
                self.try_one(proposal, oracle, evaluator, run)?;
            }
            if run.evaluations > spent {
                self.idle_draws = 0;
            } else if self.has_stalled() {
                return Ok(());
            }
            if run.evaluations >= until
                || oracle.records.has_improved
                || pause.load(Ordering::Relaxed)
            {
                return Ok(());
            }
        }
    }

    /// All of this is inlined, since a proposal that went through memory would stall the processor.
    #[inline(always)]
    fn try_one(
        &mut self,
        proposal: Proposal,
        oracle: &mut Oracle<V, E>,
        evaluator: &mut dyn Evaluator<V, E>,
        run: &mut Run<V, E>,
    ) -> Result<(), Error> {
        let cost = oracle.cost_after(
            &mut self.position,
            self.cost,
            proposal.change,
            evaluator,
            run,
        )?;
        let rise = self.rise(cost, self.cost, oracle.goal());
        if self.accepts(proposal, rise) {
            self.take(proposal, cost, rise);
        }
        Ok(())
    }

    #[inline(never)]
    fn try_screened(
        &mut self,
        oracle: &mut Oracle<V, E>,
        evaluator: &mut dyn Evaluator<V, E>,
        run: &mut Run<V, E>,
    ) -> Result<(), Error> {
        let Some(proposal) = self.propose_screened(&mut oracle.space) else {
            return Ok(());
        };
        let cost = oracle.cost_after(
            &mut self.position,
            self.cost,
            proposal.change,
            evaluator,
            run,
        )?;
        let rise = self.rise(cost, self.cost, oracle.goal());
        self.learn(proposal, rise);
        if self.accepts(proposal, rise) {
            self.take(proposal, cost, rise);
        }
        Ok(())
    }

    /// Teaches the models a move from the present order.
    pub(super) fn learn(&mut self, proposal: Proposal, rise: f64) {
        if rise.is_finite()
            && let Some(surrogate) = &mut self.surrogate
        {
            surrogate.learn(proposal.arm, &self.position, proposal.change, rise);
        }
    }

    /// Nothing, if the move that it drew breaks a rule.
    #[inline(always)]
    fn propose(&mut self, space: &mut Space<E>) -> Option<Proposal> {
        let arm = self.proposer.choose(&mut self.rng);
        self.idle_draws += 1;
        self.draw(arm, space)
    }

    #[inline(always)]
    fn draw(&mut self, arm: Arm, space: &mut Space<E>) -> Option<Proposal> {
        let mut change = self.proposer.draw(arm, &self.position, &mut self.rng);
        if !space.constraints().is_empty() {
            change = self.within_rules(change, space)?;
        }
        Some(Proposal {
            arm,
            change,
            tolerance: Tolerance::of(self.rng.next_u32()),
            skipped: 0,
        })
    }

    fn within_rules(&mut self, mut change: Change, space: &mut Space<E>) -> Option<Change> {
        self.broken_draws += 1;
        if self.broken_draws > MOST_BROKEN_DRAWS {
            self.broken_draws = 0;
            change = space.free_insertion(&self.position, &mut self.rng)?;
        }
        space
            .allows(self.position.preview(change), change.span())
            .then(|| {
                self.broken_draws = 0;
                change
            })
    }

    /// The first of a few draws that the model gives a chance, or else the most promising.
    pub(super) fn propose_screened(&mut self, space: &mut Space<E>) -> Option<Proposal> {
        let first = self.propose(space)?;
        let Some(screen) = self.surrogate.as_ref().and_then(|it| it.screen(first.arm)) else {
            return Some(first);
        };
        let mut chosen = (self.excess(first, screen), first);
        let mut skipped = 0;
        for _ in 1..SCREENED_DRAWS {
            if chosen.0 <= 0.0 {
                break;
            }
            let Some(next) = self.draw(first.arm, space) else {
                continue;
            };
            skipped += 1;
            let excess = self.excess(next, screen);
            if excess < chosen.0 {
                chosen = (excess, next);
            }
        }
        Some(Proposal {
            skipped,
            ..chosen.1
        })
    }

    /// How far a move is predicted to rise past what would be accepted.
    fn excess(&self, proposal: Proposal, screen: Screen) -> f64 {
        let predict = |it: &Surrogate| it.optimistic_rise(screen, &self.position, proposal.change);
        self.surrogate.as_ref().map_or(0.0, predict) - self.schedule.threshold(proposal.tolerance)
    }

    #[inline(always)]
    pub(super) fn rise(&mut self, cost: Scored<V>, base: Scored<V>, goal: Goal) -> f64 {
        let difference = goal.difference(cost.value, base.value);
        if difference.violations != 0.0 && self.schedule.is_descending() {
            f64::INFINITY.copysign(difference.violations)
        } else {
            self.penalty.rise(difference, base.has_violations())
        }
    }

    /// Only uniform draws steer the temperature, so that its meaning does not drift with the arms.
    #[inline(always)]
    pub(super) fn accepts(&mut self, proposal: Proposal, rise: f64) -> bool {
        let is_uniform = proposal.arm.is_uniform();
        if is_uniform {
            self.statistics.observe(proposal.arm.kind(), rise);
        }
        if !(rise > 0.0 && rise < f64::INFINITY) {
            return rise <= 0.0;
        }
        let is_accepted = self.schedule.accepts(rise, proposal.tolerance);
        if is_uniform {
            self.schedule.steer(1 + proposal.skipped, is_accepted);
        }
        is_accepted
    }

    #[inline(always)]
    fn take(&mut self, proposal: Proposal, cost: Scored<V>, rise: f64) {
        self.make(proposal, rise);
        self.set_cost(cost);
    }

    /// Changes the order, and leaves its cost to be set.
    #[inline(always)]
    pub(super) fn make(&mut self, Proposal { arm, change, .. }: Proposal, rise: f64) {
        if rise != 0.0 && rise.is_finite() {
            self.proposer
                .credit(arm, rise, &self.position.rewiring(change));
        }
        self.position.take(change);
    }

    #[inline(always)]
    pub(super) fn set_cost(&mut self, cost: Scored<V>) {
        self.cost = cost;
        if cost < self.best.cost {
            self.best.cost = cost;
            self.best.order.copy_from_slice(self.position.order());
        }
    }
}
