//! Reads an operator from `name` or `name:key=value`.

use core::fmt;
use core::str::FromStr;

use super::table::Build;
use super::{AnyCrossover, AnyMutation, Kind, OPERATORS, Operator};
use crate::Error;
use crate::crossover::NoCrossover;

/// Why a text does not name an operator. Its message gives the valid choices.
///
/// ```
/// let error = "swap:k=2".parse::<permevo::catalog::AnyMutation>().unwrap_err();
/// assert_eq!(error.to_string(), "write it as swap or swap:w=VALUE");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseError {
    /// No operator of this kind has the name.
    UnknownName(Kind),
    /// The operator of this name does not take the parameter given.
    UnknownParameter(&'static str),
    /// The parameter is missing, or its value is not allowed.
    Value(Error),
    /// The operator of this name needs a problem's data, so it cannot be made from text.
    NeedsProblem(&'static str),
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::UnknownName(kind) => {
                let (noun, mut separator) = match kind {
                    Kind::Crossover => ("crossovers are none", ", "),
                    Kind::Mutation => ("mutations are", " "),
                };
                write!(f, "unknown name; the {noun}")?;
                for (index, operator) in OPERATORS.iter().enumerate() {
                    if operator.kind() == kind
                        && OPERATORS[..index]
                            .iter()
                            .all(|earlier| earlier.name != operator.name)
                    {
                        write!(
                            f,
                            "{}{}",
                            core::mem::replace(&mut separator, ", "),
                            operator.name
                        )?;
                    }
                }
                Ok(())
            }
            Self::UnknownParameter(name) => {
                let keys = || {
                    OPERATORS
                        .iter()
                        .filter(|operator| operator.name == name)
                        .filter_map(Operator::parameter)
                };
                if keys().next().is_none() {
                    return write!(f, "{name} takes no parameter");
                }
                let mut separator = "write it as ";
                if name.parse::<AnyCrossover>().is_ok() || name.parse::<AnyMutation>().is_ok() {
                    write!(f, "{}{name}", core::mem::replace(&mut separator, " or "))?;
                }
                keys().try_for_each(|key| {
                    write!(
                        f,
                        "{}{name}:{key}=VALUE",
                        core::mem::replace(&mut separator, " or ")
                    )
                })
            }
            Self::Value(error) => error.fmt(f),
            Self::NeedsProblem(name) => {
                write!(
                    f,
                    "{name} needs a problem's costs, which a Haystack landscape lacks"
                )
            }
        }
    }
}

impl core::error::Error for ParseError {}

/// The entry that `text` names, and the text of its parameter.
fn find(kind: Kind, text: &str) -> Result<(&'static Operator, Option<&str>), ParseError> {
    let (name, setting) = text
        .split_once(':')
        .map_or((text, None), |(name, setting)| (name, Some(setting)));
    let mut named = OPERATORS
        .iter()
        .filter(|operator| operator.kind() == kind && operator.name == name)
        .peekable();
    let first = *named.peek().ok_or(ParseError::UnknownName(kind))?;
    let Some(setting) = setting else {
        return Ok((first, None));
    };
    let found = setting.split_once('=').and_then(|(key, value)| {
        named
            .find(|operator| operator.parameter == Some(key))
            .map(|operator| (operator, Some(value)))
    });
    found.ok_or(ParseError::UnknownParameter(first.name))
}

impl FromStr for AnyCrossover {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        if text == "none" {
            return Ok(NoCrossover.into());
        }
        match find(Kind::Crossover, text)? {
            (
                Operator {
                    build: Build::Crossover(build),
                    ..
                },
                value,
            ) => build(value).map_err(ParseError::Value),
            (operator, _) => Err(ParseError::NeedsProblem(operator.name)),
        }
    }
}

impl FromStr for AnyMutation {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        match find(Kind::Mutation, text)? {
            (
                Operator {
                    build: Build::Mutation(build),
                    ..
                },
                value,
            ) => build(value).map_err(ParseError::Value),
            (operator, _) => Err(ParseError::NeedsProblem(operator.name)),
        }
    }
}
