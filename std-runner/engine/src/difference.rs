//! An objective that costs each child from its parent, by the move or by the places that differ.

use permevo::mutation::Move;

use super::changes::{Moved, detached};
use super::objective::{Batch, Objective, ObjectiveSource, Parents};
use super::rows::{Gene, is_short};
use super::simd::{Block, Simd, Task, ones};
use super::swap::Swapped;
use crate::Error;

/// A cost of one row at a time. Mark its methods `#[inline(always)]`, so that they get the
/// instructions of `simd`.
pub trait RowCost: Send + Sync {
    /// Whether it serves only rows of bytes, so that no code is made for others.
    const IS_SHORT: bool = false;

    fn whole<G: Gene>(&self, simd: impl Simd, row: &[G]) -> i64;

    /// What `change` adds to the cost of `parent`, if that is quicker than a whole cost.
    fn move_change<G: Gene>(
        &self,
        _: impl Simd,
        _parent: &[G],
        _change: &Move<'_, G>,
    ) -> Option<i64> {
        None
    }

    /// With more places that differ, a whole cost is quicker.
    fn most_places(&self) -> usize {
        0
    }

    /// What `child` costs more than `parent`, from which it differs at `places`, in rising order.
    fn places_change<G: Gene>(
        &self,
        simd: impl Simd,
        parent: &[G],
        child: &[G],
        _places: &[u16],
    ) -> i64 {
        self.whole(simd, child) - self.whole(simd, parent)
    }
}

impl<C: RowCost> ObjectiveSource for C {
    fn start(&self, len: usize, population: usize) -> Box<dyn Objective + '_> {
        Box::new(DeltaEvaluation {
            cost: self,
            places: vec![0; len],
            left: Vec::with_capacity(population),
        })
    }
}

struct DeltaEvaluation<'a, C> {
    cost: &'a C,
    places: Vec<u16>,
    /// The rows that need a whole cost.
    left: Vec<u32>,
}

impl<C: RowCost> Objective for DeltaEvaluation<'_, C> {
    fn score(&mut self, batch: Batch<'_>) -> Result<usize, Error> {
        let count = batch.changes.count();
        batch.backend.dispatch((self, batch));
        Ok(count)
    }
}

impl<C: RowCost> Task for (&mut DeltaEvaluation<'_, C>, Batch<'_>) {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        let (objective, batch) = self;
        if C::IS_SHORT || is_short(batch.rows.len) {
            simd.run(
                #[inline(always)]
                || objective.score_rows::<u8>(simd, batch),
            );
        } else {
            simd.run(
                #[inline(always)]
                || objective.score_rows::<u16>(simd, batch),
            );
        }
    }
}

/// A bit for each element in which two blocks differ, at the element's first byte.
#[inline(always)]
fn differing<G>(simd: impl Simd, a: Block, b: Block) -> u64 {
    const FIRST_BYTES: u64 = 0x5555_5555_5555_5555;
    let bytes = !simd.equal(a, b);
    if size_of::<G>() == 1 {
        bytes
    } else {
        (bytes | bytes >> 1) & FIRST_BYTES
    }
}

impl<C: RowCost> DeltaEvaluation<'_, C> {
    #[inline(always)]
    fn score_rows<G: Gene>(&mut self, simd: impl Simd, mut batch: Batch<'_>) {
        self.left.clear();
        match batch.parents {
            Some(parents) => self.score_changes::<G>(simd, &mut batch, parents),
            None => self.left.extend(&batch.changes.rearranged),
        }
        for &row in &self.left {
            batch.set_cost(row, self.cost.whole(simd, batch.rows.elements::<G>(row)));
        }
    }

    /// Costs the rows that are near a parent, and leaves the others.
    #[inline(always)]
    fn score_changes<G: Gene>(
        &mut self,
        simd: impl Simd,
        batch: &mut Batch<'_>,
        parents: Parents<'_>,
    ) {
        let Batch { rows, changes, .. } = *batch;
        let own_parent = |row: u32| parents.rows.elements::<G>(parents.of[row as usize]);
        for Swapped { row, low, high } in changes.swapped.sole() {
            if self.cost.most_places() >= 2 {
                batch.costs[row as usize] += self.cost.places_change(
                    simd,
                    own_parent(row),
                    rows.elements(row),
                    &[low as u16, high as u16],
                );
            } else {
                self.left.push(row);
            }
        }
        let moved = changes
            .moved
            .iter()
            .map(|&Moved { row, change }| (row, detached(&change)));
        for (row, change) in moved.chain(changes.rearranged.iter().map(|&row| (row, None))) {
            if let Some(change) = change
                && let Some(added) = self.cost.move_change(simd, own_parent(row), &change)
            {
                batch.costs[row as usize] += added;
                continue;
            }
            match self.nearer_parent::<G>(simd, rows.blocks(row), row, parents) {
                Some((parent, 0)) => batch.set_cost(row, parents.costs[parent as usize]),
                Some((parent, count)) => {
                    let elements = parents.rows.elements::<G>(parent);
                    let added = self.cost.places_change(
                        simd,
                        elements,
                        rows.elements(row),
                        &self.places[..count],
                    );
                    batch.set_cost(row, parents.costs[parent as usize] + added);
                }
                None => self.left.push(row),
            }
        }
    }

    /// The parent that is more like `child`, if it is near enough, and how many places it lists.
    #[inline(always)]
    fn nearer_parent<G>(
        &mut self,
        simd: impl Simd,
        child: &[Block],
        row: u32,
        parents: Parents<'_>,
    ) -> Option<(u32, usize)> {
        let both = parents.both(row);
        let mut counts = [0; 2];
        for (count, parent) in counts.iter_mut().zip(both) {
            for (&own, &theirs) in child.iter().zip(parents.rows.blocks(parent)) {
                *count += differing::<G>(simd, own, theirs).count_ones() as usize;
            }
        }
        let nearer = usize::from(counts[1] < counts[0]);
        if counts[nearer] > self.cost.most_places() {
            return None;
        }
        let mut count = 0;
        for (block, (&own, &theirs)) in child
            .iter()
            .zip(parents.rows.blocks(both[nearer]))
            .enumerate()
        {
            for byte in ones(differing::<G>(simd, own, theirs)) {
                self.places[count] = ((64 * block + byte) / size_of::<G>()) as u16;
                count += 1;
            }
        }
        Some((both[nearer], count))
    }
}
