//! A user's own operators and costs in a study, and what a folder records of them.

use std::collections::HashSet;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use permevo::catalog::{Feature, OPERATORS};
use permevo::crossover::NoCrossover;
use permevo::mutation::Swap;
use permevo::{Element, PermutationView};
use serde::{Deserialize, Serialize};

use super::operators::{INSTANCE, Label, normalised};

use crate::engine::{self, Crossing, Mutating, ObjectiveSource, Setup};
use crate::error::catching;
use crate::search::{CostResult, EachOrder, Ranked};
use crate::text::{Quoted, inert_in_spreadsheet, quoted};
use crate::{Error, hash};

const MAX_NAME: usize = 200;
/// The size of the run that takes a fingerprint.
const PROBE_POPULATION: usize = 8;
const PROBE_GENERATIONS: usize = 8;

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
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Crossover => "crossover",
            Self::Mutation => "mutation",
            Self::Cost => "cost",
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

#[derive(Clone)]
pub(super) struct OwnCost {
    // It is only ever called through `&self`, by a run that ends at a panic.
    pub(super) source: Arc<AssertUnwindSafe<Box<dyn ObjectiveSource>>>,
    /// From the engine's whole number back to the user's value.
    pub(super) value: fn(i64) -> f64,
}

impl OwnCost {
    pub(super) fn new<E: Element, R: CostResult>(
        cost: impl Fn(&PermutationView<E>) -> R + Send + Sync + 'static,
    ) -> Self {
        Self {
            source: Arc::new(AssertUnwindSafe(Box::new(EachOrder::alone(cost)))),
            value: |rank| R::Value::from_rank(rank).to_f64(),
        }
    }
}

impl fmt::Debug for OwnCost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("OwnCost")
    }
}

#[derive(Clone, Debug)]
pub(super) enum Code {
    Crossover(Crossing<'static>),
    Mutation(Mutating<'static>),
    Cost(OwnCost),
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

    /// A cost's least value on a few orders, or a hash of the orders that an operator breeds.
    fn probe(&self, len: usize) -> Result<String, Error> {
        let none = Crossing::BuiltIn(NoCrossover.into());
        let swap = Mutating::BuiltIn(Swap.into());
        let start = |crossover, mutation, objective| {
            engine::start(Setup {
                population: PROBE_POPULATION,
                ..Setup::new(len, crossover, mutation, objective)
            })
        };
        let seen = AtomicU64::new(0);
        let watcher = EachOrder::alone(|order: &PermutationView<u32>| {
            let hash = hash::of_words(order.iter().map(|&element| element.into()));
            seen.fetch_add(hash, Ordering::Relaxed);
            hash
        });
        let mut run = match &self.code {
            Code::Crossover(crossover) => {
                start(crossover, &swap, watcher.start(len, PROBE_POPULATION))?
            }
            Code::Mutation(mutation) => {
                start(&none, mutation, watcher.start(len, PROBE_POPULATION))?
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
        Ok(format!("{:016x}", seen.load(Ordering::Relaxed)))
    }

    fn has_built_in_name(&self) -> bool {
        let name = normalised(&self.name);
        match self.code {
            Code::Cost(_) => name == INSTANCE || Feature::named(&name).is_some(),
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
