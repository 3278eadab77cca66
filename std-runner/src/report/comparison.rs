//! Tests between pairs of algorithms, corrected as a family.

use super::statistics::{LEVEL, MannWhitney, critical_z, holm};
use super::summary::Summary;

/// With fewer, the normal approximation of the test is poor.
pub(super) const MIN_RUNS: usize = 10;

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub(super) task: usize,
    pub(super) algorithm: usize,
    pub(super) against: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Comparison {
    pub(super) pair: Pair,
    pub(super) test: MannWhitney,
    /// With Holm's correction.
    pub(super) p_value: f64,
    /// How many runs would make a difference of this size significant.
    pub(super) runs_needed: usize,
}

impl Comparison {
    pub(super) fn is_significant(&self) -> bool {
        self.p_value < LEVEL
    }
}

/// The runs that shrink a standard error by `factor`, rounded up to two figures.
pub(super) fn runs_to_shrink(runs: usize, factor: f64) -> usize {
    /// Past this, the runs so far say nothing of the size of the difference.
    const MOST_FACTOR: f64 = 30.0;
    let needed = (runs as f64 * factor.min(MOST_FACTOR).powi(2)).ceil() as usize;
    let needed = needed.max(runs + 1);
    needed.next_multiple_of(10_usize.pow(needed.ilog10().saturating_sub(1)))
}

pub(super) fn compare(summary: &Summary<'_>, pairs: &[Pair]) -> Vec<Comparison> {
    let test = |pair: &Pair| {
        MannWhitney::of(
            &summary.costs(pair.task, pair.algorithm),
            &summary.costs(pair.task, pair.against),
        )
    };
    let tests: Vec<_> = pairs.iter().map(test).collect();
    let p_values = holm(&Vec::from_iter(tests.iter().map(|test| test.p_value())));
    let critical_z = critical_z(pairs.len().max(1));
    let comparison = |index: usize| Comparison {
        pair: pairs[index],
        test: tests[index],
        p_value: p_values[index],
        runs_needed: runs_to_shrink(summary.settings.runs, critical_z / tests[index].z.abs()),
    };
    (0..pairs.len()).map(comparison).collect()
}

/// Every other algorithm against the best on a task, in the order of their means.
pub(super) fn against_the_best(summary: &Summary<'_>, task: usize) -> Vec<Comparison> {
    let ranked = summary.ranked(task);
    let pair = |&algorithm| Pair {
        task,
        algorithm,
        against: ranked[0],
    };
    compare(summary, &Vec::from_iter(ranked[1..].iter().map(pair)))
}

/// Such as `p = 0.013`.
pub(super) fn p_in_words(p_value: f64) -> String {
    if p_value < 0.001 {
        "p < 0.001".into()
    } else {
        format!("p = {p_value:.3}")
    }
}
