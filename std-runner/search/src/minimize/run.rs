//! Checks a search's settings, runs it on the executor, and gathers its result.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use permevo::Element;
use permevo::rand_core::SeedableRng;
use permevo_engine::error::{catching, same_length, within};
use rand_pcg::Pcg64Mcg;

use super::cooling::Start;
use super::minimum::{BestSoFar, Failure, Minimum};
use super::oracle::{Oracle, Run};
use super::pace::{Pace, with_ticks};
use super::records::Records;
use super::rules::Space;
use super::score::{Score, Scored};
use super::strategy::Strategy;
use super::walk::Candidate;
use super::{Minimize, Settings, USUAL_TIME_LIMIT};
use crate::{Catching, Executor, Judgement, Limits};
use crate::{Error, Stop};

/// With no limit, the evaluations are this many times n².
const USUAL_SWEEPS: u64 = 1000;
const FEWEST_USUAL_EVALUATIONS: u64 = 50_000;
/// That of the widest element.
pub const MAX_LENGTH: usize = <u32 as Element>::MAX_LEN;
const MAX_WIDTH: usize = 65_536;
/// The most items in all the orders of one batch.
const MAX_BATCH_ITEMS: usize = 1 << 28;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "the length is {0}, and this cost takes at most {1} items; give it a `&PermutationView<{2}>`"
    )]
    NarrowElement(usize, usize, &'static str),
    #[error("the target is NaN, which no cost can reach")]
    TargetIsNan,
}

type Watch<'a, V, E> = &'a mut dyn FnMut(&BestSoFar<'_, V, E>) -> ControlFlow<()>;

impl<V: Score, E: Element> Settings<V, E> {
    fn check(&self, width: usize) -> Result<(), Error> {
        within("the length", self.len, 0..=MAX_LENGTH)?;
        if self.len > E::MAX_LEN {
            let wider = if self.len <= u16::MAX_LEN {
                "u16"
            } else {
                "u32"
            };
            return Err(Error::usage(Fault::NarrowElement(
                self.len,
                E::MAX_LEN,
                wider,
            )));
        }
        let widest = MAX_WIDTH.min(MAX_BATCH_ITEMS / self.len.max(1));
        within("the number of orders at once", width, 1..=widest)?;
        within("the number of orders to keep", self.keep, 1..=usize::MAX)?;
        let evaluations = self.limits.evaluations.unwrap_or(1);
        within("the limit on evaluations", evaluations, 1..=u64::MAX)?;
        same_length(self.len, self.start.as_ref().map_or(self.len, Vec::len))
    }

    fn effective_limits(&self) -> Limits {
        if self.limits.time.is_some() || self.limits.evaluations.is_some() {
            return self.limits;
        }
        let evaluations = USUAL_SWEEPS * (self.len as u64).pow(2);
        Limits {
            time: Some(USUAL_TIME_LIMIT),
            evaluations: Some(evaluations.max(FEWEST_USUAL_EVALUATIONS)),
            generations: None,
        }
    }

    /// The order of the free items that the search starts from.
    fn first_order(&self, space: &Space<E>, rng: &mut Pcg64Mcg) -> Result<(Vec<E>, Start), Error> {
        let Some(given) = &self.start else {
            return Ok((space.random_order(rng)?, Start::Cold));
        };
        self.rules.check_start(given)?;
        Ok((space.reduced(given), Start::Warm))
    }
}

pub(super) fn run<V: Score, E: Element>(
    search: Minimize<'_, V, E>,
    watch: Option<Watch<'_, V, E>>,
) -> Result<Minimum<V, E>, Failure<V, E>> {
    let Minimize {
        evaluator,
        settings,
    } = search;
    settings.check(evaluator.width())?;
    let goal = settings.goal;
    let target = settings
        .target
        .map(|target| goal.scored(target))
        .transpose();
    let target = target.map_err(|_| Error::usage(Fault::TargetIsNan))?;
    let mut judge = |cost: Scored<V>, _: &[E], _| match target {
        Some(target) if cost.reaches(target) => Judgement::Final(Stop::Target),
        _ => Judgement::Acceptable,
    };
    let limits = settings.effective_limits();
    let mut run = Executor::new(settings.len, limits, None, &mut judge);

    let mut rng = Pcg64Mcg::seed_from_u64(settings.seed);
    let space = Space::new(settings.len, &settings.rules, &mut rng)?;
    let (order, start) = settings.first_order(&space, &mut rng)?;
    let records = Records::new(goal, settings.keep);
    let mut oracle = Oracle::new(evaluator, space, records, settings.memory);
    let cost = catching(|| oracle.cost(&order, &mut run))?;
    let first = (Candidate { cost, order }, start);

    let tick = AtomicBool::new(false);
    let mut strategy = Catching(Strategy::new(oracle, first, Pace::new(limits), &tick, rng));
    let outcome = match (watch, limits.time) {
        (None, None) => run.run(&mut strategy),
        (mut watch, _) => with_ticks(run.clock, &tick, || {
            run.run_watched(&mut strategy, |strategy, run| {
                let (Some(watch), Some(best)) = (&mut watch, run.offered_cost()) else {
                    return ControlFlow::Continue(());
                };
                watch(&BestSoFar {
                    order: run.best(),
                    cost: best.value,
                    evaluations: strategy.0.oracle.evaluations(),
                })
            })
        }),
    };
    gather(strategy.0, run, outcome)
}

fn gather<V: Score, E: Element>(
    strategy: Strategy<'_, V, E>,
    run: Run<'_, V, E>,
    outcome: Result<(), Error>,
) -> Result<Minimum<V, E>, Failure<V, E>> {
    let records = strategy.oracle.records;
    let evaluations = records.evaluations;
    let cost = run.offered_cost().map(|cost| cost.value);
    let (order, stop) = run.finish();
    let stop = match stop {
        _ if outcome.is_err() => Stop::Failed,
        // The clock has changed the search, so the result cannot be repeated.
        Stop::Evaluations if strategy.pace.is_by_clock => Stop::Time,
        stop => stop,
    };
    let others = records.kept.into_iter().skip(1);
    let others = others.map(|(cost, order)| (cost.value, order));
    let found = cost.filter(|&cost| !records.goal.forbids(cost));
    let found = found.map(|cost| Minimum {
        ranking: [(cost, order)].into_iter().chain(others).collect(),
        stop,
        evaluations,
        history: records.history,
        moves: strategy.walk.proposer.paying_moves(),
        feature: strategy.walk.statistics.feature(),
    });
    match outcome {
        Ok(()) => found.ok_or_else(|| Error::nothing_allowed(evaluations).into()),
        Err(error) => Err(Failure::new(error, found)),
    }
}
