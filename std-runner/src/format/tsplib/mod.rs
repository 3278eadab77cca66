//! TSPLIB files (Reinelt 1991).

use super::Parsed;
use super::tokens::Tokens;
use super::tour::{MAX_MATRIX, MAX_POINTS, Metric, Point, Tour};
use crate::text::abridged;

const METRICS: [(&str, Metric, usize); 9] = [
    ("EUC_2D", Metric::Euclidean, 2),
    ("EUC_3D", Metric::Euclidean, 3),
    ("CEIL_2D", Metric::Ceiling, 2),
    ("MAN_2D", Metric::Manhattan, 2),
    ("MAN_3D", Metric::Manhattan, 3),
    ("MAX_2D", Metric::Maximum, 2),
    ("MAX_3D", Metric::Maximum, 3),
    ("ATT", Metric::Att, 2),
    ("GEO", Metric::Geo, 2),
];

/// Whether each row has the entries before its diagonal, on it, and after it. By symmetry, the
/// columns of one triangle are the rows of the other.
const LAYOUTS: [(&str, [bool; 3]); 9] = [
    ("FULL_MATRIX", [true, true, true]),
    ("UPPER_ROW", [false, false, true]),
    ("LOWER_COL", [false, false, true]),
    ("LOWER_ROW", [true, false, false]),
    ("UPPER_COL", [true, false, false]),
    ("UPPER_DIAG_ROW", [false, true, true]),
    ("LOWER_DIAG_COL", [false, true, true]),
    ("LOWER_DIAG_ROW", [true, true, false]),
    ("UPPER_DIAG_COL", [true, true, false]),
];

pub(super) fn is_one(text: &str) -> bool {
    let is_key = |word: &str| {
        [
            "DIMENSION",
            "EDGE_WEIGHT_TYPE",
            "NODE_COORD_SECTION",
            "TOUR_SECTION",
        ]
        .contains(&&*word.to_uppercase())
    };
    let is_entry =
        |line: &str| Tokens::new(line).next().is_some_and(is_key) && !line.contains([',', ';']);
    text.lines().take(200).any(is_entry)
        || text
            .split_once(':')
            .is_some_and(|(key, _)| key.trim() == "NAME")
}

#[derive(Default)]
struct File {
    len: Option<usize>,
    /// The metric and its number of coordinates, or none if the weights are explicit.
    metric: Option<Option<(Metric, usize)>>,
    layout: Option<[bool; 3]>,
    points: Vec<Point>,
    matrix: Option<Vec<i32>>,
}

pub(super) fn read(text: &str) -> Parsed<Tour> {
    let (tokens, mut file) = (&mut Tokens::new(text), File::default());
    while let Some(key) = tokens
        .next()
        .map(str::to_uppercase)
        .filter(|key| key != "EOF")
    {
        file.read_entry(&key, tokens)?;
    }
    match (file.len, file.metric, file.matrix) {
        (Some(len), Some(None), Some(matrix)) => Ok(Tour::of_matrix(len, matrix, file.points)),
        (_, Some(Some((metric, _))), _) if !file.points.is_empty() => {
            Tour::of_points(metric, file.points).map_or_else(
                || {
                    tokens.error(format_args!(
                        "the points above are so far apart that an edge would overflow {}",
                        i32::MAX
                    ))
                },
                Ok,
            )
        }
        _ => tokens.error("the file ends before its NODE_COORD_SECTION or EDGE_WEIGHT_SECTION"),
    }
}

