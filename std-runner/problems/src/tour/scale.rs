//! From a user's decimal costs to the whole numbers that searches add up.
//!
//! A table may mix ordinary costs with huge ones that mean "not this way", and with roads that do
//! not exist. One scale for all would round the ordinary costs to nothing, so each has a band:
//!
//! ```text
//!   ordinary       gap        huge                 missing
//! 0 ─────────┤ ············ ├──────┤ ············ │
//!   own scale   any tour      in       any tour
//!               of them       proportion
//! ```

use crate::scaling::{is_whole, least_exact_factor, power_for};

/// A weight up to this fits the 32-bit tables.
const NARROW: f64 = 2e9;
/// A tour's weight stays under this, which leaves searches room to add several together.
const LONGEST_TOUR: f64 = (1_u64 << 60) as f64;
/// What a typical edge must weigh, so that it keeps six digits.
const TYPICAL_WEIGHT: f64 = 1e6;
/// What it may be cut to, where that brings larger costs onto the same scale.
const LEAST_TYPICAL_WEIGHT: f64 = 1e4;
/// The least jump from the ordinary costs to a huge one.
const LEAST_GAP: f64 = 20.0;

/// The power of ten that gives `largest` as many digits as 32 bits hold.
pub(super) fn narrow_factor(largest: f64) -> f64 {
    power_for(largest, NARROW)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    /// Any cost of greater size is huge.
    pub(super) ordinary: f64,
    /// Any cost of greater size is on the second scale.
    split: f64,
    factor: f64,
    least_huge_weight: f64,
    huge_factor: f64,
    missing_weight: f64,
}

impl Scale {
    /// `costs` holds infinity if any road is missing. `rows` are the same costs, by the stop that they leave.
    pub(super) fn new<'a>(
        len: usize,
        costs: &[f64],
        rows: impl Iterator<Item = &'a [f64]>,
    ) -> Self {
        let stops = len as f64;
        let typical = typical_cost(rows);
        let bands = bands(costs, LEAST_GAP.max(2.0 * stops));
        let largest = bands.last().map_or(typical, |band| band.greatest);
        let from_typical = bands.iter().filter(|band| band.greatest >= typical);
        let typical_top = from_typical
            .clone()
            .next()
            .map_or(typical, |it| it.greatest);
        // Stops in close pairs or clusters make the typical edge tiny. But "not this way" is one
        // value, where ordinary costs differ, and are the most.
        let varied = from_typical.clone().filter(|it| it.least < it.greatest);
        let most = varied.clone().map(|it| it.count).max().unwrap_or(0);
        let highest_full = varied.rev().find(|it| 4 * it.count >= most);
        let ordinary = highest_full.map_or(typical_top, |band| band.greatest);
        // The second scale flattens whatever lies far below its top, so the first takes all that
        // it can. With nothing huge, the two keep both sizes of cost precise.
        let reach = typical * LONGEST_TOUR / (8.0 * stops.powi(3)) / LEAST_TYPICAL_WEIGHT;
        let tops = from_typical.map(|band| band.greatest);
        let mut lower = tops.filter(|&top| top < largest);
        let split = lower.rfind(|&top| top <= reach || (top <= ordinary && ordinary < largest));
        let split = split.unwrap_or(typical_top);

        let missing_weight = LONGEST_TOUR / stops;
        let huge_room = if largest > split && costs.contains(&f64::INFINITY) {
            missing_weight / (2.0 * stops)
        } else {
            missing_weight
        };
        let ordinary_room = (huge_room / (4.0 * stops)).max(NARROW);
        let wanted = narrow_factor(split).max(10.0 * power_for(typical, TYPICAL_WEIGHT));
        // Whole costs stay exact where there is room.
        let finest = wanted.max(1.0).min(power_for(split, ordinary_room));
        let factor = least_exact_factor(sizes(costs).filter(|&size| size <= split), finest);

        Self {
            ordinary,
            split,
            factor,
            least_huge_weight: 2.0 * stops * split * factor,
            huge_factor: factor.min(huge_room / largest),
            missing_weight,
        }
    }

    /// Whether a cost's weight is on the first scale, and not rounded.
    pub(super) fn is_exact(&self, cost: f64) -> bool {
        cost.abs() <= self.split && is_whole(cost * self.factor)
    }

    pub(super) fn weight(&self, cost: f64) -> i64 {
        let size = cost.abs();
        let weight = if size <= self.split {
            size * self.factor
        } else if size.is_finite() {
            self.least_huge_weight.max(size * self.huge_factor)
        } else {
            self.missing_weight
        };
        (weight + 0.5).copysign(cost) as i64
    }
}

/// The sizes of the costs that are neither zero nor missing.
fn sizes(costs: &[f64]) -> impl Iterator<Item = f64> + Clone {
    let sizes = costs.iter().map(|cost| cost.abs());
    sizes.filter(|size| size.is_normal())
}

/// The median of the stops' cheapest edges. Good tours are made of such, however many are huge.
fn typical_cost<'a>(rows: impl Iterator<Item = &'a [f64]>) -> f64 {
    let cheapest = rows.filter_map(|row| sizes(row).reduce(f64::min));
    let mut cheapest: Vec<_> = cheapest.collect();
    cheapest.sort_by(f64::total_cmp);
    let middle = cheapest.len().saturating_sub(1) / 2;
    cheapest.get(middle).copied().unwrap_or(1.0)
}

/// Costs of like size.
#[derive(Clone, Copy)]
struct Band {
    least: f64,
    greatest: f64,
    count: usize,
}

impl Band {
    fn joined(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
            count: self.count + other.count,
        }
    }
}

/// The sizes in rising order, cut wherever they jump by more than a factor of `gap`.
fn bands(costs: &[f64], gap: f64) -> Vec<Band> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    let mut by_exponent = vec![None; 2 * f64::MAX_EXP as usize];
    for size in sizes(costs) {
        let own = Band {
            least: size,
            greatest: size,
            count: 1,
        };
        let slot: &mut Option<Band> = &mut by_exponent[(size.to_bits() >> FRACTION_BITS) as usize];
        *slot = Some(slot.map_or(own, |band| band.joined(own)));
    }
    let mut bands: Vec<Band> = Vec::new();
    for band in by_exponent.into_iter().flatten() {
        match bands.last_mut() {
            Some(last) if band.least <= gap * last.greatest => *last = last.joined(band),
            _ => bands.push(band),
        }
    }
    bands
}
