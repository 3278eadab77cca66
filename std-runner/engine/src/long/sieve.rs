//! Marks some elements, and then lists or replaces them wherever a row has them.
//!
//! A long row is too wide for a vector look-up. So a table has a byte for each element, and one scalar
//! pass turns it into a row of *chosen* places. Packing and unpacking by those is vector work again.
//!
//! ```text
//! marked    1, 4 and 5
//! row       3  5  0  1  2  4
//! chosen    ·  ●  ·  ●  ·  ●
//! packed    5  1  4
//! ```

use bytemuck::{cast_ref, cast_slice, cast_slice_mut};

use super::LANES;
use crate::simd::{Block, Simd};

/// Every 16-bit element is an index into the marks, which spares the bounds checks.
const MARKS: usize = 1 << 16;

/// The blocks that a sieve takes, for rows of `stride` blocks.
pub(super) fn blocks(stride: usize) -> usize {
    MARKS / 64 + stride
}

/// Which places of a mask are meant.
#[derive(Clone, Copy)]
pub(super) enum Bit {
    Set,
    Clear,
}

pub(super) struct Sieve<'a, S> {
    simd: S,
    len: usize,
    /// All ones for a marked element, and else zero.
    marks: &'a mut [i8; MARKS],
    /// The same for each chosen place, in both bytes of its lane.
    chosen: &'a mut [Block],
}

impl<'a, S: Simd> Sieve<'a, S> {
    pub(super) fn new(simd: S, len: usize, memory: &'a mut [Block]) -> Self {
        let (marks, chosen) = memory.split_at_mut(MARKS / 64);
        Self {
            simd,
            len,
            marks: &mut cast_slice_mut(marks).as_chunks_mut().0[0],
            chosen,
        }
    }

    /// Marks every element but `elements`. The padding is never marked.
    #[inline(always)]
    pub(super) fn mark_all_but(&mut self, elements: &[u16]) {
        self.marks[..self.len].fill(-1);
        self.unmark(elements);
    }

    #[inline(always)]
    pub(super) fn mark_only(&mut self, elements: &[u16]) {
        self.marks[..self.len].fill(0);
        elements
            .iter()
            .for_each(|&element| self.marks[usize::from(element)] = -1);
    }

    #[inline(always)]
    pub(super) fn unmark(&mut self, elements: &[u16]) {
        elements
            .iter()
            .for_each(|&element| self.marks[usize::from(element)] = 0);
    }

    /// Marks the elements that `row` has at the chosen places, and no others.
    #[inline(always)]
    pub(super) fn mark_chosen(&mut self, row: &[Block]) {
        let marks = &mut *self.marks;
        for (elements, chosen) in row.iter().zip(&*self.chosen) {
            for (&element, &is_chosen) in lanes::<u16>(elements).iter().zip(lanes::<i16>(chosen)) {
                marks[usize::from(element)] = is_chosen as i8;
            }
        }
    }

    /// Chooses the places where `row` has a marked element.
    #[inline(always)]
    pub(super) fn choose_marked(&mut self, row: &[Block]) {
        let marks = &*self.marks;
        for (elements, chosen) in row.iter().zip(&mut *self.chosen) {
            let chosen: &mut [i16; LANES] = bytemuck::cast_mut(chosen);
            for (&element, is_chosen) in lanes::<u16>(elements).iter().zip(chosen) {
                *is_chosen = marks[usize::from(element)].into();
            }
        }
    }

    /// Chooses the places whose bit in `mask` equals `bit`.
    #[inline(always)]
    pub(super) fn choose(&mut self, mask: &[u64], bit: Bit) {
        let flip = match bit {
            Bit::Set => 0,
            Bit::Clear => u16::MAX,
        };
        let chosen: &mut [i16] = cast_slice_mut(self.chosen);
        for (index, sixteen) in chosen.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            let bits = (mask[index / 4] >> (index % 4 * 16)) as u16 ^ flip;
            *sixteen = std::array::from_fn(|lane| -i16::from(bits & 1 << lane != 0));
        }
        chosen[self.len..].fill(0);
    }

    /// Lists the elements at the chosen places, in order.
    #[inline(always)]
    pub(super) fn pack(&self, row: &[Block], list: &mut [u16]) {
        let list: &mut [u8] = cast_slice_mut(list);
        let mut count = 0;
        for (block, &chosen) in row.iter().zip(&*self.chosen) {
            let mask = self.simd.equal(chosen, self.simd.splat(0xff));
            self.simd
                .pack(block, mask, &mut list[count..].as_chunks_mut().0[0]);
            count += mask.count_ones() as usize;
        }
    }

    /// Overwrites the chosen places with the list.
    #[inline(always)]
    pub(super) fn unpack(&self, list: &[u16], row: &mut [Block]) {
        let list: &[u8] = cast_slice(list);
        let mut count = 0;
        for (block, &chosen) in row.iter_mut().zip(&*self.chosen) {
            let mask = self.simd.equal(chosen, self.simd.splat(0xff));
            self.simd
                .unpack(&list[count..].as_chunks().0[0], mask, block);
            count += mask.count_ones() as usize;
        }
    }

    /// Lists the marked elements in the order of `row`.
    #[inline(always)]
    pub(super) fn sift(&mut self, row: &[Block], list: &mut [u16]) {
        self.choose_marked(row);
        self.pack(row, list);
    }
}

#[inline(always)]
fn lanes<T: bytemuck::Pod>(block: &Block) -> &[T; LANES] {
    cast_ref(block)
}
