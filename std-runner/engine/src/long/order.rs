//! OX, NWOX, UOBX and OX2: list the moving elements in the donor's order, and write them back.

use std::ops::Range;

use super::sieve::{Bit, Sieve};
use super::{Long, Pair, Work};
use crate::simd::Simd;

impl<S: Simd> Long<S> {
    /// OX if the refill `wraps`, and else NWOX.
    #[inline(always)]
    pub(super) fn keep_region(
        self,
        mut pair: Pair<'_>,
        region: Range<usize>,
        wraps: bool,
        work: &mut Work<'_>,
        sieve: &mut Sieve<'_, S>,
    ) -> bool {
        for own in 0..2 {
            sieve.mark_all_but(&self.elements(pair[own])[region.clone()]);
            sieve.sift(pair[1 - own], work.lists[own]);
        }
        let after = self.len - region.end;
        let (head_from, tail_from) = if wraps { (after, 0) } else { (0, region.start) };
        for (child, list) in pair.iter_mut().zip(&work.lists) {
            let child = self.elements(child);
            child[..region.start].copy_from_slice(&list[head_from..][..region.start]);
            child[region.end..].copy_from_slice(&list[tail_from..][..after]);
        }
        true
    }

    #[inline(always)]
    pub(super) fn uobx(
        self,
        pair: Pair<'_>,
        work: &mut Work<'_>,
        sieve: &mut Sieve<'_, S>,
    ) -> bool {
        for own in 0..2 {
            sieve.choose(work.masks[0], Bit::Clear);
            sieve.mark_chosen(pair[own]);
            sieve.sift(pair[1 - own], work.lists[own]);
        }
        sieve.choose(work.masks[0], Bit::Clear);
        for (child, list) in pair.into_iter().zip(&work.lists) {
            sieve.unpack(list, child);
        }
        true
    }

    #[inline(always)]
    pub(super) fn ox2(
        self,
        [a, b]: Pair<'_>,
        work: &mut Work<'_>,
        sieve: &mut Sieve<'_, S>,
    ) -> bool {
        let [for_a, for_b, ..] = &mut work.lists;
        sieve.choose(work.masks[0], Bit::Set);
        sieve.pack(b, for_a);
        sieve.pack(a, for_b);
        let count = work.masks[0]
            .iter()
            .map(|word| word.count_ones() as usize)
            .sum();
        for (child, list) in [(a, for_a), (b, for_b)] {
            sieve.mark_only(&list[..count]);
            sieve.choose_marked(child);
            sieve.unpack(list, child);
        }
        true
    }
}
