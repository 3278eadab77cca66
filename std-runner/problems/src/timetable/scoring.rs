//! From the times at which jobs end to a cost: in the user's own numbers, and in whole ones for a search.

use super::{Objective, Operation};
use crate::scaling::{Scaling, of_times_and_weights};
use crate::setting::Setting;
use crate::{Error, Precision, SolutionCost};

/// When a job is due, and how much it matters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Deadline {
    /// Infinity for one that is never late.
    pub due: f64,
    pub weight: f64,
}

impl Deadline {
    pub const NONE: Self = Self {
        due: f64::INFINITY,
        weight: 1.0,
    };
}

/// `end` less `due`, where `end` is the sum of about `terms` times. A job that is just on time in decimals is on time,
/// although 0.1 + 0.2 is over 0.3 in floats.
pub(crate) fn lateness(end: f64, due: f64, terms: usize) -> Option<f64> {
    let error = (2 + terms) as f64 * f64::EPSILON * end;
    let lateness = Some(end - due).filter(|it| it.is_finite())?;
    Some(if lateness.abs() > error {
        lateness
    } else {
        0.0
    })
}

#[derive(Debug, thiserror::Error)]
#[error("{} needs due dates, and none were read; a sheet gives them in a column headed `due`", Setting::Objective.to(.0))]
pub struct NoDueDates(Objective);

/// A job's part in a sum, in whole numbers. Every objective that is a sum has this form.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) due: i64,
    /// 0 for a job that does not count.
    pub(crate) weight: i64,
    /// Any greater lateness costs the same.
    cap: i64,
}

impl Term {
    #[inline(always)]
    pub(crate) fn at(self, end: i64) -> i64 {
        self.weight * (end - self.due).max(0).min(self.cap)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Scoring {
    pub(crate) objective: Objective,
    pub(crate) deadlines: Vec<Deadline>,
    pub(crate) terms: Vec<Term>,
    pub(crate) times: Scaling,
    weights: Scaling,
}

impl Scoring {
    /// `times` are all that are added up to make an end, and no end is after `horizon`.
    pub(crate) fn new(
        objective: Objective,
        deadlines: &[Deadline],
        times: impl Iterator<Item = f64> + Clone,
        horizon: f64,
    ) -> Result<Self, Error> {
        if objective.needs_due_dates() && deadlines.iter().all(|it| it.due.is_infinite()) {
            return Err(Error::usage(NoDueDates(objective)));
        }
        let counted = |&Deadline { due, weight }: &Deadline| {
            let weight = if objective.is_weighted() { weight } else { 1.0 };
            if !objective.needs_due_dates() {
                Deadline { due: 0.0, weight }
            } else if due <= horizon || (objective.is_maximum() && due.is_finite()) {
                Deadline { due, weight }
            } else {
                // It is never late, and a huge due time would leave the other times few digits.
                Deadline {
                    due: 0.0,
                    weight: 0.0,
                }
            }
        };
        let counted: Vec<_> = deadlines.iter().map(counted).collect();
        let due: Vec<_> = counted.iter().map(|it| it.due).collect();
        let given_weights: Vec<_> = counted.iter().map(|it| it.weight).collect();
        let [times, weights] = of_times_and_weights(times, &due, &given_weights, horizon);
        let term = |it: &Deadline| Term {
            due: times.whole(it.due),
            weight: weights.whole(it.weight),
            cap: if objective == Objective::LateJobs {
                1
            } else {
                i64::MAX
            },
        };
        Ok(Self {
            objective,
            deadlines: deadlines.into(),
            terms: counted.iter().map(term).collect(),
            times,
            weights,
        })
    }

    pub(crate) fn precision(&self) -> Precision {
        self.times.precision_with(self.weights)
    }

    /// Whether the whole numbers are the user's own.
    pub(crate) fn changes_nothing(&self) -> bool {
        self.times.changes_nothing() && self.weights.changes_nothing()
    }

    /// The whole cost, from each job with its end.
    #[inline(always)]
    pub(crate) fn total(&self, ends: impl Iterator<Item = (usize, i64)>) -> i64 {
        let ends = ends.map(|(job, end)| (self.terms[job], end));
        if self.objective.is_maximum() {
            let counted = ends.filter(|(term, _)| term.weight > 0);
            counted.map(|(term, end)| end - term.due).max().unwrap_or(0)
        } else {
            ends.map(|(term, end)| term.at(end)).sum()
        }
    }

    /// The cost in the user's numbers, from each job's last operation.
    pub(crate) fn cost(&self, last: impl Iterator<Item = Operation>) -> SolutionCost {
        let weight = |it: &Operation| self.deadlines[it.job].weight;
        let greatest = |value: Option<f64>| SolutionCost::total(value.into_iter());
        match self.objective {
            Objective::Tardiness => SolutionCost::total(
                last.map(|it| weight(&it) * it.lateness.unwrap_or(0.0).max(0.0)),
            ),
            Objective::LateJobs => {
                SolutionCost::whole(last.filter(Operation::is_late).count() as i64)
            }
            Objective::Completion => SolutionCost::total(last.map(|it| weight(&it) * it.end)),
            Objective::MaxLateness => greatest(last.filter_map(|it| it.lateness).reduce(f64::max)),
            Objective::Makespan => greatest(last.map(|it| it.end).reduce(f64::max)),
        }
    }

    /// About what it costs to delay one job by `time`.
    pub(crate) fn usual_rise(&self, time: f64) -> f64 {
        let counted = || self.terms.iter().filter(|it| it.weight > 0);
        let rise = |it: &Term| it.weight as f64 * time.min(it.cap as f64);
        counted().map(rise).sum::<f64>() / counted().count().max(1) as f64
    }
}
