//! UPPX, whose child merges its parents: each step takes the first unused element of one of them.
//!
//! An element is used exactly when one parent's cursor has passed it. A *round* looks at a window on
//! each parent, from its cursor, as the two halves of one word with a bit for each unused element:
//!
//! ```text
//! window on A   d e f g …     bits  0 to 30    1 0 1 1 …     e is used: B's cursor has passed it
//! window on B   f d h g …     bits 32 to 62    1 1 1 1 …
//! ```
//!
//! A step finds the lowest bit of one half, and clears it and its twin in the other. That is a few
//! instructions on one register, but each waits for the last, so several children step in turn. The
//! steps after a window has run out are thrown away.

use std::hint::select_unpredictable;

use bytemuck::{bytes_of_mut, cast_slice, cast_slice_mut};

use super::bits::Bits;
use super::row::{List, Row, Table};
use super::{Pair, Short};
use crate::merge_by_runs::Merge;
use crate::simd::{Block, Simd, opaque};

/// The pairs whose children step in turn.
pub(super) const GROUP: usize = 4;
const HALF: usize = 32;
/// The last bit of each half stays clear, and is the twin of whatever is outside that window.
const WINDOWS: u64 = 0x7fff_ffff_7fff_ffff;
const STEPS: usize = 26;

#[derive(Clone, Copy)]
struct Parents<const W: usize> {
    elements: [List<W>; 2],
    /// For each place of a parent, where the other has that element.
    across: [List<W>; 2],
}

/// Its list may not straddle two pages, which is slow.
#[derive(Clone, Copy)]
#[repr(C, align(512))]
struct Child<const W: usize> {
    elements: List<W>,
    /// For each place, the first bit of the half that it takes from.
    halves: List<W>,
    /// In A and in B.
    cursors: [usize; 2],
    written: usize,
    /// From here on the parents are alike.
    end: usize,
}

#[derive(Clone, Copy)]
struct Round {
    halves: Block,
    /// Only the first block is in use. The rest lets any byte be an index.
    twins: Table,
    /// Each step's place in its window, or [`HALF`] if that had run out.
    taken: Block,
}

/// Pairs that wait to be merged together.
pub(super) struct Merging<const W: usize> {
    parents: [Parents<W>; GROUP],
    children: [Child<W>; 2 * GROUP],
    rounds: [Round; 2 * GROUP],
    places: Table,
}

impl<const W: usize> Merging<W> {
    pub(super) const NEW: Self = {
        let list = List([Row::IDENTITY; 2]);
        let block = Block([0; 64]);
        Self {
            parents: [Parents {
                elements: [list; 2],
                across: [list; 2],
            }; GROUP],
            children: [Child {
                halves: List([Row([block; W]); 2]),
                elements: list,
                cursors: [0; 2],
                written: 0,
                end: 0,
            }; 2 * GROUP],
            rounds: [Round {
                halves: block,
                twins: Table::IDENTITY,
                taken: block,
            }; 2 * GROUP],
            places: Row::IDENTITY,
        }
    };
}

/// The memory of [merging by runs](crate::merge_by_runs), which is quicker if the parents
/// have few breakpoints. Both ways give the same children, so its last steps choose between them.
#[repr(C, align(512))]
pub(super) struct ByRuns<const W: usize> {
    lists: [List<W>; 4],
    used: [Table; 2],
    /// The steps that it last took beyond what windows are worth. Each generation pays off some.
    debt: isize,
}

impl<const W: usize> ByRuns<W> {
    pub(super) const NEW: Self = Self {
        lists: [List([Row::IDENTITY; 2]); 4],
        used: [Table::IDENTITY; 2],
        debt: 0,
    };

    pub(super) fn is_due(&mut self) -> bool {
        self.debt = (self.debt - 8).max(0);
        self.debt == 0
    }
}

#[inline(always)]
fn joined(halves: [[u8; HALF]; 2]) -> Block {
    bytemuck::cast(halves)
}

#[inline(always)]
fn windows<const W: usize>(lists: &[List<W>; 2], cursors: [usize; 2]) -> Block {
    joined([*lists[0].at(cursors[0]), *lists[1].at(cursors[1])])
}

impl<S: Simd, const W: usize> Short<S, W> {
    #[inline(always)]
    pub(super) fn merge_by_runs(
        self,
        pair: Pair<'_, W>,
        mask: Bits<W>,
        memory: &mut ByRuns<W>,
    ) -> bool {
        if pair.differing.is_empty() {
            return false;
        }
        let start = pair.differing.first();
        let end = pair.differing.last() + 1;
        let [old_a, old_b, first, second] = &mut memory.lists;
        old_a.0[0] = *pair.a;
        old_b.0[0] = *pair.b;
        let [used_first, used_second] = &mut memory.used;
        used_first.set_front(self.splat(0));
        used_second.set_front(self.splat(0));
        let merge = Merge::<u8> {
            parents: [cast_slice(&old_a.0), cast_slice(&old_b.0)],
            mask: &mask.0,
            children: [cast_slice_mut(&mut first.0), cast_slice_mut(&mut second.0)],
            used: [bytes_of_mut(used_first), bytes_of_mut(used_second)],
        };
        let steps = merge.run(self.simd, start, end);
        memory.debt += steps as isize - (8 + (end - start) / 5) as isize;
        *pair.a = self.select(Bits::range(start..end), first.0[0], *pair.a);
        *pair.b = self.select(Bits::range(start..end), second.0[0], *pair.b);
        true
    }

