//! What a planner asks of a job sheet: the machines, the changeovers and the objective.

use std::path::Path;
use std::sync::Arc;

use permevo_engine::error::{same_length, within};
use permevo_engine::text::{Listed, Quoted, quoted};
use permevo_problems::jobs::{Changeovers, JobSheet, MAX_JOBS, MAX_MACHINES, MAX_TIME};
use permevo_problems::setting::Setting;
use permevo_problems::{NameIndex, normalised};

use super::in_memory::{checked, flattened};
use super::{Measure, Names};
use crate::{Error, Objective, Operation, Problem, Solution, hash};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{0} applies to a job sheet, and this is a problem of another kind: {1}")]
    OtherKind(Setting, &'static str),
    #[error("{} applies to a job sheet or a flow shop, and this is a problem of another kind: {}", Setting::Objective, .0)]
    FixedObjective(&'static str),
    #[error(
        "the changeovers have no row for the family {0}, which the job {1} has; the nearest labels are {2}"
    )]
    UnknownFamily(Quoted, Quoted, Listed<Quoted>),
    #[error(
        "the changeovers have no row for the job {0}, and the jobs have no families; a sheet gives those in a column headed `family`"
    )]
    UnknownJob(Quoted),
}

/// Changeover times as they were given.
pub(crate) struct ChangeoverTable {
    pub(crate) labels: Vec<String>,
    /// A row for each label before.
    pub(crate) times: Vec<f64>,
    pub(crate) unit: Option<Measure>,
}

impl Problem {
    pub(crate) fn job_sheet(&self, setting: Setting) -> Result<&JobSheet, Error> {
        let refusal = || Error::usage(Fault::OtherKind(setting, self.kind.title()));
        self.kind.job_sheet().ok_or_else(refusal)
    }

    /// What a study needs to know the problem again.
    fn record_setting(&mut self, setting: Setting, value: String) {
        self.origin.flags.retain(|it| it.0 != setting.key());
        self.origin.flags.push((setting.key().into(), value));
    }

    /// The same job sheet, on this many identical machines: `--machines`.
    ///
    /// # Errors
    /// If the problem is no job sheet, or the number is not from 1 to 200.
    pub fn with_machines(mut self, machines: usize) -> Result<Self, Error> {
        let sheet = self.job_sheet(Setting::Machines)?.clone();
        within("the number of machines", machines, 1..=MAX_MACHINES)?;
        self.kind = JobSheet { machines, ..sheet }.into_kind()?;
        self.record_setting(Setting::Machines, machines.to_string());
        Ok(self)
    }

    /// The same job sheet or flow shop, judged by this objective: `--objective`. A flow shop has due dates
    /// only if it was read with [`ReadOptions::objective`](crate::ReadOptions::objective).
    ///
    /// # Errors
    /// If the problem is of another kind, or the objective needs due dates and it has none.
    pub fn with_objective(mut self, objective: Objective) -> Result<Self, Error> {
        let refusal = || Error::usage(Fault::FixedObjective(self.kind.title()));
        self.kind = self.kind.with_objective(objective).ok_or_else(refusal)??;
        self.record_setting(Setting::Objective, objective.to_string());
        Ok(self)
    }

    /// The same job sheet, where a machine needs `times[a][b]` between a job with label `a` and one with label `b`:
    /// `--changeovers`. The labels are the jobs' families, or else their names.
    ///
    /// # Errors
    /// If the problem is no job sheet, a job has no label, or the times are no square of numbers from 0 to 1e12.
    pub fn with_changeovers(
        self,
        labels: &[impl AsRef<str>],
        times: &[impl AsRef<[f64]>],
    ) -> Result<Self, Error> {
        within("the number of labels", labels.len(), 1..=MAX_JOBS)?;
        same_length(labels.len(), times.len())?;
        let table = ChangeoverTable {
            labels: labels.iter().map(|it| normalised(it.as_ref())).collect(),
            times: flattened("the changeovers", times, 0.0..=MAX_TIME)?,
            unit: None,
        };
        self.with_changeover_table(table, None)
    }

    /// A study records `path`, where a file held the table.
    pub(crate) fn with_changeover_table(
        mut self,
        table: ChangeoverTable,
        path: Option<&Path>,
    ) -> Result<Self, Error> {
        let mut sheet = self.job_sheet(Setting::Changeovers)?.clone();
        let classes = table.labels.len();
        let own_unit = self.source.cost_unit.time();
        let in_own_unit = |(at, &time): (usize, &f64)| {
            let [from, to] = [at / classes, at % classes].map(|it| &table.labels[it]);
            let time = table
                .unit
                .zip(own_unit)
                .map_or(time, |(unit, own)| unit.to_unit(time, own));
            checked(
                format_args!("the changeover from {} to {}", quoted(from), quoted(to)),
                time,
                0.0..=MAX_TIME,
            )
        };
        let times: Vec<_> = table
            .times
            .iter()
            .enumerate()
            .map(in_own_unit)
            .collect::<Result<_, _>>()?;
        let class_of = self.classes(&sheet, &Names::Given(table.labels), classes)?;
        self.source.notes.extend(match (table.unit, own_unit) {
            (None, Some(unit)) => Some(format!(
                "the changeovers have no unit, and were taken to be in {unit}"
            )),
            (Some(unit), None) => Some(format!(
                "the jobs' times have no unit, and were taken to be in {unit} like the changeovers"
            )),
            _ => None,
        });
        let words = times
            .iter()
            .map(|it| it.to_bits())
            .chain(class_of.iter().map(|&it| it as u64));
        self.origin.fingerprint = hash::of_words(words.chain([self.origin.fingerprint]));
        sheet.changeovers = Arc::new(Changeovers {
            class_of,
            classes,
            times,
        });
        self.kind = sheet.into_kind()?;
        match path {
            Some(path) => self.record_setting(Setting::Changeovers, path.display().to_string()),
            None => self.origin.path = None,
        }
        Ok(self)
    }

    /// Each job's place among the `labels`: by its family if every one is there, and otherwise by its name.
    fn classes(&self, sheet: &JobSheet, labels: &Names, count: usize) -> Result<Vec<usize>, Error> {
        let index = NameIndex::new(labels, count);
        let by = |label: &dyn Fn(usize) -> Option<usize>| -> Result<Vec<_>, usize> {
            (0..self.length())
                .map(|job| label(job).ok_or(job))
                .collect()
        };
        let by_name = || by(&|job| index.find(&self.names.get(job)));
        let classes = if sheet.families.is_empty() {
            by_name().map_err(|job| Fault::UnknownJob(self.names.quoted(job)))
        } else {
            by(&|job| index.find(&sheet.families[job])).or_else(|job| {
                let family = &sheet.families[job];
                by_name().map_err(|_| {
                    Fault::UnknownFamily(
                        quoted(family),
                        self.names.quoted(job),
                        labels.nearest(count, family),
                    )
                })
            })
        };
        classes.map_err(Error::failure)
    }

    /// When and where each job of a solution runs, for a job sheet, a schedule or a flow shop. It is empty for any other kind.
    ///
    /// # Errors
    /// If it is no solution of this problem.
    pub fn operations(&self, solution: &Solution) -> Result<Vec<Operation>, Error> {
        let timetable = self.kind.timetable(self.own_solution(solution)?.entries());
        Ok(timetable.map(|it| it.operations).unwrap_or_default())
    }
}
