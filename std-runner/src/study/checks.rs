//! Refuses settings that make no study.

use std::collections::HashSet;

use permevo_engine::error::within;
use permevo_engine::text::{Quoted, inert_in_spreadsheet, quoted};
use permevo_engine::{MAX_LENGTH, check_search_size};
use permevo_problems::setting::Setting;

use super::design::{Subject, Takes};
use super::method::Method;
use super::own::Role;
use super::settings::Settings;
use super::shard::{MAX_RUNS, Shard};
use crate::Error;

const MAX_GENERATIONS: u64 = 1_000_000_000;
const MAX_EVALUATIONS: u64 = 1_000_000_000_000;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("there is no landscape {0}")]
    Landscape(Quoted),
    #[error("a screened study has one problem or cost, and lists that start with none and swap")]
    NotScreened,
    #[error("the method {0} has no generations; give the budget with {flag}", flag = Setting::Evaluations)]
    NoGenerations(Quoted),
    #[error("two instances are named {0}; rename one, so that their results can be told apart")]
    SameName(Quoted),
    #[error("an instance has one length, which cannot be swept")]
    SweptInstance,
    #[error("a best known cost is given for {0}, which is not in the study")]
    UnknownBest(Quoted),
    #[error("the best known cost of {0} is not a finite number")]
    InfiniteBest(Quoted),
    #[error("{0} is a Haystack, whose least cost is 0; a best known cost is for an instance")]
    BestOfHaystack(Quoted),
}

impl Settings {
    /// Holds the numbers to their limits, and refuses lists that make no study.
    pub(crate) fn check(&self) -> Result<(), Error> {
        within("the number of runs", self.runs, 1..=MAX_RUNS)?;
        match self.evaluations {
            Some(count) => within("the number of evaluations", count, 1..=MAX_EVALUATIONS),
            None => within(
                "the number of generations",
                self.generations,
                1..=MAX_GENERATIONS,
            ),
        }?;
        within(
            "landscapes times operators times runs",
            self.total(),
            1..=MAX_RUNS,
        )?;
        self.shard
            .map(Shard::checked)
            .transpose()
            .map_err(Error::usage)?;
        if self.screened && !self.can_be_screened() {
            return Err(Error::usage(Fault::NotScreened));
        }
        self.check_methods()?;
        self.check_tasks()?;
        self.check_names()
    }

    fn check_methods(&self) -> Result<(), Error> {
        for method in &self.methods {
            if !self.is_own(Role::Method, method) {
                Method::parse(method)?;
            }
            if self.evaluations.is_none() && self.takes(method) != Takes::Everything {
                return Err(Error::usage(Fault::NoGenerations(quoted(method))));
            }
        }
        Ok(())
    }

    fn check_tasks(&self) -> Result<(), Error> {
        let breeds = self
            .methods
            .iter()
            .any(|it| self.takes(it) == Takes::Everything);
        for task in (0..self.task_count()).map(|index| self.task(index)) {
            within("the length", task.length, 1..=MAX_LENGTH)?;
            if breeds {
                let mut populations = self.all_populations().iter();
                populations
                    .try_for_each(|&population| check_search_size(task.length, population))?;
            }
            let name = &self.landscapes[task.landscape];
            match self.subject(task.landscape) {
                None => return Err(Error::usage(Fault::Landscape(quoted(name)))),
                Some(Subject::Haystack(_)) if self.best_known.contains_key(name) => {
                    return Err(Error::usage(Fault::BestOfHaystack(quoted(name))));
                }
                Some(Subject::Haystack(measure)) => measure.check(task.length)?,
                Some(Subject::Instance(..)) if !self.lengths.is_empty() => {
                    return Err(Error::usage(Fault::SweptInstance));
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    fn check_names(&self) -> Result<(), Error> {
        let mut written = HashSet::new();
        for name in &self.landscapes {
            if !written.insert(inert_in_spreadsheet(name)) {
                return Err(Error::usage(Fault::SameName(quoted(name))));
            }
        }
        let titles: HashSet<_> = self.landscape_titles().collect();
        for (name, cost) in &self.best_known {
            if !titles.contains(&**name) {
                return Err(Error::usage(Fault::UnknownBest(quoted(name))));
            }
            if !cost.is_finite() {
                return Err(Error::usage(Fault::InfiniteBest(quoted(name))));
            }
        }
        Ok(())
    }

    pub(crate) fn landscape_titles(&self) -> impl Iterator<Item = &str> {
        (0..self.landscapes.len()).map(|landscape| self.landscape_title(landscape))
    }
}