    /// Makes unlike parents number `slot` of the group. The first child takes from A on the `mask`.
    #[inline(always)]
    pub(super) fn enlist(
        self,
        [a, b]: &[Row<W>; 2],
        differing: Bits<W>,
        mask: Bits<W>,
        slot: usize,
        merging: &mut Merging<W>,
    ) {
        let parents = &mut merging.parents[slot];
        let start = differing.first();
        let end = differing.last() + 1;
        merging.places.locate(b, start..end);
        let a_in_b = self.select(
            Bits::range(start..end),
            self.look_up(&merging.places.front(), a),
            Row::IDENTITY,
        );
        merging.places.locate(&a_in_b, start..end);
        parents.elements[0].0[0] = *a;
        parents.elements[1].0[0] = *b;
        parents.across[0].0[0] = a_in_b;
        parents.across[1].0[0] = merging.places.front();
        let halves = self.select(mask, self.splat(0), self.splat(HALF));
        let children = &mut merging.children[2 * slot..][..2];
        children[0].halves.0[0] = halves;
        children[1].halves.0[0] = self.sub(self.splat(HALF), halves);
        for child in children {
            child.cursors = [start; 2];
            child.written = start;
            child.end = end;
        }
    }

    /// Merges the enlisted `pairs`, and writes their children.
    #[inline(always)]
    pub(super) fn merge(self, rows: &mut [[Row<W>; 2]], pairs: &[u32], merging: &mut Merging<W>) {
        let Merging {
            parents,
            children,
            rounds,
            ..
        } = merging;
        let children = &mut children[..2 * pairs.len()];
        let mut spans = [Bits::EMPTY; GROUP];
        for (span, child) in spans.iter_mut().zip(children.iter().step_by(2)) {
            *span = Bits::range(child.written..child.end);
        }

        let most_left =
            |children: &[Child<W>]| children.iter().map(|child| child.end - child.written).max();
        while let Some(left @ 1..) = most_left(children) {
            let mut unused = [0; 2 * GROUP];
            for (lane, child) in children.iter().enumerate() {
                unused[lane] = self.open_round(&parents[lane / 2], child, &mut rounds[lane]);
            }
            let at_start = unused;
            for step in 0..STEPS.min(left) {
                for (unused, round) in unused.iter_mut().zip(&mut *rounds) {
                    let half = round.halves.0[step];
                    let place = (unused.wrapping_shr(half.into()) as u32).trailing_zeros() as u8;
                    round.taken.0[step] = place;
                    let bit = half.wrapping_add(place);
                    let rest = opaque(*unused & !1_u64.wrapping_shl(bit.into()));
                    *unused = opaque(rest & !1_u64.wrapping_shl(round.twins[bit].into()));
                }
            }
            for (lane, child) in children.iter_mut().enumerate() {
                self.close_round(&parents[lane / 2], child, &rounds[lane], at_start[lane]);
            }
        }

        for (lane, child) in children.iter().enumerate() {
            let row = &mut rows[pairs[lane / 2] as usize][lane % 2];
            *row = self.select(spans[lane / 2], child.elements.0[0], *row);
        }
    }

    /// Returns the word of unused elements.
    #[inline(always)]
    fn open_round(self, parents: &Parents<W>, child: &Child<W>, round: &mut Round) -> u64 {
        let simd = self.simd;
        let [in_a, in_b] = child.cursors;
        let across = windows(&parents.across, child.cursors);
        let other_cursors = joined([[in_b as u8; HALF], [in_a as u8; HALF]]);
        let in_other_window = simd.min(simd.sub(across, other_cursors), simd.splat(HALF as u8 - 1));
        round.twins.0[0] = simd.add(in_other_window, joined([[HALF as u8; HALF], [0; HALF]]));
        round.halves = Block(*child.halves.at(child.written));
        !simd.less(across, other_cursors) & WINDOWS
    }

    #[inline(always)]
    fn close_round(self, parents: &Parents<W>, child: &mut Child<W>, round: &Round, at_start: u64) {
        let simd = self.simd;
        let run_out = simd.equal(round.taken, simd.splat(HALF as u8));
        let steps = (run_out | 1 << STEPS.min(child.end - child.written)).trailing_zeros();
        let bits = simd.min(simd.add(round.taken, round.halves), simd.splat(63));
        let elements = simd.look_up(&[windows(&parents.elements, child.cursors)], &bits);
        child.elements.put_half(child.written, &elements);
        child.written += steps as usize;

        let from_a = simd.equal(round.halves, simd.splat(0));
        for (side, from_here) in [from_a, !from_a].into_iter().enumerate() {
            let own_steps = from_here & ((1 << steps) - 1);
            let after_last = u32::from(round.taken.0[(own_steps | 1).ilog2() as usize]) + 1;
            let unused_here = (at_start >> (HALF * side)) as u32;
            let sentinel = 1 << (HALF - 1);
            let first_unused = (unused_here | sentinel).trailing_zeros();
            child.cursors[side] +=
                select_unpredictable(own_steps == 0, first_unused, after_last) as usize;
        }
    }
}
