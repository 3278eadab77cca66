//! Local search for a schedule: insert a block of jobs elsewhere, or swap two jobs.
//!
//! A move only shifts stretches of the order in time. Tardiness is convex in such a shift, so its
//! tangent bounds a stretch's cost in O(1), and few moves need to be worked out in full.

use std::ops::Range;

use permevo::mutation::Move;
use permevo::{Error, PermutationView};

use super::{Job, Schedule};
use crate::problem::Kind;
use crate::search::Clock;

const LONGEST_BLOCK: usize = 12;

/// A place of the current order, with sums over the places before it.
#[derive(Clone, Copy)]
struct Place {
    number: usize,
    job: Job,
    setup: i64,
    finish: i64,
    cost_before: i64,
    late_weight_before: i64,
}

struct Timeline<'a> {
    problem: &'a Schedule,
    /// With one more at the end, for the sums.
    places: Vec<Place>,
    /// Good orders have short setups, so a move that adds more than this to them is not tried.
    tolerance: i64,
}

impl Timeline<'_> {
    fn set(&mut self, order: &[u16]) {
        self.places.clear();
        let mut cost_before = 0;
        let mut late_weight_before = 0;
        let mut free = 0;
        for (number, finish) in self.problem.finishes(order).chain([(0, 0)]) {
            let job = self.problem.jobs[number];
            let setup = (finish - job.duration - std::mem::replace(&mut free, finish)).max(0);
            self.places.push(Place {
                number,
                job,
                setup,
                finish,
                cost_before,
                late_weight_before,
            });
            cost_before += job.cost(finish);
            late_weight_before += if finish > job.due { job.weight } else { 0 };
        }
    }

    fn cost(&self) -> i64 {
        self.places[self.problem.len()].cost_before
    }

    /// Whether the order is better with these stretches, in turn, after its first `kept` places.
    /// Between equal costs, the one that ends sooner leaves more room.
    #[inline(always)]
    fn is_better<const N: usize>(&self, kept: usize, stretches: [Range<usize>; N]) -> bool {
        let places = &self.places[..];
        let len = self.problem.len();
        let (mut before, mut now) = kept
            .checked_sub(1)
            .map_or((len, 0), |last| (places[last].number, places[last].finish));
        let mut shifts = [0; N];
        let mut change = 0;
        for (stretch, shift) in stretches
            .iter()
            .zip(&mut shifts)
            .filter(|(stretch, _)| !stretch.is_empty())
        {
            let first = &places[stretch.start];
            let last = &places[stretch.end - 1];
            let after = &places[stretch.end];
            *shift =
                now + self.problem.setup(before, first.number) + first.job.duration - first.finish;
            change += *shift * (after.late_weight_before - first.late_weight_before);
            before = last.number;
            now = last.finish + *shift;
        }
        if now - places[len - 1].finish > self.tolerance {
            return false;
        }
        let most = i64::from(now < places[len - 1].finish);
        for (stretch, shift) in stretches.into_iter().zip(shifts) {
            if change >= most {
                return false;
            }
            let first = &places[stretch.start];
            let after = &places[stretch.end];
            change += places[stretch]
                .iter()
                .map(|place| place.job.cost(place.finish + shift))
                .sum::<i64>();
            change -= after.cost_before - first.cost_before
                + shift * (after.late_weight_before - first.late_weight_before);
        }
        change < most
    }

    /// An improving move of the block at `start`.
    fn find_move(&self, start: usize, length: usize) -> Option<Move<'static, u16>> {
        let places = &self.places;
        let len = self.problem.len();
        let end = start + length;
        let job_before = |place: usize| {
            place
                .checked_sub(1)
                .map_or(len, |before| places[before].number)
        };
        let setup = |before: usize, place: usize| {
            if place == len {
                0
            } else {
                self.problem.setup(before, places[place].number)
            }
        };
        let first = places[start].number;
        let last = places[end - 1].number;
        let room = self.tolerance + places[start].setup + places[end].setup
            - setup(job_before(start), end);
        for (to, before) in (0..=len).zip(
            [len]
                .into_iter()
                .chain(places.iter().map(|place| place.number)),
        ) {
            if self.problem.setup(before, first) + setup(last, to) - places[to].setup > room {
                continue;
            }
            if to < start && self.is_better(to, [start..end, to..start, end..len]) {
                return Some(Move::Exchange([to, start, start, end]));
            }
            if to > end && self.is_better(start, [end..to, start..end, to..len]) {
                return Some(Move::Exchange([start, end, end, to]));
            }
        }
        let is_better = |&other: &usize| {
            self.is_better(
                start,
                [other..other + 1, end..other, start..end, other + 1..len],
            )
        };
        (end..if length == 1 { len } else { end })
            .find(is_better)
            .map(|other| Move::Swap(start, other))
    }
}

/// Improves `order` until no move does, and returns its cost.
pub(super) fn descend(
    problem: &Schedule,
    order: &mut PermutationView<u16>,
    tolerance: i64,
    clock: Clock<'_>,
) -> Result<i64, Error> {
    let mut timeline = Timeline {
        problem,
        places: Vec::new(),
        tolerance,
    };
    let len = problem.len();
    timeline.set(order);
    let longest = LONGEST_BLOCK.min(len - 1);
    let mut length = 1;
    let mut fruitless = 0;
    while fruitless < longest && timeline.cost() > 0 && !clock.is_up() {
        fruitless += 1;
        for start in 0..=len - length {
            if let Some(found) = timeline.find_move(start, length) {
                found.apply(order)?;
                timeline.set(order);
                fruitless = 0;
            }
        }
        // Short blocks are the likeliest to gain, so a gain goes back to them.
        length = if fruitless == 0 {
            1
        } else {
            length % longest + 1
        };
    }
    Ok(timeline.cost())
}
