//! What the kinds that put jobs on machines share: the objectives, the timetable and its chart, and an annealer.

pub(crate) mod anneal;
mod calendar;
#[cfg(feature = "plot")]
pub(crate) mod gantt;
pub(crate) mod list;
#[warn(missing_docs, missing_debug_implementations)]
mod objective;
pub(crate) mod scoring;

pub use calendar::{Calendar, Notation};
pub use objective::{NoObjective, Objective};
pub(crate) use scoring::lateness;
pub use scoring::{Deadline, NoDueDates};

use crate::{Names, SolutionCost};

/// One job's stay on one machine. Its times are in the unit of the durations, from the start of the plan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operation {
    pub(crate) job: usize,
    pub(crate) machine: usize,
    pub(crate) changeover: f64,
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) lateness: Option<f64>,
}

impl Operation {
    /// The job, counting from 0.
    pub fn job(&self) -> usize {
        self.job
    }

    /// The machine, counting from 0.
    pub fn machine(&self) -> usize {
        self.machine
    }

    /// When it starts, after any changeover.
    pub fn start(&self) -> f64 {
        without_noise(self.start)
    }

    /// When it ends.
    pub fn end(&self) -> f64 {
        without_noise(self.end)
    }

    /// Its end less the job's due time. None if the job has no due time, or goes on to another machine.
    pub fn lateness(&self) -> Option<f64> {
        self.lateness.map(without_noise)
    }

    pub(crate) fn is_late(&self) -> bool {
        self.lateness > Some(0.0)
    }
}

fn without_noise(time: f64) -> f64 {
    SolutionCost::total([time].into_iter()).to_f64()
}

/// When and where each job runs, in the user's own numbers.
pub struct Timetable<'a> {
    pub operations: Vec<Operation>,
    pub machines: usize,
    pub machine_names: &'a Names,
    /// One for each job, or none at all.
    pub families: &'a [String],
    pub calendar: &'a Calendar,
}

impl Timetable<'_> {
    pub(crate) fn makespan(&self) -> f64 {
        self.operations.iter().map(|it| it.end).fold(0.0, f64::max)
    }

    /// What a planner asks first, whatever the objective.
    pub(crate) fn figures(&self) -> Vec<(&'static str, SolutionCost)> {
        let late = self.operations.iter().filter(|it| it.is_late()).count();
        let has_due_dates = self.operations.iter().any(|it| it.lateness.is_some());
        let mut figures = vec![
            ("machines", SolutionCost::whole(self.machines as i64)),
            (
                "makespan",
                SolutionCost::total([self.makespan()].into_iter()),
            ),
        ];
        figures.extend(has_due_dates.then(|| ("late jobs", SolutionCost::whole(late as i64))));
        figures
    }
}
