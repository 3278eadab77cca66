//! TSPLIB problems (Reinelt 1991).

mod sections;
mod tour_file;

use std::sync::Arc;

use permevo_engine::error::within;
use permevo_engine::text::{Listed, Quoted, counted, quoted};
use permevo_problems::constrained::{Constrained, FormatEnds, MAX_STOPS, Precedences};
use permevo_problems::setting::Setting;
use permevo_problems::tour::{MAX_POINTS, Metric, Point, Tour, Trip};
use sections::{Axes, LAYOUTS, Layout, read_matrix, read_points};
pub(super) use tour_file::TourFile;

use super::tokens::Tokens;
use super::{Content, Format, ReadOptions, Reader};
use crate::Error;
use crate::problem::{Names, Source};

pub(super) const READER: Reader = Reader {
    format: Format::Tsplib,
    is_one,
    read,
};

/// An `EDGE_WEIGHT_TYPE`.
#[derive(Clone, Copy)]
enum Weights {
    Explicit,
    Between(Metric, Axes),
}

const WEIGHTS: [(&str, Weights); 10] = [
    ("EXPLICIT", Weights::Explicit),
    ("EUC_2D", Weights::Between(Metric::Euclidean, Axes::Two)),
    ("EUC_3D", Weights::Between(Metric::Euclidean, Axes::Three)),
    ("CEIL_2D", Weights::Between(Metric::Ceiling, Axes::Two)),
    ("MAN_2D", Weights::Between(Metric::Manhattan, Axes::Two)),
    ("MAN_3D", Weights::Between(Metric::Manhattan, Axes::Three)),
    ("MAX_2D", Weights::Between(Metric::Maximum, Axes::Two)),
    ("MAX_3D", Weights::Between(Metric::Maximum, Axes::Three)),
    ("ATT", Weights::Between(Metric::Att, Axes::Two)),
    (
        "GEO",
        Weights::Between(Metric::Geo, Axes::DegreesAndMinutes),
    ),
];

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{key} {value} is not supported; use {known}")]
    Unsupported {
        key: &'static str,
        value: Quoted,
        known: Listed<&'static str>,
    },
    #[error("this is a tour, not a problem; give the problem's file first")]
    IsTour,
    #[error("{0} is repeated")]
    Repeated(String),
    #[error("{} is not supported: it changes the problem", .0.text())]
    OtherSection(Quoted),
    #[error("found {0} outside any section")]
    StrayNumber(Quoted),
    #[error("DIMENSION and EDGE_WEIGHT_TYPE must come before {0}")]
    TooEarly(String),
    #[error(
        "an EDGE_WEIGHT_SECTION comes once, after EDGE_WEIGHT_TYPE: EXPLICIT and an EDGE_WEIGHT_FORMAT"
    )]
    MisplacedWeights,
    #[error("{section} has more numbers than DIMENSION {len} calls for")]
    TooMany { section: String, len: usize },
    #[error("the file ends before its NODE_COORD_SECTION or EDGE_WEIGHT_SECTION")]
    NoData,
    #[error("a problem of TYPE SOP needs an EDGE_WEIGHT_SECTION in the format FULL_MATRIX")]
    NoFullMatrix,
    #[error("{setting}: {0} is not a number, as every weight in a TSPLIB file is", setting = Setting::Forbid)]
    ForbidsText(Quoted),
}

fn is_one(text: &str) -> bool {
    const KEYS: [&str; 4] = [
        "DIMENSION",
        "EDGE_WEIGHT_TYPE",
        "NODE_COORD_SECTION",
        "TOUR_SECTION",
    ];
    let is_key = |word: &str| KEYS.iter().any(|key| key.eq_ignore_ascii_case(word));
    let is_entry =
        |line: &str| Tokens::new(line).next().is_some_and(is_key) && !line.contains([',', ';']);
    let starts_with_name = text
        .split_once(':')
        .is_some_and(|(key, _)| key.trim() == "NAME");
    starts_with_name || text.lines().take(200).any(is_entry)
}

