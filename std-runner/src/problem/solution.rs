//! An answer to a problem.

use permevo::PermutationView;

use super::{Method, SolutionCost};
use crate::Stop;

/// An order of a problem's items, and its cost.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(super) order: Vec<u32>,
    /// The order with its machines, if it fixes any.
    pub(super) placed: Option<Vec<u32>>,
    pub(super) cost: SolutionCost,
    pub(super) notes: Vec<String>,
    pub(super) search: Option<(Method, Stop)>,
}

/// How it was found makes no difference.
impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        let has_same_machines = self
            .placed
            .as_ref()
            .zip(other.placed.as_ref())
            .is_none_or(|(one, other)| one == other);
        has_same_machines
            && self.order == other.order
            && self.cost == other.cost
            && self.notes == other.notes
    }
}

impl Solution {
    /// The items, counting from 0. Jobs on several machines are in the order of their starts, and
    /// [`Problem::operations`](crate::Problem::operations) has their machines.
    pub fn order(&self) -> &PermutationView<u32> {
        permevo::internal::trusted(&self.order)
    }

    /// The order as its kind takes it.
    pub(crate) fn entries(&self) -> &[u32] {
        self.placed.as_ref().unwrap_or(&self.order)
    }

    /// The cost.
    pub fn cost(&self) -> SolutionCost {
        self.cost
    }

    /// How a [`Solver`](crate::Solver) found it. None for an order that was given.
    pub fn method(&self) -> Option<Method> {
        Some(self.search?.0)
    }

    /// Why that solver stopped.
    pub fn stop(&self) -> Option<Stop> {
        Some(self.search?.1)
    }

    /// What is unusual about it, or about the file that it came from.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn with_notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }
}
