//! Operators by name, where a problem may add a crossover of its own.

use permevo::catalog::{AnyMutation, ParseError};
use permevo_engine::Crossing;
use permevo_engine::text::{Quoted, quoted};
use permevo_problems::setting::Setting;

use super::Problem;
use crate::Error;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("crossover {0}: {1}")]
    Crossover(Quoted, ParseError),
    #[error("crossover {0}: {1}; give one with {instance}", instance = Setting::Instance.to("FILE"))]
    NoProblem(Quoted, ParseError),
    #[error(
        "crossover {name}: eax is for tours and heurx for schedules, and this is a problem of {problem}"
    )]
    OtherKind { name: Quoted, problem: String },
    #[error("mutation {0}: {1}")]
    Mutation(Quoted, ParseError),
}

/// A crossover whose tables, if it has any, are not made yet.
pub(crate) struct Recombination<'a>(Box<dyn Fn() -> Crossing<'a> + 'a>);

impl<'a> Recombination<'a> {
    pub(crate) fn parse(text: &str, problem: Option<&'a Problem>) -> Result<Self, Error> {
        let fault = match (text.parse(), problem) {
            (Ok(crossover), _) => return Ok(Self::ready(Crossing::BuiltIn(crossover))),
            (Err(ParseError::NeedsProblem(name)), Some(problem)) => {
                match problem.kind.informed_crossover() {
                    Some(informed) if informed.name == name => return Ok(Self(informed.build)),
                    _ => Fault::OtherKind {
                        name: quoted(text),
                        problem: problem.description(),
                    },
                }
            }
            (Err(cause @ ParseError::NeedsProblem(_)), None) => {
                Fault::NoProblem(quoted(text), cause)
            }
            (Err(cause), _) => Fault::Crossover(quoted(text), cause),
        };
        Err(Error::usage(fault))
    }

    pub(crate) fn ready(crossover: Crossing<'a>) -> Self {
        Self(Box::new(move || crossover.clone()))
    }

    pub(crate) fn build(&self) -> Crossing<'a> {
        self.0()
    }
}

pub(crate) fn parse_mutation(text: &str) -> Result<AnyMutation, Error> {
    text.parse()
        .map_err(|cause| Error::usage(Fault::Mutation(quoted(text), cause)))
}
