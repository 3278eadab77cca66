//! A name with parameters, such as `ga:selection=rank:pm=0.5`.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::Error;
use crate::text::{Listed, Quoted, printable, quoted};

#[derive(Debug, thiserror::Error)]
#[error("`{text}`: {fault}")]
pub struct BadParameter {
    text: String,
    fault: Fault,
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{key} must be a number from {first} to {last}")]
    Number {
        key: &'static str,
        first: String,
        last: String,
    },
    #[error("{0} must be one of {1}")]
    Choice(&'static str, Listed<&'static str>),
    #[error("{0} is repeated, or does not apply; the parameters here are {1}")]
    Unused(Quoted, Listed<&'static str>),
    #[error("it takes no parameter")]
    None,
}

impl From<BadParameter> for Error {
    fn from(cause: BadParameter) -> Self {
        Self::usage(cause)
    }
}

/// Each parameter is taken once, and any that is left is refused.
pub struct Parameters<'a> {
    text: &'a str,
    left: Vec<&'a str>,
    asked: Vec<&'static str>,
}

impl<'a> Parameters<'a> {
    pub fn new(text: &'a str) -> Self {
        let left = text.split(':').skip(1).collect();
        Self {
            text,
            left,
            asked: Vec::new(),
        }
    }

    pub fn name(&self) -> &'a str {
        self.text.split(':').next().unwrap_or_default()
    }

    fn refuse(&self, fault: Fault) -> BadParameter {
        BadParameter {
            text: printable(self.text),
            fault,
        }
    }

    fn value(&mut self, key: &'static str) -> Option<&'a str> {
        self.asked.push(key);
        let value = |part: &'a str| part.strip_prefix(key)?.strip_prefix('=');
        let place = self.left.iter().position(|part| value(part).is_some())?;
        value(self.left.remove(place))
    }

    /// Whether the key is there, with no value.
    pub(crate) fn switch(&mut self, key: &'static str) -> bool {
        self.asked.push(key);
        let place = self.left.iter().position(|&part| part == key);
        place.map(|place| self.left.remove(place)).is_some()
    }

    pub fn number<T: FromStr + PartialOrd + Display>(
        &mut self,
        key: &'static str,
        limits: RangeInclusive<T>,
    ) -> Result<Option<T>, BadParameter> {
        match self.value(key).map(str::parse) {
            None => Ok(None),
            Some(Ok(number)) if limits.contains(&number) => Ok(Some(number)),
            Some(_) => Err(self.refuse(Fault::Number {
                key,
                first: limits.start().to_string(),
                last: limits.end().to_string(),
            })),
        }
    }

    pub fn choice<T: Copy>(
        &mut self,
        key: &'static str,
        choices: &[(&'static str, T)],
    ) -> Result<Option<T>, BadParameter> {
        let Some(value) = self.value(key) else {
            return Ok(None);
        };
        match choices.iter().find(|choice| choice.0 == value) {
            Some(choice) => Ok(Some(choice.1)),
            None => Err(self.refuse(Fault::Choice(key, choices.iter().map(|it| it.0).collect()))),
        }
    }

    pub fn finish(self) -> Result<(), BadParameter> {
        match self.left.first() {
            None => Ok(()),
            Some(_) if self.asked.is_empty() => Err(self.refuse(Fault::None)),
            Some(part) => Err(self.refuse(Fault::Unused(quoted(part), Listed(self.asked.clone())))),
        }
    }
}
