//! A sheet with a row for each road: from, to and cost.

use std::collections::{HashMap, HashSet};

use super::cells::Cell;
use super::costs::{CostReader, Costs, MISSING, is_missing};
use super::fault::Fault;
use super::guess::{Evidence, Guess, Items, Layout, counts_up, round_trip};
use super::heading::{Coordinate, words};
use super::list::List;
use super::route::ItemRows;
use super::value::is_number;
use crate::Error;
use crate::format::{DecimalMark, Format, ReadOptions, Role};
use crate::problem::tour::MAX_MATRIX;
use crate::text::{counted, quoted};

/// The words that tell the heading of a road's start from that of its end.
const ENDS: [[&str; 2]; 16] = [
    ["from", "to"],
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["src", "dst"],
    ["src", "dest"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["orig", "dest"],
    ["start", "end"],
    ["input", "target"],
    ["von", "nach"],
    ["u", "v"],
    ["i", "j"],
    ["a", "b"],
    ["1", "2"],
];

const COSTS: [&str; 14] = [
    "cost", "distance", "dist", "weight", "length", "time", "duration", "km", "miles", "minutes",
    "seconds", "price", "value", "fare",
];

struct Edges<'a> {
    list: List<'a>,
    from: usize,
    to: usize,
    cost: usize,
}

/// Two columns whose headings differ only as `from_city` and `to_city` do.
fn headed_ends(headings: &[&str]) -> Option<[usize; 2]> {
    let worded = |heading: &&str| {
        if Coordinate::named(heading).is_some() || is_number(heading) {
            Vec::new()
        } else {
            words(heading)
        }
    };
    let headings: Vec<_> = headings.iter().take(50).map(worded).collect();
    ENDS.iter().find_map(|[from_word, to_word]| {
        headings.iter().enumerate().find_map(|(from, from_words)| {
            let at = from_words.iter().position(|word| word == from_word)?;
            let is_bare_label = from_words.len() == 1 && matches!(*from_word, "a" | "1");
            let mut to_words = from_words.clone();
            to_words[at] = (*to_word).into();
            let to = headings.iter().position(|words| *words == to_words)?;
            (!is_bare_label && to_words != ["v", "2"]).then_some([from, to])
        })
    })
}

pub(super) fn is_header(headings: &[&str]) -> bool {
    headed_ends(headings).is_some()
}

pub(super) fn guess<'a>(list: &List<'a>, options: &ReadOptions) -> Guess<'a> {
    let mut notes = list.notes.clone();
    let (evidence, [from, to]) = match find_ends(list, options, &mut notes) {
        Ok(found) => found,
        Err(error) => return Guess::refusal(Evidence::None, error),
    };
    let cost = find_cost(list, [from, to], options);
    let layout = cost.map(|cost| {
        Box::new(Edges {
            list: list.clone(),
            from,
            to,
            cost,
        }) as _
    });
    Guess {
        evidence,
        layout,
        notes,
    }
}

