//! A cost in the user's units.

use std::cmp::Ordering;
use std::fmt::{self, Write};

/// The cost of a solution: exact where it is a sum of whole numbers, and otherwise to twelve
/// significant digits.
///
/// Costs of one problem can be compared with each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SolutionCost(Value);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Whole(i64),
    Real(f64),
}

impl SolutionCost {
    pub(super) fn whole(cost: i64) -> Self {
        Self(Value::Whole(cost))
    }

    /// The sum, without the digits that depend on the order of adding.
    pub(super) fn total(costs: impl Iterator<Item = f64>) -> Self {
        // Knuth's two-sum keeps what each addition rounds away.
        let mut sum = 0.0;
        let mut lost = 0.0;
        for cost in costs {
            let next = sum + cost;
            let added = next - sum;
            lost += (sum - (next - added)) + (cost - added);
            sum = next;
        }
        if lost == 0.0 && sum.fract() == 0.0 && sum.abs() < (1_u64 << f64::MANTISSA_DIGITS) as f64 {
            return Self(Value::Real(sum + 0.0));
        }
        // A search asks for each new best, and must not allocate.
        let mut digits = permevo::heapless::String::<24>::new();
        let rounded = write!(digits, "{:.11e}", sum + lost)
            .ok()
            .and_then(|()| digits.parse().ok());
        Self(Value::Real(rounded.unwrap_or(sum) + 0.0))
    }

    pub(super) fn negated(self) -> Self {
        match self.0 {
            Value::Whole(cost) => Self::whole(-cost),
            Value::Real(cost) => Self(Value::Real(0.0 - cost)),
        }
    }

    /// The difference, with no more decimals than the two have.
    #[doc(hidden)]
    pub fn minus(self, other: Self) -> Self {
        if let (Value::Whole(this), Value::Whole(other)) = (self.0, other.0) {
            return Self::whole(this - other);
        }
        let decimals = |cost: Self| cost.to_string().split('.').nth(1).map_or(0, str::len);
        let gap = self.to_f64() - other.to_f64();
        let rounded = format!("{gap:.0$}", decimals(self).max(decimals(other)));
        Self(Value::Real(rounded.parse().unwrap_or(gap)))
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        match self.0 {
            Value::Whole(cost) => cost as f64,
            Value::Real(cost) => cost,
        }
    }

    /// The exact cost, if the problem's format is whole numbers.
    pub fn to_i64(self) -> Option<i64> {
        if let Value::Whole(cost) = self.0 {
            Some(cost)
        } else {
            None
        }
    }
}

impl PartialOrd for SolutionCost {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self.0, other.0) {
            (Value::Whole(this), Value::Whole(other)) => this.partial_cmp(&other),
            (Value::Real(this), Value::Real(other)) => this.partial_cmp(&other),
            _ => None,
        }
    }
}

impl fmt::Display for SolutionCost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Value::Whole(cost) => cost.fmt(f),
            Value::Real(cost) => cost.fmt(f),
        }
    }
}
