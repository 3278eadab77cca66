//! A problem as a cost for [`minimize`](crate::minimize).

use permevo::PermutationView;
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
}
