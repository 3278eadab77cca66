//! One generation, with a column for each thing that a member has.

use super::rows::{Rows, row_of};
use super::simd::Block;

/// The rate columns are padded to whole vectors of this many.
pub(super) const LANES: usize = 32;

#[derive(Clone)]
pub(super) struct Columns {
    pub(super) len: usize,
    pub(super) genes: Vec<Block>,
    pub(super) costs: Vec<i64>,
    pub(super) crossover_rates: Vec<i16>,
    pub(super) mutation_rates: Vec<i16>,
    pub(super) sigmas: Vec<i16>,
}

impl Columns {
    /// `size` copies of the identity.
    pub(super) fn new(len: usize, size: usize) -> Self {
        let rates = vec![0; size.next_multiple_of(LANES)];
        Self {
            len,
            genes: row_of(0..len).repeat(size),
            costs: vec![0; size],
            crossover_rates: rates.clone(),
            mutation_rates: rates.clone(),
            sigmas: rates,
        }
    }

    pub(super) fn rows(&self) -> Rows<'_> {
        Rows::new(&self.genes, self.len)
    }

    #[inline(always)]
    pub(super) fn copy_member(&mut self, row: usize, from: &Self, from_row: usize, stride: usize) {
        self.genes[row * stride..][..stride]
            .copy_from_slice(&from.genes[from_row * stride..][..stride]);
        self.costs[row] = from.costs[from_row];
        self.crossover_rates[row] = from.crossover_rates[from_row];
        self.mutation_rates[row] = from.mutation_rates[from_row];
        self.sigmas[row] = from.sigmas[from_row];
    }
}
