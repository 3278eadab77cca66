//! Missing roads: when they plainly rule out every trip.

use permevo_engine::text::{Listed, Quoted};

use super::shape::{Pins, Shape};
use super::{Graph, Tour};
use crate::Names;
use crate::setting::Setting;

/// Why there is no tour to give.
#[derive(Debug, thiserror::Error)]
pub(super) enum Blocked {
    #[error("no tour exists: no way leads from {from} to {to}")]
    Apart { from: Quoted, to: Quoted },
    #[error(
        "no tour exists: {stop} has roads with {other} alone, and a round trip needs two; {} asks for a path, and {} allows passing through stops again",
        Setting::Open,
        Setting::Revisit
    )]
    DeadEnd { stop: Quoted, other: Quoted },
    #[error("no path exists: it would have to start or finish at each dead end: {0}")]
    DeadEnds(Listed<Quoted>),
    #[error(
        "no tour exists that keeps to the roads and visits each stop once; {} allows passing through stops again",
        Setting::Revisit
    )]
    NoneExists,
    #[error("the order goes from {from} to {to}, where there is no road")]
    Taken { from: Quoted, to: Quoted },
    #[error(
        "found no tour that keeps to the roads: the best goes from {from} to {to}, where there is \
        none. Add a road, search for longer with {}, or allow passing through stops again with {}",
        Setting::TimeLimit,
        Setting::Revisit
    )]
    NotFound { from: Quoted, to: Quoted },
}

/// Passing does not prove that there is a trip.
pub(super) fn check(tour: &Tour, shape: Shape, names: &Names) -> Result<(), Blocked> {
    if !tour.lacks_roads() {
        return Ok(());
    }
    // With so many roads, no stop can be cut off.
    if (0..tour.len).all(|stop| 2 * tour.edges_from(stop).count() > tour.len + 1)
        && tour.is_symmetric()
    {
        return Ok(());
    }
    let pins = match shape {
        Shape::Open(pins) => pins,
        Shape::Round { first } => Pins {
            start: Some(first),
            end: Some(first),
        },
    };
    let out = Graph::of(tour);
    let into = out.reversed();
    if let Some([from, to]) = stops_apart(&out, &into, pins) {
        return Err(Blocked::Apart {
            from: names.quoted(from),
            to: names.quoted(to),
        });
    }
    let only_neighbour = |stop| {
        let mut joined = out.targets(stop).chain(into.targets(stop));
        let first = joined.next()?;
        joined.all(|other| other == first).then_some(first)
    };
    let mut dead_ends = (0..tour.len).filter_map(|stop| Some((stop, only_neighbour(stop)?)));
    if matches!(shape, Shape::Round { .. }) {
        return match dead_ends.next() {
            Some((stop, other)) if tour.len > 2 => Err(Blocked::DeadEnd {
                stop: names.quoted(stop),
                other: names.quoted(other),
            }),
            _ => Ok(()),
        };
    }
    let unpinned = dead_ends.filter(|&(stop, _)| !pins.holds(stop));
    let unpinned: Listed<_> = unpinned.map(|(stop, _)| names.quoted(stop)).collect();
    if unpinned.0.len() > pins.free_ends() {
        return Err(Blocked::DeadEnds(unpinned));
    }
    Ok(())
}

/// Two stops with no way from the first to the second, where the trip needs one.
fn stops_apart(out: &Graph, into: &Graph, pins: Pins) -> Option<[usize; 2]> {
    let from_start = |start| Some([start, first_unreached(&[out], start)?]);
    let to_end = |end| Some([first_unreached(&[into], end)?, end]);
    match (pins.start, pins.end) {
        (None, None) => Some([0, first_unreached(&[out, into], 0)?]),
        (start, end) => start.and_then(from_start).or_else(|| end.and_then(to_end)),
    }
}

/// A stop that no chain of edges of the `graphs` leads to from `origin`.
fn first_unreached(graphs: &[&Graph], origin: usize) -> Option<usize> {
    let mut is_reached = vec![false; graphs[0].len()];
    is_reached[origin] = true;
    let mut waiting = vec![origin];
    while let Some(stop) = waiting.pop() {
        let neighbours = graphs.iter().flat_map(|graph| graph.targets(stop));
        waiting
            .extend(neighbours.filter(|&other| !std::mem::replace(&mut is_reached[other], true)));
    }
    is_reached.iter().position(|&it| !it)
}
