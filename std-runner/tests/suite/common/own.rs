//! A user's operators and problems.

use permevo::crossover::Crossover;
use permevo::mutation::{Move, Mutation};
use permevo::rand_core::Rng;
use permevo::{Element, Error, PermutationView, ScratchView};
use permevo_runner::{Ends, Job, Objective, PlannedJob, Problem, Rules};
use rand_pcg::Pcg64Mcg;

/// Each child takes the other parent's tail, from where element 0 stands in the first. So it cares
/// what the elements are called.
#[derive(Clone, Copy)]
pub struct TailSwap;

impl<E: Element> Crossover<E> for TailSwap {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<(), Error> {
        let [old_a, old_b] = scratch.lanes(a.len())?;
        old_a.copy_from_slice(a);
        old_b.copy_from_slice(b);
        let start = a.indexes().position(|element| element == 0).unwrap_or(0);
        let count = 1 + rng.next_u32() as usize % 9;
        for (child, other) in [(a, old_b), (b, old_a)] {
            for (place, wanted) in other.iter().enumerate().skip(start).take(count) {
                let found = child.iter().position(|element| element == wanted);
                child.swap(place, found.unwrap_or(place));
            }
        }
        Ok(())
    }
}

/// Swaps an even place with the next.
#[derive(Clone, Copy)]
pub struct Neighbours;

impl<E: Element> Mutation<E> for Neighbours {
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        let place = (rng.next_u32() as usize % len.max(1)) & !1;
        Ok(if place + 1 < len {
            Move::Swap(place, place + 1)
        } else {
            Move::Stay
        })
    }
}

pub fn random_matrix(len: usize, entries: std::ops::RangeInclusive<i64>) -> Vec<Vec<i64>> {
    let mut rng = Pcg64Mcg::new(entries.end().unsigned_abs().into());
    let mut entry = || {
        entries.start() + (rng.next_u64() % (entries.end().abs_diff(*entries.start()) + 1)) as i64
    };
    (0..len)
        .map(|_| (0..len).map(|_| entry()).collect())
        .collect()
}

/// Problems with whole costs, one for each way that the engine costs a row.
pub fn every_kind(len: usize) -> Vec<Problem> {
    let small = random_matrix(len, 0..=99);
    let signed = random_matrix(len, -32_768..=32_767);
    let large = random_matrix(len, 0..=1 << 33);
    let job = |row: &Vec<i64>| {
        Job::lasting(row[0])
            .weight(row[len / 2])
            .due(row[len - 1] * len as i64 / 2)
    };
    let jobs: Vec<_> = small.iter().map(job).collect();
    // On a line, distances are whole.
    let places: Vec<_> = small
        .iter()
        .map(|row| [(100 * row[0] + row[len - 1]) as f64])
        .collect();
    let points = || Problem::from_points("points", &places);
    let times: Vec<_> = small
        .iter()
        .map(|row| [row[0], row[len / 2], row[len - 1]].map(|time| time as f64))
        .collect();
    let gains: Vec<Vec<_>> = signed
        .iter()
        .map(|row| row.iter().map(|&it| it as f64).collect())
        .collect();
    let plan = |&[duration, release, due]: &[f64; 3]| {
        PlannedJob::lasting(duration).release(release).due(due)
    };
    let planned: Vec<_> = times.iter().map(plan).collect();
    let problems = [
        points(),
        points().and_then(|tour| tour.with_ends(&Ends::new().open())),
        Problem::from_flow_shop("shop", &times),
        Problem::from_fn("directed", len, |from, to| signed[from][to] as f64),
        Problem::from_fn("wide", len, |from, to| (large[from][to] / 8 * 3) as f64),
        Problem::from_assignment("one digit", &signed, &small),
        Problem::from_assignment("three digits", &signed, &signed),
        Problem::from_assignment("no digits", &small, &large),
        Problem::from_jobs("jobs", &jobs, |before, job| {
            small[before.unwrap_or(job)][job]
        }),
        Problem::from_fn("symmetric", len, |from, to| {
            (small[from][to] + small[to][from]) as f64
        }),
        // Every order keeps these rules, so a plain cost can follow the search.
        points().and_then(|tour| {
            tour.with_rules(&Rules::new().earliest(len / 2, 500.0).latest(len - 1, 1e9))
        }),
        Problem::from_ordering("ranks", &gains),
        Problem::from_flow_shop("flow time", &times)
            .and_then(|it| it.with_objective(Objective::Completion)),
        Problem::from_job_sheet("plant", &planned).and_then(|it| it.with_machines(3)),
    ];
    problems.into_iter().map(Result::unwrap).collect()
}

/// Problems that do not allow every order, and allow the identity: a tour with rules, and a sparse one.
pub fn with_forbidden_orders(len: usize) -> [Problem; 2] {
    let costs = random_matrix(len, 1..=99);
    let both_ways = |from: usize, to: usize| (costs[from][to] + costs[to][from]) as f64;
    let deadline = |rules: Rules, stop| rules.latest(stop, 200.0 * stop as f64);
    let rules = (1..len).fold(Rules::new().before(1, len - 1), deadline);
    let on_ladder = |from: usize, to: usize| match from.abs_diff(to) {
        1 => both_ways(from, to),
        _ if from + to == len - 1 => both_ways(from, to),
        _ => f64::INFINITY,
    };
    let ruled = Problem::from_fn("ruled", len, both_ways).and_then(|tour| tour.with_rules(&rules));
    [ruled, Problem::from_fn("sparse", len, on_ladder)].map(Result::unwrap)
}
