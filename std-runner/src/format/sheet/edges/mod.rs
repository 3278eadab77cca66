//! A sheet with a row for each road: from, to and cost.

mod direction;
mod find;

use std::borrow::Cow;
use std::collections::HashMap;

pub(super) use find::{
    are_headed, find, has_cost_heading, is_header, share_stops, share_stops_by_place,
};
use permevo_engine::text::{counted, evenly_spaced, quoted};
use permevo_problems::tour::{Graph, MAX_MATRIX, Tour};

use super::costs::{CostReader, into_trip};
use super::route::ItemRows;
use super::value::Unit;
use super::{Fault, Items, List, NamedBy};
use crate::Error;
use crate::format::{DecimalMark, Direction, ReadOptions};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct EdgeColumns {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) cost: usize,
    /// None until the decimal mark is known, and the roads can be read.
    pub(super) direction: Option<Direction>,
}

/// The rows of a list, as roads between numbered stops.
struct Roads {
    names: Vec<String>,
    /// One for each two ends, in their order.
    all: Vec<Road>,
    unit: Unit,
}

impl Roads {
    fn read(
        list: &List<'_>,
        columns: &EdgeColumns,
        mark: DecimalMark,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        list.check_widths()?;
        let ends = [columns.from, columns.to];
        let Stops { names, numbers } = Stops::of(list, ends, notes)?;
        let mut reader = CostReader::new(mark, options);
        let mut listed = Vec::with_capacity(list.rows.len());
        for row in list.iter() {
            let [from, to] = ends.map(|column| numbers[&stop_key(row.text(column))] as u32);
            if from != to {
                listed.push(Road {
                    ends: (from, to),
                    cost: reader.read(row.cell(columns.cost))?,
                    line: row.line(),
                });
            }
        }
        let unit = reader.finish(notes).or(list.unit(columns.cost));
        Ok(Self {
            names,
            all: cheapest(listed, notes),
            unit,
        })
    }
}

/// What the rows themselves say of the direction.
pub(super) fn find_direction(
    list: &List<'_>,
    columns: &EdgeColumns,
    mark: DecimalMark,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Direction, Error> {
    direction::of(
        &Roads::read(list, columns, mark, options, &mut Vec::new())?.all,
        notes,
    )
}

pub(super) fn build(
    list: &List<'_>,
    columns: &EdgeColumns,
    mark: DecimalMark,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Items, Error> {
    let Roads { names, all, unit } = Roads::read(list, columns, mark, options, notes)?;
    let mut edges: Vec<_> = all
        .iter()
        .map(|road| (road.ends.0, road.ends.1, road.cost))
        .collect();
    if columns.direction == Some(Direction::TwoWay) {
        let single = all.iter().filter(|road| way_back(&all, road).is_none());
        edges.extend(single.map(|road| (road.ends.1, road.ends.0, road.cost)));
    }
    edges.retain(|edge| edge.2.is_finite());
    let (kind, words) = into_trip(
        Tour::of_graph(Graph::new(names.len(), edges)),
        &names,
        notes,
    );
    let [from, to, cost] = [columns.from, columns.to, columns.cost].map(|it| list.describe(it));
    let count = counted(list.rows.len(), "edge");
    Ok(Items {
        kind,
        names,
        named_by: NamedBy::Texts,
        unit,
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

/// A row, whose cost may say that the road is missing.
#[derive(Clone, Copy)]
struct Road {
    ends: (u32, u32),
    cost: f64,
    line: usize,
}

/// One for each two ends, in their order.
fn cheapest(mut roads: Vec<Road>, notes: &mut Vec<String>) -> Vec<Road> {
    roads.sort_by_key(|road| road.ends);
    let mut repeats = Vec::new();
    roads.dedup_by(|again, kept| {
        let is_same = again.ends == kept.ends;
        if is_same && again.cost != kept.cost {
            repeats.push(again.line);
            kept.cost = kept.cost.min(again.cost);
        }
        is_same
    });
    if let Some(line) = repeats.iter().min() {
        let count = counted(repeats.len(), "road");
        notes.push(format!(
            "{count} listed again at another cost, first on line {line}: the cheapest was kept"
        ));
    }
    roads
}

/// `roads` are in the order of their ends.
fn way_back<'a>(roads: &'a [Road], road: &Road) -> Option<&'a Road> {
    let place = roads.binary_search_by_key(&(road.ends.1, road.ends.0), |other| other.ends);
    place.ok().map(|place| &roads[place])
}
