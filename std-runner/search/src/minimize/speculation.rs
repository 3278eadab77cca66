//! A walk with many moves out at once, whose answers come later and in any sequence.
//!
//! Each move is judged against the order that it was drawn from. Of those that are accepted, the walk makes as
//! many as still fit together. It goes on from the result at once, and asks for its cost as a *check*. If that is
//! worse than the moves promised, it falls back on the best single one, and combines fewer from then on.

use permevo::Element;

use super::position::Rewiring;
use super::rules::Space;
use super::score::{Goal, Score, Scored};
use super::walk::{Candidate, Proposal, Walk};

/// A check is given up when this many times more answers wait for it than are ever out at once.
const PATIENCE: usize = 4;
/// With a good check, the number of moves that are combined grows by this times the square root of the width.
const GROWTH: f64 = 0.125;
/// With a bad one, it is multiplied by this.
const SHRINKAGE: f64 = 0.7;
/// It grows by this much after a single move, so that combining is tried again.
const RECOVERY: f64 = 0.1;
/// It stays within this many of the moves that last fitted.
const HEADROOM: f64 = 4.0;

/// A move that has been handed out.
#[derive(Clone, Copy)]
pub(super) struct Trial<V> {
    proposal: Proposal,
    rewiring: Rewiring,
    /// Its number, so that the sequence of a batch's answers changes nothing.
    serial: u64,
    version: u64,
    /// The cost of the order that it was drawn from, unless that was still being checked.
    base: Option<Scored<V>>,
}

/// The order to go back to if a check is bad.
struct Fallback<V, E> {
    candidate: Candidate<V, E>,
    /// What the further moves were to add to its cost.
    promised: f64,
}

/// Whether the cost of the walk's order is known.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Check {
    Due,
    Out,
    Done,
}

pub(super) struct Speculation<V, E> {
    /// It counts the orders that the walk has stood at.
    version: u64,
    /// Answers from before this version are of another round.
    first_version: u64,
    serial: u64,
    check: Check,
    /// The last version that was checked, and its cost.
    checked: Option<(u64, Scored<V>)>,
    /// None if the order that is checked is the first of its round.
    fallback: Option<Fallback<V, E>>,
    answers: Vec<(Trial<V>, Scored<V>)>,
    most_combined: f64,
}

impl<V: Score, E: Element> Speculation<V, E> {
    pub(super) fn new() -> Self {
        Self {
            version: 0,
            first_version: 0,
            serial: 0,
            check: Check::Due,
            checked: None,
            fallback: None,
            answers: Vec::new(),
            most_combined: 2.0,
        }
    }

    /// The walk has begun a round, at an order whose cost is yet to come.
    pub(super) fn restart(&mut self) {
        self.jumped();
        self.first_version = self.version;
        self.answers.clear();
        self.check = Check::Due;
    }

    /// The walk has gone to an order whose cost is known.
    pub(super) fn jumped(&mut self) {
        self.version += 1;
        self.check = Check::Done;
        self.fallback = None;
    }

    /// Whether the round has no cost yet.
    pub(super) fn is_starting(&self) -> bool {
        self.check != Check::Done && self.fallback.is_none()
    }

    /// The version of the walk's order, if its cost must now be asked for.
    pub(super) fn due_check(&mut self) -> Option<u64> {
        (self.check == Check::Due).then(|| {
            self.check = Check::Out;
            self.version
        })
    }

    /// Takes the cost that a check asked for, or None if there is none to be had. Tells whether the round can go on.
    pub(super) fn end_check(
        &mut self,
        version: u64,
        cost: Option<Scored<V>>,
        walk: &mut Walk<V, E>,
    ) -> bool {
        if version != self.version || self.check == Check::Done {
            return true;
        }
        let Some(cost) = cost else {
            return self.fall_back(walk);
        };
        if self.is_starting() {
            walk.best.cost = cost;
        }
        walk.set_cost(cost);
        self.checked = Some((version, cost));
        self.check = Check::Done;
        true
    }

