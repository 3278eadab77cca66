//! Iterated local search for a schedule in which few jobs are late.
//!
//! Such a schedule is nearly an asymmetric tour with deadlines: the cost falls only if the setups
//! of the jobs on time get shorter. So the local search is a tour's. It exchanges two adjacent
//! segments (or-3opt), found from candidate lists under don't-look bits.
//!
//! It is easy to make one light job very late, and hard to undo that. So the search begins with
//! weights that are more alike than the true ones (search space smoothing, Gu and Huang 1994).

use permevo::internal::below;
use permevo_search::Clock;
use permevo_search::or_opt::{ActiveQueue, find_exchange, keep_nearest};
use rand_pcg::Pcg64Mcg;

use super::timeline::Timeline;
use super::{Job, Schedule};
use crate::Costing;

const CANDIDATES: usize = 24;
const MOST_KICKS_IN_STAGE: usize = 120;
const LONGEST_KICKED_BLOCK: usize = 4;
/// For each stage, the share of the smoothing that is left.
const SMOOTHING: [f64; 8] = [1.0, 1.0, 1.0, 0.67, 0.33, 0.0, 0.0, 0.0];
/// As a share of what a delay of one mean setup costs.
const HIGHEST_THRESHOLD: f64 = 0.2;
/// The factor on the threshold from one stage to the next.
const COOLING: f64 = 0.75;

pub(super) struct IteratedSearch<'a> {
    problem: &'a Schedule,
    /// For each job and for the start, the successors with the shortest setups. The end comes first.
    candidates: Vec<Vec<u16>>,
    mean_setup: f64,
    /// Of the jobs that have a weight.
    mean_weight: f64,
}

impl<'a> IteratedSearch<'a> {
    pub(super) fn new(problem: &'a Schedule, mean_setup: f64) -> Self {
        let len = problem.len();
        let successors = |before: usize| {
            let mut jobs: Vec<_> = (0..len).filter(|&job| job != before).collect();
            let key = |&job: &usize| (problem.setup(before, job), job);
            keep_nearest(&mut jobs, CANDIDATES, |a, b| key(a).cmp(&key(b)));
            jobs.sort_unstable_by_key(key);
            [len]
                .into_iter()
                .chain(jobs)
                .map(|job| job as u16)
                .collect()
        };
        let weights = problem.jobs.iter().map(|job| job.weight);
        let weighted_jobs = weights.clone().filter(|&weight| weight > 0).count();
        Self {
            problem,
            candidates: (0..=len).map(successors).collect(),
            mean_setup,
            mean_weight: weights.sum::<i64>() as f64 / weighted_jobs.max(1) as f64,
        }
    }

    /// The best order found from `start`, which may be worse than it.
    pub(super) fn run(&self, start: &[u16], rng: &mut Pcg64Mcg, clock: Clock<'_>) -> Vec<u16> {
        let len = self.problem.len();
        // Each run draws its settings, as no one value suits every problem.
        let smoothing = (1.5 * uniform(rng)).min(1.0);
        let mut threshold_share = HIGHEST_THRESHOLD / (1.0 + 9.0 * uniform(rng).powi(2));
        let mut descent = Descent {
            candidates: &self.candidates,
            exchange_tolerance: (self.mean_setup * (0.02 + 0.2 * uniform(rng).powi(2))) as i64,
            job_tolerance: (self.mean_setup * (0.3 + 0.6 * uniform(rng))) as i64,
            active: ActiveQueue::new(len + 1),
        };
        let mut order = start.to_vec();
        let mut best = order.clone();
        let mut best_cost = i64::MAX;
        for share in SMOOTHING {
            let jobs = self.smoothed_jobs(share * smoothing);
            let mut current = Timeline::new(self.problem, &jobs, &order);
            (0..=len).for_each(|job| descent.active.activate(job));
            descent.run(&mut current);
            let delay_cost = (current.late_weight() as f64 + self.mean_weight) * self.mean_setup;
            let mut trial = current.clone();
            for _ in 0..(len * len / 30).min(MOST_KICKS_IN_STAGE) {
                if current.cost() == 0 || clock.is_up() {
                    return current.order().into();
                }
                descent.kick(&mut trial, rng);
                descent.run(&mut trial);
                // Threshold accepting (Dueck and Scheuer 1990).
                let threshold = uniform(rng) * threshold_share * delay_cost;
                if trial.cost() - current.cost() > threshold as i64 {
                    trial.copy_from(&current);
                    continue;
                }
                current.copy_from(&trial);
                if share == 0.0 && current.cost() < best_cost {
                    best_cost = current.cost();
                    best.copy_from_slice(current.order());
                }
            }
            order.copy_from_slice(current.order());
            threshold_share *= COOLING;
        }
        best
    }

