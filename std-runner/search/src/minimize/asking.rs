//! The search as one that hands out orders, and is told their costs in any sequence.

use permevo::Element;

use super::oracle::{Key, Reserved};
use super::score::{Run, Score, Scored};
use super::speculation::Trial;
use super::strategy::Strategy;
use super::walk::Candidate;
use crate::Error;

/// It comes back with the answer.
pub(super) struct Ticket<V> {
    key: Key,
    purpose: Purpose<V>,
}

#[expect(
    clippy::large_enum_variant,
    reason = "nearly every ticket is for a move"
)]
enum Purpose<V> {
    Move(Trial<V>),
    /// The walk's own order, at this version.
    Check(u64),
    /// One of all the orders, or one that an earlier search asked for.
    Other,
}

impl<V: Score, E: Element> Strategy<V, E> {
    /// Adds an order to `asked`. None if the budget or every order has been handed out, or the search has ended.
    pub(super) fn ask(
        &mut self,
        asked: &mut Vec<E>,
        run: &mut Run<V, E>,
    ) -> Result<Option<Ticket<V>>, Error> {
        let spent = run.evaluations + self.outstanding as u64;
        while run.stop().is_none() && spent < self.pace.most && !self.is_exhausted() {
            let ticket = if let Some(order) = self.given.take()
                && !self.speculation.is_starting()
            {
                other(self.oracle.reserve(&order, asked, run))
            } else if spent < self.annealing_budget() {
                self.steer(spent, run)?;
                self.ask_of_walk(spent, asked, run)?
            } else {
                let Some(order) = self.enumeration.next_order() else {
                    break;
                };
                self.enumerated += 1;
                other(self.oracle.reserve(order, asked, run))
            };
            if ticket.is_some() {
                self.walk.idle_draws = 0;
                self.outstanding += 1;
                self.width = self.width.max(self.outstanding);
                return Ok(ticket);
            }
        }
        self.end_if_exhausted(run);
        Ok(None)
    }

    /// The walk stands still while a batch is handed out, so that all of its moves start from one order.
    fn steer(&mut self, spent: u64, run: &mut Run<V, E>) -> Result<(), Error> {
        if !std::mem::take(&mut self.has_news) && self.outstanding > 0 && !self.walk.has_stalled() {
            return Ok(());
        }
        let goal = self.oracle.goal();
        let goes_on =
            self.speculation
                .settle(&mut self.walk, &mut self.oracle.space, goal, self.width);
        if !goes_on || self.is_round_over(spent) {
            self.restart(spent, run)?;
        }
        self.follow_plan(spent);
        Ok(())
    }

    /// None if the order that it drew needs no asking.
    fn ask_of_walk(
        &mut self,
        spent: u64,
        asked: &mut Vec<E>,
        run: &mut Run<V, E>,
    ) -> Result<Option<Ticket<V>>, Error> {
        let Self {
            walk,
            oracle,
            speculation,
            ..
        } = self;
        if let Some(version) = speculation.due_check() {
            let cost = match oracle.reserve(walk.position.order(), asked, run) {
                Reserved::New(key) => {
                    return Ok(Some(Ticket {
                        key,
                        purpose: Purpose::Check(version),
                    }));
                }
                Reserved::Known(cost) => Some(cost),
                Reserved::Taken => None,
            };
            if !speculation.end_check(version, cost, walk) {
                self.restart(spent, run)?;
            }
            return Ok(None);
        }
        let Some(proposal) = walk.propose_screened(&mut oracle.space) else {
            return Ok(None);
        };
        let trial = speculation.trial(proposal, walk);
        match oracle.reserve(walk.position.preview(proposal.change), asked, run) {
            Reserved::New(key) => {
                return Ok(Some(Ticket {
                    key,
                    purpose: Purpose::Move(trial),
                }));
            }
            Reserved::Known(cost) => drop(speculation.answer(trial, cost)),
            Reserved::Taken => {}
        }
        Ok(None)
    }

    /// Takes an order of all the items as one that is out. None if it has been asked for already.
    pub(super) fn adopt(&mut self, whole: &[E], run: &Run<V, E>) -> Option<Ticket<V>> {
        let order = self.oracle.space.reduced(whole);
        let ticket = other(self.oracle.reserve(&order, &mut Vec::new(), run))?;
        self.outstanding += 1;
        Some(ticket)
    }

    /// `cost` is None for an order that has failed.
    pub(super) fn tell(
        &mut self,
        ticket: Ticket<V>,
        whole: &[E],
        cost: Option<Scored<V>>,
        run: &mut Run<V, E>,
    ) -> Result<(), Error> {
        self.outstanding -= 1;
        self.has_news = true;
        self.has_failures |= cost.is_none();
        self.oracle.record(ticket.key, whole, cost, run);
        let Self {
            walk, speculation, ..
        } = self;
        let candidate = |cost| Candidate {
            cost,
            order: self.oracle.space.reduced(whole),
        };
        let mut goes_on = true;
        match (ticket.purpose, cost) {
            (Purpose::Check(version), _) => goes_on = speculation.end_check(version, cost, walk),
            (Purpose::Move(trial), Some(cost)) => {
                let is_current = speculation.answer(trial, cost);
                if is_current && !speculation.is_starting() && cost < walk.best.cost {
                    walk.best = candidate(cost);
                }
            }
            (Purpose::Other, Some(cost)) => self.go_to_if_better(candidate(cost)),
            _ => {}
        }
        if !goes_on {
            self.restart(run.evaluations + self.outstanding as u64, run)?;
        }
        self.end_if_exhausted(run);
        Ok(())
    }
}

fn other<V>(reserved: Reserved<V>) -> Option<Ticket<V>> {
    match reserved {
        Reserved::New(key) => Some(Ticket {
            key,
            purpose: Purpose::Other,
        }),
        _ => None,
    }
}
