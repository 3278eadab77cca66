//! A planner's job sheet: identical machines, with releases, due dates, changeovers and precedences.
//!
//! An order is scheduled job by job. Each goes on the machine that its [`Placement`] fixes, or else on the one where it can
//! start first. A job that is listed before one that it must follow brings that one forward.

mod placing;
mod sequences;
mod sheet;

use std::sync::Arc;
use std::time::Duration;

use permevo::Element;
use permevo_engine::{Gene, ObjectiveSource, Whole, WholeCost};
use permevo_search::Executor;
use rand_pcg::Pcg64Mcg;
use sequences::Sequences;
pub use sheet::{Changeovers, JobSheet, MAX_TIME};

pub use crate::flow_shop::{MAX_JOBS, MAX_MACHINES};
use crate::timetable::anneal::Annealing;
use crate::timetable::list::{List, Shop};
use crate::timetable::scoring::Scoring;
use crate::timetable::{Objective, Timetable};
use crate::{
    Backend, Costing, Error, Kind, Names, Placement, Precision, Presenting, Provenance,
    SolutionCost, Solving,
};

/// A job's times in whole units.
#[derive(Clone, Copy, Debug)]
struct Job {
    duration: i64,
    release: i64,
    /// Its row and column among the changeovers, from 1.
    class: usize,
}

#[derive(Debug)]
pub struct Jobs {
    sheet: JobSheet,
    scoring: Scoring,
    jobs: Vec<Job>,
    /// Class 0 is that of a machine that has had no job.
    changeovers: Vec<i64>,
    classes: usize,
    lower_bound: SolutionCost,
}

impl Jobs {
    pub fn new(sheet: JobSheet) -> Result<Self, Error> {
        let given = &*sheet.changeovers;
        let times = sheet
            .durations
            .iter()
            .chain(&sheet.releases)
            .chain(&given.times);
        let scoring = Scoring::new(
            sheet.objective,
            &sheet.deadlines,
            times.copied(),
            sheet.horizon(),
        )?;
        let whole = |time| scoring.times.whole(time);
        let job = |job: usize| Job {
            duration: whole(sheet.durations[job]),
            release: whole(sheet.releases[job]),
            class: 1 + given.class_of[job],
        };
        let classes = 1 + given.classes;
        let changeover = |cell: usize| match [cell / classes, cell % classes] {
            [0, _] | [_, 0] => 0,
            [from, to] => whole(given.between_classes(from - 1, to - 1)),
        };
        Ok(Self {
            jobs: (0..sheet.durations.len()).map(job).collect(),
            changeovers: (0..classes * classes).map(changeover).collect(),
            classes,
            lower_bound: sheet.lower_bound(&scoring),
            scoring,
            sheet,
        })
    }

    #[inline(always)]
    fn changeover(&self, from_class: usize, to_class: usize) -> i64 {
        self.changeovers[from_class * self.classes + to_class]
    }

    #[inline(always)]
    fn total<E: Element>(&self, order: &[E]) -> i64 {
        if self.precedences().is_some() {
            let placed = self.placed(order).into_iter();
            return self
                .scoring
                .total(placed.map(|it| (it.placement.item, it.end)));
        }
        let state = &mut [0; 2 * MAX_MACHINES][..self.state_len()];
        let ends = Placement::all_in(order).map(|it| (it.item, self.append(state, &[], it)));
        self.scoring.total(ends)
    }

    /// By due dates, or else by Smith's rule, but no job before its release.
    fn first_order(&self) -> Vec<u32> {
        let mut order: Vec<_> = (0..self.len() as u32).collect();
        order.sort_by_key(|&job| {
            let Job {
                duration, release, ..
            } = self.jobs[job as usize];
            match self.scoring.terms[job as usize] {
                term if term.weight == 0 => i64::MAX,
                term if self.sheet.objective.needs_due_dates() => term.due.max(release + duration),
                term => release + duration / term.weight,
            }
        });
        self.tidy(&mut order);
        order
    }
}

impl WholeCost for &Jobs {
    fn of<G: Gene>(&self, row: &[G]) -> i64 {
        self.total(row)
    }
}

