//! A problem as a cost for [`minimize`](crate::minimize).

use permevo::PermutationView;
use permevo::mutation::Move;
use permevo_engine::error::same_length;
use permevo_search::{Evaluator, Sealed};

use super::{Problem, Provenance};
use crate::{CostFunction, Error};

#[doc(hidden)]
#[derive(Debug)]
pub enum ProblemForm {}

impl Sealed<u32, ProblemForm> for &Problem {}

/// An order that takes a missing road, or lacks the ends asked for, costs infinity.
impl CostFunction<u32, ProblemForm> for &Problem {
    type Value = f64;

    fn evaluator<'a>(self) -> Box<dyn Evaluator<f64, u32> + 'a>
    where
        Self: 'a,
    {
        Box::new(self)
    }
}

impl Evaluator<f64, u32> for &Problem {
    fn cost(&mut self, order: &PermutationView<u32>) -> Result<f64, Error> {
        same_length(self.length(), order.len())?;
        let allowed = self.kind.check_order(order, &self.names, Provenance::Given);
        Ok(allowed.map_or(f64::INFINITY, |()| self.kind.cost(order).to_f64()))
    }

    fn cost_after(
        &mut self,
        order: &PermutationView<u32>,
        now: f64,
        change: &Move<'_, u32>,
    ) -> Option<f64> {
        /// Sums of whole numbers are exact below this.
        const EXACT: f64 = (1_u64 << (f64::MANTISSA_DIGITS - 1)) as f64;
        let cost = now + self.kind.cost_change(order, change)?;
        (now.abs().max(cost.abs()) < EXACT).then_some(cost)
    }
}
