//! One generation, with a column for each thing that a member has.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

use super::rows::{Rows, row_of, stride};
use super::simd::Block;

/// Members are worked on this many at a time, or as many pairs.
pub(super) const LANES: usize = 64;
/// The rate columns are padded to a multiple of this, which is also the most that a look-up reaches.
pub(super) const SECTION: usize = 2 * LANES;

/// Sixteen bits for each of [`SECTION`] members.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Section(pub(super) [u16; SECTION]);

#[derive(Clone)]
pub(super) struct Columns {
    pub(super) len: usize,
    pub(super) genes: Vec<Block>,
    pub(super) costs: Vec<i64>,
    /// The crossover rates, the mutation rates, and the deviations of the noise that is added to them.
    pub(super) rates: [Vec<Section>; 3],
}

impl Columns {
    /// `size` copies of the identity.
    pub(super) fn new(len: usize, size: usize) -> Self {
        Self {
            len,
            genes: row_of(0..len).repeat(size),
            costs: vec![0; size],
            rates: [(); 3].map(|()| vec![Section::zeroed(); size.div_ceil(SECTION)]),
        }
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> Rows<'_> {
        Rows::new(&self.genes, self.len)
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, row: usize) -> &mut [Block] {
        let stride = stride(self.len);
        &mut self.genes[row * stride..][..stride]
    }

    #[inline(always)]
    pub(super) fn crossover_rates(&self) -> &[i16] {
        cast_slice(&self.rates[0])
    }

    #[inline(always)]
    pub(super) fn mutation_rates(&self) -> &[i16] {
        cast_slice(&self.rates[1])
    }

    #[inline(always)]
    pub(super) fn rates_of(&self, row: usize) -> [i16; 3] {
        std::array::from_fn(|column| cast_slice(&self.rates[column])[row])
    }

    #[inline(always)]
    pub(super) fn set_rates(&mut self, row: usize, rates: [i16; 3]) {
        for (column, rate) in self.rates.iter_mut().zip(rates) {
            cast_slice_mut(column)[row] = rate;
        }
    }

    /// Copies a member's order and cost, and not its rates.
    #[inline(always)]
    pub(super) fn copy_order(&mut self, row: usize, from: &Self, from_row: usize) {
        self.row_mut(row)
            .copy_from_slice(from.rows().blocks(from_row as u32));
        self.costs[row] = from.costs[from_row];
    }

    #[inline(always)]
    pub(super) fn copy_member(&mut self, row: usize, from: &Self, from_row: usize) {
        self.copy_order(row, from, from_row);
        self.set_rates(row, from.rates_of(from_row));
    }
}
