//! A schedule in the user's own numbers, where those need not be whole.

use permevo::Element;

use super::{Job, MAX_VALUE, Schedule};
use crate::scaling::Scaling;
use crate::{MAX_INTEGER_COST, SolutionCost};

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
        // A job that is just on time in decimals is on time, although 0.1 + 0.2 is over 0.3 in floats.
        let error = (2 + len) as f64 * f64::EPSILON;
        let mut before = len;
        let mut finish = 0.0;
        SolutionCost::total(order.iter().map(|job| {
            let job = job.index();
            finish += self.setups[before * len + job] + self.durations[job];
            before = job;
            let lateness = finish - self.due[job];
            if lateness > error * finish {
                self.weights[job] * lateness
            } else {
                0.0
            }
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
        let all_times = given.durations.iter().chain(&due).chain(&given.setups);
        let times = Scaling::of(all_times.copied(), MAX_VALUE as f64);

        let most_lateness = horizon - due.iter().copied().fold(0.0, f64::min);
        let room = 0.99 * MAX_INTEGER_COST as f64 / (most_lateness * times.factor + 2.0 * len);
        let weights = Scaling::of(
            given.weights.iter().copied(),
            (room / len).min(MAX_VALUE as f64),
        );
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
            time_factor: times.factor,
            precision: times.precision_with(weights),
            given: (!times.changes_nothing() || !weights.changes_nothing()).then_some(given),
        }
    }
}
