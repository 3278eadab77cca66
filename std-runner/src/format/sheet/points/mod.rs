//! A sheet with a row for each stop, and its coordinates.

mod axes;
mod names;
mod read;

use super::cells::Cell;
use super::fault::Fault;
use super::guess::{Guess, Items, Layout, round_trip};
use super::list::List;
use super::route::ItemRows;
use crate::Error;
use crate::format::options::Flag;
use crate::format::{DecimalMark, ReadOptions, Role};
use crate::problem::tour::{MAX_POINTS, Metric, Point, Tour};
use crate::text::{counted, quoted};
pub(super) use axes::is_header;
use axes::{Axes, Space};

struct Points<'a> {
    list: List<'a>,
    axes: Axes,
}

pub(super) fn guess<'a>(list: &List<'a>, options: &ReadOptions) -> Guess<'a> {
    let mut notes = list.notes.clone();
    let (evidence, axes) = axes::find(list, options, &mut notes);
    let layout = axes.map(|axes| {
        Box::new(Points {
            list: list.clone(),
            axes,
        }) as _
    });
    Guess {
        evidence,
        layout,
        notes,
    }
}

impl Layout for Points<'_> {
    fn quantities(&self) -> Vec<Box<dyn Iterator<Item = Cell<'_>> + '_>> {
        let own_columns = self
            .axes
            .all
            .iter()
            .filter(|axis| axis.part.is_none() && self.axes.space == Space::Plane);
        own_columns
            .map(|axis| Box::new(self.list.cells(axis.column)) as _)
            .collect()
    }

    fn build(
        &self,
        mark: DecimalMark,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Items, Error> {
        options.allow(
            &[Flag::Columns, Flag::Labels, Flag::Decimal],
            "a sheet of points",
        )?;
        let mut list = self.list.clone();
        if !(1..=MAX_POINTS).contains(&list.rows.len()) {
            return Err(list.error(Fault::PointCount(list.rows.len())));
        }
        list.check_widths()?;
        let mut points = read::points(&list, &self.axes, mark, notes)?;
        let given_name = list.given(Role::Name, options)?;
        if let Some(note) = closing_row_note(&list, &points, &self.axes, given_name) {
            notes.push(note);
            points.pop();
            list.rows.end -= 1;
        }

        let name_column = names::column(&list, &self.axes, given_name, notes)?;
        let names = match name_column {
            Some(column) => list.texts(column).map(String::from).collect(),
            None => (1..=points.len())
                .map(|number| number.to_string())
                .collect(),
        };
        let named = name_column.map_or("numbered by row".into(), |it| {
            format!("named by {}", list.describe(it))
        });
        let reading = format!(
            "{}, {named}; {}",
            counted(points.len(), "point"),
            self.axes.describe(&list)
        );
        let metric = match self.axes.space {
            Space::Plane => Metric::Straight,
            Space::Globe => Metric::GreatCircle,
        };
        Ok(Items {
            kind: round_trip(Tour::of_points(metric, points).map_err(Error::failure)?),
            names,
            rows: ItemRows {
                header: self.header(name_column),
                rows: list.rows,
                name_column,
            },
            reading,
        })
    }
}

impl Points<'_> {
    /// The sheet's own headings, or ones that say how it was read.
    fn header(&self, name_column: Option<usize>) -> Vec<String> {
        let heading = |column| {
            let axes = self.axes.all.iter().filter(|axis| axis.column == column);
            let roles: Vec<_> = axes.map(|axis| axis.role.to_string()).collect();
            match self.list.has_header() {
                true => self.list.heading(column).into(),
                false if name_column == Some(column) => Role::Name.to_string(),
                false => roles.join(" "),
            }
        };
        (0..self.list.width()).map(heading).collect()
    }
}

/// A last row at the first one's place closes the trip, unless it has a name of its own.
fn closing_row_note(
    list: &List<'_>,
    points: &[Point],
    axes: &Axes,
    given_name: Option<usize>,
) -> Option<String> {
    if points.len() < 3 || points.first() != points.last() {
        return None;
    }
    let first = list.iter().next()?;
    let last = list.iter().next_back()?;
    let name_column = given_name.or_else(|| names::likeliest(list, axes));
    let stop = match name_column {
        Some(column) if first.text(column) != last.text(column) => return None,
        Some(column) => quoted(first.text(column)).to_string(),
        None => "the first stop".into(),
    };
    Some(format!(
        "line {} repeats {stop} to close the trip, and was left out",
        last.line()
    ))
}
