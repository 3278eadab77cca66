//! The generation step of [`permevo::evolve::AdaptiveEa`], on columns. It makes the same draws in
//! the same order.

use std::hint::select_unpredictable;

use bytemuck::{cast_slice, cast_slice_mut};
use permevo::catalog::{AnyCrossover, AnyMutation, Feature};
use permevo::internal::{distinct_pair, rates, shuffle, trusted_mut, two_below};
use permevo::mutation::Mutation;
use permevo::rand_core::Rng;
use permevo::{Element, ScratchView};
use rand_pcg::Pcg64Mcg;

use super::Population;
use super::kernel::Kernel;
use super::simd::{Block, Simd};
use crate::Error;

/// The rate columns are padded to whole vectors of this many.
const LANES: usize = 32;

#[derive(Clone)]
struct Columns {
    members: Population,
    crossover_rates: Vec<i16>,
    mutation_rates: Vec<i16>,
    sigmas: Vec<i16>,
}

impl Columns {
    fn new(length: usize, size: usize) -> Result<Self, Error> {
        let members = Population::new(length, size)?;
        let rates = vec![0; size.next_multiple_of(LANES)];
        Ok(Self {
            members,
            crossover_rates: rates.clone(),
            mutation_rates: rates.clone(),
            sigmas: rates,
        })
    }

    fn copy_member(&mut self, row: usize, from: &Self, from_row: usize, stride: usize) {
        self.members.genes[row * stride..][..stride]
            .copy_from_slice(&from.members.genes[from_row * stride..][..stride]);
        self.members.costs[row] = from.members.costs[from_row];
        self.crossover_rates[row] = from.crossover_rates[from_row];
        self.mutation_rates[row] = from.mutation_rates[from_row];
        self.sigmas[row] = from.sigmas[from_row];
    }
}

/// A run in progress. Nothing allocates after [`new`](Self::new).
pub(super) struct Generations<K: Kernel> {
    kernel: K,
    feature: Feature,
    crossover: AnyCrossover,
    mutation: AnyMutation,
    current: Columns,
    next: Columns,
    elite: Columns,
    /// Sixteen random bits for each member.
    quarters: Vec<u16>,
    /// The pairs that cross, and later the rows that mutate.
    chosen: Vec<u32>,
    scratch: Vec<Block>,
    rng: Pcg64Mcg,
}

/// Draws the first `count` quarters.
#[inline(always)]
fn deal(quarters: &mut [u16], count: usize, rng: &mut Pcg64Mcg) {
    for four in &mut quarters.as_chunks_mut().0[..count.div_ceil(4)] {
        let word = rng.next_u64();
        *four = [0, 16, 32, 48].map(|shift| (word >> shift) as u16);
    }
}

/// Lists the items whose event happens, without branching.
#[inline(always)]
fn choose<'a>(
    chosen: &'a mut [u32],
    rates: impl Iterator<Item = i16>,
    quarters: &[u16],
) -> &'a mut [u32] {
    let mut count = 0;
    for (item, (rate, &quarter)) in rates.zip(quarters).enumerate() {
        chosen[count] = item as u32;
        count += usize::from(rates::happens(rate, quarter));
    }
    &mut chosen[..count]
}

impl<K: Kernel> Generations<K> {
    pub(super) fn new(
        kernel: K,
        (feature, crossover, mutation): (Feature, AnyCrossover, AnyMutation),
        (length, size): (usize, usize),
        places: &[Block],
        mut rng: Pcg64Mcg,
    ) -> Result<Self, Error> {
        let (mut current, mut elite, stride) = (
            Columns::new(length, size)?,
            Columns::new(length, 1)?,
            kernel.stride(),
        );
        let places: &[K::Gene] = cast_slice(places);
        for (row, genes) in current.members.genes.chunks_exact_mut(stride).enumerate() {
            let elements: &mut [K::Gene] = &mut cast_slice_mut(genes)[..length];
            elements.copy_from_slice(&places[..length]);
            shuffle(elements, &mut rng);
            [
                current.crossover_rates[row],
                current.mutation_rates[row],
                current.sigmas[row],
            ] = rates::initial(&mut rng);
            current.members.costs[row] = kernel.simd().run(
                #[inline(always)]
                || kernel.cost(feature, genes),
            );
        }
        let best = (0..size)
            .min_by_key(|&row| current.members.costs[row])
            .unwrap_or(0);
        elite.copy_member(0, &current, best, stride);
        Ok(Self {
            kernel,
            feature,
            crossover,
            mutation,
            next: current.clone(),
            quarters: vec![0; current.sigmas.len()],
            chosen: vec![0; size],
            scratch: vec![Block([0; 64]); kernel.scratch_blocks()],
            current,
            elite,
            rng,
        })
    }

    pub(super) fn best_cost(&self) -> u32 {
        self.elite.members.costs[0]
    }

    /// For each place of the best permutation, its element's place in the target.
    pub(super) fn best(&self) -> impl Iterator<Item = usize> {
        let elements: &[K::Gene] = cast_slice(&self.elite.members.genes);
        elements[..self.elite.members.length()]
            .iter()
            .map(|element| element.index())
    }

    pub(super) fn step(&mut self) -> Result<(), Error> {
        let simd = self.kernel.simd();
        simd.run(
            #[inline(always)]
            || self.select(),
        );
        if !matches!(self.crossover, AnyCrossover::None(_)) {
            simd.run(
                #[inline(always)]
                || self.cross(),
            )?;
        }
        simd.run(
            #[inline(always)]
            || self.mutate(),
        )?;
        simd.run(
            #[inline(always)]
            || {
                self.adapt();
                self.keep_elite();
            },
        );
        std::mem::swap(&mut self.current, &mut self.next);
        Ok(())
    }

