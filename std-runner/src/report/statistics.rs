//! Means, intervals and tests.

use statrs::distribution::{ContinuousCDF, StudentsT};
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
        let (runs, deviation) = (costs.len() as f64, if costs.len() > 1 { costs.std_dev() } else { 0.0 });
        Self {
            runs,
            mean: costs.iter().sum::<f64>() / runs,
            deviation,
            margin: critical_t * deviation / runs.sqrt(),
        }
    }

    /// The two-sided p-value of Welch's test that the means are equal.
    pub(super) fn p_value(self, other: Self) -> f64 {
        let [own, theirs] = [self, other].map(|it| it.deviation.powi(2) / it.runs);
        let freedom =
            (own + theirs).powi(2) / (own.powi(2) / (self.runs - 1.0) + theirs.powi(2) / (other.runs - 1.0));
        let gap = (self.mean - other.mean).abs();
        // With no spread at all, any gap is certain.
        StudentsT::new(0.0, 1.0, freedom)
            .map_or(f64::from(gap == 0.0), |t| 2.0 * t.sf(gap / (own + theirs).sqrt()))
    }
}

/// Holm's correction for making all these tests at once.
pub(super) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<_> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut highest) = (p_values.to_vec(), 0.0_f64);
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
    fn welchs_test_matches_the_closed_form_at_two_degrees_of_freedom() {
        // There p = 1 - t / √(2 + t²), and here t = 4 / √2.
        let (a, b) = (Sample::new(&[1.0, 3.0], critical_t(2)), Sample::new(&[5.0, 7.0], 0.0));
        assert!((a.p_value(b) - (1.0 - 0.8_f64.sqrt())).abs() < 1e-9);
        assert!((a.margin - (0.475 * std::f64::consts::PI).tan()).abs() < 1e-6);
        let constant = |cost| Sample::new(&[cost; 3], 0.0);
        assert_eq!([constant(1.0).p_value(constant(1.0)), constant(1.0).p_value(constant(2.0))], [1.0, 0.0]);
    }

    #[test]
    fn holms_correction_scales_by_rank_and_never_falls() {
        assert_eq!(holm(&[0.75, 0.125, 0.0625, 0.15625]), [0.75, 0.375, 0.25, 0.375]);
    }
}