    fn fall_back(&mut self, walk: &mut Walk<V, E>) -> bool {
        let Some(fallback) = self.fallback.take() else {
            return false;
        };
        walk.go_to(fallback.candidate);
        self.jumped();
        true
    }

    pub(super) fn trial(&mut self, proposal: Proposal, walk: &Walk<V, E>) -> Trial<V> {
        self.serial += 1;
        Trial {
            proposal,
            rewiring: walk.position.rewiring(proposal.change),
            serial: self.serial,
            version: self.version,
            base: (self.check == Check::Done).then_some(walk.cost),
        }
    }

    /// Tells whether the move is of this round.
    pub(super) fn answer(&mut self, trial: Trial<V>, cost: Scored<V>) -> bool {
        let is_current = trial.version >= self.first_version;
        self.answers.extend(is_current.then_some((trial, cost)));
        is_current
    }

    /// Moves the walk by the answers that have come, unless they wait for a check. `width` is the most that have been
    /// out at once. Tells whether the round can go on.
    pub(super) fn settle(
        &mut self,
        walk: &mut Walk<V, E>,
        space: &mut Space<E>,
        goal: Goal,
        width: usize,
    ) -> bool {
        if self.check != Check::Done {
            return self.answers.len() <= PATIENCE * width || self.fall_back(walk);
        }
        let mut accepted = self.accepted(walk, goal);
        accepted.sort_by(|a, b| a.2.total_cmp(&b.2));
        if let Some(fallback) = &self.fallback {
            let allowed = fallback.promised.max(0.0) + walk.schedule.temperature();
            let excess = walk.rise(walk.cost, fallback.candidate.cost, goal) - allowed;
            if excess <= 0.0 {
                self.most_combined += GROWTH * (width as f64).sqrt();
            } else {
                self.most_combined = (SHRINKAGE * self.most_combined).max(1.0);
                if accepted.first().is_none_or(|best| excess + best.2 > 0.0) {
                    self.fall_back(walk);
                }
            }
        } else if self.most_combined < 2.0 {
            self.most_combined += RECOVERY;
        }
        self.fallback = None;
        self.combine(accepted, walk, space);
        true
    }

    /// Those of the answers that pass the Metropolis criterion, with their rises.
    fn accepted(&mut self, walk: &mut Walk<V, E>, goal: Goal) -> Vec<(Trial<V>, Scored<V>, f64)> {
        self.answers.sort_by_key(|it| it.0.serial);
        let judge = |(trial, cost): (Trial<V>, _)| {
            let checked = self.checked.filter(|it| it.0 == trial.version);
            let rise = walk.rise(cost, trial.base.or(checked.map(|it| it.1))?, goal);
            if trial.version == self.version {
                walk.learn(trial.proposal, rise);
            }
            walk.accepts(trial.proposal, rise)
                .then_some((trial, cost, rise))
        };
        self.answers.drain(..).filter_map(judge).collect()
    }

    fn combine(
        &mut self,
        accepted: Vec<(Trial<V>, Scored<V>, f64)>,
        walk: &mut Walk<V, E>,
        space: &mut Space<E>,
    ) {
        let mut made = 0.0;
        for (trial, cost, rise) in accepted {
            if made + 1.0 > self.most_combined {
                break;
            }
            let mut proposal = trial.proposal;
            if trial.version == self.version {
                walk.make(proposal, rise);
                walk.set_cost(cost);
            } else {
                let Some(change) = walk.position.relocated(proposal.change, &trial.rewiring) else {
                    continue;
                };
                if !space.constraints().is_empty()
                    && !space.allows(walk.position.preview(change), change.span())
                {
                    continue;
                }
                let candidate = || Candidate {
                    cost: walk.cost,
                    order: walk.position.order().into(),
                };
                self.fallback
                    .get_or_insert_with(|| Fallback {
                        candidate: candidate(),
                        promised: 0.0,
                    })
                    .promised += rise;
                self.check = Check::Due;
                proposal.change = change;
                walk.make(proposal, rise);
            }
            self.version += 1;
            made += 1.0;
        }
        if made > 0.0 {
            self.most_combined = self.most_combined.min(made + HEADROOM);
        }
    }
}
