//! Delta evaluation for a schedule.
//!
//! A move only shifts segments of the order in time. Tardiness is convex in such a shift, so its
//! tangent bounds a segment's cost in O(1), and few moves need to be worked out in full.

use std::ops::Range;

use super::{Job, Schedule};
use crate::Costing;

/// A place of the current order, with sums over the places before it.
#[derive(Clone, Copy)]
struct Place {
    number: usize,
    job: Job,
    finish: i64,
    cost_before: i64,
    late_weight_before: i64,
}

/// An order with its finishing times. The number of jobs stands for both the start and the end.
#[derive(Clone)]
pub(super) struct Timeline<'a> {
    problem: &'a Schedule,
    /// The problem's jobs, perhaps with other weights.
    jobs: &'a [Job],
    order: Vec<u16>,
    /// With one more for the end, which holds the totals.
    places: Vec<Place>,
    place_of: Vec<usize>,
}

impl<'a> Timeline<'a> {
    pub(super) fn new(problem: &'a Schedule, jobs: &'a [Job], order: &[u16]) -> Self {
        let len = problem.len();
        let end = Place {
            number: len,
            job: Job::default(),
            finish: 0,
            cost_before: 0,
            late_weight_before: 0,
        };
        let mut timeline = Self {
            problem,
            jobs,
            order: order.into(),
            places: vec![end; len + 1],
            place_of: vec![len; len + 1],
        };
        timeline.update_from(0);
        timeline
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.order.copy_from_slice(&other.order);
        self.places.copy_from_slice(&other.places);
        self.place_of.copy_from_slice(&other.place_of);
    }

    fn update_from(&mut self, first: usize) {
        let (mut before, mut now) = self.state_before(first);
        let mut cost_before = self.places[first].cost_before;
        let mut late_weight_before = self.places[first].late_weight_before;
        let len = self.len();
        for place in first..len {
            let number = usize::from(self.order[place]);
            let job = self.jobs[number];
            now += self.problem.setup(before, number) + job.duration;
            self.place_of[number] = place;
            self.places[place] = Place {
                number,
                job,
                finish: now,
                cost_before,
                late_weight_before,
            };
            cost_before += job.cost(now);
            late_weight_before += if now > job.due { job.weight } else { 0 };
            before = number;
        }
        self.places[len].cost_before = cost_before;
        self.places[len].late_weight_before = late_weight_before;
    }

    /// The job before `place`, and when it finishes.
    #[inline(always)]
    fn state_before(&self, place: usize) -> (usize, i64) {
        match place.checked_sub(1) {
            Some(last) => (self.places[last].number, self.places[last].finish),
            None => (self.len(), 0),
        }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.order.len()
    }

    pub(super) fn order(&self) -> &[u16] {
        &self.order
    }

    pub(super) fn cost(&self) -> i64 {
        self.places[self.len()].cost_before
    }

    /// What a delay of one unit to every job costs.
    pub(super) fn late_weight(&self) -> i64 {
        self.places[self.len()].late_weight_before
    }

    /// How many jobs add to the cost.
    pub(super) fn late_jobs(&self) -> usize {
        let is_late = |place: &&Place| place.job.cost(place.finish) > 0;
        self.places.iter().filter(is_late).count()
    }

    #[inline(always)]
    pub(super) fn job_at(&self, place: usize) -> usize {
        self.places[place].number
    }

    #[inline(always)]
    pub(super) fn job_before(&self, place: usize) -> usize {
        self.state_before(place).0
    }

    #[inline(always)]
    pub(super) fn place_of(&self, job: usize) -> usize {
        self.place_of[job]
    }

    /// The setup of the job at `place` if it followed the job before `cut`.
    #[inline(always)]
    pub(super) fn link(&self, cut: usize, place: usize) -> i64 {
        if place == self.len() {
            return 0;
        }
        self.problem.setup(self.job_before(cut), self.job_at(place))
    }

    /// The setup of the job at `place`.
    #[inline(always)]
    pub(super) fn setup(&self, place: usize) -> i64 {
        self.link(place, place)
    }

    /// Makes the segments `first..second` and `second..end` change places.
    pub(super) fn exchange(&mut self, [first, second, end]: [usize; 3]) {
        self.order[first..end].rotate_left(second - first);
        self.update_from(first);
    }

    /// Requires `first < second`.
    pub(super) fn swap(&mut self, first: usize, second: usize) {
        self.order.swap(first, second);
        self.update_from(first);
    }

    #[inline(always)]
    pub(super) fn exchange_improves(&self, [first, second, end]: [usize; 3]) -> bool {
        self.improves(first, [second..end, first..second, end..self.len()])
    }

