//! Dumas's tours with time windows: a table under headings that hold spaces. Solomon's files have the
//! same table, and are for several vehicles.

use std::sync::Arc;

use permevo_engine::error::within;
use permevo_engine::text::counted;
use permevo_problems::constrained::{MAX_STOPS, MAX_TIME, Window};
use permevo_problems::tour::{MAX_COORDINATE, Metric, Tour};

use super::tokens::Tokens;
use super::tsplib::TourFile;
use super::tsptw::from_depot;
use super::{Content, Format, ReadOptions, Reader};
use crate::Error;
use crate::problem::{Names, Source};

pub(super) const READER: Reader = Reader {
    format: Format::Dumas,
    is_one: |text| header(text).is_some(),
    read,
};

const HEADINGS: [&str; 11] = [
    "CUST", "NO", "XCOORD", "YCOORD", "DEMAND", "READY", "TIME", "DUE", "DATE", "SERVICE", "TIME",
];
const MOST_TITLES: usize = 20;
/// The number of a last row of zeros, which is no stop.
const END: i64 = 999;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "found no header `CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME`"
    )]
    NoHeader,
    #[error(
        "this is one of Solomon's problems (VRPTW), for several vehicles with capacities, and permevo plans for one; \
        a solver for fleets, such as PyVRP, reads it"
    )]
    Solomon,
    #[error("this row has {0} numbers, and a customer has 7")]
    Width(usize),
}

/// The number of lines above the header.
fn header(text: &str) -> Option<usize> {
    let is_header = |line: &str| {
        let words = line
            .split_whitespace()
            .map(|word| word.trim_end_matches('.').to_uppercase());
        words.eq(HEADINGS)
    };
    text.lines().take(MOST_TITLES).position(is_header)
}

fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    options.allow(&[], "one of Dumas's files")?;
    let header = header(text).ok_or_else(|| Error::failure(Fault::NoHeader))?;
    if text
        .lines()
        .take(header)
        .any(|line| line.to_uppercase().contains("CAPACITY"))
    {
        return Err(Error::failure(Fault::Solomon));
    }
    let tokens = &mut Tokens::new(text);
    while tokens.skip_empty_lines().line() <= header + 1 && tokens.peek().is_some() {
        tokens.rest_of_line();
    }
    let mut first = None;
    let mut points = Vec::new();
    let mut windows = Vec::new();
    while tokens.skip_empty_lines().peek().is_some() {
        if tokens.left_on_line() != 7 {
            return Err(tokens.error(Fault::Width(tokens.left_on_line())));
        }
        let number = tokens
            .clone()
            .whole("the customer's number", 0..=i32::MAX.into())?;
        let mut row = tokens.clone().skip(1).take(6);
        if number == END && row.all(|word| word.parse() == Ok(0.0)) {
            break;
        }
        let expected = *first.get_or_insert(number) + points.len() as i64;
        tokens.whole("the next customer's number", expected..=expected)?;
        let mut real = |what, limits: std::ops::RangeInclusive<f64>| {
            tokens.expect(what, |word| {
                word.parse().ok().filter(|it| limits.contains(it))
            })
        };
        let x = real("a coordinate", -MAX_COORDINATE..=MAX_COORDINATE)?;
        let y = real("a coordinate", -MAX_COORDINATE..=MAX_COORDINATE)?;
        if real("a demand", 0.0..=f64::MAX)? > 0.0 {
            return Err(Error::failure(Fault::Solomon));
        }
        let mut time = || real("a time from 0 to 1e12", 0.0..=MAX_TIME);
        windows.push(Window {
            earliest: time()?,
            latest: time()?,
            service: time()?,
        });
        points.push([x, y, 0.0]);
        within("the number of customers", points.len(), 1..=MAX_STOPS)?;
    }
    let Some(first) = first else {
        return Err(tokens.error(Fault::Width(0)));
    };
    let names = Names::Numbers {
        first: first as usize,
    };
    let reading = format!(
        "one of Dumas's tours with time windows, of {} from the depot {first}; travel times are straight lines",
        counted(points.len(), "stop")
    );
    let tour = Tour::of_points(Metric::Straight, points).map_err(Error::failure)?;
    Ok(Content {
        kind: from_depot(tour, windows, &names)?,
        names,
        source: Source {
            reading,
            notes: vec![
                "distances are not rounded; published results for these files round them down"
                    .into(),
            ],
            solution_file: Some(Arc::new(TourFile)),
            ..Source::default()
        },
    })
}
