//! How permutations lie in memory.
//!
//! A row is a whole number of 64-byte blocks. Its padding continues the identity, so that it is the
//! same in every row and adds nothing to any distance:
//!
//! ```text
//! length 5:  │ 3 0 4 1 2 │ 5 6 7 … 63 │
//! ```
//!
//! From 3 to 256 elements a row is *short*: bytes, in 1, 2 or 4 blocks. Any other is *long*, with
//! 16-bit elements.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use permevo::Element;

use super::simd::Block;
use crate::Error;
use crate::error::within;

pub const MAX_LENGTH: usize = 1 << 16;
const MAX_MEMBERS: usize = 1_000_000;
const MAX_ELEMENTS: usize = 100_000_000;

/// The type of a row's elements.
pub trait Gene: Element + Pod {}

impl Gene for u8 {}
impl Gene for u16 {}

/// Holds a population to the engine's limits.
pub(super) fn check_size(length: usize, size: usize) -> Result<(), Error> {
    within("the length", length, 0..=MAX_LENGTH)?;
    within("the population", size, 0..=MAX_MEMBERS)?;
    within(
        "length times population",
        length.saturating_mul(size),
        0..=MAX_ELEMENTS,
    )
}

/// As [`check_size`], for a population that must breed.
pub fn check_search_size(length: usize, size: usize) -> Result<(), Error> {
    within("the population", size, 2..=MAX_MEMBERS)?;
    check_size(length, size)
}

pub(super) fn is_short(len: usize) -> bool {
    (3..=256).contains(&len)
}

/// Blocks in a row of this length.
pub(super) fn stride(len: usize) -> usize {
    if is_short(len) {
        len.div_ceil(64).next_power_of_two()
    } else {
        len.div_ceil(32).max(1)
    }
}

/// The row that holds `elements`.
pub(super) fn row_of(elements: impl ExactSizeIterator<Item = usize>) -> Vec<Block> {
    fn fill<G: Gene>(row: &mut [Block], elements: impl Iterator<Item = usize>) {
        for (slot, element) in cast_slice_mut(row).iter_mut().zip(elements) {
            *slot = G::from_index(element);
        }
    }
    let len = elements.len();
    let mut row = vec![Block::zeroed(); stride(len)];
    if is_short(len) {
        fill::<u8>(&mut row, elements.chain(len..));
    } else {
        fill::<u16>(&mut row, elements.chain(len..));
    }
    row
}

#[inline(always)]
pub(super) fn convert<From: Element, To: Element>(from: &[From], to: &mut [To]) {
    for (to, from) in to.iter_mut().zip(from) {
        *to = To::from_index(from.index());
    }
}

/// Copies a row out, to elements of any type.
#[inline]
pub(super) fn read<E: Element>(row: &[Block], elements: &mut [E]) {
    if is_short(elements.len()) {
        convert::<u8, E>(cast_slice(row), elements);
    } else {
        convert::<u16, E>(cast_slice(row), elements);
    }
}

/// Copies elements of any type into a row.
#[inline]
pub(super) fn write<E: Element>(elements: &[E], row: &mut [Block]) {
    if is_short(elements.len()) {
        convert::<E, u8>(elements, cast_slice_mut(row));
    } else {
        convert::<E, u16>(elements, cast_slice_mut(row));
    }
}

/// Rows of one length, end to end.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    blocks: &'a [Block],
    pub(super) len: usize,
    stride: usize,
}

impl<'a> Rows<'a> {
    pub(super) fn new(blocks: &'a [Block], len: usize) -> Self {
        Self {
            blocks,
            len,
            stride: stride(len),
        }
    }

    #[inline(always)]
    pub(super) fn blocks(self, row: u32) -> &'a [Block] {
        &self.blocks[row as usize * self.stride..][..self.stride]
    }

    /// `G` must be the type that the length calls for.
    #[inline(always)]
    pub(super) fn elements<G: Gene>(self, row: u32) -> &'a [G] {
        &cast_slice(self.blocks(row))[..self.len]
    }
}