    #[inline(always)]
    fn offspring(&self) -> usize {
        self.chosen.len() - 1
    }

    #[inline(always)]
    fn select(&mut self) {
        let (size, stride, mut rng) = (self.chosen.len(), self.kernel.stride(), self.rng.clone());
        let (from, to) = (&self.current, &mut self.next);
        let (genes, costs) = (&from.members.genes[..], &from.members.costs[..size]);
        let from_rates = [
            &from.crossover_rates[..size],
            &from.mutation_rates[..size],
            &from.sigmas[..size],
        ];
        let to_rates = [
            &mut to.crossover_rates[..size],
            &mut to.mutation_rates[..size],
            &mut to.sigmas[..size],
        ];
        let offspring = to
            .members
            .genes
            .chunks_exact_mut(stride)
            .zip(&mut to.members.costs[..size - 1]);
        for (row, (child, cost)) in offspring.enumerate() {
            let (first, second) = two_below(&mut rng, size, size);
            let winner = select_unpredictable(costs[second] < costs[first], second, first);
            *cost = costs[winner];
            for column in 0..3 {
                to_rates[column][row] = from_rates[column][winner];
            }
            child.copy_from_slice(&genes[winner * stride..][..stride]);
        }
        self.rng = rng;
    }

    #[inline(always)]
    fn cross(&mut self) -> Result<(), Error> {
        let count = self.offspring() / 2;
        deal(&mut self.quarters, count, &mut self.rng);
        let rates = self.next.crossover_rates.as_chunks().0[..count]
            .iter()
            .map(|&[first, _]| first);
        let pairs = choose(&mut self.chosen, rates, &self.quarters);
        let Population { genes, costs, .. } = &mut self.next.members;
        let changed = self.kernel.cross(
            &self.crossover,
            genes,
            pairs,
            &mut self.scratch,
            &mut self.rng,
        )?;
        let rows = (0..2 * changed).map(|index| 2 * pairs[index / 2] as usize + index % 2);
        self.kernel.score(self.feature, rows, genes, costs);
        Ok(())
    }

    #[inline(always)]
    fn mutate(&mut self) -> Result<(), Error> {
        let (count, kernel, length) = (self.offspring(), self.kernel, self.next.members.length());
        let (stride, mut rng) = (kernel.stride(), self.rng.clone());
        deal(&mut self.quarters, count, &mut rng);
        let rows = choose(
            &mut self.chosen,
            self.next.mutation_rates[..count].iter().copied(),
            &self.quarters,
        );
        let (genes, costs) = (
            &mut self.next.members.genes[..],
            &mut self.next.members.costs[..],
        );
        let is_swap = matches!(self.mutation, AnyMutation::Swap(_)) && length >= 2;
        let by_change = is_swap && kernel.knows_swap_change(self.feature);
        for &row in &*rows {
            let blocks = &mut genes[row as usize * stride..][..stride];
            if !is_swap {
                let elements = trusted_mut(&mut cast_slice_mut::<_, K::Gene>(blocks)[..length]);
                self.mutation.mutate(
                    elements,
                    ScratchView::new(cast_slice_mut(&mut self.scratch)),
                    &mut rng,
                )?;
                continue;
            }
            let (first, second) = distinct_pair(&mut rng, length);
            if by_change {
                let change =
                    kernel.swap_change(self.feature, blocks, first.min(second), first.max(second));
                costs[row as usize] = costs[row as usize].wrapping_add(change);
            }
            cast_slice_mut::<_, K::Gene>(blocks).swap(first, second);
        }
        if !by_change {
            kernel.score(
                self.feature,
                rows.iter().map(|&row| row as usize),
                genes,
                costs,
            );
        }
        self.rng = rng;
        Ok(())
    }

    #[inline(always)]
    fn adapt(&mut self) {
        let (count, mut rng) = (self.offspring(), self.rng.clone());
        let Columns {
            crossover_rates,
            mutation_rates,
            sigmas,
            ..
        } = &mut self.next;
        for column in [crossover_rates, mutation_rates] {
            deal(&mut self.quarters, count, &mut rng);
            let noise = sigmas
                .as_chunks::<LANES>()
                .0
                .iter()
                .zip(self.quarters.as_chunks::<LANES>().0);
            for (column, (sigmas, quarters)) in
                column.as_chunks_mut::<LANES>().0.iter_mut().zip(noise)
            {
                *column = std::array::from_fn(|lane| {
                    rates::drift_rate(column[lane], sigmas[lane], quarters[lane])
                });
            }
        }
        deal(&mut self.quarters, count, &mut rng);
        for (sigmas, quarters) in sigmas
            .as_chunks_mut::<LANES>()
            .0
            .iter_mut()
            .zip(self.quarters.as_chunks::<LANES>().0)
        {
            *sigmas = std::array::from_fn(|lane| rates::drift_sigma(sigmas[lane], quarters[lane]));
        }
        self.rng = rng;
    }

    #[inline(always)]
    fn keep_elite(&mut self) {
        let (count, stride) = (self.offspring(), self.kernel.stride());
        self.next.copy_member(count, &self.elite, 0, stride);
        let costs = &self.next.members.costs;
        let least = costs.iter().copied().fold(u32::MAX, u32::min);
        if least < self.best_cost() {
            let row = costs.iter().take_while(|&&cost| cost != least).count();
            self.elite.copy_member(0, &self.next, row, stride);
        }
    }
}
