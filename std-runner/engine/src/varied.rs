//! Which offspring an operator was applied to. A study counts an evaluation for each.
//!
//! The engine skips some of those costs, and which ones depends on the back end. This count does not.

use permevo::Element;

use super::columns::LANES;
use super::rows::{self, Rows};
use super::simd::ones;

pub(super) struct VariationMask {
    /// A bit for each pair.
    pub(super) crossed: Vec<u64>,
    /// A bit for each row.
    pub(super) mutated: Vec<u64>,
}

/// Each bit twice.
#[inline(always)]
fn doubled(bits: u32) -> u64 {
    const STEPS: [(u32, u64); 5] = [
        (16, 0x0000_ffff_0000_ffff),
        (8, 0x00ff_00ff_00ff_00ff),
        (4, 0x0f0f_0f0f_0f0f_0f0f),
        (2, 0x3333_3333_3333_3333),
        (1, 0x5555_5555_5555_5555),
    ];
    let spread = |bits: u64, (shift, kept)| (bits | bits << shift) & kept;
    3 * STEPS.into_iter().fold(bits.into(), spread)
}

impl VariationMask {
    pub(super) fn new(offspring: usize) -> Self {
        Self {
            crossed: vec![0; offspring.div_ceil(2 * LANES)],
            mutated: vec![0; offspring.div_ceil(LANES)],
        }
    }

    /// A bit for each row.
    #[inline(always)]
    fn words(&self) -> impl Iterator<Item = u64> {
        self.mutated.iter().enumerate().map(|(index, mutated)| {
            let pairs = self.crossed[index / 2] >> (32 * (index % 2));
            mutated | doubled(pairs as u32)
        })
    }

    #[inline(always)]
    pub(super) fn count(&self) -> u64 {
        self.words().map(|word| u64::from(word.count_ones())).sum()
    }
}

/// The orders that a run has evaluated last.
pub struct Latest<'a> {
    pub(super) rows: Rows<'a>,
    pub(super) costs: &'a [i64],
    /// None for the first population, all of which is new.
    pub(super) varied: Option<&'a VariationMask>,
}

impl Latest<'_> {
    /// Calls `visit` with the row and the cost of each, in the order in which they count.
    pub fn for_each(&self, mut visit: impl FnMut(usize, i64)) {
        let Some(varied) = self.varied else {
            return (0..self.costs.len()).for_each(|row| visit(row, self.costs[row]));
        };
        for (index, word) in varied.words().enumerate() {
            for row in ones(word).map(|bit| LANES * index + bit) {
                visit(row, self.costs[row]);
            }
        }
    }

    pub fn read<E: Element>(&self, row: usize, order: &mut [E]) {
        rows::read(self.rows.blocks(row as u32), order);
    }
}