    /// Whether a swap of jobs that are not adjacent improves, and adds no more than `tolerance` to the setups.
    #[inline(always)]
    pub(super) fn swap_improves(&self, first: usize, second: usize, tolerance: i64) -> bool {
        let between = first + 1;
        let rest = second + 1;
        let removed =
            self.setup(first) + self.setup(between) + self.setup(second) + self.setup(rest);
        let added = self.link(first, second)
            + self.link(rest, between)
            + self.link(second, first)
            + self.link(between, rest);
        let segments = [
            second..rest,
            between..second,
            first..between,
            rest..self.len(),
        ];
        added - removed <= tolerance && self.improves(first, segments)
    }

    /// Moves the block to the first place where it improves and adds no more than `tolerance` to the
    /// setups. Returns the cuts of that exchange.
    #[inline(always)]
    pub(super) fn reinsert(&mut self, block: Range<usize>, tolerance: i64) -> Option<[usize; 3]> {
        let Range { start, end } = block;
        let room = tolerance + self.setup(start) + self.setup(end) - self.link(start, end);
        for to in (0..start).chain(end + 1..=self.len()) {
            if self.link(to, start) + self.link(end, to) - self.setup(to) > room {
                continue;
            }
            let cuts = if to < start {
                [to, start, end]
            } else {
                [start, end, to]
            };
            if self.exchange_improves(cuts) {
                self.exchange(cuts);
                return Some(cuts);
            }
        }
        None
    }

    /// Whether the order is better with these segments, in turn, after its first `kept` places.
    /// Between equal costs, the one that ends sooner leaves more room.
    #[inline(always)]
    fn improves<const N: usize>(&self, kept: usize, segments: [Range<usize>; N]) -> bool {
        let places = &self.places[..];
        let (mut before, mut now) = self.state_before(kept);
        let mut shifts = [0; N];
        let mut change = 0;
        for (segment, shift) in segments.iter().zip(&mut shifts) {
            if segment.is_empty() {
                continue;
            }
            let first = &places[segment.start];
            let last = &places[segment.end - 1];
            let after = &places[segment.end];
            *shift =
                now + self.problem.setup(before, first.number) + first.job.duration - first.finish;
            change += *shift * (after.late_weight_before - first.late_weight_before);
            before = last.number;
            now = last.finish + *shift;
        }
        let most = i64::from(now < places[self.len() - 1].finish);
        // Late jobs are mostly at the end, so the later segments rule a move out soonest.
        for (segment, shift) in segments.into_iter().zip(shifts).rev() {
            if change >= most {
                return false;
            }
            let first = &places[segment.start];
            let after = &places[segment.end];
            let shifted_cost = |place: &Place| place.job.cost(place.finish + shift);
            change += places[segment].iter().map(shifted_cost).sum::<i64>();
            change -= after.cost_before - first.cost_before
                + shift * (after.late_weight_before - first.late_weight_before);
        }
        change < most
    }
}

#[cfg(test)]
mod tests {
    use permevo::internal::below;
    use rand_pcg::Pcg64Mcg;

    use super::*;

    #[test]
    fn moves_are_judged_as_by_the_whole_cost() {
        const LEN: usize = 9;
        let rng = &mut Pcg64Mcg::new(5);
        let mut draw = |bound| below(rng, bound) as i64;
        for _ in 0..50 {
            let jobs = (0..LEN)
                .map(|_| Job {
                    duration: draw(20),
                    due: draw(150),
                    weight: draw(5),
                })
                .collect();
            let setups = (0..LEN * (LEN + 1)).map(|_| draw(15) as i32).collect();
            let problem = Schedule::new(jobs, setups).unwrap();
            let order: Vec<_> = (0..LEN as u16).collect();
            let timeline = Timeline::new(&problem, &problem.jobs, &order);
            let rank = |moved: &Timeline<'_>| {
                assert_eq!(moved.cost(), problem.total(moved.order()));
                let (_, makespan) = problem.finishes(moved.order()).last().unwrap();
                (moved.cost(), makespan)
            };
            for first in 0..LEN {
                for second in first + 1..LEN {
                    for end in second + 1..=LEN {
                        let mut moved = timeline.clone();
                        moved.exchange([first, second, end]);
                        let improves = timeline.exchange_improves([first, second, end]);
                        assert_eq!(improves, rank(&moved) < rank(&timeline));
                    }
                }
                for second in first + 2..LEN {
                    let mut moved = timeline.clone();
                    moved.swap(first, second);
                    let improves = timeline.swap_improves(first, second, i64::MAX);
                    assert_eq!(improves, rank(&moved) < rank(&timeline));
                }
            }
        }
    }
}