impl File {
    fn read_entry(&mut self, key: &str, tokens: &mut Tokens<'_>) -> Parsed<()> {
        let value = |tokens: &mut Tokens<'_>| {
            Tokens::new(tokens.rest_of_line())
                .next()
                .unwrap_or_default()
                .to_uppercase()
        };
        let unknown = |tokens: &Tokens<'_>, value: &str, known: &str| {
            tokens.error(format_args!(
                "{key} `{}` is not supported; use {known}",
                abridged(value)
            ))
        };
        match key {
            "TYPE" => match &*value(tokens) {
                "TSP" | "ATSP" => {}
                "TOUR" => {
                    return tokens
                        .error("this is a tour, not a problem; give the problem's file first");
                }
                other => return unknown(tokens, other, "TSP or ATSP"),
            },
            "DIMENSION" if self.len.is_none() => {
                self.len = Some(tokens.whole(key, 1..=MAX_POINTS as i64)? as usize)
            }
            "EDGE_WEIGHT_TYPE" if self.metric.is_none() => {
                let name = value(tokens);
                let found = METRICS
                    .iter()
                    .find(|metric| metric.0 == name)
                    .map(|metric| (metric.1, metric.2));
                if found.is_none() && name != "EXPLICIT" {
                    return unknown(
                        tokens,
                        &name,
                        &format!("EXPLICIT, {}", METRICS.map(|it| it.0).join(", ")),
                    );
                }
                self.metric = Some(found);
            }
            "DIMENSION" | "EDGE_WEIGHT_TYPE" => {
                return tokens.error(format_args!("{key} is repeated"));
            }
            "EDGE_WEIGHT_FORMAT" => {
                let name = value(tokens);
                self.layout = LAYOUTS
                    .iter()
                    .find(|layout| layout.0 == name)
                    .map(|layout| layout.1);
                if self.layout.is_none() && name != "FUNCTION" {
                    return unknown(tokens, &name, &LAYOUTS.map(|it| it.0).join(", "));
                }
            }
            "NODE_COORD_SECTION" | "DISPLAY_DATA_SECTION" | "EDGE_WEIGHT_SECTION" => {
                self.read_section(key, tokens)?
            }
            _ if key.ends_with("_SECTION") => {
                return tokens.error(format_args!(
                    "{} is not supported: it changes the problem",
                    abridged(key)
                ));
            }
            _ if key.parse::<f64>().is_ok() => {
                return tokens.error(format_args!(
                    "found `{}` outside any section",
                    abridged(key)
                ));
            }
            _ => drop(tokens.rest_of_line()),
        }
        Ok(())
    }

    fn read_section(&mut self, key: &str, tokens: &mut Tokens<'_>) -> Parsed<()> {
        let Some((len, metric)) = self.len.zip(self.metric) else {
            return tokens.error(format_args!(
                "DIMENSION and EDGE_WEIGHT_TYPE must come before {key}"
            ));
        };
        match (key, metric, self.layout) {
            ("EDGE_WEIGHT_SECTION", None, Some(layout)) if self.matrix.is_none() => {
                self.matrix = Some(read_matrix(tokens, len, layout)?)
            }
            ("EDGE_WEIGHT_SECTION", ..) => {
                return tokens.error("an EDGE_WEIGHT_SECTION comes once, after EDGE_WEIGHT_TYPE: EXPLICIT and an EDGE_WEIGHT_FORMAT");
            }
            ("NODE_COORD_SECTION", Some(_), _) if !self.points.is_empty() => {
                return tokens.error(format_args!("{key} is repeated"));
            }
            ("NODE_COORD_SECTION", Some((metric, axes)), _) => {
                self.points = read_points(tokens, len, axes, metric == Metric::Geo)?
            }
            (_, None, _) => self.points = read_points(tokens, len, 2, false)?,
            (_, Some(_), _) => drop(read_points(tokens, len, 2, false)?),
        }
        if tokens.is_at_number() {
            tokens.next();
            return tokens.error(format_args!(
                "{key} has more numbers than DIMENSION {len} calls for"
            ));
        }
        Ok(())
    }
}

fn read_points(
    tokens: &mut Tokens<'_>,
    len: usize,
    axes: usize,
    is_geo: bool,
) -> Parsed<Vec<Point>> {
    let mut points = vec![None; len];
    for count in 1..=len {
        let id = tokens.whole(
            format_args!("the id of node {count} of {len}"),
            1..=len as i64,
        )? as usize;
        let (words, mut point): (Vec<_>, _) =
            (tokens.rest_of_line().split_whitespace().collect(), [0.0; 3]);
        if words.len() != axes {
            return tokens.error(format_args!(
                "node {id} has {} coordinates, and needs {axes}",
                words.len()
            ));
        }
        for (slot, word) in point.iter_mut().zip(words) {
            let Some(value) = word.parse().ok().filter(|value: &f64| value.abs() <= 1e15) else {
                return tokens.error(format_args!(
                    "the coordinate `{}` is not a number from -1e15 to 1e15",
                    abridged(word)
                ));
            };
            #[expect(clippy::approx_constant, reason = "the format defines its own pi")]
            let radians = 3.141592 * (value.trunc() + 5.0 * value.fract() / 3.0) / 180.0;
            *slot = if is_geo { radians } else { value };
        }
        if points[id - 1].replace(point).is_some() {
            return tokens.error(format_args!("node {id} is repeated"));
        }
    }
    Ok(points.into_iter().flatten().collect())
}

fn read_matrix(
    tokens: &mut Tokens<'_>,
    len: usize,
    [before, diagonal, after]: [bool; 3],
) -> Parsed<Vec<i32>> {
    if len > MAX_MATRIX {
        return tokens.error(format_args!(
            "DIMENSION {len} is past the limit of {MAX_MATRIX} for explicit weights"
        ));
    }
    let columns = |row: usize| match (before, after) {
        (true, true) => 0..len,
        (true, false) => 0..row + usize::from(diagonal),
        _ => row + usize::from(!diagonal)..len,
    };
    // The weights are read first, so that a false DIMENSION allocates nothing.
    let mut weights = Vec::new();
    for (row, column) in (0..len).flat_map(|row| columns(row).map(move |column| (row, column))) {
        let what = format_args!(
            "the weight in row {} of {len}, column {}",
            row + 1,
            column + 1
        );
        weights.push(match row == column {
            true => tokens.expect(what, |word| word.parse::<f64>().ok().map(|_| 0))?,
            false => tokens.whole(what, -i64::from(i32::MAX)..=i32::MAX.into())? as i32,
        });
    }
    if before && after {
        return Ok(weights);
    }
    let mut matrix = vec![0; len * len];
    for ((row, column), weight) in (0..len)
        .flat_map(|row| columns(row).map(move |column| (row, column)))
        .zip(weights)
    {
        (matrix[row * len + column], matrix[column * len + row]) = (weight, weight);
    }
    Ok(matrix)
}
