//! OX, NWOX, UOBX and OX2: pack the moving elements in the donor's order, and unpack them.

use std::ops::Range;

use super::bits::Bits;
use super::{Pair, Short, Work};
use crate::simd::Simd;

impl<S: Simd, const W: usize> Short<S, W> {
    /// The places of A whose element B has in `set`, and the same for B's places.
    #[inline(always)]
    fn found_in(self, pair: &Pair<'_, W>, set: Bits<W>) -> [Bits<W>; 2] {
        // Marking the smaller side of the set is quicker, and the other side follows.
        let inside = pair.differing & set;
        let outside = pair.differing & !set;
        let flip = Bits([0_u64.wrapping_sub(u64::from(inside.count() > outside.count())); W]);
        let mut of_a = self.splat(0);
        let mut of_b = self.splat(0);
        (inside & !flip | outside & flip).for_each(|place| {
            of_a[pair.a[place]] = 1;
            of_b[pair.b[place]] = 1;
        });
        let agreed = set & !pair.differing;
        let in_a = self.equal(self.look_up(&of_b, pair.a), self.splat(1));
        let in_b = self.equal(self.look_up(&of_a, pair.b), self.splat(1));
        [in_a, in_b].map(|marked| agreed | pair.differing & (marked & !flip | !marked & flip))
    }

    /// NWOX and UOBX: each child keeps the places in `kept`.
    #[inline(always)]
    pub(super) fn keep(self, pair: Pair<'_, W>, kept: Bits<W>, work: &mut Work<W>) -> bool {
        if pair.differing.is_empty() {
            return false;
        }
        let moving = self.places & !kept;
        let [for_a, for_b] = &mut work.lists;
        let [in_a, in_b] = self.found_in(&pair, moving);
        self.pack(pair.b, in_b, for_a);
        self.pack(pair.a, in_a, for_b);
        self.unpack(for_a, moving, pair.a);
        self.unpack(for_b, moving, pair.b);
        true
    }

    #[inline(always)]
    pub(super) fn ox(self, pair: Pair<'_, W>, region: Range<usize>, work: &mut Work<W>) -> bool {
        let outside = self.places & !Bits::range(region.clone());
        let [in_a, in_b] = if pair.differing.is_empty() {
            [outside; 2]
        } else {
            self.found_in(&pair, outside)
        };
        let [for_a, for_b] = &mut work.lists;
        self.pack(pair.b, in_b, for_a);
        self.pack(pair.a, in_a, for_b);
        for (list, child) in [(for_a, pair.a), (for_b, pair.b)] {
            self.splice(list, 0, region.end..self.len, child);
            self.splice(list, self.len - region.end, 0..region.start, child);
        }
        true
    }

    #[inline(always)]
    pub(super) fn ox2(self, pair: Pair<'_, W>, mask: Bits<W>, work: &mut Work<W>) -> bool {
        if pair.differing.is_empty() {
            return false;
        }
        let [in_a, in_b] = self.found_in(&pair, mask);
        let [for_a, for_b] = &mut work.lists;
        self.pack(pair.b, mask, for_a);
        self.pack(pair.a, mask, for_b);
        self.unpack(for_a, in_a, pair.a);
        self.unpack(for_b, in_b, pair.b);
        true
    }
}
