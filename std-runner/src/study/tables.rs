//! The CSV files that hold a study's runs. Each row starts with the columns of its cell, and its run.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use csv::StringRecord;
use permevo_engine::text::{Quoted, quoted};

use super::Unit;
use super::design::Fields;
use super::runs::{Ending, MAX_COST, Run, Runs, gap};
use crate::Error;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("the header must be {0}")]
    Header(String),
    #[error("the file is cut short, since its last row has no line break; copy it again")]
    CutShort,
    #[error("the study has no {column} {value}")]
    Unknown { column: &'static str, value: Quoted },
    #[error("the study has no algorithm with these operators")]
    NoCell,
    #[error("the {column} {value} is not a number")]
    NotNumber { column: &'static str, value: Quoted },
    #[error("this row is repeated")]
    Repeated,
    #[error("rows are missing for run {run} of {algorithm} on {task}")]
    Missing {
        run: usize,
        algorithm: String,
        task: String,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Table {
    Evaluations,
    Best,
    Times,
    Costs,
}

impl Table {
    /// In the order of writing: the last one marks a finished study.
    pub(super) const ALL: [Self; 4] = [Self::Evaluations, Self::Best, Self::Times, Self::Costs];

    pub(super) fn file(self) -> &'static str {
        match self {
            Self::Evaluations => "evaluations.csv",
            Self::Best => "best.csv",
            Self::Times => "times.csv",
            Self::Costs => "runs.csv",
        }
    }

    /// Whether a run has what this holds. One of an earlier format has only costs.
    pub(super) fn applies_to(self, run: &Run) -> bool {
        match self {
            Self::Evaluations => !run.evaluations.is_empty(),
            Self::Best => run.ending.is_some(),
            Self::Times => run.cpu_seconds.is_some(),
            Self::Costs => true,
        }
    }
}

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|it| it.to_string()).unwrap_or_default()
}

fn number<T: std::str::FromStr>(column: &'static str, text: &str) -> Result<T, Fault> {
    text.parse().map_err(|_| Fault::NotNumber {
        column,
        value: quoted(text),
    })
}

/// Finds the run that a row is of.
struct Index<'a> {
    cells: &'a [Fields],
    by_fields: HashMap<Vec<&'a str>, usize>,
    runs: usize,
}

impl<'a> Index<'a> {
    fn new(cells: &'a [Fields], runs: usize) -> Self {
        let key = |fields: &'a Fields| fields.iter().map(|(_, text)| text.as_str()).collect();
        Self {
            cells,
            by_fields: cells.iter().map(key).zip(0..).collect(),
            runs,
        }
    }

    /// The run's position, and the rest of the row.
    fn find<'r>(&self, record: &'r StringRecord) -> Result<(usize, Vec<&'r str>), Fault> {
        let mut key: Vec<_> = record.iter().collect();
        let mut rest = key.split_off(self.cells[0].len());
        let cell = self
            .by_fields
            .get(&key)
            .ok_or_else(|| self.why_unknown(&key))?;
        let text = rest.remove(0);
        match text.parse() {
            Ok(run @ 1..) if run <= self.runs => Ok((cell * self.runs + run - 1, rest)),
            _ => Err(Fault::Unknown {
                column: "run",
                value: quoted(text),
            }),
        }
    }

    fn why_unknown(&self, key: &[&str]) -> Fault {
        let is_unknown = |&place: &usize| self.cells.iter().all(|cell| cell[place].1 != key[place]);
        (0..key.len())
            .find(is_unknown)
            .map_or(Fault::NoCell, |place| Fault::Unknown {
                column: self.cells[0][place].0,
                value: quoted(key[place]),
            })
    }
}

