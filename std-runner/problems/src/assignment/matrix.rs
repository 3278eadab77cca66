//! A square matrix of lanes, whose rows are whole blocks.

use std::marker::PhantomData;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use permevo_engine::simd::{Block, Lane};

#[derive(Clone, PartialEq)]
pub(super) struct Matrix<L> {
    blocks: Vec<Block>,
    stride: usize,
    lane: PhantomData<L>,
}

impl<L: Lane> Matrix<L> {
    /// Each lane keeps the low bits of its entry.
    pub(super) fn new(len: usize, entry: impl Fn(usize, usize) -> i64) -> Self {
        let stride = len.div_ceil(L::COUNT);
        let mut blocks = vec![Block::zeroed(); len * stride];
        for (row, blocks) in blocks.chunks_mut(stride).enumerate() {
            for (column, slot) in cast_slice_mut(blocks)[..len].iter_mut().enumerate() {
                *slot = L::wrap(entry(row, column));
            }
        }
        Self {
            blocks,
            stride,
            lane: PhantomData,
        }
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> impl Iterator<Item = &[Block]> {
        self.blocks.chunks_exact(self.stride)
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> &[Block] {
        &self.blocks[row * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub(super) fn entries(&self, row: usize) -> &[L] {
        cast_slice(self.row(row))
    }

    /// Its rows and its columns in this order.
    pub(super) fn reordered(&self, order: &[u16]) -> Self {
        Self::new(order.len(), |row, column| {
            self.entries(order[row].into())[usize::from(order[column])].into()
        })
    }

    /// Swaps two rows, and the same two columns.
    #[inline(always)]
    pub(super) fn swap(&mut self, low: usize, high: usize) {
        let (before, after) = self.blocks.split_at_mut(high * self.stride);
        before[low * self.stride..][..self.stride].swap_with_slice(&mut after[..self.stride]);
        for row in self.blocks.chunks_exact_mut(self.stride) {
            cast_slice_mut::<_, L>(row).swap(low, high);
        }
    }
}
