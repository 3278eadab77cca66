//! Missing roads: when they plainly rule out every trip.

use super::Tour;
use super::shape::{Pins, Shape};
use crate::problem::Names;
use crate::setting::Setting;
use crate::text::{Listed, Quoted};

/// Why there is no tour to give.
#[derive(Debug, thiserror::Error)]
pub(super) enum Blocked {
    #[error("no tour exists: no way leads from {from} to {to}")]
    Apart { from: Quoted, to: Quoted },
    #[error(
        "no tour exists: {stop} has roads with {other} alone, and a round trip needs two; {} asks for a path",
        Setting::Open
    )]
    DeadEnd { stop: Quoted, other: Quoted },
    #[error("no path exists: it would have to start or finish at each dead end: {0}")]
    DeadEnds(Listed<Quoted>),
    #[error("the order goes from {from} to {to}, where there is no road")]
    Taken { from: Quoted, to: Quoted },
    #[error(
        "found no tour that keeps to the roads: the best goes from {from} to {to}, where there is \
        none. Add a road, or search for longer with {}",
        Setting::TimeLimit
    )]
    NotFound { from: Quoted, to: Quoted },
}

/// Passing does not prove that there is a trip.
pub(super) fn check(tour: &Tour, shape: Shape, names: &Names) -> Result<(), Blocked> {
    if !tour.lacks_roads() {
        return Ok(());
    }
    let pins = match shape {
        Shape::Open(pins) => pins,
        Shape::Round { first } => Pins {
            start: Some(first),
            end: Some(first),
        },
    };
    if let Some([from, to]) = stops_apart(tour, pins) {
        return Err(Blocked::Apart {
            from: names.quoted(from),
            to: names.quoted(to),
        });
    }
    let mut dead_ends = (0..tour.len).filter_map(|stop| Some((stop, only_neighbour(tour, stop)?)));
    if matches!(shape, Shape::Round { .. }) {
        return match dead_ends.next().filter(|_| tour.len > 2) {
            Some((stop, other)) => Err(Blocked::DeadEnd {
                stop: names.quoted(stop),
                other: names.quoted(other),
            }),
            None => Ok(()),
        };
    }
    let unpinned = dead_ends.filter(|&(stop, _)| !pins.holds(stop));
    let unpinned: Listed<_> = unpinned.map(|(stop, _)| names.quoted(stop)).collect();
    if unpinned.0.len() > pins.free_ends() {
        return Err(Blocked::DeadEnds(unpinned));
    }
    Ok(())
}

fn are_joined(tour: &Tour, one: usize, other: usize) -> bool {
    tour.has_road(one, other) || tour.has_road(other, one)
}

fn only_neighbour(tour: &Tour, stop: usize) -> Option<usize> {
    let mut joined = (0..tour.len).filter(|&other| other != stop && are_joined(tour, stop, other));
    joined.next().filter(|_| joined.next().is_none())
}

/// Two stops with no way from the first to the second, where the trip needs one.
fn stops_apart(tour: &Tour, pins: Pins) -> Option<[usize; 2]> {
    let from_start = |start| {
        let stop = first_unreached(tour, start, |from, to| tour.has_road(from, to))?;
        Some([start, stop])
    };
    let to_end = |end| {
        let stop = first_unreached(tour, end, |to, from| tour.has_road(from, to))?;
        Some([stop, end])
    };
    match (pins.start, pins.end) {
        (None, None) => Some([0, first_unreached(tour, 0, |a, b| are_joined(tour, a, b))?]),
        (start, end) => start.and_then(from_start).or_else(|| end.and_then(to_end)),
    }
}

/// A stop that no chain of `leads` joins to `origin`.
fn first_unreached(
    tour: &Tour,
    origin: usize,
    leads: impl Fn(usize, usize) -> bool,
) -> Option<usize> {
    let mut unreached: Vec<_> = (0..tour.len).filter(|&stop| stop != origin).collect();
    let mut waiting = vec![origin];
    while let Some(stop) = waiting.pop() {
        waiting.extend(unreached.extract_if(.., |other| leads(stop, *other)));
    }
    unreached.first().copied()
}
