//! Where everything is in a sheet, as plain data. Rows and columns count from 0.

use std::ops::Range;

use permevo_engine::text::Listed;
use permevo_problems::setting::Setting;

use super::cells::{Cell, Table};
use super::edges::EdgeColumns;
use super::flow_shop::ShopColumns;
use super::jobs::JobColumns;
use super::list::List;
use super::margins;
use super::matrix::{Frame, MatrixColumns};
use super::points::PointColumns;
use super::value::is_number;
use crate::format::Role::{Cost, From, To};
use crate::format::{DecimalMark, Format, Labels, ReadOptions, Role};
use crate::problem::UnusedRule;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Reading {
    pub(super) header: Option<usize>,
    pub(super) rows: Range<usize>,
    pub(super) layout: Layout,
    pub(super) mark: DecimalMark,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Layout {
    Points(PointColumns),
    Edges(EdgeColumns),
    Matrix(MatrixColumns),
    FlowShop(ShopColumns),
    Jobs(JobColumns),
}

impl Layout {
    fn format(&self) -> Format {
        match self {
            Self::Points(_) => Format::Points,
            Self::Edges(_) => Format::Edges,
            Self::Matrix(_) => Format::Matrix,
            Self::FlowShop(_) => Format::FlowShop,
            Self::Jobs(_) => Format::Jobs,
        }
    }

    fn name_column(&self) -> Option<usize> {
        match self {
            Self::Points(columns) => columns.name,
            Self::Edges(_) => None,
            Self::Matrix(columns) => columns.name,
            Self::FlowShop(columns) => columns.name,
            Self::Jobs(columns) => columns.get(Role::Name),
        }
    }

    /// Each role, and the column that has it.
    fn roles(&self) -> Vec<(Role, usize)> {
        let mut roles = Vec::from_iter(self.name_column().map(|it| (Role::Name, it)));
        match self {
            Self::Points(columns) => roles.extend(columns.axes.roles()),
            Self::Edges(it) => roles.extend([(From, it.from), (To, it.to), (Cost, it.cost)]),
            Self::Matrix(_) => {}
            Self::FlowShop(it) => {
                roles.extend(it.times.iter().map(|&it| (Role::Machine, it)));
                roles.extend(it.due.map(|it| (Role::Due, it)));
                roles.extend(it.weight.map(|it| (Role::Weight, it)));
            }
            Self::Jobs(it) => roles.clone_from(&it.roles),
        }
        roles
    }

    pub(super) fn uses(&self, column: usize) -> bool {
        let is_implied = match self {
            Self::Points(columns) => columns.axes.uses(column),
            Self::Matrix(columns) => column >= columns.first_cost,
            Self::Edges(_) | Self::FlowShop(_) | Self::Jobs(_) => false,
        };
        is_implied || self.roles().iter().any(|&(_, used)| used == column)
    }
}

impl Reading {
    /// With a point as the decimal mark, until the cells that it applies to are known.
    pub(super) fn new(header: Option<usize>, rows: Range<usize>, layout: Layout) -> Self {
        Self {
            header,
            rows,
            layout,
            mark: DecimalMark::Point,
        }
    }

    pub(super) fn list<'a>(&self, table: &'a Table) -> List<'a> {
        List::new(table, self.header, self.rows.clone())
    }

    /// The cells that the decimal mark applies to, by quantity.
    pub(super) fn quantities<'a>(
        &self,
        table: &'a Table,
    ) -> Vec<Box<dyn Iterator<Item = Cell<'a>> + 'a>> {
        let columns = match &self.layout {
            Layout::Matrix(columns) => {
                let frame = Frame::new(table, self.header, self.rows.clone(), *columns);
                return vec![Box::new(frame.costs(usize::MAX))];
            }
            Layout::Points(columns) => columns.axes.length_columns(),
            Layout::Edges(columns) => vec![columns.cost],
            Layout::FlowShop(columns) => columns
                .times
                .iter()
                .copied()
                .chain(columns.due)
                .chain(columns.weight)
                .collect(),
            Layout::Jobs(columns) => columns
                .of_times()
                .into_iter()
                .chain(columns.get(Role::Weight))
                .collect(),
        };
        let cells = |column| {
            let rows = table.range(self.rows.clone());
            Box::new(rows.map(move |row| row.cell(column))) as _
        };
        columns.into_iter().map(cells).collect()
    }

    /// Accounts for every row, and every column of numbers, that is not used. The `rules` have a note of their own.
    pub(super) fn left_out(&self, table: &Table, rules: &[UnusedRule]) -> Vec<String> {
        let mut notes = margins::left_out(table, self.header, &self.rows, Some(Setting::Rows));
        let list = self.list(table);
        let is_rule = |column| rules.iter().any(|rule| rule.column == column);
        // Any column of a job sheet may hold a rule, in words or in dates.
        let (columns, what) = match self.layout {
            Layout::Jobs(_) => (list.columns_where(|it| list.holds(it, |_| true)), ""),
            _ => (list.value_columns.clone(), "the numbers in "),
        };
        let columns = columns.iter();
        let unused = columns.filter(|&&column| !self.layout.uses(column) && !is_rule(column));
        let unused: Listed<_> = unused.map(|&column| list.describe(column)).collect();
        if !unused.0.is_empty() {
            let setting = Setting::Columns;
            notes.push(format!(
                "left out {what}{unused}; {setting} chooses the columns"
            ));
        }
        notes
    }

    /// The options that leave nothing to decide, and give this reading.
    pub(super) fn options(&self, table: &Table) -> ReadOptions {
        let line = |index| table.row(index).line();
        let header = self.header.map(|index| table.row(index));
        let has_numbers = header.is_some_and(|row| row.filled().any(|it| is_number(it.text)));
        let sign = if has_numbers { "#" } else { "" };
        let numbered = |(role, column): (Role, usize)| (role, format!("{sign}{}", column + 1));
        let mut options = ReadOptions {
            format: Some(self.layout.format()),
            labels: Some(Labels::of(self.header, self.layout.name_column())),
            header: self.header.map(line),
            rows: Some(line(self.rows.start)..=line(self.rows.end - 1)),
            decimal: Some(self.mark),
            ..ReadOptions::new()
        };
        for (role, column) in self.layout.roles().into_iter().map(numbered) {
            options = options.column(role, &column);
        }
        match &self.layout {
            Layout::FlowShop(columns) => options.jobs_in = Some(columns.jobs_in),
            Layout::Jobs(columns) => options.dates = columns.dates,
            Layout::Edges(columns) => options.direction = columns.direction,
            Layout::Points(_) | Layout::Matrix(_) => {}
        }
        options
    }
}

