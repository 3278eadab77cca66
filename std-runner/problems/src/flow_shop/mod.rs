//! The permutation flow shop: every job passes every machine in turn, in one order of jobs.

mod greedy;
mod insertion;
mod objective;
mod scored;

use std::sync::Arc;
use std::time::Duration;

use permevo::Element;
use permevo_engine::ObjectiveSource;
use permevo_search::Executor;
use rand_pcg::Pcg64Mcg;

use super::scaling::Scaling;
use super::{Costing, Names, Precision, Presenting, SolutionCost, Solving, hash};
use crate::timetable::{Calendar, Deadline, Objective, Operation, Timetable, lateness};
use crate::{Backend, Error, Kind};

pub const MAX_JOBS: usize = 2000;
pub const MAX_MACHINES: usize = 200;
pub const MAX_TIME: f64 = 1e9;
/// Decimal times are searched as whole numbers, the longest of up to this size.
const MAX_SCALED_TIME: f64 = 1e12;

#[derive(Clone, Debug)]
pub struct FlowShop {
    machines: usize,
    machine_names: Names,
    /// A row for each job.
    times: Vec<i64>,
    /// The times as they were given, unless all are whole.
    decimal_times: Option<Vec<f64>>,
    precision: Precision,
    /// For each job. The makespan takes no notice of them.
    pub deadlines: Vec<Deadline>,
    /// In the user's units.
    lower_bound: f64,
}

impl FlowShop {
    /// `given` has a row for each job.
    pub fn new(machines: usize, machine_names: Names, given: Vec<f64>) -> Self {
        let scaling = Scaling::of(given.iter().copied(), MAX_SCALED_TIME);
        Self {
            machines,
            machine_names,
            deadlines: vec![Deadline::NONE; given.len() / machines],
            lower_bound: lower_bound(&given, machines),
            times: given.iter().map(|&time| scaling.whole(time)).collect(),
            precision: scaling.precision_with(scaling),
            decimal_times: (!scaling.changes_nothing()).then_some(given),
        }
    }

    /// Turns a row for each machine into a row for each job.
    pub fn by_jobs(by_machines: &[f64], machines: usize) -> Vec<f64> {
        let jobs = by_machines.len() / machines;
        let time = |cell: usize| by_machines[cell % machines * jobs + cell / machines];
        (0..by_machines.len()).map(time).collect()
    }

    fn times_of(&self, job: usize) -> &[i64] {
        &self.times[job * self.machines..][..self.machines]
    }

    /// When the last job leaves the last machine.
    #[inline(always)]
    fn makespan<E: Element>(&self, order: &[E]) -> i64 {
        let mut free_at = [0; MAX_MACHINES];
        let mut now = 0;
        for job in order {
            now = pass_through(&mut free_at, self.times_of(job.index()));
        }
        now
    }

    fn given_time(&self, cell: usize) -> f64 {
        self.decimal_times
            .as_ref()
            .map_or(self.times[cell] as f64, |it| it[cell])
    }

    /// No order takes longer, since a path through the schedule enters each job and machine once.
    fn upper_bound(&self) -> i64 {
        let longest = |times: &[i64]| times.iter().copied().fold(0, i64::max);
        let by_jobs: i64 = self.times.chunks(self.machines).map(longest).sum();
        by_jobs + self.machines as i64 * longest(&self.times)
    }

    /// Each job's stay on each machine, in the user's units.
    fn operations(&self, order: &[u32]) -> Vec<Operation> {
        let mut free_at = vec![0.0; self.machines];
        let mut operations = Vec::new();
        for job in order.iter().map(|job| job.index()) {
            let mut end: f64 = 0.0;
            for (machine, free) in free_at.iter_mut().enumerate() {
                let cell = job * self.machines + machine;
                let start = end.max(*free);
                end = start + self.given_time(cell);
                *free = end;
                let is_last = machine + 1 == self.machines;
                let due = if is_last {
                    self.deadlines[job].due
                } else {
                    f64::INFINITY
                };
                operations.push(Operation {
                    job,
                    machine,
                    changeover: 0.0,
                    start,
                    end,
                    lateness: lateness(end, due, order.len() + self.machines),
                });
            }
        }
        operations
    }
}

/// Adds a job with these times to the machines, and returns when it leaves the last.
#[inline(always)]
fn pass_through(free_at: &mut [i64], times: &[i64]) -> i64 {
    let mut now = 0;
    for (free, time) in free_at.iter_mut().zip(times) {
        now = now.max(*free) + time;
        *free = now;
    }
    now
}

/// Taillard's (1993): a machine does all its work, after some job reaches it and before one leaves.
fn lower_bound(times: &[f64], machines: usize) -> f64 {
    let jobs = || times.chunks(machines);
    let least = |part: &dyn Fn(&[f64]) -> f64| jobs().map(part).fold(f64::INFINITY, f64::min);
    let of_machine = |machine: usize| {
        let work: f64 = jobs().map(|job| job[machine]).sum();
        least(&|job| job[..machine].iter().sum())
            + work
            + least(&|job| job[machine + 1..].iter().sum())
    };
    let of_jobs = jobs().map(|job| job.iter().sum());
    (0..machines)
        .map(of_machine)
        .chain(of_jobs)
        .fold(0.0, f64::max)
}

impl Costing for FlowShop {
    fn len(&self) -> usize {
        self.times.len() / self.machines
    }

    fn integer_cost(&self, order: &[u32]) -> i64 {
        self.makespan(order)
    }

    fn cost(&self, order: &[u32]) -> SolutionCost {
        match self.decimal_times {
            Some(_) => SolutionCost::total(
                self.operations(order)
                    .pop()
                    .map(|last| last.end)
                    .into_iter(),
            ),
            None => SolutionCost::whole(self.makespan(order)),
        }
    }

    fn digest(&self) -> u64 {
        match &self.decimal_times {
            Some(times) => hash::of_words(times.iter().map(|time| time.to_bits())),
            None => hash::of_words(self.times.iter().map(|&time| (time as f64).to_bits())),
        }
    }

    fn objective(&self, _: Backend) -> Box<dyn ObjectiveSource + '_> {
        objective::of(self)
    }

    fn work(&self) -> usize {
        self.times.len()
    }

    fn precision(&self) -> Precision {
        self.precision
    }

    fn is_least(&self, cost: SolutionCost) -> bool {
        cost.to_f64() <= SolutionCost::total([self.lower_bound].into_iter()).to_f64()
    }

    fn with_objective(&self, objective: Objective) -> Option<Result<Arc<dyn Kind>, Error>> {
        Some(match objective {
            Objective::Makespan => Ok(Arc::new(self.clone())),
            _ => scored::Scored::new(self.clone(), objective).map(|it| Arc::new(it) as _),
        })
    }
}

impl Solving for FlowShop {
    fn method(&self, _: Option<Duration>) -> &'static str {
        "iterated greedy from NEH"
    }

    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), Error> {
        greedy::solve(self, executor, rng)
    }
}

impl Presenting for FlowShop {
    fn title(&self) -> &'static str {
        "permutation flow shop"
    }

    fn timetable(&self, order: &[u32]) -> Option<Timetable<'_>> {
        Some(Timetable {
            operations: self.operations(order),
            machines: self.machines,
            machine_names: &self.machine_names,
            families: &[],
            calendar: Calendar::NUMBERS,
        })
    }
}
