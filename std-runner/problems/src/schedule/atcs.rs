//! The dispatch rule "apparent tardiness cost with setups".

use permevo::crossover::{Crossover, HeurX, Heuristic};
use permevo::rand_core::Rng;
use permevo::{Error, PermutationView, ScratchView};

use super::Schedule;
use crate::Costing;

pub(super) struct Atcs<'a> {
    problem: &'a Schedule,
    /// The logarithm of each job's weight for its duration.
    ratios: Vec<f64>,
    slack_scale: f64,
    setup_scale: f64,
}

impl<'a> Atcs<'a> {
    pub(super) fn new(problem: &'a Schedule) -> Self {
        let jobs = &problem.jobs;
        let len = problem.len() as f64;
        // The floors keep every priority finite, whatever the file holds.
        let duration = (jobs.iter().map(|job| job.duration as f64).sum::<f64>() / len).max(1.0);
        let setup = (problem
            .setups
            .iter()
            .map(|&setup| f64::from(setup))
            .sum::<f64>()
            / (len * len))
            .max(1.0);
        // A good order has setups well under their mean.
        let makespan = len * (duration + 0.3 * setup);
        let dues = || jobs.iter().map(|job| job.due as f64);
        let range = (dues().fold(f64::MIN, f64::max) - dues().fold(f64::MAX, f64::min)) / makespan;
        let tightness = 1.0 - dues().sum::<f64>() / len / makespan;
        let for_slack = if range <= 0.5 {
            4.5 + range
        } else {
            6.0 - 2.0 * range
        }
        .max(1.0);
        let for_setup = (tightness / (2.0 * (setup / duration).sqrt())).max(0.05);
        let ratios = jobs
            .iter()
            .map(|job| ((job.weight as f64).max(0.01) / (job.duration as f64).max(0.01)).ln())
            .collect();
        Self {
            problem,
            ratios,
            slack_scale: for_slack * duration,
            setup_scale: for_setup * setup,
        }
    }

    fn setup(&self, sequence: &[u16], job: usize) -> i64 {
        self.problem.setup(
            sequence
                .last()
                .map_or(self.problem.len(), |&last| last.into()),
            job,
        )
    }
}

/// HeurX with this rule.
impl Crossover<u16> for Atcs<'_> {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<u16>,
        b: &mut PermutationView<u16>,
        scratch: &mut ScratchView<u16>,
        rng: &mut R,
    ) -> Result<(), Error> {
        HeurX::new(self).cross(a, b, scratch, rng)
    }
}

impl Heuristic<u16> for &Atcs<'_> {
    /// The time now.
    type State = i64;
    /// The logarithm of the rule's index, in millionths.
    type Priority = i64;

    fn priority(&self, now: &i64, sequence: &[u16], candidate: u16) -> i64 {
        let index = usize::from(candidate);
        let job = self.problem.jobs[usize::from(candidate)];
        let slack = (job.due - job.duration - now).max(0) as f64;
        let setup = self.setup(sequence, index) as f64;
        (1e6 * (self.ratios[index] - slack / self.slack_scale - setup / self.setup_scale)) as i64
    }

    fn advance(&self, now: &mut i64, sequence: &[u16], chosen: u16) {
        *now +=
            self.setup(sequence, chosen.into()) + self.problem.jobs[usize::from(chosen)].duration;
    }
}
