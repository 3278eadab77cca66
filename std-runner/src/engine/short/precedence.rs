//! PPX and UPPX. An element is used exactly when one parent's cursor has passed it.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::bits::Bits;
use super::row::{List, Row};
use super::{Pair, Short, Work};
use crate::engine::simd::Simd;

/// The most elements that UPPX copies at once.
const RUN: usize = 32;

/// The parents of UPPX, as its two children read them.
struct Parents<const W: usize> {
    elements: [List<W>; 2],
    /// For each place of a parent, where the other has that element.
    across: [Row<W>; 2],
    /// For each place of A, how many elements from there follow each other in B too.
    runs: Row<W>,
    /// For each place of a child, 1 if it takes from its own parent.
    own: Row<W>,
}

/// How far a child of UPPX has got in A, in B and in itself.
#[derive(Clone, Copy)]
struct Cursors {
    a: usize,
    b: usize,
    child: usize,
}

impl Cursors {
    /// Passes a used element, takes one, or takes a run that both parents are at. Nothing branches.
    #[inline(always)]
    fn advance<const W: usize>(
        &mut self,
        parents: &Parents<W>,
        own_is_a: bool,
        child: &mut List<W>,
    ) {
        let (a_in_b, b_in_a) = (
            usize::from(parents.across[0][self.a]),
            usize::from(parents.across[1][self.b]),
        );
        let from_a = (parents.own[self.child] == 1) == own_is_a;
        let (used_a, used_b, agree) = (a_in_b < self.b, b_in_a < self.a, a_in_b == self.b);
        let (source, place) = select_unpredictable(from_a, (0, self.a), (1, self.b));
        *child.at_mut::<RUN>(self.child) = *parents.elements[source].at(place);

        let (takes, run) = (!(used_a | used_b), usize::from(parents.runs[self.a]));
        self.a += select_unpredictable(agree, run, usize::from(used_a | takes & from_a));
        self.b += select_unpredictable(agree, run, usize::from(used_b | takes & !from_a));
        self.child += select_unpredictable(agree, run, usize::from(takes));
    }
}

impl<S: Simd, const W: usize> Short<S, W> {
    #[inline(always)]
    pub(super) fn ppx(self, pair: Pair<'_, W>, region: Range<usize>, work: &mut Work<W>) -> bool {
        if (pair.differing & Bits::below(region.end)).is_empty() {
            return false;
        }
        let (across, parents) = (self.relate(&pair, work), [*pair.a, *pair.b]);
        let (middle, tail) = (
            Bits::range(region.clone()),
            Bits::range(region.end..self.len),
        );
        for (own, child) in [pair.a, pair.b].into_iter().enumerate() {
            let unused = self.places & !self.less(across[1 - own], self.splat(region.start));
            let last_taken = unused.nth(self.simd, region.len() - 1).1;
            let left = Bits::range(region.start..self.len)
                & self.less(self.splat(last_taken), across[own]);
            let [from_other, from_own] = &mut work.lists;
            self.pack(&parents[1 - own], unused, from_other);
            self.pack(&parents[own], left, from_own);
            self.unpack(from_other, 0, middle, child);
            self.unpack(from_own, 0, tail, child);
        }
        true
    }

    #[inline(always)]
    pub(super) fn uppx(self, pair: Pair<'_, W>, mask: Bits<W>, work: &mut Work<W>) -> bool {
        if pair.differing.is_empty() {
            return false;
        }
        let across = self.relate(&pair, work);
        let parents = &Parents {
            elements: [List::of(*pair.a), List::of(*pair.b)],
            runs: self.runs(across[0]),
            own: self.select(mask, self.splat(1), self.splat(0)),
            across,
        };
        // The children's steps do not depend on each other, so the CPU overlaps them.
        let [first, second] = &mut work.lists;
        let [mut at_first, mut at_second] = [Cursors {
            a: 0,
            b: 0,
            child: 0,
        }; 2];
        while (at_first.child < self.len) & (at_second.child < self.len) {
            at_first.advance(parents, true, first);
            at_second.advance(parents, false, second);
        }
        let first_is_done = at_first.child >= self.len;
        let (mut at, child) = if first_is_done {
            (at_second, &mut *second)
        } else {
            (at_first, &mut *first)
        };
        while at.child < self.len {
            at.advance(parents, !first_is_done, child);
        }
        *pair.a = self.select(self.places, first.0[0], Row::IDENTITY);
        *pair.b = self.select(self.places, second.0[0], Row::IDENTITY);
        true
    }

    /// For each place, the number of lanes from there that rise by one, up to [`RUN`].
    #[inline(always)]
    fn runs(self, row: Row<W>) -> Row<W> {
        let rises = self.equal(self.rotate(row), self.add(row, self.splat(1)));
        let mut longer =
            rises & self.less(row, self.splat(self.len - 1)) & self.places & !self.last;
        // Each place points at the end of its run, and doubling the pointers finds it.
        let mut ends = self.select(
            longer,
            self.add(Row::IDENTITY, self.splat(1)),
            Row::IDENTITY,
        );
        for _ in 0..RUN.ilog2() {
            ends = self.look_up(&ends, &ends);
        }
        longer = self.less(self.sub(ends, Row::IDENTITY), self.splat(RUN));
        self.select(
            longer,
            self.add(self.sub(ends, Row::IDENTITY), self.splat(1)),
            self.splat(RUN),
        )
    }
}
