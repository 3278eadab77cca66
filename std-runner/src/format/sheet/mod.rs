//! A user's sheet of points, costs or roads, read in three steps.
//!
//! 1. [`cells`] finds the separator, and splits the text into a table.
//! 2. [`reading`] weighs every layout against that table, and settles the decimal mark.
//! 3. The layout that won builds the problem.

mod cells;
mod costs;
mod edges;
mod fault;
mod guess;
mod heading;
mod list;
mod marks;
mod matrix;
mod points;
mod reading;
mod route;
mod value;

use std::sync::Arc;

use super::{Content, ReadOptions};
use crate::Error;
use crate::problem::{Names, SolutionFile, Source};
use cells::Table;
use guess::Stops;
use reading::Reading;
use route::RouteFile;

/// The solution file that has an item's name on each line.
pub(super) fn plain_list() -> Arc<dyn SolutionFile> {
    Arc::new(RouteFile::NAMES_ONLY)
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    let table = Table::read(text)?;
    let Reading {
        layout,
        mark,
        mut notes,
    } = Reading::of(&table, options)?;
    let Stops {
        tour,
        names,
        rows,
        reading,
    } = layout.build(mark, options, &mut notes)?;
    drop(layout);
    Ok(Content {
        kind: Arc::new(tour),
        names: Names::Given(names),
        source: Source {
            reading,
            notes,
            solution_file: Some(Arc::new(RouteFile::new(table, rows))),
        },
    })
}
