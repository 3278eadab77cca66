//! The options of a search, and the state that it starts in.

use std::path::PathBuf;
use std::time::Duration;

use permevo::Element;
use permevo::rand_core::SeedableRng;
use permevo_engine::Setup;
use permevo_engine::error::{same_length, within};
use rand_pcg::Pcg64Mcg;

use super::cooling::Start;
use super::oracle::Oracle;
use super::pace::Pace;
use super::records::Records;
use super::rules::{Rules, Space};
use super::score::{Goal, Run, Score};
use super::strategy::{Begun, Strategy};
use crate::{Error, Limits};

/// With no limit, a search takes at most this long.
pub const USUAL_TIME_LIMIT: Duration = Duration::from_secs(10);
/// Budgets up to this are taken to be for a slow cost, which must not be asked anything twice.
const USUAL_MEMORY: u64 = 20_000;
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

#[derive(Clone, Debug)]
pub(super) struct Settings<V, E> {
    pub(super) len: usize,
    pub(super) goal: Goal,
    pub(super) limits: Limits,
    pub(super) seed: u64,
    pub(super) target: Option<V>,
    pub(super) start: Option<Vec<E>>,
    pub(super) rules: Rules,
    pub(super) memory: u64,
    pub(super) keep: usize,
    pub(super) checkpoint: Option<PathBuf>,
    /// What a front end calls the items, so that a checkpoint of others is refused.
    pub(super) item_names: String,
}

impl<V: Score, E: Element> Settings<V, E> {
    pub(super) fn new(len: usize, goal: Goal) -> Self {
        Self {
            len,
            goal,
            limits: Limits::default(),
            seed: Setup::SEED,
            target: None,
            start: None,
            rules: Rules::default(),
            memory: USUAL_MEMORY,
            keep: 1,
            checkpoint: None,
            item_names: String::new(),
        }
    }

    pub(super) fn check(&self, width: usize) -> Result<(), Error> {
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

    pub(super) fn effective_limits(&self) -> Limits {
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

    /// A search that has costed nothing.
    pub(super) fn begin(&self, limits: Limits) -> Result<Begun<V, E>, Error> {
        let mut run = Run::new(self.len, limits);
        let target = self
            .target
            .map(|target| self.goal.scored(target))
            .transpose();
        run.target = target.map_err(|_| Error::usage(Fault::TargetIsNan))?;
        run.history = Some(Vec::new());

        let mut rng = Pcg64Mcg::seed_from_u64(self.seed);
        let space = Space::new(self.len, &self.rules, &mut rng)?;
        let (order, start) = match &self.start {
            Some(given) => self
                .rules
                .check_start(given)
                .map(|()| (space.reduced(given), Start::Warm))?,
            None => (space.random_order(&mut rng)?, Start::Cold),
        };
        let memory = self.checkpoint.as_ref().map_or(self.memory, |_| u64::MAX);
        let oracle = Oracle::new(space, Records::new(self.goal, self.keep), memory);
        Ok((
            Strategy::new(oracle, order, start, Pace::new(limits), rng),
            run,
        ))
    }
}