#[derive(Default)]
struct File {
    len: Option<usize>,
    weights: Option<(&'static str, Weights)>,
    layout: Option<Layout>,
    points: Vec<Point>,
    matrix: Option<Vec<i32>>,
    is_sequential_ordering: bool,
}

fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    let tokens = &mut Tokens::new(text);
    let mut file = File::default();
    while let Some(key) = tokens
        .next()
        .map(str::to_uppercase)
        .filter(|key| key != "EOF")
    {
        file.read_entry(key, tokens)?;
    }
    let Some((len, (weights_name, weights))) = file.len.zip(file.weights) else {
        return Err(tokens.error(Fault::NoData));
    };
    if file.is_sequential_ordering {
        options.allow(&[], "a sequential ordering problem")?;
        let matrix = if file.layout == Some(Layout::Full) {
            file.matrix
        } else {
            None
        };
        return sequential_ordering(
            len,
            &matrix.ok_or_else(|| tokens.error(Fault::NoFullMatrix))?,
        );
    }
    let mut notes = Vec::new();
    let tour = match (weights, file.matrix) {
        (Weights::Explicit, Some(matrix)) => {
            options.allow(&[Setting::Forbid], "a TSPLIB file")?;
            explicit_tour(len, &matrix, &options.forbidden)?.of_whole_format(file.points)
        }
        (Weights::Between(metric, _), _) if !file.points.is_empty() => {
            options.allow(&[], "a TSPLIB file of points")?;
            if is_blurred(metric, &file.points) {
                notes.push(format!(
                    "{weights_name} rounds most short edges to 0 or 1, so the cost says little; \
                    multiply the coordinates, or give them as CSV"
                ));
            }
            Tour::of_points(metric, file.points).map_err(|cause| tokens.error(cause))?
        }
        _ => return Err(tokens.error(Fault::NoData)),
    };
    let size = counted(len, "node");
    Ok(Content {
        kind: Arc::new(Trip::round(tour)),
        names: Names::FROM_1,
        source: Source {
            reading: format!("a TSPLIB tour of {size}, with {weights_name} weights in whole units"),
            notes,
            solution_file: Some(Arc::new(TourFile)),
            ..Source::default()
        },
    })
}

/// A path from the first node to the last. An entry of -1 says that its column comes before its row.
fn sequential_ordering(len: usize, matrix: &[i32]) -> Result<Content, Error> {
    const AFTER: i32 = -1;
    within(
        "the DIMENSION of a sequential ordering problem",
        len,
        1..=MAX_STOPS,
    )
    .map_err(Error::failure)?;
    let entries = matrix
        .iter()
        .enumerate()
        .filter(|&(_, &entry)| entry == AFTER);
    let pairs: Vec<_> = entries.map(|(at, _)| (at % len, at / len)).collect();
    let names = Names::FROM_1;
    let precedences = Precedences::new(len, &pairs, &names)?;
    let trip = Trip::first_to_last(Tour::of_weights(len, |from, to| {
        matrix[from * len + to].into()
    }));
    Ok(Content {
        kind: Arc::new(
            Constrained::new(trip, precedences, None, &names)?.with_ends(FormatEnds::Fixed),
        ),
        names,
        source: Source {
            reading: format!(
                "a TSPLIB sequential ordering of {}, with {}",
                counted(len, "node"),
                counted(pairs.len(), "precedence")
            ),
            solution_file: Some(Arc::new(TourFile)),
            ..Source::default()
        },
    })
}

fn explicit_tour(len: usize, matrix: &[i32], forbidden: &[String]) -> Result<Tour, Error> {
    if forbidden.is_empty() {
        return Ok(Tour::of_weights(len, |from, to| {
            matrix[from * len + to].into()
        }));
    }
    let parse = |text: &String| {
        text.parse()
            .map_err(|_| Error::usage(Fault::ForbidsText(quoted(text))))
    };
    let forbidden: Vec<f64> = forbidden.iter().map(parse).collect::<Result<_, _>>()?;
    let cost = |(at, &weight): (usize, &i32)| {
        let is_missing = at / len != at % len && forbidden.contains(&weight.into());
        if is_missing {
            f64::INFINITY
        } else {
            weight.into()
        }
    };
    Ok(Tour::of_costs(
        len,
        matrix.iter().enumerate().map(cost).collect(),
    ))
}

/// Whether most of a sample of cities have a nearest neighbour whose distance rounds to 0 or 1.
fn is_blurred(metric: Metric, points: &[Point]) -> bool {
    const SAMPLE: usize = 15;
    let is_rounded_away = |city: &&Point| {
        let apart = |other: &&Point| Metric::Straight.measure(city, other);
        let others = points.iter().filter(|other| other != city);
        others
            .min_by(|a, b| apart(a).total_cmp(&apart(b)))
            .is_some_and(|nearest| {
                metric.measure(city, nearest) < 1.5 && apart(&nearest).fract() != 0.0
            })
    };
    let sample = points.iter().step_by(points.len().div_ceil(SAMPLE));
    2 * sample.clone().filter(is_rounded_away).count() > sample.len()
}

