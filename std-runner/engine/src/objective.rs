//! The one way that the engine gets costs.

use bytemuck::cast_slice;
use permevo::Element;

use super::Backend;
use super::changes::Changes;
use super::rows::{self, Rows};
use super::simd::Block;
use crate::Error;

/// Gives one run its costs, as whole numbers of which lower is better.
pub trait Objective {
    /// Sets the cost of every row that has changed. Returns how many costs that took.
    fn score(&mut self, batch: Batch<'_>) -> Result<usize, Error>;
}

/// What many runs share, and each gets its own [`Objective`] from.
pub trait ObjectiveSource: Send + Sync {
    fn start(&self, len: usize, population: usize) -> Box<dyn Objective + '_>;

    /// Refuses a length that it cannot take.
    fn check(&self, _len: usize) -> Result<(), Error> {
        Ok(())
    }
}

/// The generation that the rows were bred from.
#[derive(Clone, Copy)]
pub(super) struct Parents<'a> {
    pub(super) rows: Rows<'a>,
    pub(super) costs: &'a [i64],
    /// The parent that each row began as a copy of.
    pub(super) of: &'a [u32],
}

impl Parents<'_> {
    /// The cost of a parent that is the same as the row's `blocks`.
    #[inline(always)]
    pub(super) fn cost_of_equal(&self, row: u32, blocks: &[Block]) -> Option<i64> {
        let is_same = |&parent: &u32| {
            let words = cast_slice::<_, u64>(self.rows.blocks(parent))
                .iter()
                .zip(cast_slice::<_, u64>(blocks));
            words.fold(0, |differing, (a, b)| differing | (a ^ b)) == 0
        };
        Some(self.costs[self.both(row).into_iter().find(is_same)? as usize])
    }

    /// A row's own parent, and the one that it may have been crossed with.
    #[inline(always)]
    pub(super) fn both(&self, row: u32) -> [u32; 2] {
        [self.of[row as usize], self.of[row as usize ^ 1]]
    }
}

/// A generation's changed rows.
pub struct Batch<'a> {
    pub(super) backend: Backend,
    pub(super) rows: Rows<'a>,
    /// None for the first generation, all of which is rearranged.
    pub(super) parents: Option<Parents<'a>>,
    pub(super) changes: &'a Changes,
    /// Each row's cost, which starts as its parent's.
    pub(super) costs: &'a mut [i64],
}

impl<'a> Batch<'a> {
    pub(super) fn without_parents(
        backend: Backend,
        rows: Rows<'a>,
        changes: &'a Changes,
        costs: &'a mut [i64],
    ) -> Self {
        Self {
            backend,
            rows,
            parents: None,
            changes,
            costs,
        }
    }

    /// Gives each row that equals one of its parents that one's cost, and lists the other changed
    /// rows. For an objective that can use no more than that.
    pub fn list_new_rows(&mut self, list: &mut Vec<u32>) {
        list.clear();
        list.extend(self.changes.swapped.sole().map(|it| it.row));
        list.extend(self.changes.moved.iter().map(|it| it.row));
        for &row in &self.changes.rearranged {
            match self
                .parents
                .and_then(|parents| parents.cost_of_equal(row, self.rows.blocks(row)))
            {
                Some(cost) => self.costs[row as usize] = cost,
                None => list.push(row),
            }
        }
    }

    /// Copies a row out.
    #[inline]
    pub fn read<E: Element>(&self, row: u32, elements: &mut [E]) {
        rows::read(self.rows.blocks(row), elements);
    }

    #[inline]
    pub fn set_cost(&mut self, row: u32, cost: i64) {
        self.costs[row as usize] = cost;
    }
}
