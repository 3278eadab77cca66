//! Rows of 16-bit elements: the core's crossovers, and distances that the compiler vectorises.

use bytemuck::{cast_slice, cast_slice_mut};
use permevo::ScratchView;
use permevo::catalog::{AnyCrossover, Feature};
use permevo::crossover::Crossover;
use permevo::internal::trusted_mut;
use rand_pcg::Pcg64Mcg;

use super::kernel::{Kernel, stride};
use super::simd::{Block, Simd};

#[derive(Clone, Copy)]
pub(super) struct Long<S> {
    simd: S,
    len: usize,
}

impl<S> Long<S> {
    pub(super) fn new(simd: S, len: usize) -> Self {
        Self { simd, len }
    }
}

/// Counts the cyclic steps for which `is_kept(from, to)` is false.
#[inline(always)]
fn broken_steps(row: &[u16], is_kept: impl Fn(u16, u16) -> bool) -> u32 {
    let inner =
        row.iter().zip(&row[1..]).fold(0_u16, |sum, (&from, &to)| sum + u16::from(!is_kept(from, to)));
    u32::from(inner) + u32::from(!is_kept(row[row.len() - 1], row[0]))
}

/// Counts inversions with a bit for each element seen, under two levels of vector counters.
#[inline(always)]
fn inversions(row: &[u16]) -> u32 {
    /// For each lane, a one in the lanes before it.
    static BEFORE: [[u16; 32]; 32] = {
        let (mut table, mut entry) = ([[0; 32]; 32], 0);
        while entry < 32 * 32 {
            table[entry / 32][entry % 32] = (entry % 32 < entry / 32) as u16;
            entry += 1;
        }
        table
    };
    let (mut seen, mut in_later_words, mut in_later_groups) = ([0_u64; 1024], [[0_u16; 32]; 32], [0_u16; 32]);
    let (mut total, is_one_group) = (0, row.len() <= 2048);
    let count = |counts: &mut [u16; 32], lane: usize| {
        *counts = std::array::from_fn(|index| counts[index] + BEFORE[lane][index]);
        u32::from(counts[lane])
    };
    for &element in row {
        let (word, bit) = (usize::from(element / 64), element % 64);
        total += (seen[word] >> bit).count_ones() + count(&mut in_later_words[word / 32], word % 32);
        total += if is_one_group { 0 } else { count(&mut in_later_groups, word / 32) };
        seen[word] |= 1 << bit;
    }
    total
}

impl<S: Simd> Kernel for Long<S> {
    type Gene = u16;
    type Simd = S;

    #[inline(always)]
    fn simd(self) -> S {
        self.simd
    }

    #[inline(always)]
    fn stride(self) -> usize {
        stride(self.len)
    }

    #[inline(always)]
    fn cost(self, feature: Feature, row: &[Block]) -> u32 {
        let Some(last) = self.len.checked_sub(1).map(|last| last as u16) else { return 0 };
        let row: &[u16] = &cast_slice(row)[..self.len];
        let moves = row.iter().enumerate().map(|(place, element)| element.abs_diff(place as u16));
        match feature {
            Feature::Positions => moves.map(|by| u32::from(by != 0)).sum(),
            Feature::UndirectedEdges => {
                broken_steps(row, |from, to| (from.abs_diff(to) == 1) | (from.abs_diff(to) == last))
            }
            Feature::DirectedEdges => {
                broken_steps(row, |from, to| to == if from == last { 0 } else { from.wrapping_add(1) })
            }
            Feature::Precedences => inversions(row),
            _ => moves.map(|by| u32::from(by.min((last - by).wrapping_add(1)))).sum(),
        }
    }

    #[inline(always)]
    fn cost_through(self, feature: Feature, row: &[Block], places: &[Block], spare: &mut [Block]) -> u32 {
        let (row, places): (&[u16], &[u16]) = (&cast_slice(row)[..self.len], cast_slice(places));
        for (slot, &element) in cast_slice_mut::<_, u16>(spare).iter_mut().zip(row) {
            *slot = places[usize::from(element)];
        }
        self.cost(feature, spare)
    }

    #[inline(always)]
    fn count_between(self, row: &[Block], low: usize, high: usize) -> u32 {
        let row: &[u16] = cast_slice(row);
        let (least, most) = (row[low].min(row[high]), row[low].max(row[high]));
        let between = row[low + 1..high].iter().map(|&element| (least < element) & (element < most));
        u32::from(between.fold(0_u16, |sum, is| sum + u16::from(is)))
    }

    fn cross(
        self,
        crossover: &AnyCrossover,
        genes: &mut [Block],
        pairs: &mut [u32],
        scratch: &mut ScratchView<u16>,
        rng: &mut Pcg64Mcg,
    ) -> Result<usize, permevo::Error> {
        let (stride, len) = (self.stride(), self.len);
        for &pair in &*pairs {
            let (a, b) = genes[2 * stride * pair as usize..][..2 * stride].split_at_mut(stride);
            let [a, b] = [a, b].map(|row| trusted_mut(&mut cast_slice_mut::<_, u16>(row)[..len]));
            crossover.cross(a, b, scratch, rng)?;
        }
        Ok(pairs.len())
    }
}
