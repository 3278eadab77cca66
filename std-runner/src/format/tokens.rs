//! Reads the words of a text, and knows which line it is on.

use std::fmt::Display;
use std::ops::RangeInclusive;

use permevo_engine::error::Cause;
use permevo_engine::text::{Quoted, quoted};

use crate::Error;

/// Every whole number up to this is exact as a float.
const EXACT_IN_FLOAT: f64 = 9e15;

#[derive(Debug, thiserror::Error)]
pub(super) enum Unexpected {
    #[error("the file ends before {expected}")]
    End { expected: String },
    #[error("expected {expected}, found {found}")]
    Word { expected: String, found: Quoted },
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

fn is_gap(letter: char) -> bool {
    letter.is_whitespace() || letter == ':'
}

/// A whole number, which may be written as `12.0` or `1.2e1`.
pub(super) fn whole_number(word: &str) -> Option<i64> {
    word.parse().ok().or_else(|| {
        let real: f64 = word.parse().ok()?;
        (real.fract() == 0.0 && real.abs() < EXACT_IN_FLOAT).then_some(real as i64)
    })
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            rest: text.trim_end(),
            line: 1,
        }
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    pub(super) fn peek(&self) -> Option<&'a str> {
        self.clone().next()
    }

    pub(super) fn is_at_number(&self) -> bool {
        self.peek().is_some_and(|word| word.parse::<f64>().is_ok())
    }

    pub(super) fn rest_of_line(&mut self) -> &'a str {
        let end = self.rest.find('\n').unwrap_or(self.rest.len());
        let (line, rest) = self.rest.split_at(end);
        self.rest = rest;
        line.trim_matches(is_gap)
    }

    /// Goes on to just before the next word.
    pub(super) fn skip_empty_lines(&mut self) -> &mut Self {
        let start = self.rest.trim_start_matches(is_gap);
        let gap = &self.rest[..self.rest.len() - start.len()];
        self.line += gap.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = start;
        self
    }

    /// The number of words before the end of this line.
    pub(super) fn left_on_line(&self) -> usize {
        Tokens::new(self.clone().rest_of_line()).count()
    }

    /// The words up to where `later`, a copy that has read on, stands.
    pub(super) fn before(&self, later: &Self) -> Self {
        let rest = &self.rest[..self.rest.len() - later.rest.len()];
        Self {
            rest,
            line: self.line,
        }
    }

    pub(super) fn error(&self, cause: impl Into<Cause>) -> Error {
        Error::on_line(self.line, cause)
    }

    /// The next word, as `parse` reads it.
    pub(super) fn expect<T>(
        &mut self,
        what: impl Display,
        parse: impl FnOnce(&'a str) -> Option<T>,
    ) -> Result<T, Error> {
        let Some(word) = self.next() else {
            let expected = what.to_string();
            return Err(self.error(Unexpected::End { expected }));
        };
        parse(word).ok_or_else(|| {
            self.error(Unexpected::Word {
                expected: what.to_string(),
                found: quoted(word),
            })
        })
    }

    /// The next word, as a [`whole_number`] in `range`.
    pub(super) fn whole(
        &mut self,
        what: impl Display,
        range: RangeInclusive<i64>,
    ) -> Result<i64, Error> {
        let what = format_args!(
            "{what} (a whole number from {} to {})",
            range.start(),
            range.end()
        );
        self.expect(what, |word| {
            whole_number(word).filter(|number| range.contains(number))
        })
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let start = self.skip_empty_lines().rest;
        let (word, rest) = start.split_at(start.find(is_gap).unwrap_or(start.len()));
        self.rest = rest;
        (!word.is_empty()).then_some(word)
    }
}
