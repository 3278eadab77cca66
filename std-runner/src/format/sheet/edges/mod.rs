//! A sheet with a row for each road: from, to and cost.

mod find;

use std::borrow::Cow;
use std::collections::HashMap;

pub(super) use find::{
    are_headed, find, has_cost_heading, is_header, share_stops, share_stops_by_place,
};

use super::costs::{CostReader, Costs};
use super::route::ItemRows;
use super::{Fault, Items, List};
use crate::Error;
use crate::format::{DecimalMark, ReadOptions};
use crate::problem::tour::MAX_MATRIX;
use crate::text::{counted, evenly_spaced, quoted};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct EdgeColumns {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) cost: usize,
}

pub(super) fn build(
    list: &List<'_>,
    columns: &EdgeColumns,
    mark: DecimalMark,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Items, Error> {
    list.check_widths()?;
    let ends = [columns.from, columns.to];
    let Stops { names, numbers } = Stops::of(list, ends, notes)?;
    let mut reader = CostReader::new(mark, options);
    let mut roads = Roads::new(names.len());
    let mut repeats = Vec::new();
    for row in list.iter() {
        let [from, to] = ends.map(|column| numbers[&stop_key(row.text(column))]);
        if from != to && roads.add(from, to, reader.read(row.cell(columns.cost))?) {
            repeats.push(row.line());
        }
    }
    reader.finish(notes);
    if let Some(line) = repeats.first() {
        let count = counted(repeats.len(), "road");
        notes.push(format!(
            "{count} listed again at another cost, first on line {line}: the cheapest was kept"
        ));
    }

    let (kind, words) = roads.into_costs(notes).into_tour(&names, notes);
    let [from, to, cost] = [columns.from, columns.to, columns.cost].map(|it| list.describe(it));
    let count = counted(list.rows.len(), "edge");
    Ok(Items {
        kind,
        names,
        rows: ItemRows::NAMES_ONLY,
        summary: format!("a list of {count} from {from} to {to}, at the cost in {cost}: {words}"),
    })
}

/// pandas writes the stop 7 as `7.0` in a column that once had a gap.
fn stop_key(name: &str) -> Cow<'_, str> {
    evenly_spaced(name.strip_suffix(".0").unwrap_or(name))
}

/// The names in the order they first appear, and the number of each, however it is spaced.
struct Stops<'a> {
    names: Vec<String>,
    numbers: HashMap<Cow<'a, str>, usize>,
}

impl<'a> Stops<'a> {
    fn of(list: &List<'a>, ends: [usize; 2], notes: &mut Vec<String>) -> Result<Self, Error> {
        let mut names: Vec<String> = Vec::new();
        let mut numbers = HashMap::new();
        for cell in list.iter().flat_map(|row| ends.map(|it| row.cell(it))) {
            if cell.text.is_empty() {
                return Err(cell.refusal("a stop's name"));
            }
            numbers.entry(stop_key(cell.text)).or_insert_with(|| {
                names.push(cell.text.into());
                names.len() - 1
            });
            if names.len() > MAX_MATRIX {
                return Err(Error::on_line(cell.line, Fault::TooManyStops(names.len())));
            }
        }
        let mut spellings = HashMap::new();
        let with_twin = |name| Some([spellings.insert(str::to_lowercase(name), name)?, name]);
        let twins = names.iter().map(String::as_str).find_map(with_twin);
        if let Some([one, other]) = twins.map(|twins| twins.map(quoted)) {
            notes.push(format!("{one} and {other} were taken for different stops"));
        }
        Ok(Self { names, numbers })
    }
}

/// The costs so far, and which were listed, if only as missing.
struct Roads {
    costs: Costs,
    is_listed: Vec<Vec<bool>>,
}

impl Roads {
    fn new(len: usize) -> Self {
        Self {
            costs: Costs::new(len),
            is_listed: vec![vec![false; len]; len],
        }
    }

    /// Keeps the cheapest, and tells whether the road had another cost.
    fn add(&mut self, from: usize, to: usize, cost: f64) -> bool {
        let before = self.costs.get(from, to);
        self.costs.set(from, to, cost.min(before));
        std::mem::replace(&mut self.is_listed[from][to], true) && cost != before
    }

    /// Roads run both ways, unless the list gives ways back as a rule, or at another cost.
    fn into_costs(self, notes: &mut Vec<String>) -> Costs {
        let mut costs = self.costs;
        let is_listed = self.is_listed;
        let listings = |&(one, other): &(usize, usize)| {
            u8::from(is_listed[one][other]) + u8::from(is_listed[other][one])
        };
        let single = costs.pairs().filter(|pair| listings(pair) == 1);
        let mut double = costs.pairs().filter(|pair| listings(pair) == 2);
        let single_count = single.clone().count();
        if single_count == 0 {
            return costs;
        }
        let is_rule = double.clone().count() >= single_count;
        if is_rule || double.any(|(one, other)| costs.get(one, other) != costs.get(other, one)) {
            let count = counted(single_count, "pair");
            notes.push(format!("{count} of stops listed one way only, while others have both: taken as one-way roads"));
            return costs;
        }
        for (one, other) in single {
            let cost = costs.get(one, other).min(costs.get(other, one));
            costs.set(one, other, cost);
            costs.set(other, one, cost);
        }
        notes.push("roads are listed one way, so they were taken as symmetric; for one-way roads, list a way back with an empty cost".into());
        costs
    }
}
