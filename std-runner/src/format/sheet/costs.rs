//! The costs of a matrix or a list of edges: which cells are missing roads, and what looks wrong.

use std::cmp::Ordering;
use std::sync::Arc;

use permevo_engine::text::{counted, quoted};
use permevo_problems::setting::Setting;
use permevo_problems::tour::{MAX_COST, Tour, Trip};

use super::cells::Cell;
use super::marks::Numbers;
use super::value::{Unit, is_absent, number};
use crate::Error;
use crate::format::{DecimalMark, ReadOptions};
use crate::problem::Kind;

pub(super) const MISSING: f64 = f64::INFINITY;

/// What programs write for "no way" where they have no infinity.
const LARGEST: [f64; 7] = [
    i32::MAX as f64,
    u32::MAX as f64,
    ((1_u64 << 53) - 1) as f64,
    i64::MAX as f64,
    u64::MAX as f64,
    i128::MAX as f64,
    f32::MAX as f64,
];

/// Whether a cell says "no road" in words.
pub(super) fn is_missing(text: &str, options: &ReadOptions) -> bool {
    is_absent(text) || is_forbidden(text, options)
}

fn is_forbidden(text: &str, options: &ReadOptions) -> bool {
    let mut words = options.forbidden.iter();
    words.any(|word| word.eq_ignore_ascii_case(text))
}

/// Whether a missing road's cell says that there is none, and not just that it has no value.
pub(super) fn is_closed(text: &str, options: &ReadOptions) -> bool {
    let is_infinite = text == "∞" || text.parse() == Ok(f64::INFINITY);
    is_infinite || !is_absent(text) || is_forbidden(text, options)
}

/// Reads cells as costs.
pub(super) struct CostReader<'a> {
    options: &'a ReadOptions,
    forbidden: Vec<f64>,
    numbers: Numbers,
}

impl<'a> CostReader<'a> {
    pub(super) fn new(mark: DecimalMark, options: &'a ReadOptions) -> Self {
        let value = |text: &String| text.parse().ok().or_else(|| number(text, mark));
        let forbidden = options.forbidden.iter().filter_map(value).collect();
        Self {
            options,
            forbidden,
            numbers: Numbers::new(mark),
        }
    }

    pub(super) fn read(&mut self, cell: Cell<'_>) -> Result<f64, Error> {
        let ends_in_digit = cell.text.ends_with(|last: char| last.is_ascii_digit());
        if (!ends_in_digit || !self.options.forbidden.is_empty())
            && is_missing(cell.text, self.options)
        {
            return Ok(MISSING);
        }
        let setting = Setting::Forbid;
        let expected =
            format_args!("a cost; for a missing road, leave it empty or name it with {setting}");
        let cost = self.numbers.read(cell, expected)?;
        // Floats are printed short, so a large one need only be near.
        let is_largest = |&largest: &f64| {
            cost == largest || (cost > 1e18 && (cost / largest - 1.0).abs() < 1e-5)
        };
        if cost > MAX_COST || LARGEST.iter().any(is_largest) || self.forbidden.contains(&cost) {
            return Ok(MISSING);
        }
        if cost < -MAX_COST {
            return Err(cell.refusal("a cost from -1e100 up"));
        }
        Ok(cost)
    }

    pub(super) fn finish(self, notes: &mut Vec<String>) -> Unit {
        self.numbers.finish(notes)
    }
}

/// The cost from each stop to each other.
pub(super) struct Costs {
    len: usize,
    values: Vec<f64>,
}

impl Costs {
    /// With no roads.
    pub(super) fn new(len: usize) -> Self {
        let mut values = vec![MISSING; len * len];
        (0..len).for_each(|stop| values[stop * len + stop] = 0.0);
        Self { len, values }
    }

    pub(super) fn get(&self, from: usize, to: usize) -> f64 {
        self.values[from * self.len + to]
    }

    pub(super) fn set(&mut self, from: usize, to: usize, cost: f64) {
        self.values[from * self.len + to] = cost;
    }

    /// Each pair of stops once, the later stop first.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + Clone + use<> {
        (0..self.len).flat_map(|later| (0..later).map(move |earlier| (later, earlier)))
    }

    /// The tour, and the size and kind of its costs in words.
    pub(super) fn into_tour(
        self,
        names: &[String],
        notes: &mut Vec<String>,
    ) -> (Arc<dyn Kind>, String) {
        into_trip(Tour::of_costs(self.len, self.values), names, notes)
    }
}

/// As [`Costs::into_tour`].
pub(super) fn into_trip(
    tour: Tour,
    names: &[String],
    notes: &mut Vec<String>,
) -> (Arc<dyn Kind>, String) {
    note_placeholders(&tour, names, notes);
    let not = if tour.is_symmetric() { "" } else { "not " };
    let stops = counted(tour.len(), "stop");
    let words = format!("{stops}, with costs {not}the same both ways, in the file's units");
    (Arc::new(Trip::round(tour)), words)
}

fn note_placeholders(tour: &Tour, names: &[String], notes: &mut Vec<String>) {
    let len = tour.len();
    let all = len * (len - 1);
    let describe = |count: usize, from: usize, to: usize| {
        let [from, to] = [from, to].map(|stop| quoted(&names[stop]));
        format!("{count} of the {all} ways, such as from {from} to {to},")
    };
    let roads = || {
        (0..len).flat_map(|from| {
            tour.edges_from(from)
                .map(move |(to, cost)| (from, to, cost))
        })
    };
    let mut ways = (0..len).flat_map(|from| (0..len).map(move |to| (from, to)));
    if tour.lacks_roads()
        && let Some((from, to)) = ways.find(|&(from, to)| !tour.has_road(from, to))
    {
        let ways = describe(all - roads().count(), from, to);
        notes.push(format!(
            "{ways} are missing roads, which cannot be travelled directly"
        ));
    }
    if roads().all(|road| road.2 > 0.0) {
        return;
    }
    for (size, sign) in [("0", Ordering::Equal), ("less than 0", Ordering::Less)] {
        let mut found = roads().filter(|road| road.2.partial_cmp(&0.0) == Some(sign));
        if let Some((from, to, cost)) = found.next() {
            let ways = describe(1 + found.count(), from, to);
            notes.push(format!(
                "{ways} cost {size}; if that means no road, use {}",
                Setting::Forbid.to(cost)
            ));
        }
    }
}