/// The first word of an entry's value.
fn value(tokens: &mut Tokens<'_>) -> String {
    let word = Tokens::new(tokens.rest_of_line()).next();
    word.unwrap_or_default().to_uppercase()
}

/// The entry of `table` that `value` names.
fn look_up<T: Copy>(
    key: &'static str,
    value: &str,
    table: &[(&'static str, T)],
) -> Result<(&'static str, T), Fault> {
    let found = table.iter().find(|(name, _)| *name == value);
    found.copied().ok_or_else(|| Fault::Unsupported {
        key,
        value: quoted(value),
        known: table.iter().map(|(name, _)| *name).collect(),
    })
}

impl File {
    fn read_entry(&mut self, key: String, tokens: &mut Tokens<'_>) -> Result<(), Error> {
        let outcome = match &*key {
            "NODE_COORD_SECTION" | "DISPLAY_DATA_SECTION" | "EDGE_WEIGHT_SECTION" => {
                return self.read_section(key, tokens);
            }
            "DIMENSION" if self.len.is_none() => {
                self.len = Some(tokens.whole(key, 1..=MAX_POINTS as i64)? as usize);
                Ok(())
            }
            _ if key.ends_with("_SECTION") => Err(Fault::OtherSection(quoted(&key))),
            _ if key.parse::<f64>().is_ok() => Err(Fault::StrayNumber(quoted(&key))),
            _ => self.set(key, &value(tokens)),
        };
        outcome.map_err(|fault| tokens.error(fault))
    }

    fn set(&mut self, key: String, value: &str) -> Result<(), Fault> {
        match (&*key, value) {
            ("TYPE", "TOUR") => return Err(Fault::IsTour),
            ("TYPE", _) => {
                let types = [("TSP", ()), ("ATSP", ()), ("SOP", ())];
                self.is_sequential_ordering = look_up("TYPE", value, &types)?.0 == "SOP";
            }
            ("EDGE_WEIGHT_TYPE", _) if self.weights.is_none() => {
                self.weights = Some(look_up("EDGE_WEIGHT_TYPE", value, &WEIGHTS)?);
            }
            ("DIMENSION" | "EDGE_WEIGHT_TYPE", _) => return Err(Fault::Repeated(key)),
            ("EDGE_WEIGHT_FORMAT", "FUNCTION") => self.layout = None,
            ("EDGE_WEIGHT_FORMAT", _) => {
                self.layout = Some(look_up("EDGE_WEIGHT_FORMAT", value, &LAYOUTS)?.1);
            }
            _ => {}
        }
        Ok(())
    }

    fn read_section(&mut self, section: String, tokens: &mut Tokens<'_>) -> Result<(), Error> {
        let Some((len, (_, weights))) = self.len.zip(self.weights) else {
            return Err(tokens.error(Fault::TooEarly(section)));
        };
        match (&*section, weights, self.layout) {
            ("EDGE_WEIGHT_SECTION", Weights::Explicit, Some(layout)) if self.matrix.is_none() => {
                // Most such files repeat the dimension, and some do not.
                if self.is_sequential_ordering
                    && tokens
                        .clone()
                        .take_while(|it| it.parse::<f64>().is_ok())
                        .count()
                        > len * len
                {
                    tokens.whole("the dimension again", len as i64..=len as i64)?;
                }
                self.matrix = Some(read_matrix(tokens, len, layout)?);
            }
            ("EDGE_WEIGHT_SECTION", ..) => return Err(tokens.error(Fault::MisplacedWeights)),
            ("NODE_COORD_SECTION", Weights::Between(..), _) if !self.points.is_empty() => {
                return Err(tokens.error(Fault::Repeated(section)));
            }
            ("NODE_COORD_SECTION", Weights::Between(_, axes), _) => {
                self.points = read_points(tokens, len, axes)?;
            }
            (_, Weights::Explicit, _) => self.points = read_points(tokens, len, Axes::Any)?,
            (_, Weights::Between(..), _) => drop(read_points(tokens, len, Axes::Any)?),
        }
        if tokens.is_at_number() {
            tokens.next();
            return Err(tokens.error(Fault::TooMany { section, len }));
        }
        Ok(())
    }
}
