//! What a violation weighs against the cost, while a walk may cross orders that have some.

use super::score::Difference;

/// The typical sizes are means over about this many moves.
const MEMORY: f64 = 256.0;
/// The weight stays within this factor of the ratio of the typical sizes.
const WIDEST_FACTOR: f64 = 1000.0;
/// The factor changes by this share at each move.
const STEP: f64 = 0.002;

/// The weight grows while the walk has violations and shrinks while it has none, which keeps the
/// walk at the border, where the best orders usually are.
pub(super) struct Penalty {
    typical: Difference,
    factor: f64,
}

impl Penalty {
    pub(super) fn new() -> Self {
        Self {
            typical: Difference {
                violations: 0.0,
                cost: 0.0,
            },
            factor: 1.0,
        }
    }

    /// The rise of a move, from an order that has violations or not.
    #[inline]
    pub(super) fn rise(&mut self, difference: Difference, has_violations: bool) -> f64 {
        if difference.violations == 0.0 {
            return difference.cost;
        }
        let Self { typical, factor } = self;
        typical.violations += (difference.violations.abs() - typical.violations) / MEMORY;
        typical.cost += (difference.cost.abs() - typical.cost) / MEMORY;
        *factor *= if has_violations {
            1.0 + STEP
        } else {
            1.0 - STEP
        };
        *factor = factor.clamp(WIDEST_FACTOR.recip(), WIDEST_FACTOR);
        let exchange_rate = match typical.cost / typical.violations {
            rate if rate.is_normal() => rate,
            _ => 1.0,
        };
        difference.cost + *factor * exchange_rate * difference.violations
    }
}
