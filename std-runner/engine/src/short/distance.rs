//! The five distances from the identity.

use std::hint::select_unpredictable;
use std::ops::Range;

use permevo::catalog::Feature;

use super::Short;
use super::bits::Bits;
use super::row::{List, Row};
use crate::radix;
use crate::simd::{Block, Simd};

/// Late in a search, most rows have every element within this many places of its own.
const NEAR: usize = 10;

impl<S: Simd, const W: usize> Short<S, W> {
    #[inline(always)]
    pub(super) fn measure(self, feature: Feature, row: Row<W>) -> u32 {
        let kept = match feature {
            Feature::Positions => self.equal(row, Row::IDENTITY),
            Feature::UndirectedEdges => self.adjacent(row, self.rotate(row)),
            Feature::DirectedEdges => self.equal(self.rotate(row), self.successors(row)),
            Feature::Precedences => return self.inversions(row),
            _ => return self.lee(row),
        };
        (self.places & !kept).count() as u32
    }

    #[inline(always)]
    fn lee(self, row: Row<W>) -> u32 {
        let direct = self.abs_diff(row, Row::IDENTITY);
        let mut total = 0;
        for block in self.min(direct, self.sub(self.splat(self.len), direct)).0 {
            total += self.simd.sum(block);
        }
        total
    }

    /// As [`DistanceKernel::inversions_among`](crate::kernel::DistanceKernel::inversions_among). It compares each
    /// element of the shorter range with the whole row.
    #[inline(always)]
    pub(super) fn inversions_in(
        self,
        row: &Row<W>,
        earlier: Range<usize>,
        later: Range<usize>,
    ) -> Option<u32> {
        let longest = if S::HAS_COMPRESS && W == 2 {
            16
        } else {
            2 * self.len / 3
        };
        if earlier.len().min(later.len()) > longest {
            return None;
        }
        let mut count = 0;
        if earlier.start == later.start {
            let mut rest = Bits::range(later);
            for place in earlier {
                count += (self.less(*row, self.splat(row[place].into())) & rest).count();
                rest = rest & rest.up();
            }
        } else {
            // Against `earlier` that counts the pairs in order, and the others are the inversions.
            let is_from_later = later.len() < earlier.len();
            let pairs = earlier.len() * later.len();
            let (own, others) = select_unpredictable(
                is_from_later,
                (later.clone(), earlier.clone()),
                (earlier, later),
            );
            let others = Bits::range(others);
            for place in own {
                count += (self.less(*row, self.splat(row[place].into())) & others).count();
            }
            count = select_unpredictable(is_from_later, pairs - count, count);
        }
        Some(count as u32)
    }

    /// Compares the row with itself at every shift. The padding is sorted and above every
    /// element, so reading into it adds nothing.
    #[inline(always)]
    fn inversions(self, row: Row<W>) -> u32 {
        // Two elements cannot be inverted if they are further apart than they have moved in all.
        let has_strays = !self
            .less(self.splat(NEAR), self.abs_diff(row, Row::IDENTITY))
            .is_empty();
        if S::HAS_COMPRESS && W == 2 {
            return radix::of_group(self.simd, [row.0[0], row.0[W - 1]]);
        }
        if has_strays
            && let Some(count) = self
                .simd
                .count_inversions::<W>(&bytemuck::bytes_of(&row)[..self.len.next_multiple_of(8)])
        {
            return count;
        }
        let reach = if has_strays { self.len } else { 2 * NEAR };
        let signed = self.add(row, self.splat(128));
        let simd = self.simd;
        let list = List([signed, self.splat(127)]);
        let mut total = 0;
        for index in 0..W {
            // Four counters hide the latency of adding. A lane meets at most 255 smaller elements.
            let mut counts = [simd.splat(0); 4];
            for start in (64 * index..self.len.min(64 * index + reach)).step_by(4) {
                let later: &[u8; 68] = &bytemuck::cast_slice(&list.0)[start..].as_chunks().0[0];
                for (shift, count) in counts.iter_mut().enumerate() {
                    *count = simd.count_less(
                        *count,
                        Block(later[shift..].as_chunks().0[0]),
                        signed.0[index],
                    );
                }
            }
            total += simd.sum(simd.add(
                simd.add(counts[0], counts[1]),
                simd.add(counts[2], counts[3]),
            ));
        }
        total
    }
}
