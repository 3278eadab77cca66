//! The one way from a user's numbers to the whole ones that searches add up: a power of ten.
//!
//! Rounding may cost a search some quality. Each kind of problem keeps the user's own numbers too,
//! and works out every cost that it reports from those.

use crate::MAX_INTEGER_COST;

/// The greatest time or weight of a schedule, in whole numbers.
pub const MAX_VALUE: i64 = 1_000_000_000;

/// The greatest power of ten that keeps `size` at or under `most`.
pub(crate) fn power_for(size: f64, most: f64) -> f64 {
    10_f64.powi((most / size).log10().floor().min(200.0) as i32)
}

/// Whether a scaled number is whole, but for the error of a float.
pub(crate) fn is_whole(scaled: f64) -> bool {
    (scaled - scaled.round()).abs() <= 1e-13 * scaled.abs()
}

/// The least power of ten, from 1, that makes all `values` whole; failing that, `finest`.
pub(crate) fn least_exact_factor(values: impl Iterator<Item = f64>, finest: f64) -> f64 {
    let mut factor = 1.0;
    for value in values {
        while factor < finest && !is_whole(value * factor) {
            factor *= 10.0;
        }
        if factor >= finest {
            return finest;
        }
    }
    factor
}

/// How well a problem's integer costs stand for the user's own numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// They rank all orders alike. With anything less, the least of them proves nothing.
    Exact,
    Rounded,
    /// Many numbers have few digits left.
    Coarse,
}

/// The power of ten for some numbers that are added to each other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scaling {
    pub(crate) factor: f64,
    /// Whether it rounds none of them.
    pub(crate) is_exact: bool,
    /// Whether a huge value has left a quarter of the others with under five digits.
    pub(crate) is_coarse: bool,
}

impl Scaling {
    /// No value is scaled past `most`.
    pub(crate) fn of(values: impl Iterator<Item = f64> + Clone, most: f64) -> Self {
        let largest = values.clone().map(f64::abs).fold(0.0, f64::max);
        let factor = least_exact_factor(values.clone(), power_for(largest, most));
        let is_exact = values.clone().all(|value| is_whole(value * factor));
        let sizes = values
            .map(|value| value.abs() * factor)
            .filter(|&size| size > 0.0);
        let is_coarse =
            !is_exact && 4 * sizes.clone().filter(|&size| size < 1e4).count() > sizes.count();
        Self {
            factor,
            is_exact,
            is_coarse,
        }
    }

    pub(crate) fn whole(self, value: f64) -> i64 {
        (value * self.factor).round() as i64
    }

    /// What rounding by both this and `other` does to a search.
    pub(crate) fn precision_with(self, other: Self) -> Precision {
        if self.is_coarse || other.is_coarse {
            Precision::Coarse
        } else if self.is_exact && other.is_exact {
            Precision::Exact
        } else {
            Precision::Rounded
        }
    }

    /// Whether the values are their own whole numbers.
    pub(crate) fn changes_nothing(self) -> bool {
        self.is_exact && self.factor == 1.0
    }
}

/// The scalings of a schedule's times and of its weights, under which no weighted sum of latenesses can overflow. No
/// job ends after `horizon`.
pub(crate) fn of_times_and_weights(
    times: impl Iterator<Item = f64> + Clone,
    due: &[f64],
    weights: &[f64],
    horizon: f64,
) -> [Scaling; 2] {
    let len = due.len() as f64;
    let times = Scaling::of(times.chain(due.iter().copied()), MAX_VALUE as f64);
    let most_lateness = horizon - due.iter().copied().fold(0.0, f64::min);
    let room = 0.99 * MAX_INTEGER_COST as f64 / (most_lateness * times.factor + 2.0 * len);
    [
        times,
        Scaling::of(weights.iter().copied(), (room / len).min(MAX_VALUE as f64)),
    ]
}
