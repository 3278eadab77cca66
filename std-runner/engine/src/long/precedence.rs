//! PPX and UPPX.

use std::ops::Range;

use bytemuck::cast_slice_mut;

use super::sieve::Sieve;
use super::{LANES, Long, Pair, Work};
use crate::merge_by_runs::Merge;
use crate::simd::Simd;

impl<S: Simd> Long<S> {
    #[inline(always)]
    pub(super) fn ppx(
        self,
        mut pair: Pair<'_>,
        region: Range<usize>,
        work: &mut Work<'_>,
        sieve: &mut Sieve<'_, S>,
    ) -> bool {
        let lists = work.lists.as_chunks_mut().0;
        for (own, [middle, tail]) in lists[..2].iter_mut().enumerate() {
            sieve.mark_all_but(&self.elements(pair[own])[..region.start]);
            // Only the head is passed over, so the middle is found by the region's end.
            sieve.sift(&pair[1 - own][..region.end.div_ceil(LANES)], middle);
            sieve.unmark(&middle[..region.len()]);
            sieve.sift(&pair[own][region.start / LANES..], tail);
        }
        for (child, [middle, tail]) in pair.iter_mut().zip(lists) {
            let child = self.elements(child);
            child[region.clone()].copy_from_slice(&middle[..region.len()]);
            child[region.end..].copy_from_slice(&tail[..self.len - region.end]);
        }
        true
    }

    #[inline(always)]
    pub(super) fn uppx(self, [a, b]: Pair<'_>, work: &mut Work<'_>) -> bool {
        let [old_a, old_b, used_first, used_second, first, second] = &mut work.lists;
        let len = self.len;
        let a = self.elements(a);
        let b = self.elements(b);
        old_a[..len].copy_from_slice(a);
        old_b[..len].copy_from_slice(b);
        let mut used = [used_first, used_second].map(|list| &mut cast_slice_mut(list)[..len]);
        used.iter_mut().for_each(|used| used.fill(0));
        let merge = Merge {
            parents: [old_a, old_b],
            mask: work.masks[0],
            children: [first, second],
            used,
        };
        merge.run(self.simd, 0, len);
        a.copy_from_slice(&first[..len]);
        b.copy_from_slice(&second[..len]);
        true
    }
}
