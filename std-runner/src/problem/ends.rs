//! The ends that a user asks of a tour.

use std::sync::Arc;

use permevo_engine::text::{Listed, Quoted, quoted};
use permevo_problems::constrained::FormatEnds;
use permevo_problems::setting::Setting;
use permevo_problems::tour::{End, Pins, Shape, Trip};

use crate::{Error, Problem};

const FLAGS: [&str; 3] = ["open", "start", "end"];

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{open}, {start} and {end} apply to tours whose ends are free, and this is a problem of another kind: {0}", open = Setting::Open, start = Setting::Start, end = Setting::End)]
    NoTour(&'static str),
    #[error("{}: no stop is named {name}; the nearest names are {nearest}", flag.setting())]
    UnknownStop {
        flag: End,
        name: Quoted,
        nearest: Listed<Quoted>,
    },
    #[error(
        "a trip that starts and ends at {0} returns there; leave out {open}, or one of the ends", open = Setting::Open
    )]
    OpenRoundTrip(Quoted),
}

/// Where a tour starts and ends, for [`Problem::with_ends`]. Stops go by their
/// [`label`](Problem::label), which for a problem built in memory is the number from 0.
///
/// ```
/// # #[cfg(feature = "formats")] {
/// use permevo_runner::{Ends, Problem, Solver};
///
/// let stops = Problem::parse("stops", b"name,x,y\nshop,3,0\nhome,0,0\npark,3,4\n")?;
/// let walk = stops.with_ends(&Ends::new().start("home").open())?;
/// let best = Solver::new().solve(&walk)?;
/// assert_eq!(best.order().as_slice(), [1, 0, 2]);
/// assert_eq!(best.cost().to_f64(), 7.0);
/// # }
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Ends {
    is_open: bool,
    start: Option<String>,
    end: Option<String>,
}

impl Ends {
    /// A round trip, written from the first stop.
    pub fn new() -> Self {
        Self::default()
    }

    /// Does not return: `--open`.
    pub fn open(mut self) -> Self {
        self.is_open = true;
        self
    }

    /// Begins at this stop: `--start`.
    pub fn start(mut self, stop: impl ToString) -> Self {
        self.start = Some(stop.to_string());
        self
    }

    /// Finishes at this stop, so that the trip is open unless it starts there too: `--end`.
    pub fn end(mut self, stop: impl ToString) -> Self {
        self.end = Some(stop.to_string());
        self
    }

    fn shape(&self, problem: &Problem) -> Result<Shape, Error> {
        let find = |flag, name: &Option<String>| {
            let stop = name.as_deref().map(|name| stop_named(problem, flag, name));
            stop.transpose()
        };
        let start = find(End::Start, &self.start)?;
        let end = find(End::Finish, &self.end)?;
        let both_ends = if start == end { start } else { None };
        match both_ends {
            Some(stop) if self.is_open && problem.length() > 1 => Err(Error::usage(
                Fault::OpenRoundTrip(problem.names.quoted(stop)),
            )),
            Some(first) => Ok(Shape::Round { first }),
            None if self.is_open || end.is_some() => Ok(Shape::Open(Pins { start, end })),
            None => Ok(Shape::Round {
                first: start.unwrap_or(0),
            }),
        }
    }
}

fn stop_named(problem: &Problem, flag: End, name: &str) -> Result<usize, Error> {
    let len = problem.length();
    problem.names.find(len, name).ok_or_else(|| {
        Error::usage(Fault::UnknownStop {
            flag,
            name: quoted(name),
            nearest: problem.names.nearest(len, name),
        })
    })
}

impl Problem {
    /// The same stops and costs, with these ends in place of any before. The data is shared.
    ///
    /// # Errors
    /// If the problem is no tour, or has no stop of such a name.
    pub fn with_ends(mut self, ends: &Ends) -> Result<Self, Error> {
        let format_ends = self
            .kind
            .with_rules()
            .map_or(FormatEnds::Free, |it| it.ends);
        let trip = match self.kind.trip() {
            Some(trip) if format_ends != FormatEnds::Fixed => trip,
            _ => return Err(Error::usage(Fault::NoTour(self.kind.title()))),
        };
        let mut ends = ends.clone();
        if format_ends == FormatEnds::FromDepot {
            ends.start.get_or_insert_with(|| self.names.get(0).into());
        }
        let shape = ends.shape(&self)?;
        self.set_trip(trip.with_shape(shape));

        // A round trip without rules costs the same from any start, so a study has nothing to record of it.
        let flags = &mut self.origin.flags;
        flags.retain(|(flag, _)| !FLAGS.contains(&flag.as_str()));
        if let Shape::Open(Pins { start, end }) = shape {
            let name = |stop| self.names.get(stop).into_owned();
            let values = [Some(String::new()), start.map(name), end.map(name)];
            let given = FLAGS.into_iter().zip(values);
            flags.extend(given.filter_map(|(flag, value)| Some((flag.into(), value?))));
        }
        self.record_start_under_rules();
        Ok(self)
    }

    /// With rules, the first stop of a round trip matters, so a study records it.
    pub(in crate::problem) fn record_start_under_rules(&mut self) {
        if let Some(constrained) = self.kind.with_rules()
            && let Shape::Round { first: first @ 1.. } = constrained.trip.shape
        {
            let name = self.names.get(first).into();
            self.origin.flags.push(("start".into(), name));
        }
    }

    /// The tour, unless it has rules or the problem is of another kind.
    pub(in crate::problem) fn plain_trip(&self) -> Option<&Trip> {
        self.kind.with_rules().map_or(self.kind.trip(), |_| None)
    }

    /// Puts `trip` in the place of the tour, under any rules that it has.
    pub(super) fn set_trip(&mut self, trip: Trip) {
        self.kind = match self.kind.with_rules() {
            Some(constrained) => Arc::new(constrained.with_trip(trip)),
            None => Arc::new(trip),
        };
    }
}
