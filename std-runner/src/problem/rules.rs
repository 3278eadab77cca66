//! The constraints that a user puts on a tour, by the stops' names.

use std::sync::Arc;

use permevo_engine::error::within;
use permevo_engine::text::{Listed, Quoted, quoted};
use permevo_problems::NameIndex;
use permevo_problems::constrained::{
    Constrained, MAX_STOPS, MAX_TIME, Notation, Precedences, Timing, Visit, Window,
};
use permevo_problems::setting::Choice;
use permevo_problems::tour::Trip;

use super::in_memory::checked;
use super::timing::{Conversion, Costs};
use super::{Costing, Measure, Speed, UnusedRule};
use crate::{Error, Problem, Solution, hash};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("rules apply to tours that have none yet, and this is a {0}")]
    NoTour(&'static str),
    #[error("no stop is named {0}; the nearest names are {1}")]
    UnknownStop(Quoted, Listed<Quoted>),
    #[error(
        "the windows come from two places, and are not written alike; put them all in one sheet"
    )]
    TwoNotations,
}

/// Time windows and precedences, for [`Problem::with_rules`]. Stops go by their [`label`](Problem::label).
///
/// The trip starts at its first stop's earliest time, or at 0, with any service there. It waits wherever it is
/// early, and may never arrive after a stop's latest time. A round trip must be back by the latest
/// time of its first stop. The cost is still that of the edges, without any waiting.
///
/// ```
/// use permevo_runner::{Problem, Rules, Solver};
///
/// let shelf = Problem::from_fn("shelf", 5, |from, to| from.abs_diff(to) as f64)?;
/// let rules = Rules::new().latest(3, 3.0).before(1, 4).before(4, 2).service(1, 10.0);
/// let problem = shelf.with_rules(&rules)?;
/// let best = Solver::new().solve(&problem)?;
/// assert_eq!(best.order().as_slice(), [0, 3, 1, 4, 2]);
/// assert_eq!(problem.timetable(&best)?[2].departure(), 15.0);
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Rules {
    pub(super) times: Vec<TimeRule>,
    precedences: Vec<(String, String)>,
    pub(crate) speed: Option<Speed>,
    pub(crate) notation: Notation,
    pub(crate) source: RulesSource,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct TimeRule {
    stop: String,
    pub(super) kind: Time,
    pub(super) value: f64,
    pub(super) unit: Option<Measure>,
}

/// What rules keep of the sheets that held them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RulesSource {
    pub(crate) paths: Vec<String>,
    /// Which columns were read, in a line for each sheet.
    pub(crate) readings: Vec<String>,
    pub(crate) notes: Vec<String>,
    /// The options that it was read with.
    pub(crate) choices: Vec<Choice>,
    /// Whether one is the problem's own.
    pub(crate) is_own_sheet: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Time {
    Earliest,
    Latest,
    Service,
}

impl Time {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Earliest => "earliest",
            Self::Latest => "latest",
            Self::Service => "service",
        }
    }
}

impl Rules {
    /// No rules.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn time(
        mut self,
        stop: impl ToString,
        kind: Time,
        value: f64,
        unit: Option<Measure>,
    ) -> Self {
        self.times.push(TimeRule {
            stop: stop.to_string(),
            kind,
            value,
            unit,
        });
        self
    }

    /// These and `others`, which replace any for the same time of the same stop.
    pub(crate) fn and(mut self, others: Self) -> Result<Self, Error> {
        if others.notation != Notation::Numbers && others.notation != self.notation {
            if self.times.iter().any(|it| it.kind != Time::Service) {
                return Err(Error::usage(Fault::TwoNotations));
            }
            self.notation = others.notation;
        }
        self.times.extend(others.times);
        self.precedences.extend(others.precedences);
        self.source.paths.extend(others.source.paths);
        self.source.readings.extend(others.source.readings);
        self.source.notes.extend(others.source.notes);
        self.source.is_own_sheet |= others.source.is_own_sheet;
        if self.source.choices.is_empty() {
            self.source.choices = others.source.choices;
        }
        Ok(self)
    }

    /// The trip waits at `stop` until this time.
    pub fn earliest(self, stop: impl ToString, time: f64) -> Self {
        self.time(stop, Time::Earliest, time, None)
    }

    /// The trip arrives at `stop` by this time, which may be infinity.
    pub fn latest(self, stop: impl ToString, time: f64) -> Self {
        self.time(stop, Time::Latest, time, None)
    }

    /// The trip stays at `stop` for this long, after any wait.
    pub fn service(self, stop: impl ToString, duration: f64) -> Self {
        self.time(stop, Time::Service, duration, None)
    }

    /// The trip visits `first` at some time before `second`.
    pub fn before(mut self, first: impl ToString, second: impl ToString) -> Self {
        self.precedences
            .push((first.to_string(), second.to_string()));
        self
    }

    /// The time of an edge is its cost divided by this, and otherwise the cost itself. The speed
    /// is per hour with clock times or dates from a file, and otherwise per unit of the windows: `--speed`.
    pub fn speed(self, speed: f64) -> Self {
        Self {
            speed: Some(speed.into()),
            ..self
        }
    }

    /// Whether they set what a column of the problem's own sheet would.
    fn cover(&self, column: &UnusedRule) -> bool {
        self.source.is_own_sheet
            || match column.time {
                Some(kind) => self.times.iter().any(|it| it.kind == kind),
                None => !self.precedences.is_empty(),
            }
    }

    fn timing(&self, conversion: &Conversion, stops: &Stops<'_>) -> Result<Option<Timing>, Error> {
        if self.times.is_empty() && self.speed.is_none() {
            return Ok(None);
        }
        let mut windows = vec![Window::OPEN; stops.problem.length()];
        for rule in &self.times {
            let window = &mut windows[stops.named(&rule.stop)?];
            let time = conversion.time(rule.value, rule.unit);
            if rule.kind != Time::Latest || time != f64::INFINITY {
                checked(
                    format_args!("the {} time of {}", rule.kind.name(), quoted(&rule.stop)),
                    time,
                    0.0..=MAX_TIME,
                )?;
            }
            *match rule.kind {
                Time::Earliest => &mut window.earliest,
                Time::Latest => &mut window.latest,
                Time::Service => &mut window.service,
            } = time;
        }
        Ok(Some(Timing {
            windows,
            time_per_cost: conversion.time_per_cost(),
            notation: self.notation,
        }))
    }

    /// Results folders hold this, so it may not change.
    fn fingerprint(&self, conversion: &Conversion) -> u64 {
        let times: Vec<_> = self
            .times
            .iter()
            .map(|it| (&it.stop, it.kind, conversion.time(it.value, it.unit)))
            .collect();
        let content = format!(
            "{:?}",
            (times, &self.precedences, conversion.speed, self.notation)
        );
        hash::stable(content.as_bytes())
    }
}