#[cfg(test)]
mod tests {
    use super::super::decide;
    use super::*;

    fn read(table: &Table, options: &ReadOptions) -> Option<Reading> {
        decide::reading(table, options, &mut Vec::new()).ok()
    }

    #[test]
    fn the_header_the_rows_and_the_names_follow_from_structure() {
        let roads = "City 1,City 2,1\nCity 2,City 3,2\nCity 3,City 1,3";
        let square = ",10,25,31\n10,0,17,22\n25,17,0,15\n31,22,15,0";
        for (text, header, rows, name) in [
            (roads.into(), None, 0..3, None),
            (format!("Roads\nfrom,to,cost\n{roads}"), Some(1), 2..5, None),
            (format!("0{square}"), None, 0..4, None),
            (square.into(), Some(0), 1..4, Some(0)),
            (
                "x,y,id\nmm,mm\n1,2,a\nThe end".into(),
                Some(0),
                2..3,
                Some(2),
            ),
        ] {
            let reading = read(&Table::read(&text).unwrap(), &ReadOptions::new()).unwrap();
            assert_eq!(reading.layout.name_column(), name, "{text}");
            assert_eq!((reading.header, reading.rows), (header, rows), "{text}");
        }
    }

    #[test]
    fn every_sample_s_reading_is_set_whole_by_its_options() {
        let cases = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/cases"));
        let mut count = 0;
        for file in cases.unwrap() {
            let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
            let table = Table::read(&text).unwrap();
            for format in [Format::Csv, Format::FlowShop] {
                if let Some(reading) = read(&table, &ReadOptions::new().format(format)) {
                    assert_eq!(read(&table, &reading.options(&table)), Some(reading));
                    count += 1;
                }
            }
        }
        assert!(count > 50, "{count}");
    }
}
