//! Follows one run, and keeps its best cost at each checkpoint.

use super::Unit;
use super::runs::{Ending, Run};

/// The cost that a run's evaluations are counted to.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub(super) cost: f64,
    /// Whether the run ends there, since nothing costs less.
    pub(super) is_optimum: bool,
}

pub(super) struct Trace {
    checkpoints: Vec<u64>,
    unit: Unit,
    target: Option<Target>,
    run: Run,
    best_cost: f64,
    best: Vec<u32>,
    evaluations_to_target: Option<u64>,
}

impl Trace {
    pub(super) fn new(checkpoints: &[u64], unit: Unit, target: Option<Target>) -> Self {
        Self {
            checkpoints: checkpoints.into(),
            unit,
            target,
            run: Run::default(),
            best_cost: f64::INFINITY,
            best: Vec::new(),
            evaluations_to_target: None,
        }
    }

    /// The evaluation at which the run has reached an optimum, if it has.
    fn solved_at(&self) -> Option<u64> {
        if self.target?.is_optimum {
            self.evaluations_to_target
        } else {
            None
        }
    }

    /// The last evaluation that counts.
    pub(super) fn limit(&self) -> u64 {
        let budget = match (self.unit, self.checkpoints.last()) {
            (Unit::Evaluations, Some(&budget)) => budget,
            _ => u64::MAX,
        };
        self.solved_at().unwrap_or(budget)
    }

    /// Takes note of evaluation number `evaluation`, from 1. Those that are no better may be left out.
    pub(super) fn observe(&mut self, evaluation: u64, cost: f64, order: &[u32]) {
        let is_better = cost < self.best_cost || self.best.is_empty();
        if evaluation > self.limit() || !is_better {
            return;
        }
        if self.unit == Unit::Evaluations {
            let passed = self.checkpoints.partition_point(|&at| at < evaluation);
            self.run.costs.resize(passed, self.best_cost);
        }
        self.best_cost = cost;
        self.best.clear();
        self.best.extend_from_slice(order);
        if self.target.is_some_and(|target| cost <= target.cost) {
            self.evaluations_to_target.get_or_insert(evaluation);
        }
    }

    #[inline]
    pub(super) fn end_generation(&mut self, generation: u64, evaluations: u64) {
        let next = self.checkpoints.get(self.run.costs.len());
        if self.unit == Unit::Generations && next == Some(&generation) {
            self.run.costs.push(self.best_cost);
            self.run.evaluations.push(evaluations.min(self.limit()));
        }
    }

    /// The run that ended after these `evaluations`. `spell` writes its best order.
    pub(super) fn finish(
        mut self,
        evaluations: u64,
        spell: impl FnOnce(Vec<u32>) -> String,
    ) -> Run {
        let evaluations = evaluations.min(self.limit());
        self.run
            .costs
            .resize(self.checkpoints.len(), self.best_cost);
        if self.unit == Unit::Generations {
            self.run
                .evaluations
                .resize(self.checkpoints.len(), evaluations);
        }
        self.run.ending = Some(Ending {
            evaluations,
            evaluations_to_target: self.evaluations_to_target,
            order: spell(self.best),
        });
        self.run
    }
}
