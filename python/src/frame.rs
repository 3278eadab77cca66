//! A DataFrame's cells, for the library's reader.

use numpy::PyReadonlyArray1;
use permevo_runner::cli::binding::{self, Column, DataFrame, NamedBy};
use pyo3::prelude::*;

#[derive(FromPyObject)]
enum Cells<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Texts(Vec<String>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Frame<'py> {
    headings: Vec<String>,
    columns: Vec<Cells<'py>>,
    has_index: bool,
    is_geographic: Option<bool>,
}

impl From<Frame<'_>> for DataFrame {
    fn from(frame: Frame<'_>) -> Self {
        let column = |cells| match cells {
            Cells::Numbers(numbers) => Column::Numbers(numbers.as_array().to_vec()),
            Cells::Texts(texts) => Column::Texts(texts),
        };
        Self {
            headings: frame.headings,
            columns: frame.columns.into_iter().map(column).collect(),
            has_index: frame.has_index,
            is_geographic: frame.is_geographic,
        }
    }
}

/// Where the items' labels are.
#[derive(IntoPyObject)]
pub(crate) struct FrameItems {
    first_row: usize,
    name_column: Option<usize>,
    is_by_row: bool,
}

impl From<binding::FrameItems> for FrameItems {
    fn from(items: binding::FrameItems) -> Self {
        Self {
            first_row: items.first_row,
            name_column: match items.named_by {
                NamedBy::Column(column) => Some(column),
                NamedBy::Rows | NamedBy::Texts => None,
            },
            is_by_row: items.named_by == NamedBy::Rows,
        }
    }
}
