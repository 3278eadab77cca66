//! The constraints that a user puts on a tour, by the stops' names.

use std::any::Any;
use std::sync::Arc;

use permevo_engine::error::within;
use permevo_engine::text::{Listed, Quoted, quoted};
use permevo_problems::constrained::{
    Constrained, MAX_STOPS, MAX_TIME, Notation, Precedences, Visit, Window, Windows,
};
use permevo_problems::setting::Setting;
use permevo_problems::tour::Trip;

use crate::problem::in_memory::checked;
use crate::problem::{Costing, Names};
use crate::{Error, Problem, Solution, hash};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("rules apply to tours that have none yet, and this is a {0}")]
    NoTour(&'static str),
    #[error("no stop is named {0}; the nearest names are {1}")]
    UnknownStop(Quoted, Listed<Quoted>),
}

/// Time windows and precedences, for [`Problem::with_rules`]. Stops go by their [`label`](Problem::label).
///
/// The trip leaves its first stop at that stop's earliest time, or at 0. It waits wherever it is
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
    times: Vec<(String, Time, f64)>,
    precedences: Vec<(String, String)>,
    speed: Option<f64>,
    pub(crate) notation: Notation,
    /// The file that held them.
    pub(crate) path: Option<String>,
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

    pub(crate) fn time(mut self, stop: impl ToString, kind: Time, time: f64) -> Self {
        self.times.push((stop.to_string(), kind, time));
        self
    }

    /// The trip waits at `stop` until this time.
    pub fn earliest(self, stop: impl ToString, time: f64) -> Self {
        self.time(stop, Time::Earliest, time)
    }

    /// The trip arrives at `stop` by this time, which may be infinity.
    pub fn latest(self, stop: impl ToString, time: f64) -> Self {
        self.time(stop, Time::Latest, time)
    }

    /// The trip stays at `stop` for this long, after any wait.
    pub fn service(self, stop: impl ToString, duration: f64) -> Self {
        self.time(stop, Time::Service, duration)
    }

    /// The trip visits `first` at some time before `second`.
    pub fn before(mut self, first: impl ToString, second: impl ToString) -> Self {
        self.precedences
            .push((first.to_string(), second.to_string()));
        self
    }

    /// The time of an edge is its cost divided by this, and otherwise the cost itself. With clock
    /// times from a file, the speed is per hour: `--speed`.
    pub fn speed(self, speed: f64) -> Self {
        Self {
            speed: Some(speed),
            ..self
        }
    }

    fn windows(&self, trip: &Trip, names: &Names) -> Result<Option<Windows>, Error> {
        if self.times.is_empty() && self.speed.is_none() {
            return Ok(None);
        }
        let mut windows = vec![Window::OPEN; trip.len()];
        for (name, kind, time) in &self.times {
            let window = &mut windows[stop_named(names, trip.len(), name)?];
            if *kind != Time::Latest || *time != f64::INFINITY {
                checked(
                    format_args!("the {} time of {}", kind.name(), quoted(name)),
                    *time,
                    0.0..=MAX_TIME,
                )?;
            }
            *match kind {
                Time::Earliest => &mut window.earliest,
                Time::Latest => &mut window.latest,
                Time::Service => &mut window.service,
            } = *time;
        }
        let speed = self
            .speed
            .map(|speed| checked("the speed", speed, 1e-9..=MAX_TIME));
        Windows::new(
            &trip.tour,
            names,
            windows,
            speed.transpose()?,
            self.notation,
        )
        .map(Some)
    }
}

fn stop_named(names: &Names, len: usize, name: &str) -> Result<usize, Error> {
    let unknown = || Error::usage(Fault::UnknownStop(quoted(name), names.nearest(len, name)));
    names.find(len, name).ok_or_else(unknown)
}

impl Problem {
    /// The same tour under these rules: `--rules`. Its ends may be set before or after.
    ///
    /// # Errors
    /// If the problem is no plain tour of at most 5,000 stops, a name is unknown, a time is not from 0
    /// to 1e12, a window is empty, or the precedences form a cycle.
    pub fn with_rules(mut self, rules: &Rules) -> Result<Self, Error> {
        let Some(trip) = self.plain_trip() else {
            return Err(Error::usage(Fault::NoTour(self.kind.title())));
        };
        let len = trip.len();
        within("the number of stops with rules", len, 1..=MAX_STOPS)?;
        let stop = |name: &String| stop_named(&self.names, len, name);
        let pairs = rules
            .precedences
            .iter()
            .map(|(first, second)| Ok((stop(first)?, stop(second)?)));
        let pairs: Vec<_> = pairs.collect::<Result<_, Error>>()?;
        let precedences = Precedences::new(len, &pairs, &self.names)?;
        let windows = rules.windows(trip, &self.names)?;
        let constrained = Constrained::new(trip.clone(), precedences, windows);
        self.kind = Arc::new(constrained);
        self.record_start_under_rules();
        self.drop_note_on_unused_rules();
        if rules.notation == Notation::Clock && rules.speed.is_none() {
            let speed = Setting::Speed;
            self.source.notes.push(format!(
                "the costs were taken as minutes; if they are distances, give {speed}"
            ));
        }

        let content = format!(
            "{:?}",
            (
                &rules.times,
                &rules.precedences,
                rules.speed,
                rules.notation
            )
        );
        self.origin.fingerprint =
            hash::of_words([self.origin.fingerprint, hash::stable(content.as_bytes())]);
        match &rules.path {
            Some(path) => self.origin.flags.push(("rules".into(), path.clone())),
            // No command could repeat these rules.
            None => self.origin.path = None,
        }
        self.origin
            .flags
            .extend(rules.speed.map(|speed| ("speed".into(), speed.to_string())));
        Ok(self)
    }

    /// The times of a solution, for each stop in its order. It is empty if the problem has no times.
    ///
    /// # Errors
    /// If it is no solution of this problem.
    pub fn timetable(&self, solution: &Solution) -> Result<Vec<Visit>, Error> {
        let mut order = self.evaluate(solution.order())?.order().to_vec();
        self.kind.tidy(&mut order);
        Ok(self
            .constrained()
            .map(|kind| kind.timetable(&order))
            .unwrap_or_default())
    }

    /// Takes back the reader's note that tells the user to give the rules.
    pub(crate) fn drop_note_on_unused_rules(&mut self) {
        let setting = Setting::Rules.to_string();
        self.source.notes.retain(|note| !note.contains(&setting));
    }

    pub(crate) fn constrained(&self) -> Option<&Constrained> {
        (&*self.kind as &dyn Any).downcast_ref()
    }
}
