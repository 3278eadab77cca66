//! Means, intervals and tests.

use statrs::distribution::{ChiSquared, ContinuousCDF, Normal, StudentsT};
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

/// The z-score that the first of this many tests must pass, under Holm's correction.
pub(super) fn critical_z(tests: usize) -> f64 {
    -Normal::standard().inverse_cdf(LEVEL / 2.0 / tests as f64)
}

pub(super) fn two_sided_p(z: f64) -> f64 {
    2.0 * Normal::standard().sf(z.abs())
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

/// The lower quartile, the median and the upper quartile, by linear interpolation as in NumPy.
pub(super) fn quartiles(values: &[f64]) -> [f64; 3] {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    [0.25, 0.5, 0.75].map(|share| {
        let place = share * (sorted.len() - 1) as f64;
        let below = sorted[place.floor() as usize];
        let above = sorted[place.ceil() as usize];
        below + place.fract() * (above - below)
    })
}

pub(super) fn median(values: &[f64]) -> f64 {
    quartiles(values)[1]
}

struct Ranks {
    /// From 1. Equal values share the mean of their ranks.
    ranks: Vec<f64>,
    /// What ties leave of the variance of the ranks, from 0 to 1.
    tie_correction: f64,
}

fn ranks(values: &[f64]) -> Ranks {
    let mut order: Vec<_> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let cubic = |count: f64| count.powi(3) - count;
    let mut ranks = vec![0.0; values.len()];
    let mut passed = 0.0;
    let mut ties = 0.0;
    for equal in order.chunk_by(|&a, &b| values[a] == values[b]) {
        let count = equal.len() as f64;
        equal
            .iter()
            .for_each(|&index| ranks[index] = passed + (count + 1.0) / 2.0);
        passed += count;
        ties += cubic(count);
    }
    Ranks {
        ranks,
        tie_correction: 1.0 - ties / cubic(passed).max(1.0),
    }
}

/// The Mann–Whitney test, by its normal approximation, corrected for ties and not for continuity.
///
/// Costs have long tails, which would hide real gains from a t-test. The test in `statrs` takes
/// quadratic time.
#[derive(Clone, Copy, Debug)]
pub(super) struct MannWhitney {
    /// The pairs in which the first sample's value is the greater. A tie counts half.
    pub(super) u: f64,
    /// Vargha and Delaney's effect size: `u` as a share of all pairs.
    pub(super) a12: f64,
    pub(super) z: f64,
}

impl MannWhitney {
    pub(super) fn of(first: &[f64], second: &[f64]) -> Self {
        let Ranks {
            ranks,
            tie_correction,
        } = ranks(&[first, second].concat());
        let count = first.len() as f64;
        let pairs = count * second.len() as f64;
        let u = ranks[..first.len()].iter().sum::<f64>() - count * (count + 1.0) / 2.0;
        let variance = tie_correction * pairs * (ranks.len() + 1) as f64 / 12.0;
        let z = if variance > 0.0 {
            (u - pairs / 2.0) / variance.sqrt()
        } else {
            0.0
        };
        Self {
            u,
            a12: u / pairs,
            z,
        }
    }

    /// Two-sided.
    pub(super) fn p_value(self) -> f64 {
        two_sided_p(self.z)
    }
}

/// Friedman's test of whether treatments rank alike across blocks, corrected for ties.
pub(super) struct Friedman {
    pub(super) mean_ranks: Vec<f64>,
    pub(super) statistic: f64,
    pub(super) p_value: f64,
    /// Of the difference of two mean ranks (Demšar 2006).
    pub(super) standard_error: f64,
}

impl Friedman {
    /// Each block has a value for each treatment.
    pub(super) fn of(blocks: &[Vec<f64>]) -> Self {
        let ranked: Vec<_> = blocks.iter().map(|block| ranks(block)).collect();
        let mean_rank = |treatment: usize| {
            ranked.iter().map(|it| it.ranks[treatment]).sum::<f64>() / blocks.len() as f64
        };
        let mean_ranks: Vec<_> = (0..blocks[0].len()).map(mean_rank).collect();
        let treatments = mean_ranks.len() as f64;
        let variance = treatments * (treatments + 1.0) / (12.0 * blocks.len() as f64);
        let squares: f64 = mean_ranks
            .iter()
            .map(|rank| (rank - (treatments + 1.0) / 2.0).powi(2))
            .sum();
        let tie_correction = ranked.iter().map(|it| it.tie_correction).mean();
        let statistic = if squares > 0.0 {
            squares / variance / tie_correction
        } else {
            0.0
        };
        Self {
            mean_ranks,
            statistic,
            p_value: ChiSquared::new(treatments - 1.0).map_or(1.0, |chance| chance.sf(statistic)),
            standard_error: (2.0 * variance).sqrt(),
        }
    }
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

/// The expected values are those of the named functions in SciPy 1.17 and NumPy.
#[cfg(test)]
mod tests {
    use super::*;

    const FIRST: [f64; 6] = [1.0, 2.0, 2.0, 5.0, 3.0, 2.0];
    const SECOND: [f64; 5] = [2.0, 5.0, 7.0, 9.0, 5.0];

    fn assert_close(found: f64, expected: f64) {
        assert!((found - expected).abs() < 1e-8, "{found} is not {expected}");
    }

    #[test]
    fn the_interval_is_that_of_t_interval() {
        let sample = Sample::new(&FIRST, critical_t(FIRST.len()));
        assert_close(sample.deviation, 1.378_404_875_209_022);
        assert_close(sample.mean + sample.margin, 3.946_547_202_250_724_4);
    }

    #[test]
    fn the_quartiles_are_those_of_percentile() {
        assert_eq!(quartiles(&[2.0, 5.0, 7.0, 9.0, 5.0, 11.0]), [5.0, 6.0, 8.5]);
        assert_eq!(quartiles(&[4.0]), [4.0; 3]);
    }

    #[test]
    fn the_rank_test_is_mannwhitneyu_without_continuity() {
        let test = MannWhitney::of(&FIRST, &SECOND);
        assert_eq!((test.u, test.a12), (4.5, 4.5 / 30.0));
        assert_close(test.p_value(), 0.047_580_058_276_809_33);
        assert_eq!(MannWhitney::of(&[4.0; 3], &[4.0; 3]).p_value(), 1.0);
        assert_close(critical_z(60), 3.341_478_956_038_596);
    }

    #[test]
    fn friedmans_test_is_friedmanchisquare() {
        let blocks = [
            [3, 1, 2, 7],
            [4, 4, 9, 8],
            [2, 1, 5, 5],
            [6, 2, 3, 9],
            [1, 1, 1, 4],
        ];
        let test = Friedman::of(&blocks.map(|block| block.map(f64::from).to_vec()));
        assert_eq!(test.mean_ranks, [2.3, 1.3, 2.7, 3.7]);
        assert_close(test.statistic, 10.090_909_090_909_086);
        assert_close(test.p_value, 0.017_808_973_111_485_195);
        assert_close(
            two_sided_p(2.3 / test.standard_error),
            0.004_848_762_721_678_943,
        );
        assert_eq!(Friedman::of(&[vec![1.0; 3], vec![2.0; 3]]).p_value, 1.0);
    }

    #[test]
    fn holms_correction_scales_by_rank_and_never_falls() {
        assert_eq!(
            holm(&[0.75, 0.125, 0.0625, 0.15625]),
            [0.75, 0.375, 0.25, 0.375]
        );
    }
}