impl Costing for Jobs {
    fn len(&self) -> usize {
        self.jobs.len()
    }

    fn integer_cost(&self, order: &[u32]) -> i64 {
        self.total(order)
    }

    fn precision(&self) -> Precision {
        self.scoring.precision()
    }

    fn cost(&self, order: &[u32]) -> SolutionCost {
        if self.scoring.changes_nothing() {
            return SolutionCost::whole(self.total(order));
        }
        self.scoring.cost(self.operations(order).into_iter())
    }

    fn digest(&self) -> u64 {
        self.sheet.digest()
    }

    fn objective(&self, _: Backend) -> Box<dyn ObjectiveSource + '_> {
        Box::new(Whole(self))
    }

    fn work(&self) -> usize {
        self.len() * self.sheet.machines
    }

    fn is_least(&self, cost: SolutionCost) -> bool {
        cost.to_f64() <= self.lower_bound.to_f64()
    }

    fn check_order(
        &self,
        order: &[u32],
        names: &Names,
        provenance: Provenance,
    ) -> Result<(), Error> {
        match provenance {
            Provenance::Given => self.check_given(order, names),
            Provenance::Found | Provenance::Proved => Ok(()),
        }
    }

    fn job_sheet(&self) -> Option<&JobSheet> {
        Some(&self.sheet)
    }

    fn with_objective(&self, objective: Objective) -> Option<Result<Arc<dyn Kind>, Error>> {
        Some(
            JobSheet {
                objective,
                ..self.sheet.clone()
            }
            .into_kind(),
        )
    }
}

impl Solving for Jobs {
    fn method(&self, _: Option<Duration>) -> &'static str {
        "simulated annealing of jobs and batches"
    }

    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), Error> {
        // A plan that is as good as any is left as it is.
        let as_given: Vec<_> = (0..self.len() as u32).collect();
        executor.offer(self.total(&as_given), &as_given);
        let work: i64 = self.jobs.iter().map(|job| job.duration).sum();
        let mean_changeover =
            self.changeovers.iter().sum::<i64>() as f64 / self.changeovers.len() as f64;
        let annealing = Annealing {
            problem: self,
            scoring: &self.scoring,
            usual_delay: work as f64 / self.len() as f64 + mean_changeover / 2.0,
        };
        let first_order = self.first_order();
        match self.precedences() {
            Some(_) => annealing.solve(&List::new(self), &first_order, executor, rng),
            None => annealing.solve(&Sequences::new(self), &first_order, executor, rng),
        }
    }

    fn for_each_placement(&self, order: &[u32], visit: &mut dyn FnMut(&[u32])) {
        self.for_each_split(order, visit);
    }
}

impl Presenting for Jobs {
    fn title(&self) -> &'static str {
        match self.sheet.objective {
            Objective::Tardiness => "job sheet, for the weighted tardiness",
            Objective::LateJobs => "job sheet, for the number of late jobs",
            Objective::Completion => "job sheet, for the weighted sum of ends",
            Objective::MaxLateness => "job sheet, for the greatest lateness",
            Objective::Makespan => "job sheet, for the makespan",
        }
    }

    fn timetable(&self, order: &[u32]) -> Option<Timetable<'_>> {
        Some(Timetable {
            operations: self.operations(order),
            machines: self.sheet.machines,
            machine_names: &Names::FROM_1,
            families: &self.sheet.families,
            calendar: &self.sheet.calendar,
        })
    }

    fn figures(&self, order: &[u32]) -> Vec<(&'static str, SolutionCost)> {
        self.timetable(order)
            .map(|it| it.figures())
            .unwrap_or_default()
    }

    /// An order that fixes machines is sorted by its starts. Any other only gets its precedences mended.
    fn tidy(&self, order: &mut [u32]) {
        let len = order.len();
        let mut list = self.admissible(order);
        if list.iter().any(|it| it.machine.is_some()) {
            let mut placed = self.placed(order);
            placed.sort_by_key(|it| it.end - self.jobs[it.placement.item].duration);
            list = placed.into_iter().map(|it| it.placement).collect();
        }
        for (entry, placement) in order.iter_mut().zip(list) {
            *entry = placement.entry(len);
        }
    }
}
