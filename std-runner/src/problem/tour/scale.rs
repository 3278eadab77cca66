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

use crate::problem::decimals::least_exact_factor;

/// A weight up to this fits the 32-bit tables.
const NARROW: f64 = 2e9;
/// A tour's weight stays under this, which leaves searches room to add several together.
const LONGEST_TOUR: f64 = (1_u64 << 60) as f64;
/// What a typical edge must weigh, so that it keeps six digits.
const TYPICAL_WEIGHT: f64 = 1e6;
/// The least jump from the ordinary costs to a huge one.
const LEAST_GAP: f64 = 20.0;

/// The greatest power of ten that keeps `cost` at or under `weight`.
fn power_for(cost: f64, weight: f64) -> f64 {
    10_f64.powi((weight / cost).log10().floor().min(200.0) as i32)
}

/// The power of ten that gives `largest` as many digits as 32 bits hold.
pub(super) fn narrow_factor(largest: f64) -> f64 {
    power_for(largest, NARROW)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    /// Any cost of greater size is huge.
    pub(super) ordinary: f64,
    factor: f64,
    least_huge_weight: f64,
    huge_factor: f64,
    missing_weight: f64,
}

impl Scale {
    /// `costs` is `len` rows, with zeros on the diagonal and infinity for a missing road.
    pub(super) fn new(len: usize, costs: &[f64]) -> Self {
        let stops = len as f64;
        let typical = typical_cost(len, costs);
        let ordinary = greatest_ordinary(costs, typical, LEAST_GAP.max(2.0 * stops));
        let largest = sizes(costs).fold(0.0, f64::max);

        let missing_weight = LONGEST_TOUR / stops;
        let has_both_bands = largest > ordinary && costs.contains(&f64::INFINITY);
        let huge_room = match has_both_bands {
            true => missing_weight / (2.0 * stops),
            false => missing_weight,
        };
        let ordinary_room = (huge_room / (4.0 * stops)).max(NARROW);
        let wanted = narrow_factor(ordinary).max(10.0 * power_for(typical, TYPICAL_WEIGHT));
        // Whole costs stay exact where there is room.
        let finest = wanted.max(1.0).min(power_for(ordinary, ordinary_room));
        let factor = least_exact_factor(sizes(costs).filter(|&size| size <= ordinary), finest);

        let least_huge_weight = 2.0 * stops * ordinary * factor;
        Self {
            ordinary,
            factor,
            least_huge_weight,
            huge_factor: factor.min(huge_room / largest),
            missing_weight,
        }
    }

    pub(super) fn weight(&self, cost: f64) -> i64 {
        let size = cost.abs();
        let weight = if size <= self.ordinary {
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
fn typical_cost(len: usize, costs: &[f64]) -> f64 {
    let cheapest = costs
        .chunks(len)
        .filter_map(|row| sizes(row).reduce(f64::min));
    let mut cheapest: Vec<_> = cheapest.collect();
    cheapest.sort_by(f64::total_cmp);
    let middle = cheapest.len().saturating_sub(1) / 2;
    cheapest.get(middle).copied().unwrap_or(1.0)
}

/// Climbs from `typical` to the last cost before a jump by more than a factor of `gap`.
fn greatest_ordinary(costs: &[f64], typical: f64, gap: f64) -> f64 {
    let mut greatest = typical;
    loop {
        let in_reach = sizes(costs).filter(|&size| size <= gap * greatest);
        let next = in_reach.fold(greatest, f64::max);
        if next == greatest {
            return greatest;
        }
        greatest = next;
    }
}
