//! One machine's weighted tardiness, with setups that depend on the job before.

mod atcs;
mod descent;
mod given;
mod iterated;
mod objective;
mod solve;
mod timeline;

use std::time::Duration;

pub use given::Given;
use permevo::Element;
use permevo_engine::{Crossing, ObjectiveSource};
use permevo_search::{Executor, memetic};
use rand_pcg::Pcg64Mcg;

use super::kind::InformedCrossover;
use super::{Costing, MAX_INTEGER_COST, Names, Precision, Presenting, SolutionCost, Solving, hash};
pub use crate::scaling::MAX_VALUE;
use crate::timetable::{Calendar, Operation, Timetable, lateness};
use crate::{Backend, Error};

pub const MAX_JOBS: usize = 2000;

/// It costs its weight for each unit of time that it is late.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Job {
    pub duration: i64,
    pub weight: i64,
    pub due: i64,
}

impl Job {
    #[inline]
    fn cost(&self, finish: i64) -> i64 {
        self.weight * (finish - self.due).max(0)
    }
}

#[derive(Clone, Debug)]
pub struct Schedule {
    jobs: Vec<Job>,
    /// A row for each job before, and a last one for the start.
    setups: Vec<i32>,
    /// None if it was made from those.
    given: Option<Given>,
    /// Whether they cost the same as the user's own numbers.
    is_whole: bool,
    precision: Precision,
}

#[derive(Debug, thiserror::Error)]
#[error("with these times and weights, a cost could overflow: the limit is {MAX_INTEGER_COST}")]
pub struct Overflow;

impl Schedule {
    pub fn new(jobs: Vec<Job>, setups: Vec<i32>) -> Result<Self, Overflow> {
        let schedule = Self {
            jobs,
            setups,
            given: None,
            is_whole: true,
            precision: Precision::Exact,
        };
        if schedule.upper_bound() > MAX_INTEGER_COST {
            return Err(Overflow);
        }
        Ok(schedule)
    }

    fn fractions(&self) -> Option<&Given> {
        if self.is_whole {
            None
        } else {
            self.given.as_ref()
        }
    }

    /// No cost is greater, and no time or lateness.
    fn upper_bound(&self) -> i128 {
        let longest_setup = i64::from(self.setups.iter().copied().max().unwrap_or(0));
        let end: i64 = self
            .jobs
            .iter()
            .map(|job| longest_setup + job.duration)
            .sum();
        let earliest_due = self.jobs.iter().map(|job| job.due).fold(0, i64::min);
        let total_weight: i64 = self.jobs.iter().map(|job| job.weight).sum();
        i128::from(end - earliest_due) * i128::from(total_weight.max(1))
    }

    /// The number of jobs also stands for the start, as a job before.
    #[inline]
    fn setup(&self, before: usize, job: usize) -> i64 {
        self.setups[before * self.len() + job].into()
    }

    fn mean_setup(&self) -> f64 {
        let total: i64 = self.setups.iter().copied().map(i64::from).sum();
        total as f64 / self.setups.len() as f64
    }

    /// Each job with the time that it finishes.
    fn finishes<E: Element>(&self, order: &[E]) -> impl Iterator<Item = (usize, i64)> {
        order.iter().scan((self.len(), 0), |(before, now), job| {
            *now += self.setup(*before, job.index()) + self.jobs[job.index()].duration;
            *before = job.index();
            Some((*before, *now))
        })
    }

    #[inline(always)]
    fn total<E: Element>(&self, order: &[E]) -> i64 {
        self.finishes(order)
            .map(|(job, finish)| self.jobs[job].cost(finish))
            .sum()
    }
}

impl Costing for Schedule {
    #[inline]
    fn len(&self) -> usize {
        self.jobs.len()
    }

    fn integer_cost(&self, order: &[u32]) -> i64 {
        self.total(order)
    }

    fn digest(&self) -> u64 {
        let jobs = self
            .jobs
            .iter()
            .flat_map(|job| [job.duration, job.weight, job.due]);
        let scaled = jobs.chain(self.setups.iter().map(|&time| time.into()));
        let given = self
            .fractions()
            .into_iter()
            .flat_map(|it| [&it.durations, &it.due, &it.weights, &it.setups]);
        hash::of_words(
            scaled
                .map(i64::cast_unsigned)
                .chain(given.flatten().map(|it| it.to_bits())),
        )
    }

    fn objective(&self, _: Backend) -> Box<dyn ObjectiveSource + '_> {
        objective::of(self)
    }

    fn precision(&self) -> Precision {
        self.precision
    }

    fn cost(&self, order: &[u32]) -> SolutionCost {
        match self.fractions() {
            Some(given) => given.cost(order),
            None => SolutionCost::whole(self.total(order)),
        }
    }

    fn is_least(&self, cost: SolutionCost) -> bool {
        cost.to_f64() == 0.0
    }
}

impl Solving for Schedule {
    fn method(&self, _: Option<Duration>) -> &'static str {
        "HeurX with ATCS and precedence crossovers, with insertion local search"
    }

    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), Error> {
        memetic::solve(&solve::Operators::new(self), executor, rng)
    }

    fn informed_crossover(&self) -> Option<InformedCrossover<'_>> {
        Some(InformedCrossover {
            name: "heurx",
            build: Box::new(|| Crossing::own(atcs::Atcs::new(self))),
        })
    }
}

impl Presenting for Schedule {
    fn title(&self) -> &'static str {
        "weighted tardiness with setups"
    }

    fn timetable(&self, order: &[u32]) -> Option<Timetable<'_>> {
        let len = self.len();
        let mut before = len;
        let mut end = 0.0;
        let operation = |job: &u32| {
            let job = job.index();
            let [changeover, duration, due] = match &self.given {
                Some(it) => [
                    it.setups[before * len + job],
                    it.durations[job],
                    it.due[job],
                ],
                None => [
                    self.setup(before, job),
                    self.jobs[job].duration,
                    self.jobs[job].due,
                ]
                .map(|it| it as f64),
            };
            let start = end + changeover;
            before = job;
            end += changeover + duration;
            Operation {
                job,
                machine: 0,
                changeover,
                start,
                end,
                lateness: lateness(end, due, len),
            }
        };
        Some(Timetable {
            operations: order.iter().map(operation).collect(),
            machines: 1,
            machine_names: &Names::FROM_1,
            families: &[],
            calendar: Calendar::NUMBERS,
        })
    }
}
