//! The costs of a matrix or a list of edges: which cells are missing roads, and what looks wrong.

use std::sync::Arc;

use super::cells::Cell;
use super::marks::Numbers;
use super::value::{is_absent, number};
use crate::Error;
use crate::format::{DecimalMark, ReadOptions};
use crate::problem::Kind;
use crate::problem::tour::{MAX_COST, Tour, Trip};
use crate::setting::Setting;
use crate::text::{counted, quoted};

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

    pub(super) fn finish(self, notes: &mut Vec<String>) {
        self.numbers.finish(notes);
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

    /// Every road that there could be.
    fn roads(&self) -> impl Iterator<Item = (usize, usize)> + Clone + use<> {
        let len = self.len;
        let all = (0..len).flat_map(move |from| (0..len).map(move |to| (from, to)));
        all.filter(|(from, to)| from != to)
    }

    /// The tour, and the size and kind of its costs in words.
    pub(super) fn into_tour(
        self,
        names: &[String],
        notes: &mut Vec<String>,
    ) -> (Arc<dyn Kind>, String) {
        self.note_placeholders(names, notes);
        let tour = Tour::of_costs(self.len, self.values);
        let not = if tour.is_symmetric() { "" } else { "not " };
        let stops = counted(self.len, "stop");
        let words = format!("{stops}, with costs {not}the same both ways, in the file's units");
        (Arc::new(Trip::round(tour)), words)
    }

    fn note_placeholders(&self, names: &[String], notes: &mut Vec<String>) {
        let describe = |test: &dyn Fn(f64) -> bool| {
            let mut roads = self.roads().filter(|&(from, to)| test(self.get(from, to)));
            let (from, to) = roads.next()?;
            let [from_name, to_name] = [from, to].map(|stop| quoted(&names[stop]));
            let all = self.len * (self.len - 1);
            let count = 1 + roads.count();
            let words =
                format!("{count} of the {all} ways, such as from {from_name} to {to_name},");
            Some((words, self.get(from, to)))
        };
        if let Some((ways, _)) = describe(&|cost| cost == MISSING) {
            notes.push(format!("{ways} are missing roads, which no tour may take"));
        }
        let zero = describe(&|cost| cost == 0.0).zip(Some("0"));
        let negative = describe(&|cost| cost < 0.0).zip(Some("less than 0"));
        for ((ways, cost), size) in zero.into_iter().chain(negative) {
            let choice = Setting::Forbid.to(cost);
            notes.push(format!(
                "{ways} cost {size}; if that means no road, use {choice}"
            ));
        }
    }
}
