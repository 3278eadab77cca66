//! A schedule in the user's own numbers, where those need not be whole.

use permevo::Element;

use super::{Job, Schedule};
use crate::SolutionCost;
use crate::scaling::of_times_and_weights;
use crate::timetable::lateness;

/// One value for each job. One that is never late is due at infinity.
#[derive(Clone, Debug)]
pub struct Given {
    pub durations: Vec<f64>,
    pub due: Vec<f64>,
    pub weights: Vec<f64>,
    /// A row for each job before, and a last one for the start.
    pub setups: Vec<f64>,
}

impl Given {
    pub(super) fn cost(&self, order: &[u32]) -> SolutionCost {
        let len = order.len();
        let mut before = len;
        let mut finish = 0.0;
        SolutionCost::total(order.iter().map(|job| {
            let job = job.index();
            finish += self.setups[before * len + job] + self.durations[job];
            before = job;
            self.weights[job] * lateness(finish, self.due[job], len).unwrap_or(0.0).max(0.0)
        }))
    }
}

impl Schedule {
    /// Scales the times and the weights, so that no cost can overflow.
    pub fn of_reals(given: Given) -> Self {
        let len = given.durations.len() as f64;
        let longest_setup = given.setups.iter().copied().fold(0.0, f64::max);
        let horizon = given.durations.iter().sum::<f64>() + len * longest_setup;
        // No job can end later, and a huge due time would leave the other times few digits.
        let due: Vec<_> = given.due.iter().map(|due| due.min(horizon)).collect();
        let all_times = given.durations.iter().chain(&given.setups).copied();
        let [times, weights] = of_times_and_weights(all_times, &due, &given.weights, horizon);
        let job = |job: usize| Job {
            duration: times.whole(given.durations[job]),
            weight: weights.whole(given.weights[job]),
            due: times.whole(due[job]),
        };
        Self {
            jobs: (0..due.len()).map(job).collect(),
            setups: given
                .setups
                .iter()
                .map(|&it| times.whole(it) as i32)
                .collect(),
            precision: times.precision_with(weights),
            is_whole: times.changes_nothing() && weights.changes_nothing(),
            given: Some(given),
        }
    }
}
