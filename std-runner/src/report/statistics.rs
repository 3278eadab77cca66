//! Means, intervals and tests.

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::function::erf::erfc;
use statrs::statistics::Statistics;

/// The significance level of every test.
pub(super) const LEVEL: f64 = 0.05;

/// The costs of one cell, summed up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) runs: f64,
    pub(super) mean: f64,
    /// Zero for a single run.
    pub(super) deviation: f64,
    /// Half the width of the mean's 95% confidence interval.
    pub(super) margin: f64,
}

/// How many standard errors make half a 95% confidence interval.
pub(super) fn critical_t(runs: usize) -> f64 {
    StudentsT::new(0.0, 1.0, runs as f64 - 1.0).map_or(0.0, |t| t.inverse_cdf(1.0 - LEVEL / 2.0))
}

impl Sample {
    pub(super) fn new(costs: &[f64], critical_t: f64) -> Self {
        let runs = costs.len() as f64;
        let deviation = if costs.len() > 1 {
            costs.std_dev()
        } else {
            0.0
        };
        Self {
            runs,
            mean: costs.iter().sum::<f64>() / runs,
            deviation,
            margin: critical_t * deviation / runs.sqrt(),
        }
    }
}

/// The two-sided p-value of the Mann–Whitney test, by its normal approximation with ties.
///
/// Costs have long tails, which would hide real gains from a t-test. The one in `statrs` takes
/// quadratic time.
pub(super) fn p_value(first: &[f64], second: &[f64]) -> f64 {
    let mut pooled: Vec<_> = first
        .iter()
        .map(|&cost| (cost, 1.0))
        .chain(second.iter().map(|&cost| (cost, 0.0)))
        .collect();
    pooled.sort_by(|a, b| a.0.total_cmp(&b.0));
    let total = pooled.len() as f64;
    let pairs = first.len() as f64 * second.len() as f64;
    let mut passed = 0.0;
    let mut centred_ranks = 0.0;
    let mut ties = 0.0;
    for equal in pooled.chunk_by(|a, b| a.0 == b.0) {
        let count = equal.len() as f64;
        centred_ranks +=
            (passed + (count - total) / 2.0) * equal.iter().map(|it| it.1).sum::<f64>();
        passed += count;
        ties = ties + count.powi(3) - count;
    }
    let variance = pairs / 12.0 * (total + 1.0 - ties / (total * (total - 1.0)));
    if centred_ranks == 0.0 {
        1.0
    } else {
        erfc(centred_ranks.abs() / (2.0 * variance).sqrt())
    }
}

/// How often a cost of `first` is lower than one of `second`. A tie counts half.
pub(super) fn win_rate(first: &[f64], second: &mut [f64]) -> f64 {
    second.sort_by(f64::total_cmp);
    let half_losses = |&cost: &f64| {
        second.partition_point(|&other| other < cost)
            + second.partition_point(|&other| other <= cost)
    };
    let losses = first.iter().map(half_losses).sum::<usize>() as f64 / 2.0;
    1.0 - losses / (first.len() as f64 * second.len() as f64)
}

/// Holm's correction for making all these tests at once.
pub(super) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<_> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut corrected = p_values.to_vec();
    let mut highest = 0.0_f64;
    for (rank, index) in order.into_iter().enumerate() {
        highest = highest.max(p_values[index] * (p_values.len() - rank) as f64);
        corrected[index] = highest.min(1.0);
    }
    corrected
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_matches_the_closed_form_for_two_runs() {
        let sample = Sample::new(&[1.0, 3.0], critical_t(2));
        assert!((sample.margin - (0.475 * std::f64::consts::PI).tan()).abs() < 1e-6);
    }

    #[test]
    fn the_rank_test_matches_the_slow_one_in_statrs() {
        use statrs::stats_tests::mannwhitneyu::{MannWhitneyUMethod, mannwhitneyu};
        let first = [1.0, 2.0, 2.0, 5.0, 3.0, 2.0];
        let second = [2.0, 5.0, 7.0, 9.0, 5.0];
        let method = MannWhitneyUMethod::AsymptoticExclContinuityCorrection;
        let slow = mannwhitneyu(
            &first,
            &second,
            method,
            statrs::stats_tests::Alternative::TwoSided,
        )
        .unwrap()
        .1;
        assert!((p_value(&first, &second) - slow).abs() < 1e-9);
        assert_eq!(p_value(&[4.0; 3], &[4.0; 3]), 1.0);
    }

    #[test]
    fn wins_are_counted_over_all_pairs() {
        assert_eq!(win_rate(&[1.0, 3.0], &mut [4.0, 3.0, 2.0, 9.0]), 6.5 / 8.0);
    }

    #[test]
    fn holms_correction_scales_by_rank_and_never_falls() {
        assert_eq!(
            holm(&[0.75, 0.125, 0.0625, 0.15625]),
            [0.75, 0.375, 0.25, 0.375]
        );
    }
}
