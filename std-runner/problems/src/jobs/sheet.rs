//! A job sheet in the user's own numbers, and the plain rule that gives its timetable.

use std::sync::Arc;

use super::Jobs;
use crate::constrained::Precedences;
use crate::timetable::scoring::Scoring;
use crate::timetable::{Calendar, Deadline, Objective, Operation, lateness};
use crate::{Error, Kind, SolutionCost, hash};

/// The greatest time or weight.
pub const MAX_TIME: f64 = 1e12;

/// The times to get a machine ready for one class of job after another. A class is a family, or a single job.
#[derive(Debug)]
pub struct Changeovers {
    pub class_of: Vec<usize>,
    pub classes: usize,
    /// A row for each class before.
    pub times: Vec<f64>,
}

impl Changeovers {
    pub(super) fn between_classes(&self, from: usize, to: usize) -> f64 {
        self.times[from * self.classes + to]
    }
}

/// Each list has a value for each job.
#[derive(Clone, Debug)]
pub struct JobSheet {
    pub durations: Vec<f64>,
    pub releases: Vec<f64>,
    pub deadlines: Vec<Deadline>,
    /// Empty if the jobs have none.
    pub families: Vec<String>,
    pub precedences: Arc<Precedences>,
    pub changeovers: Arc<Changeovers>,
    pub machines: usize,
    pub objective: Objective,
    pub calendar: Calendar,
}

impl JobSheet {
    /// For one machine with no changeovers. The objective is the tardiness if any job is due, and otherwise the makespan.
    pub fn new(
        durations: Vec<f64>,
        releases: Vec<f64>,
        deadlines: Vec<Deadline>,
        precedences: Precedences,
    ) -> Self {
        let has_due_dates = deadlines.iter().any(|it| it.due.is_finite());
        Self {
            changeovers: Arc::new(Changeovers {
                class_of: vec![0; durations.len()],
                classes: 1,
                times: vec![0.0],
            }),
            durations,
            releases,
            deadlines,
            families: Vec::new(),
            precedences: Arc::new(precedences),
            machines: 1,
            objective: if has_due_dates {
                Objective::Tardiness
            } else {
                Objective::Makespan
            },
            calendar: Calendar::NUMBERS.clone(),
        }
    }

    pub fn into_kind(self) -> Result<Arc<dyn Kind>, Error> {
        Ok(Arc::new(Jobs::new(self)?))
    }

    /// No job ends later.
    pub fn horizon(&self) -> f64 {
        let greatest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        let changeovers = self.durations.len() as f64 * greatest(&self.changeovers.times);
        greatest(&self.releases) + self.durations.iter().sum::<f64>() + changeovers
    }

    fn operation(&self, job: usize, machine: usize, start: f64) -> Operation {
        let end = start + self.durations[job];
        Operation {
            job,
            machine,
            changeover: 0.0,
            start,
            end,
            lateness: lateness(end, self.deadlines[job].due, 2 * self.durations.len()),
        }
    }

    /// Times each job in turn on its machine. None may come before a predecessor.
    pub(super) fn operations(
        &self,
        jobs_on_machines: impl Iterator<Item = (usize, usize)>,
    ) -> Vec<Operation> {
        let class_of = &self.changeovers.class_of;
        let mut latest: Vec<Option<Operation>> = vec![None; self.machines];
        let mut ends = vec![0.0; self.durations.len()];
        let schedule = |(job, machine): (usize, usize)| {
            let before = latest[machine];
            let changeover = before.map_or(0.0, |it| {
                self.changeovers
                    .between_classes(class_of[it.job], class_of[job])
            });
            let is_ready = before.map_or(0.0, |it| it.end) + changeover;
            let waits = self.precedences.predecessors[job]
                .iter()
                .map(|&it| ends[it]);
            let start = waits.fold(is_ready.max(self.releases[job]), f64::max);
            let operation = Operation {
                changeover,
                ..self.operation(job, machine, start)
            };
            ends[job] = operation.end;
            latest[machine] = Some(operation);
            operation
        };
        jobs_on_machines.map(schedule).collect()
    }

    /// The cost if each job started at its release. Nor can a makespan be less than each machine's share of the work.
    pub(super) fn lower_bound(&self, scoring: &Scoring) -> SolutionCost {
        let alone = self
            .releases
            .iter()
            .zip(0..)
            .map(|(&start, job)| self.operation(job, 0, start));
        let bound = scoring.cost(alone);
        if self.objective != Objective::Makespan {
            return bound;
        }
        let first = self.releases.iter().copied().fold(f64::INFINITY, f64::min);
        let share = self.durations.iter().sum::<f64>() / self.machines as f64;
        let share = if scoring.changes_nothing() {
            share.ceil()
        } else {
            share
        };
        SolutionCost::total([bound.to_f64().max(first + share)].into_iter())
    }

    pub(super) fn digest(&self) -> u64 {
        let deadlines = self.deadlines.iter().flat_map(|it| [it.due, it.weight]);
        let times = self
            .durations
            .iter()
            .chain(&self.releases)
            .chain(&self.changeovers.times);
        let pairs = self
            .precedences
            .pairs
            .iter()
            .flat_map(|&(first, second)| [first, second]);
        let counts = pairs.chain(self.changeovers.class_of.iter().copied());
        hash::of_words(
            times
                .copied()
                .chain(deadlines)
                .map(f64::to_bits)
                .chain(counts.map(|it| it as u64)),
        )
    }
}
