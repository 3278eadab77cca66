//! A user's own operators, costs and methods in a study, and what a folder records of them.

use std::collections::HashSet;
use std::fmt;
use std::ops::Deref;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use permevo::catalog::{Feature, OPERATORS};
use permevo::crossover::NoCrossover;
use permevo::internal::trusted;
use permevo::mutation::Swap;
use permevo::{Element, PermutationView};
use permevo_engine::error::catching;
use permevo_engine::parameters::Parameters;
use permevo_engine::text::{Quoted, inert_in_spreadsheet, quoted};
use permevo_engine::{Crossing, Mutating, ObjectiveSource, Setup};
use permevo_search::{CostResult, EachOrder, Ranked};
use serde::{Deserialize, Serialize};

use super::method;
use super::operators::{INSTANCE, Label, normalised};
use super::trace::Trace;
use super::{Trial, Unit};
use crate::{Error, hash};

const MAX_NAME: usize = 200;
/// The size of the run that takes a fingerprint.
const PROBE_POPULATION: usize = 8;
const PROBE_GENERATIONS: usize = 8;
const PROBE_EVALUATIONS: u64 = 200;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("the name of your {0} must have 1 to {MAX_NAME} characters")]
    Length(Role),
    #[error("the name {1} of your {0} is a built-in one; choose another")]
    BuiltIn(Role, Quoted),
    #[error("the name {1} is given to more than one {0}")]
    Repeated(Role, Quoted),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    Crossover,
    Mutation,
    Cost,
    Method,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Crossover => "crossover",
            Self::Mutation => "mutation",
            Self::Cost => "cost",
            Self::Method => "method",
        })
    }
}

/// What `study.json` holds for each.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) role: Role,
    pub(crate) name: String,
    /// What a short run made of it, so that a study is not resumed with other code. None if that failed.
    pub(crate) fingerprint: Option<String>,
}

/// A user's code. It is only ever called through `&self`, by a run that ends at a panic.
pub(super) struct Shared<T: ?Sized>(Arc<AssertUnwindSafe<Box<T>>>);

impl<T: ?Sized> Shared<T> {
    pub(super) fn new(code: Box<T>) -> Self {
        Self(Arc::new(AssertUnwindSafe(code)))
    }
}

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: ?Sized> fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Own")
    }
}

type OneCost = dyn Fn(&[u32]) -> Result<i64, Error> + Send + Sync;
pub(super) type OwnMethod = Shared<dyn Fn(&mut Trial<'_>) + Send + Sync>;

#[derive(Clone, Debug)]
pub(super) struct OwnCost {
    pub(super) source: Shared<dyn ObjectiveSource>,
    /// The engine's whole number for one order.
    pub(super) rank: Shared<OneCost>,
    /// From that back to the user's value.
    pub(super) value: fn(i64) -> f64,
}

impl OwnCost {
    pub(super) fn new<E: Element, R: CostResult>(
        cost: impl Fn(&PermutationView<E>) -> R + Send + Sync + 'static,
    ) -> Self {
        let for_engine = Arc::new(cost);
        let for_one = for_engine.clone();
        let rank = move |order: &[u32]| {
            let order: Vec<_> = order
                .iter()
                .map(|item| E::from_index(item.index()))
                .collect();
            for_one(trusted(&order)).into_value()?.rank()
        };
        let each = EachOrder::new(move |order: &PermutationView<E>| for_engine(order));
        Self {
            source: Shared::new(Box::new(each)),
            rank: Shared::new(Box::new(rank)),
            value: |rank| R::Value::from_rank(rank).to_f64(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Code {
    Crossover(Crossing<'static>),
    Mutation(Mutating<'static>),
    Cost(OwnCost),
    Method(OwnMethod),
}

#[derive(Clone, Debug)]
pub(super) struct Own {
    pub(super) name: String,
    pub(super) code: Code,
}

impl Own {
    pub(super) fn role(&self) -> Role {
        match self.code {
            Code::Crossover(_) => Role::Crossover,
            Code::Mutation(_) => Role::Mutation,
            Code::Cost(_) => Role::Cost,
            Code::Method(_) => Role::Method,
        }
    }

    pub(super) fn record(&self) -> Record {
        Record {
            role: self.role(),
            name: self.name.clone(),
            fingerprint: None,
        }
    }

    pub(super) fn fingerprint(&self, len: usize) -> Option<String> {
        catching(|| self.probe(len)).ok()
    }

    /// A cost's least value on a few orders, or a hash of the orders that an operator or a method tries.
    fn probe(&self, len: usize) -> Result<String, Error> {
        let none = Crossing::BuiltIn(NoCrossover.into());
        let swap = Mutating::BuiltIn(Swap.into());
        let start = |crossover, mutation, objective| {
            permevo_engine::start(Setup {
                population: PROBE_POPULATION,
                ..Setup::new(len, crossover, mutation, objective)
            })
        };
        let seen = AtomicU64::new(0);
        let watch = |order: &[u32]| {
            let hash = hash::of_words(order.iter().map(|&element| element.into()));
            seen.fetch_add(hash, Ordering::Relaxed);
            hash
        };
        let watcher = EachOrder::new(|order: &PermutationView<u32>| watch(order));
        let all_seen = || format!("{:016x}", seen.load(Ordering::Relaxed));
        let mut run = match &self.code {
            Code::Crossover(crossover) => {
                start(crossover, &swap, watcher.start(len, PROBE_POPULATION))?
            }
            Code::Mutation(mutation) => {
                start(&none, mutation, watcher.start(len, PROBE_POPULATION))?
            }
            Code::Method(method) => {
                let mut trace = Trace::new(&[PROBE_EVALUATIONS], Unit::Evaluations, None);
                let cost = &|order: &[u32]| Ok(watch(order) as f64);
                let stop = &AtomicBool::new(false);
                Trial::new(len, Setup::SEED, cost, &mut trace, stop).run(&**method)?;
                return Ok(all_seen());
            }
            Code::Cost(cost) => {
                cost.source.check(len)?;
                let least =
                    start(&none, &swap, cost.source.start(len, PROBE_POPULATION))?.best_cost();
                // Machines may differ in a float's last digits.
                return Ok(format!("{:.8e}", (cost.value)(least)));
            }
        };
        (0..PROBE_GENERATIONS).try_for_each(|_| run.step())?;
        Ok(all_seen())
    }

    fn has_built_in_name(&self) -> bool {
        let name = normalised(&self.name);
        match self.code {
            Code::Cost(_) => name == INSTANCE || Feature::named(&name).is_some(),
            Code::Method(_) => method::NAMES.contains(&Parameters::new(&name).name()),
            _ => {
                ["none", "all"].contains(&&*name)
                    || OPERATORS
                        .iter()
                        .any(|it| it.name() == Label::new(&name).name)
            }
        }
    }
}

/// Refuses names that a reader of the results could not tell apart.
pub(super) fn check_names(all: &[Own]) -> Result<(), Error> {
    let mut taken = HashSet::new();
    for own in all {
        let fault = if own.name.trim().is_empty() || own.name.chars().count() > MAX_NAME {
            Fault::Length(own.role())
        } else if own.has_built_in_name() {
            Fault::BuiltIn(own.role(), quoted(&own.name))
        } else if !taken.insert((own.role(), inert_in_spreadsheet(&own.name))) {
            Fault::Repeated(own.role(), quoted(&own.name))
        } else {
            continue;
        };
        return Err(Error::usage(fault));
    }
    Ok(())
}
