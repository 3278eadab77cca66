//! Finds where a matrix lies: every frame whose outline fits, less those that structure rules out.

use permevo_problems::setting::{Setting, spelt};
use permevo_problems::tour::MAX_MATRIX;

use super::facts::{Diagonal, Facts};
use super::frame::{Frame, MatrixColumns, Shape};
use crate::Error;
use crate::format::sheet::margins::{GivenRows, MAX_TITLES, footer_start};
use crate::format::sheet::{Fault, Layout, Reading, Row, Table, prefer};
use crate::format::{Format, Labels, ReadOptions};

const FULL_DIAGONAL: &str =
    "the diagonal has numbers like the other cells, and was ignored; is this a matrix of costs?";
const ONE_SIDE: &str = "took the numbers on one side for labels; is a row or a column missing?";

/// The frames that stay possible. There is at least one.
pub(crate) struct Matrix<'a> {
    frames: Vec<Facts<'a>>,
    is_of_tour: bool,
}

impl<'a> Matrix<'a> {
    pub(crate) fn find(table: &'a Table, given: &GivenRows, options: &ReadOptions) -> Option<Self> {
        let frames = outlines(table, given).into_iter();
        let mut all = Vec::from_iter(frames.filter_map(|it| Facts::of(it, given, options)));
        prefer(&mut all, |it| !it.has_words_for_costs);
        prefer(&mut all, |it| it.frame.has_size_line());
        prefer(&mut all, |it| it.has_matching_labels);
        prefer(&mut all, Facts::is_numbered_apart);
        prefer(&mut all, |it| it.diagonal == Diagonal::Blank);
        prefer(&mut all, |it| it.diagonal == Diagonal::Absent);
        prefer(&mut all, |it| it.frame.is_full_width());
        let top = all.iter().map(|it| it.frame.top()).min();
        prefer(&mut all, |it| Some(it.frame.top()) == top);
        // Where only the header differs, the costs are the same.
        all.dedup_by_key(|it| (it.frame.len(), it.frame.rows.start, it.frame.first_cost()));
        (!all.is_empty()).then_some(Self {
            frames: all,
            is_of_tour: options.format != Some(Format::Ordering),
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.frames[0].frame.len()
    }

    pub(crate) fn has_matching_labels(&self) -> bool {
        self.frames[0].has_matching_labels
    }

    pub(crate) fn is_diagonal_blank(&self) -> bool {
        self.frames[0].diagonal != Diagonal::Full
    }

    pub(crate) fn reading(self, notes: &mut Vec<String>) -> Result<Reading, Error> {
        let reading = |Facts { frame, .. }: &Facts<'_>| {
            let layout = Layout::Matrix(frame.columns);
            Reading::new(frame.header, frame.rows.clone(), layout)
        };
        let first = &self.frames[0];
        let table = first.frame.table;
        if let Some(second) = self.frames.get(1) {
            let choices = [first, second].map(|it| {
                let mut options = reading(it).options(table);
                options.decimal = None;
                spelt(&options.choices())
            });
            let doubt = format!(
                "labels look like costs here. There may be {} stops",
                self.len()
            );
            let top = table.row(first.frame.top());
            return Err(top.error(Fault::TwoReadings { doubt, choices }));
        }
        if self.len() > MAX_MATRIX {
            return Err(Error::failure(Fault::TooManyStops(self.len())));
        }
        notes.extend(first.other_labels.map(|labels| match labels {
            Labels::Rows | Labels::Columns => ONE_SIDE.into(),
            _ => format!(
                "the first row and column may be labels or costs; to read them the other way, use {}",
                Setting::Labels.to(labels)
            ),
        }));
        if self.is_of_tour && first.frame.has_size_line() {
            notes.push(format!(
                "a size and one matrix were read as a tour; an assignment has two, and a linear ordering needs {}",
                Setting::Format.to(Format::Ordering)
            ));
        }
        if self.is_of_tour && !self.is_diagonal_blank() && !table.is_frame {
            notes.push(FULL_DIAGONAL.into());
        }
        Ok(reading(first))
    }
}

/// Each block of last rows with as many columns as it needs, with a header and without.
fn outlines<'a>(table: &'a Table, given: &GivenRows) -> Vec<Frame<'a>> {
    // The last stop of a triangle has only its label, which looks like a remark.
    let footer = footer_start(table);
    let has_label = footer < table.len() && table.row(footer).width() == 1;
    let ends = footer..=footer + usize::from(has_label);
    let starts = given.header.map_or(0..=MAX_TITLES, |it| it + 1..=it + 1);
    let blocks = ends.flat_map(|end| starts.clone().map(move |start| start..end));
    let mut blocks = given.rows.clone().map_or(blocks.collect(), |it| vec![it]);
    let most_rows = table.width() + 1;
    blocks.retain(|rows| (1..=most_rows).contains(&rows.len()));

    let mut frames = Vec::new();
    for rows in blocks {
        let width = table.range(rows.clone()).map(Row::width).max().unwrap_or(0);
        let mut headers = Vec::from_iter(given.header.or(rows.start.checked_sub(1)).map(Some));
        headers.push(None);
        headers.retain(|it| given.has_header.is_none_or(|has| has == it.is_some()));
        let first_costs = [width, width + 1].map(|right| right.checked_sub(rows.len()));
        for (header, first_cost) in headers
            .iter()
            .flat_map(|&it| first_costs.map(|at| (it, at)))
        {
            let frame = |shape| {
                let columns = MatrixColumns {
                    name: None,
                    first_cost: first_cost?,
                    shape,
                };
                Some(Frame::new(table, header, rows.clone(), columns))
            };
            frames.extend(Shape::ALL.into_iter().filter_map(frame).filter(Frame::fits));
        }
    }
    frames
}
