//! Tours with time windows: the size, a matrix of travel times, and a window for each node.

use std::sync::Arc;

use permevo_engine::text::{Quoted, counted, quoted};
use permevo_problems::constrained::{
    Constrained, FormatEnds, MAX_STOPS, MAX_TIME, Notation, Precedences, Timing, Window,
};
use permevo_problems::tour::{Tour, Trip};

use super::tokens::Tokens;
use super::tsplib::TourFile;
use super::{Content, Format, ReadOptions, Reader};
use crate::Error;
use crate::problem::{Kind, Names, Source};

pub(super) const READER: Reader = Reader {
    format: Format::Tsptw,
    is_one,
    read,
};

#[derive(Debug, thiserror::Error)]
#[error("found {0} after the last window")]
struct Extra(Quoted);

/// Comments become empty lines, so that the others keep their numbers.
fn without_comments(text: &str) -> String {
    let lines = text.lines().map(|line| {
        if line.trim_start().starts_with('#') {
            ""
        } else {
            line
        }
    });
    Vec::from_iter(lines).join("\n")
}

/// A size, that many full rows, and then rows of two. An assignment of size 2 looks the same.
fn is_one(text: &str) -> bool {
    let lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'));
    let mut widths = lines
        .clone()
        .skip(1)
        .map(|line| line.split_whitespace().count());
    let Some(Ok(len @ 3..)) = lines.clone().next().map(str::parse::<usize>) else {
        return false;
    };
    let is_numeric = lines.take(2).all(|line| {
        line.split_whitespace()
            .all(|word| word.parse::<f64>().is_ok())
    });
    // A triangle of costs under its size may also end in a row of two.
    is_numeric && widths.by_ref().take(len).all(|width| width == len) && widths.next() == Some(2)
}

fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    options.allow(&[], "a TSPTW file")?;
    let text = without_comments(text);
    let tokens = &mut Tokens::new(&text);
    let len = tokens.whole("the number of nodes", 1..=MAX_STOPS as i64)? as usize;
    let time = |word: &str| {
        word.parse()
            .ok()
            .filter(|time| (0.0..=MAX_TIME).contains(time))
    };
    let mut costs = Vec::new();
    for (from, to) in (0..len).flat_map(|from| (0..len).map(move |to| (from, to))) {
        let what =
            format_args!("the travel time from node {from} to node {to} (a number from 0 to 1e12)");
        let on_diagonal = |word: &str| word.parse::<f64>().ok().map(|_| 0.0);
        costs.push(if from == to {
            tokens.expect(what, on_diagonal)
        } else {
            tokens.expect(what, time)
        }?);
    }
    let mut windows = Vec::new();
    for node in 0..len {
        let mut end = |which| {
            tokens.expect(
                format_args!("the {which} time of node {node} (a number from 0 to 1e12)"),
                time,
            )
        };
        windows.push(Window {
            earliest: end("earliest")?,
            latest: end("latest")?,
            service: 0.0,
        });
    }
    if let Some(word) = tokens.next() {
        return Err(tokens.error(Extra(quoted(word))));
    }
    // The trip leaves the depot at time 0, whatever its window.
    if windows[0].earliest <= windows[0].latest {
        windows[0].earliest = 0.0;
    }
    let is_whole = costs.iter().all(|cost| cost.fract() == 0.0);
    let tour = Tour::of_costs(len, costs);
    let tour = if is_whole {
        tour.of_whole_format(Vec::new())
    } else {
        tour
    };
    let names = Names::FROM_0;
    Ok(Content {
        kind: from_depot(tour, windows, &names)?,
        names,
        source: Source {
            reading: format!(
                "a tour with time windows of {}, from the depot 0",
                counted(len, "node")
            ),
            solution_file: Some(Arc::new(TourFile)),
            ..Source::default()
        },
    })
}

/// A round trip from the first stop, whose costs are its travel times.
pub(super) fn from_depot(
    tour: Tour,
    windows: Vec<Window>,
    names: &Names,
) -> Result<Arc<dyn Kind>, Error> {
    let precedences = Precedences::new(windows.len(), &[], names)?;
    let timing = Timing {
        windows,
        time_per_cost: 1.0,
        notation: Notation::Numbers,
    };
    let kind = Constrained::new(Trip::round(tour), precedences, Some(timing), names)?;
    Ok(Arc::new(kind.with_ends(FormatEnds::FromDepot)))
}