fn find_ends(
    list: &List<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<(Evidence, [usize; 2]), Error> {
    let is_told = options.format == Some(Format::Edges) || !options.columns.is_empty();
    let are_names =
        |ends: [usize; 2]| list.value_columns.len() == 1 && !ends.contains(&list.value_columns[0]);
    let headed = headed_ends(&list.headings)
        .filter(|&ends| is_told || share_stops(list, ends) || are_names(ends));
    // pandas and R put a column of row numbers first.
    let is_index = |column: usize| {
        list.has_header() && list.heading(column).is_empty() && counts_up(list.texts(column))
    };
    let mut filled =
        (0..list.width()).filter(|&column| list.holds(column, |_| true) && !is_index(column));
    let placed = filled.next().zip(filled.next()).map(<[usize; 2]>::from);
    let placed =
        placed.filter(|&ends| is_told || (filled.count() == 1 && looks_like_roads(list, ends)));

    let guessed = headed.or(placed);
    let from = list.given(Role::From, options)?;
    let to = list.given(Role::To, options)?;
    let ends = from
        .or(guessed.map(|ends| ends[0]))
        .zip(to.or(guessed.map(|ends| ends[1])));
    let Some((from_column, to_column)) = ends.filter(|(from, to)| from != to) else {
        return Err(list.error(Fault::NoEdges {
            columns: list.columns(),
        }));
    };
    if headed.is_none() && from.zip(to).is_none() {
        let [from, to] = [from_column, to_column].map(|column| list.describe(column));
        notes.push(format!(
            "took each row for a road from {from} to {to}; --as and --columns overrule that"
        ));
    }
    Ok((Evidence::Content, [from_column, to_column]))
}

fn share_stops(list: &List<'_>, [from, to]: [usize; 2]) -> bool {
    let starts: HashSet<_> = list.texts(from).take(MAX_MATRIX).collect();
    list.rows.len() == 1 || list.texts(to).any(|end| starts.contains(end))
}

/// The same names in both columns. Numbers might be coordinates, unless every pair is there.
fn looks_like_roads(list: &List<'_>, ends @ [from, to]: [usize; 2]) -> bool {
    if !list.value_columns.contains(&from) {
        return share_stops(list, ends);
    }
    let mut stops = HashSet::new();
    for name in list.texts(from).chain(list.texts(to)) {
        stops.insert(name);
        if name.parse::<u64>().is_err() || stops.len() > MAX_MATRIX {
            return false;
        }
    }
    let one_way = stops.len() * stops.len().saturating_sub(1) / 2;
    let loops = list.iter().filter(|row| row.text(from) == row.text(to));
    let has_free_loops = loops.clone().all(|row| {
        row.filled()
            .last()
            .is_some_and(|cost| cost.text.parse() == Ok(0.0))
    });
    stops.len() > 2
        && has_free_loops
        && [one_way, 2 * one_way].contains(&(list.rows.len() - loops.count()))
}

fn find_cost(list: &List<'_>, ends: [usize; 2], options: &ReadOptions) -> Result<usize, Error> {
    if let Some(column) = list.given(Role::Cost, options)? {
        return Ok(column);
    }
    let is_candidate = |&column: &usize| {
        let holds_costs = list.holds(column, |text| is_number(text) || is_missing(text, options));
        let is_index = column < ends[0] && counts_up(list.texts(column));
        holds_costs
            && !is_index
            && !ends.contains(&column)
            && Coordinate::named(list.heading(column)).is_none()
    };
    let mut candidates: Vec<_> = (0..list.width()).filter(is_candidate).collect();
    for known in [&COSTS[..], &COSTS[..1]] {
        let is_headed = |&column: &usize| {
            words(list.heading(column))
                .iter()
                .any(|word| known.contains(&&**word))
        };
        if candidates.iter().any(is_headed) {
            candidates.retain(is_headed);
        }
    }
    let role = Role::Cost;
    match candidates[..] {
        [column] => Ok(column),
        [] => Err(list.error(Fault::NoColumnFor {
            role,
            columns: list.columns(),
        })),
        _ => {
            let columns = candidates
                .into_iter()
                .map(|column| list.describe(column))
                .collect();
            Err(list.error(Fault::SeveralColumns { role, columns }))
        }
    }
}

impl Layout for Edges<'_> {
    fn quantities(&self) -> Vec<Box<dyn Iterator<Item = Cell<'_>> + '_>> {
        vec![Box::new(self.list.cells(self.cost))]
    }

    fn build(
        &self,
        mark: DecimalMark,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Items, Error> {
        self.list.check_widths()?;
        let (names, stops) = self.stops(notes)?;
        let mut reader = CostReader::new(mark, options);
        let mut roads = Roads::new(names.len());
        let mut repeats = Vec::new();
        for row in self.list.iter() {
            let [from, to] = [self.from, self.to].map(|column| stops[row.text(column)]);
            if from != to && roads.add(from, to, reader.read(row.cell(self.cost))?) {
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

        let (tour, words) = roads.into_costs(notes).into_tour(&names, notes);
        let [from, to, cost] =
            [self.from, self.to, self.cost].map(|column| self.list.describe(column));
        let count = counted(self.list.rows.len(), "edge");
        Ok(Items {
            kind: round_trip(tour),
            names,
            rows: ItemRows::NAMES_ONLY,
            reading: format!(
                "a list of {count} from {from} to {to}, at the cost in {cost}: {words}"
            ),
        })
    }
}

impl<'a> Edges<'a> {
    /// The names in the order they first appear, and the number of each.
    fn stops(
        &self,
        notes: &mut Vec<String>,
    ) -> Result<(Vec<String>, HashMap<&'a str, usize>), Error> {
        let mut names: Vec<String> = Vec::new();
        let mut stops = HashMap::new();
        for cell in self
            .list
            .iter()
            .flat_map(|row| [row.cell(self.from), row.cell(self.to)])
        {
            if cell.text.is_empty() {
                return Err(cell.refusal("a stop's name"));
            }
            stops.entry(cell.text).or_insert_with(|| {
                names.push(cell.text.into());
                names.len() - 1
            });
            if names.len() > MAX_MATRIX {
                return Err(Error::on_line(cell.line, Fault::TooManyStops(names.len())));
            }
        }
        if names.is_empty() {
            return Err(self.list.error(Fault::NoNumbers));
        }
        let mut spellings = HashMap::new();
        let twins = names
            .iter()
            .find_map(|name| Some([spellings.insert(name.to_lowercase(), name)?, name]));
        if let Some([one, other]) = twins.map(|twins| twins.map(|name| quoted(name))) {
            notes.push(format!("{one} and {other} were taken for different stops"));
        }
        Ok((names, stops))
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
        let Self {
            mut costs,
            is_listed,
        } = self;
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
            let cost = [costs.get(one, other), costs.get(other, one)]
                .into_iter()
                .fold(MISSING, f64::min);
            costs.set(one, other, cost);
            costs.set(other, one, cost);
        }
        notes.push("roads are listed one way, so they were taken as symmetric; for one-way roads, list a way back with an empty cost".into());
        costs
    }
}
