//! One generation, with a column for each thing that a member has.

use std::hint::select_unpredictable;

use rand_pcg::Pcg64Mcg;

use super::draws::draw_each;
use super::rows::{Rows, row_of};
use super::simd::{Block, Simd};

/// Members are worked on this many at a time, or as many pairs. The rate columns are padded for that.
pub(super) const LANES: usize = 64;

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
        let rates = vec![0; size.next_multiple_of(2 * LANES)];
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

    /// Makes each of the first rows a copy of the winner of a tournament of two, which it lists.
    #[inline(always)]
    pub(super) fn select(
        &mut self,
        simd: impl Simd,
        from: &Self,
        stride: usize,
        winners: &mut [u32],
        rng: &mut Pcg64Mcg,
    ) {
        let size = from.costs.len();
        let entrant = |fraction: u32| ((u64::from(fraction) * size as u64) >> 32) as usize;
        draw_each(winners, rng, |winner, word| {
            let first = entrant(word as u32);
            let second = entrant((word >> 32) as u32);
            *winner =
                select_unpredictable(from.costs[second] < from.costs[first], second, first) as u32;
        });
        let genes = &from.genes[..size * stride];
        let children = self.genes.chunks_exact_mut(stride).zip(&mut self.costs);
        for ((child, cost), &winner) in children.zip(&*winners) {
            let winner = winner as usize;
            *cost = from.costs[winner];
            child.copy_from_slice(&genes[winner * stride..(winner + 1) * stride]);
        }
        let sources = [
            &from.crossover_rates[..],
            &from.mutation_rates,
            &from.sigmas,
        ];
        let targets = [
            &mut self.crossover_rates[..],
            &mut self.mutation_rates,
            &mut self.sigmas,
        ];
        if !simd.gather_i16s(sources, winners, targets) {
            self.copy_rates(from, winners);
        }
    }

    /// Gives each child its parent's rates.
    ///
    /// Slices of one length need one bounds check, and this loop has just the registers that it needs.
    #[inline(never)]
    fn copy_rates(&mut self, from: &Self, parents: &[u32]) {
        let size = from.costs.len();
        let count = parents.len();
        let from_rates = [
            &from.crossover_rates[..size],
            &from.mutation_rates[..size],
            &from.sigmas[..size],
        ];
        let rates = [
            &mut self.crossover_rates[..count],
            &mut self.mutation_rates[..count],
            &mut self.sigmas[..count],
        ];

        for row in 0..count {
            let parent = parents[row] as usize;

            for column in 0..3 {
                rates[column][row] = from_rates[column][parent];
            }
        }
    }

    /// Copies a member's order and cost, and not its rates.
    pub(super) fn copy_order(&mut self, row: usize, from: &Self, from_row: usize) {
        let blocks = from.rows().blocks(from_row as u32);
        self.genes[row * blocks.len()..][..blocks.len()].copy_from_slice(blocks);
        self.costs[row] = from.costs[from_row];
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
