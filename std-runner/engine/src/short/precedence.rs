//! PPX. An element is used exactly when one parent's cursor has passed it.

use std::ops::Range;

use super::bits::Bits;
use super::{Pair, Short, Work};
use crate::simd::Simd;

impl<S: Simd, const W: usize> Short<S, W> {
    #[inline(always)]
    pub(super) fn ppx(self, pair: Pair<'_, W>, region: Range<usize>, work: &mut Work<W>) -> bool {
        if (pair.differing & Bits::below(region.end)).is_empty() {
            return false;
        }
        let across = self.relate(&pair, work);
        let parents = [*pair.a, *pair.b];

        for (own, child) in [pair.a, pair.b].into_iter().enumerate() {
            let unused = self.places & !self.less(across[1 - own], self.splat(region.start));
            let last_taken = unused.nth(region.len() - 1);
            let left = Bits::range(region.start..self.len)
                & self.less(self.splat(last_taken), across[own]);
            let [from_other, from_own] = &mut work.lists;
            self.pack(&parents[1 - own], unused, from_other);
            self.pack(&parents[own], left, from_own);
            self.splice(from_other, 0, region.clone(), child);
            self.splice(from_own, 0, region.end..self.len, child);
        }
        true
    }
}