    /// The jobs, with each weight but 0 moved this share of the way to the mean.
    fn smoothed_jobs(&self, share: f64) -> Vec<Job> {
        let smoothed = |job: &Job| {
            if job.weight == 0 {
                return *job;
            }
            let change = share * (self.mean_weight - job.weight as f64);
            Job {
                weight: job.weight + change.round() as i64,
                ..*job
            }
        };
        self.problem.jobs.iter().map(smoothed).collect()
    }
}

fn uniform(rng: &mut Pcg64Mcg) -> f64 {
    const STEPS: usize = 1 << 16;
    below(rng, STEPS) as f64 / STEPS as f64
}

/// A local search around the jobs whose neighbours have changed.
struct Descent<'a> {
    candidates: &'a [Vec<u16>],
    /// The most that an exchange of segments may add to the setups.
    exchange_tolerance: i64,
    /// The same for moving one job, or swapping two.
    job_tolerance: i64,
    active: ActiveQueue,
}

impl Descent<'_> {
    fn activate_around(&mut self, timeline: &Timeline<'_>, cuts: &[usize]) {
        for &cut in cuts {
            self.active.activate(timeline.job_before(cut));
            self.active.activate(timeline.job_at(cut));
        }
    }

    /// Notes the three new joints of an exchange that has been made.
    fn activate_exchanged(&mut self, timeline: &Timeline<'_>, [first, second, end]: [usize; 3]) {
        self.activate_around(timeline, &[first, first + end - second, end]);
    }

    /// Exchanges two random segments, or moves one or two short blocks.
    fn kick(&mut self, timeline: &mut Timeline<'_>, rng: &mut Pcg64Mcg) {
        let len = timeline.len();
        let moves = 1 + usize::from(below(rng, 4) == 0);
        let longest = if moves == 1 && below(rng, 3) > 0 {
            len - 1
        } else {
            LONGEST_KICKED_BLOCK.min(len - 1)
        };
        for _ in 0..moves {
            let length = 1 + below(rng, longest);
            let start = below(rng, len + 1 - length);
            let outside = below(rng, len - length);
            let cuts = if outside < start {
                [outside, start, start + length]
            } else {
                [start, start + length, outside + length + 1]
            };
            timeline.exchange(cuts);
            self.activate_exchanged(timeline, cuts);
        }
    }

    fn run(&mut self, timeline: &mut Timeline<'_>) {
        while let Some(job) = self.active.pop() {
            self.improve_at(timeline, job);
        }
    }

    fn improve_at(&mut self, timeline: &mut Timeline<'_>, job: usize) {
        let len = timeline.len();
        let place = timeline.place_of(job);
        let cut_after = if job == len { 0 } else { place + 1 };
        if let Some(cuts) = self.find_exchange(timeline, cut_after) {
            timeline.exchange(cuts);
            return self.activate_exchanged(timeline, cuts);
        }
        if job == len {
            return;
        }
        if let Some(cuts) = timeline.reinsert(place..place + 1, self.job_tolerance) {
            return self.activate_exchanged(timeline, cuts);
        }
        let earlier = (0..place.saturating_sub(1)).map(|other| (other, place));
        let later = (place + 2..len).map(|other| (place, other));
        let improves =
            |&(first, second): &_| timeline.swap_improves(first, second, self.job_tolerance);
        if let Some((first, second)) = earlier.chain(later).find(improves) {
            timeline.swap(first, second);
            self.activate_around(timeline, &[first, first + 1, second, second + 1]);
        }
    }

    /// An improving exchange that cuts at `first`.
    fn find_exchange(&self, timeline: &Timeline<'_>, first: usize) -> Option<[usize; 3]> {
        let edge = |from, to| timeline.link(from, to);
        let candidates = |cut: usize| {
            let successors = self.candidates[timeline.job_before(cut)].iter();
            successors
                .map(|&job| timeline.place_of(job.into()))
                .map(move |place| (place, edge(cut, place)))
        };
        let improves = |cuts, _| timeline.exchange_improves(cuts);
        Some(find_exchange(first, self.exchange_tolerance, edge, candidates, improves)?.0)
    }
}