struct Stops<'a> {
    problem: &'a Problem,
    index: NameIndex<'a>,
}

impl Stops<'_> {
    fn named(&self, name: &str) -> Result<usize, Error> {
        let nearest = || self.problem.names.nearest(self.problem.length(), name);
        self.index
            .find(name)
            .ok_or_else(|| Error::usage(Fault::UnknownStop(quoted(name), nearest())))
    }
}

impl Problem {
    /// The same tour under these rules: `--rules`. Its ends may be set before or after.
    ///
    /// # Errors
    /// If the problem is no plain tour of at most 5,000 stops, a name is unknown, a time is not from 0
    /// to 1e12, a window is empty, or the precedences form a cycle.
    pub fn with_rules(mut self, rules: &Rules) -> Result<Self, Error> {
        let trip = self.trip_for_rules()?;
        let len = trip.len();
        let stops = Stops {
            problem: &self,
            index: NameIndex::new(&self.names, len),
        };
        let pair =
            |(first, second): &(String, String)| Ok((stops.named(first)?, stops.named(second)?));
        let pairs: Vec<_> = rules
            .precedences
            .iter()
            .map(pair)
            .collect::<Result<_, Error>>()?;
        let precedences = Precedences::new(len, &pairs, &self.names)?;
        let costs = Costs {
            unit: self.source.cost_unit,
            are_of_points: trip.tour.is_of_points(),
        };
        let mut notes = rules.source.notes.clone();
        let mut on_units = Vec::new();
        let conversion = Conversion::new(rules, costs, &mut on_units)?;
        let timing = rules.timing(&conversion, &stops)?;
        if timing.is_some() {
            notes.append(&mut on_units);
        }
        self.kind = Arc::new(Constrained::new(
            trip.clone(),
            precedences,
            timing,
            &self.names,
        )?);

        self.drop_unused_rules_in(rules);
        self.source.notes.extend(notes);
        self.source
            .rules_readings
            .clone_from(&rules.source.readings);
        self.record_start_under_rules();
        self.record(rules, &conversion);
        Ok(self)
    }

    /// The tour, if it is one that may take rules.
    pub(crate) fn trip_for_rules(&self) -> Result<&Trip, Error> {
        let trip = self
            .plain_trip()
            .ok_or_else(|| Error::usage(Fault::NoTour(self.kind.title())))?;
        within("the number of stops with rules", trip.len(), 1..=MAX_STOPS)?;
        Ok(trip)
    }

    fn drop_unused_rules_in(&mut self, rules: &Rules) {
        let mut unused = self.source.unused_rules.clone();
        unused.retain(|column| !rules.cover(column));
        self.source.set_unused_rules(unused);
    }

    /// What a study needs to know the rules again, and to repeat them.
    fn record(&mut self, rules: &Rules, conversion: &Conversion) {
        let origin = &mut self.origin;
        origin.fingerprint = hash::of_words([origin.fingerprint, rules.fingerprint(conversion)]);
        let paths = rules.source.paths.iter();
        origin
            .flags
            .extend(paths.map(|path| ("rules".into(), path.clone())));
        if rules.source.paths.is_empty() {
            // No command could repeat these rules.
            origin.path = None;
        }
        let choices = rules.source.choices.iter();
        origin
            .flags
            .extend(choices.map(|it| (it.setting.key().into(), it.value.clone())));
        origin
            .flags
            .extend(rules.speed.map(|speed| ("speed".into(), speed.to_string())));
    }

    /// The times of a solution, for each stop in its order. It is empty if the problem has no times.
    ///
    /// # Errors
    /// If it is no solution of this problem.
    pub fn timetable(&self, solution: &Solution) -> Result<Vec<Visit>, Error> {
        let mut order = self.evaluate(solution.order())?.order().to_vec();
        self.kind.tidy(&mut order);
        Ok(self
            .kind
            .with_rules()
            .map(|kind| kind.timetable(&order))
            .unwrap_or_default())
    }
}
