//! A user's sheet of points, costs, roads or jobs, read in three steps.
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
mod jobs;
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
use guess::Items;
use route::RouteFile;

/// The solution file that has an item's name on each line.
pub(super) fn plain_list() -> Arc<dyn SolutionFile> {
    Arc::new(RouteFile::NAMES_ONLY)
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    let table = Table::read(text)?;
    let (items, notes) = reading::items(&table, options)?;
    let Items {
        kind,
        names,
        rows,
        reading,
    } = items;
    Ok(Content {
        kind,
        names: Names::Given(names),
        source: Source {
            reading,
            notes,
            solution_file: Some(Arc::new(RouteFile::new(table, rows))),
        },
    })
}
