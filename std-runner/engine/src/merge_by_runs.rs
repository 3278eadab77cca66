//! UPPX for parents that are much alike. Its child merges them: each step takes the first unused
//! element of one parent. Where both are at the same run of elements there is no choice, so the run
//! is copied at once.
//!
//! ```text
//! A       p q r s t u v      take p from A, and t from B
//! B       t q r s p u v      both are then at q r s, and after their used t and p, at u v
//! ```

use std::hint::select_unpredictable;

use bytemuck::{cast_slice, pod_read_unaligned};

use super::rows::Gene;
use super::simd::{Block, Simd};

/// Each list is a block longer than a row, so that a whole block can be read or written from any place.
pub(super) struct Merge<'a, G> {
    pub(super) parents: [&'a [G]; 2],
    /// The first child takes from A where this has a bit, and the second from B.
    pub(super) mask: &'a [u64],
    pub(super) children: [&'a mut [G]; 2],
    /// For each child, which elements it has taken from one parent alone. All start as 0.
    pub(super) used: [&'a mut [u8]; 2],
}

/// How far a child has got in A, in B and in itself.
#[derive(Clone, Copy)]
struct Cursors {
    a: usize,
    b: usize,
    child: usize,
}

impl<G: Gene> Merge<'_, G> {
    /// Passes a used element, takes one, or takes a run. Nothing branches.
    #[inline(always)]
    fn advance<const CHILD: usize>(&mut self, simd: impl Simd, at: &mut Cursors) {
        let lanes = size_of::<Block>() / size_of::<G>();
        let of_a = &self.parents[0][at.a..][..lanes];
        let of_b = &self.parents[1][at.b..][..lanes];
        let used = &mut *self.used[CHILD];
        let from_a = self.mask[at.child / 64] >> (at.child % 64) & 1 != CHILD as u64;
        let used_a = used[of_a[0].index()] != 0;
        let used_b = used[of_b[0].index()] != 0;
        let takes = !(used_a | used_b);
        let taken = select_unpredictable(from_a, of_a, of_b);
        used[taken[0].index()] |= u8::from(takes);
        self.children[CHILD][at.child..][..lanes].copy_from_slice(taken);

        let [of_a, of_b] = [of_a, of_b].map(|run| pod_read_unaligned::<Block>(cast_slice(run)));
        let run = simd.equal(of_a, of_b).trailing_ones() as usize / size_of::<G>();
        at.a += run.max(usize::from(used_a | takes & from_a));
        at.b += run.max(usize::from(used_b | takes & !from_a));
        at.child += run.max(usize::from(takes));
    }

    /// Writes both children from `start` up to `end`, outside which the parents must be equal.
    /// Returns how many steps that took.
    #[inline(always)]
    pub(super) fn run(mut self, simd: impl Simd, start: usize, end: usize) -> usize {
        // The children's steps do not depend on each other, so the CPU overlaps them.
        let [mut first, mut second] = [Cursors {
            a: start,
            b: start,
            child: start,
        }; 2];
        let mut steps = 0;
        while (first.child < end) | (second.child < end) {
            if first.child < end {
                self.advance::<0>(simd, &mut first);
            }
            if second.child < end {
                self.advance::<1>(simd, &mut second);
            }
            steps += 1;
        }
        steps
    }
}