impl Runs {
    fn header(&self, table: Table, cell: &Fields) -> Vec<&'static str> {
        let mut header: Vec<_> = cell.iter().map(|field| field.0).collect();
        header.push("run");
        header.extend(match table {
            Table::Costs => vec![self.settings.unit().column(), "cost"],
            Table::Evaluations => vec![Unit::Generations.column(), "evaluations"],
            Table::Times => vec!["cpu_seconds"],
            Table::Best if self.settings.best_known.is_empty() => {
                vec!["cost", "evaluations", "evaluations_to_target", "order"]
            }
            Table::Best => vec![
                "cost",
                "gap_percent",
                "evaluations",
                "evaluations_to_target",
                "order",
            ],
        });
        header
    }

    fn best_fields(&self, index: usize, run: &Run) -> Vec<String> {
        let settings = &self.settings;
        let mut fields = vec![run.final_cost().to_string()];
        if !settings.best_known.is_empty() {
            let task = settings.task(index / settings.runs / settings.algorithm_count());
            let gap = settings
                .best_known(task.landscape)
                .and_then(|best| gap(run.final_cost(), best));
            fields.push(or_blank(gap.map(|gap| format!("{gap:.4}"))));
        }
        let ending = run.ending.as_ref();
        fields.push(or_blank(ending.map(|it| it.evaluations)));
        fields.push(or_blank(ending.and_then(|it| it.evaluations_to_target)));
        fields.push(or_blank(ending.map(|it| &it.order)));
        fields
    }

    pub(super) fn write(&self, table: Table, output: impl Write) -> io::Result<()> {
        let cells = self.settings.cell_fields();
        let checkpoints: Vec<_> = self.checkpoints.iter().map(u64::to_string).collect();
        let mut writer = csv::Writer::from_writer(output);
        writer.write_record(self.header(table, &cells[0]))?;
        for (index, run) in self.saved() {
            let number = (index % self.settings.runs + 1).to_string();
            let cell = cells[index / self.settings.runs]
                .iter()
                .map(|field| &field.1);
            let mut write = |rest: &[&String]| {
                cell.clone()
                    .chain([&number])
                    .try_for_each(|field| writer.write_field(field))?;
                writer.write_record(rest)
            };
            match table {
                Table::Costs => {
                    let mut rows = checkpoints.iter().zip(&run.costs);
                    rows.try_for_each(|(at, cost)| write(&[at, &cost.to_string()]))
                }
                Table::Evaluations => {
                    let mut rows = checkpoints.iter().zip(&run.evaluations);
                    rows.try_for_each(|(at, count)| write(&[at, &count.to_string()]))
                }
                Table::Times => write(&[&or_blank(run.cpu_seconds.map(|it| format!("{it:.6}")))]),
                Table::Best => write(&Vec::from_iter(&self.best_fields(index, run))),
            }?;
        }
        writer.flush()
    }

    /// Reads rows in any order, and checks that they are those of its runs. The costs come first.
    pub(super) fn read(&mut self, table: Table, input: &[u8]) -> Result<(), Error> {
        // A number that has lost its last digits is still a number.
        if !matches!(input.last(), Some(b'\n' | b'\r')) {
            return Err(Error::failure(Fault::CutShort));
        }
        let cells = self.settings.cell_fields();
        let header = self.header(table, &cells[0]);
        let mut reader = csv::Reader::from_reader(input);
        if reader.headers().map_err(Error::failure)? != header {
            return Err(Error::on_line(1, Fault::Header(header.join(","))));
        }
        let index = Index::new(&cells, self.settings.runs);
        let mut record = StringRecord::new();
        while reader.read_record(&mut record).map_err(Error::failure)? {
            let line = record.position().map_or(0, |at| at.line() as usize);
            let added = index
                .find(&record)
                .and_then(|(run, rest)| self.add(table, run, &rest));
            added.map_err(|fault| Error::on_line(line, fault))?;
        }
        // Every count of evaluations is above 0.
        let lacks_counts = |run: &Run| run.evaluations.contains(&0);
        match self
            .first_missing()
            .or(self.all.iter().position(lacks_counts))
        {
            Some(missing) => Err(Error::failure(self.missing(missing))),
            None => Ok(()),
        }
    }

    /// Refuses a table that lacks a run, unless a release that did not write that table had a part in the study.
    pub(super) fn check_complete(&self, folder: &Path) -> Result<(), Error> {
        let is_early = |version: &String| ["0.1.", "0.2."].iter().any(|it| version.starts_with(it));
        if self.settings.versions.iter().any(is_early) {
            return Ok(());
        }
        let counts_generations = self.settings.unit() == Unit::Generations;
        let tables = [Table::Best]
            .into_iter()
            .chain(counts_generations.then_some(Table::Evaluations));
        for table in tables {
            if let Some((index, _)) = self.saved().find(|(_, run)| !table.applies_to(run)) {
                return Err(Error::in_file(
                    &folder.join(table.file()),
                    self.missing(index),
                ));
            }
        }
        Ok(())
    }

    fn missing(&self, index: usize) -> Fault {
        let settings = &self.settings;
        let cell = index / settings.runs;
        let algorithms = settings.algorithms();
        let joined = |fields: Fields, between| {
            let texts = fields
                .into_iter()
                .map(|field| field.1)
                .filter(|text| !text.is_empty());
            texts.collect::<Vec<_>>().join(between)
        };
        Fault::Missing {
            run: index % settings.runs + 1,
            algorithm: joined(
                settings.algorithm_fields(algorithms[cell % algorithms.len()]),
                " with ",
            ),
            task: joined(settings.task_fields(cell / algorithms.len()), " at length "),
        }
    }

    /// `fields` are as many as the header has after the run.
    fn add(&mut self, table: Table, index: usize, fields: &[&str]) -> Result<(), Fault> {
        let count = self.checkpoints.len();
        let checkpoint = |text: &str| {
            let place = text
                .parse()
                .ok()
                .and_then(|at| self.checkpoints.binary_search(&at).ok());
            place.ok_or_else(|| Fault::Unknown {
                column: self.settings.unit().column(),
                value: quoted(text),
            })
        };
        let run = &mut self.all[index];
        let is_new = match (table, fields) {
            (Table::Costs, &[at, text]) => {
                let cost = text
                    .parse()
                    .ok()
                    .filter(|cost: &f64| cost.abs() <= MAX_COST);
                let cost = cost.ok_or_else(|| Fault::NotNumber {
                    column: "cost",
                    value: quoted(text),
                })?;
                run.costs.resize(count, f64::NAN);
                std::mem::replace(&mut run.costs[checkpoint(at)?], cost).is_nan()
            }
            (Table::Evaluations, &[at, text]) => {
                run.evaluations.resize(count, 0);
                std::mem::replace(
                    &mut run.evaluations[checkpoint(at)?],
                    number("count", text)?,
                ) == 0
            }
            (Table::Times, &[text]) if !text.is_empty() => {
                run.cpu_seconds.replace(number("time", text)?).is_none()
            }
            (Table::Best, &[.., evaluations, to_target, order]) if !evaluations.is_empty() => {
                let to_target = (!to_target.is_empty()).then(|| number("count", to_target));
                let ending = Ending {
                    evaluations: number("count", evaluations)?,
                    evaluations_to_target: to_target.transpose()?,
                    order: order.into(),
                };
                run.ending.replace(ending).is_none()
            }
            _ => true,
        };
        if is_new { Ok(()) } else { Err(Fault::Repeated) }
    }
}
