//! An answer to a problem.

use permevo::PermutationView;

use super::SolutionCost;

/// An order of a problem's items, and its cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(super) order: Vec<u32>,
    pub(super) cost: SolutionCost,
    pub(super) notes: Vec<String>,
}

impl Solution {
    /// The items, counting from 0.
    pub fn order(&self) -> &PermutationView<u32> {
        permevo::internal::trusted(&self.order)
    }

    /// The cost.
    pub fn cost(&self) -> SolutionCost {
        self.cost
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
