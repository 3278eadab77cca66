//! Reads the words of a text, and knows which line it is on.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::Parsed;
use crate::text::abridged;

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

fn is_gap(letter: char) -> bool {
    letter.is_whitespace() || letter == ':'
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
        let (line, rest) = self
            .rest
            .split_at(self.rest.find('\n').unwrap_or(self.rest.len()));
        self.rest = rest;
        line.trim_matches(is_gap)
    }

    pub(super) fn error<T>(&self, cause: impl Display) -> Parsed<T> {
        Err(format!("line {}: {cause}", self.line))
    }

    /// The next word, as `parse` reads it.
    pub(super) fn expect<T>(
        &mut self,
        what: impl Display,
        parse: impl FnOnce(&'a str) -> Option<T>,
    ) -> Parsed<T> {
        let Some(word) = self.next() else {
            return self.error(format_args!("the file ends before {what}"));
        };
        parse(word).map_or_else(
            || self.error(format_args!("expected {what}, found `{}`", abridged(word))),
            Ok,
        )
    }

    /// A whole number, which may be written as `12.0` or `1.2e1`.
    pub(super) fn whole(&mut self, what: impl Display, range: RangeInclusive<i64>) -> Parsed<i64> {
        let as_real = |word: &str| {
            word.parse::<f64>()
                .ok()
                .filter(|real| real.fract() == 0.0 && real.abs() < 9e15)
        };
        let parse = |word: &str| {
            word.parse()
                .ok()
                .or_else(|| as_real(word).map(|real| real as i64))
        };
        let what = format_args!(
            "{what} (a whole number from {} to {})",
            range.start(),
            range.end()
        );
        self.expect(what, |word| {
            parse(word).filter(|number| range.contains(number))
        })
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let start = self.rest.trim_start_matches(is_gap);
        self.line += self.rest[..self.rest.len() - start.len()]
            .bytes()
            .filter(|&byte| byte == b'\n')
            .count();
        let (word, rest) = start.split_at(start.find(is_gap).unwrap_or(start.len()));
        self.rest = rest;
        (!word.is_empty()).then_some(word)
    }
}
