//! A flow shop that is judged by something other than its makespan.

use std::sync::Arc;
use std::time::Duration;

use permevo::Element;
use permevo_engine::{Gene, ObjectiveSource, Whole, WholeCost};
use permevo_search::Executor;
use rand_pcg::Pcg64Mcg;

use super::{FlowShop, MAX_MACHINES};
use crate::timetable::anneal::Annealing;
use crate::timetable::list::{List, Shop};
use crate::timetable::scoring::Scoring;
use crate::timetable::{Objective, Timetable};
use crate::{
    Backend, Costing, Error, Kind, Placement, Precision, Presenting, SolutionCost, Solving,
};

/// A move delays the later jobs too, so the annealer starts from this many mean times.
const USUAL_DELAY: f64 = 4.0;

#[derive(Debug)]
pub(super) struct Scored {
    shop: FlowShop,
    scoring: Scoring,
    /// A row for each job, in the scoring's whole units.
    times: Vec<i64>,
}

impl Scored {
    pub(super) fn new(shop: FlowShop, objective: Objective) -> Result<Self, Error> {
        let given = (0..shop.times.len()).map(|cell| shop.given_time(cell));
        let scoring = Scoring::new(
            objective,
            &shop.deadlines,
            given.clone(),
            given.clone().sum(),
        )?;
        Ok(Self {
            times: given.map(|it| scoring.times.whole(it)).collect(),
            shop,
            scoring,
        })
    }

    fn times_of(&self, job: usize) -> &[i64] {
        &self.times[job * self.shop.machines..][..self.shop.machines]
    }

    #[inline(always)]
    fn total<E: Element>(&self, order: &[E]) -> i64 {
        let free_at = &mut [0; MAX_MACHINES];
        let ends = Placement::all_in(order).map(|it| (it.item, self.append(free_at, &[], it)));
        self.scoring.total(ends)
    }
}

impl Shop for Scored {
    fn state_len(&self) -> usize {
        self.shop.machines
    }

    #[inline(always)]
    fn append(&self, free_at: &mut [i64], _: &[i64], placement: Placement) -> i64 {
        super::pass_through(free_at, self.times_of(placement.item))
    }
}

impl WholeCost for &Scored {
    fn of<G: Gene>(&self, row: &[G]) -> i64 {
        self.total(row)
    }
}

impl Costing for Scored {
    fn len(&self) -> usize {
        self.shop.len()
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
        let operations = self.shop.operations(order).into_iter();
        self.scoring
            .cost(operations.filter(|it| it.machine + 1 == self.shop.machines))
    }

    fn digest(&self) -> u64 {
        self.shop.digest()
    }

    fn objective(&self, _: Backend) -> Box<dyn ObjectiveSource + '_> {
        Box::new(Whole(self))
    }

    fn work(&self) -> usize {
        self.times.len()
    }

    fn is_least(&self, cost: SolutionCost) -> bool {
        !self.scoring.objective.is_maximum() && cost.to_f64() == 0.0
    }

    fn with_objective(&self, objective: Objective) -> Option<Result<Arc<dyn Kind>, Error>> {
        self.shop.with_objective(objective)
    }
}

impl Solving for Scored {
    fn method(&self, _: Option<Duration>) -> &'static str {
        "simulated annealing with insertions and swaps"
    }

    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), Error> {
        // A plan that is as good as any is left as it is.
        let mut order: Vec<_> = (0..self.len() as u32).collect();
        executor.offer(self.total(&order), &order);
        order.sort_by_cached_key(|&job| {
            let term = self.scoring.terms[job as usize];
            let work: i64 = self.times_of(job as usize).iter().sum();
            (term.weight == 0, term.due, work / term.weight.max(1))
        });
        let annealing = Annealing {
            problem: self,
            scoring: &self.scoring,
            usual_delay: USUAL_DELAY * self.times.iter().sum::<i64>() as f64
                / self.times.len() as f64,
        };
        annealing.solve(&List::new(self), &order, executor, rng)
    }
}

impl Presenting for Scored {
    fn title(&self) -> &'static str {
        match self.scoring.objective {
            Objective::Tardiness => "flow shop, for the weighted tardiness",
            Objective::LateJobs => "flow shop, for the number of late jobs",
            Objective::Completion => "flow shop, for the weighted sum of ends",
            Objective::MaxLateness => "flow shop, for the greatest lateness",
            Objective::Makespan => self.shop.title(),
        }
    }

    fn timetable(&self, order: &[u32]) -> Option<Timetable<'_>> {
        self.shop.timetable(order)
    }

    fn figures(&self, order: &[u32]) -> Vec<(&'static str, SolutionCost)> {
        self.timetable(order)
            .map(|it| it.figures())
            .unwrap_or_default()
    }
}
