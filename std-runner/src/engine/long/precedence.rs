//! PPX and UPPX.

use std::hint::select_unpredictable;
use std::ops::Range;

use bytemuck::{cast_slice, pod_read_unaligned};

use super::sieve::Sieve;
use super::{LANES, Long, Pair, Work};
use crate::engine::simd::{Block, Simd};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Parent {
    A,
    B,
}

/// The parents of UPPX, as its two children read them.
struct Parents<'a> {
    elements: [&'a [u16]; 2],
    /// Each element's place in each parent.
    places: [&'a [u16]; 2],
    mask: &'a [u64],
}

/// How far a child of UPPX has got in A, in B and in itself. An element is used exactly when one
/// parent's cursor has passed it.
#[derive(Clone, Copy)]
struct Cursors {
    a: usize,
    b: usize,
    child: usize,
}

impl Cursors {
    /// Passes a used element, takes one, or takes a run that both parents are at. Nothing branches.
    #[inline(always)]
    fn advance(&mut self, simd: impl Simd, parents: &Parents<'_>, own: Parent, child: &mut [u16]) {
        let of_a = &parents.elements[0][self.a..][..LANES];
        let of_b = &parents.elements[1][self.b..][..LANES];
        let from_a =
            (parents.mask[self.child / 64] >> (self.child % 64) & 1 == 1) == (own == Parent::A);
        let used_a = usize::from(parents.places[1][usize::from(of_a[0])]) < self.b;
        let used_b = usize::from(parents.places[0][usize::from(of_b[0])]) < self.a;
        child[self.child..][..LANES].copy_from_slice(select_unpredictable(from_a, of_a, of_b));

        let [of_a, of_b] = [of_a, of_b].map(|run| pod_read_unaligned::<Block>(cast_slice(run)));
        let run = simd.equal(of_a, of_b).trailing_ones() as usize / 2;
        let takes = !(used_a | used_b);
        self.a += run.max(usize::from(used_a | takes & from_a));
        self.b += run.max(usize::from(used_b | takes & !from_a));
        self.child += run.max(usize::from(takes));
    }
}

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
        let [old_a, old_b, in_a, in_b, first, second] = &mut work.lists;
        let len = self.len;
        let a = self.elements(a);
        let b = self.elements(b);
        for (parent, copy, places) in [
            (&*a, &mut *old_a, &mut *in_a),
            (&*b, &mut *old_b, &mut *in_b),
        ] {
            copy[..len].copy_from_slice(parent);
            parent
                .iter()
                .enumerate()
                .for_each(|(place, &element)| places[usize::from(element)] = place as u16);
        }
        let parents = &Parents {
            elements: [old_a, old_b],
            places: [in_a, in_b],
            mask: work.masks[0],
        };
        // The children's steps do not depend on each other, so the CPU overlaps them.
        let [mut at_first, mut at_second] = [Cursors {
            a: 0,
            b: 0,
            child: 0,
        }; 2];
        while (at_first.child < len) | (at_second.child < len) {
            if at_first.child < len {
                at_first.advance(self.simd, parents, Parent::A, first);
            }
            if at_second.child < len {
                at_second.advance(self.simd, parents, Parent::B, second);
            }
        }
        a.copy_from_slice(&first[..len]);
        b.copy_from_slice(&second[..len]);
        true
    }
}
