//! What a generation and a distance need from a layout of rows.

use std::ops::Range;

use permevo::Element;
use permevo::catalog::{AnyCrossover, Feature};
use permevo::internal::trusted_mut;
use permevo::mutation::Move;
use rand_pcg::Pcg64Mcg;

use super::rows::Gene;
use super::simd::{Block, Simd};

/// The built-in operators, for one layout and one instruction set.
pub(super) trait Kernel: Copy + 'static {
    type Gene: Gene;
    type Simd: Simd;
    /// What its crossovers keep from one generation to the next, so that they need not clear it.
    type Memory: Default;

    fn simd(self) -> Self::Simd;

    /// Blocks in a row.
    fn stride(self) -> usize;

    /// Blocks of scratch that [`cross`](Self::cross) takes, which is enough for the core too.
    fn scratch_blocks(self) -> usize;

    /// Makes each of the first rows of `into` a copy of its parent's.
    #[inline(always)]
    fn copy(self, from: &[Block], parents: &[u32], into: &mut [Block]) {
        let stride = self.stride();
        for (child, &parent) in into.chunks_exact_mut(stride).zip(parents) {
            child.copy_from_slice(&from[parent as usize * stride..][..stride]);
        }
    }

    /// Crosses rows `2 * pair` and the next, for each pair in turn. Moves the pairs that may have
    /// changed to the front, and counts them.
    fn cross(
        self,
        crossover: &AnyCrossover,
        genes: &mut [Block],
        pairs: &mut [u32],
        scratch: &mut [Block],
        memory: &mut Self::Memory,
        rng: &mut Pcg64Mcg,
    ) -> Result<usize, permevo::Error>;

    /// Makes a move that was drawn for the length `len`.
    #[inline(always)]
    fn apply(
        self,
        change: &Move<'_, Self::Gene>,
        row: &mut [Block],
        len: usize,
    ) -> Result<(), permevo::Error> {
        apply_in_core(change, row, len)
    }
}

#[inline(always)]
pub(super) fn apply_in_core<G: Gene>(
    change: &Move<'_, G>,
    row: &mut [Block],
    len: usize,
) -> Result<(), permevo::Error> {
    change.apply(trusted_mut(&mut bytemuck::cast_slice_mut(row)[..len]))
}

/// The five distances of a row from the identity.
pub(super) trait DistanceKernel: Kernel {
    /// `spare` has [`scratch_blocks`](Kernel::scratch_blocks).
    fn distance(self, feature: Feature, row: &[Block], spare: &mut [Block]) -> u32;

    /// As [`distance`](Self::distance), with each element replaced by its entry in `places`.
    fn distance_through(
        self,
        feature: Feature,
        row: &[Block],
        places: &[Block],
        spare: &mut [Block],
    ) -> u32;

    /// Writes a row with each element replaced by its entry in `places`.
    #[inline(always)]
    fn relabel(self, row: &[Block], places: &[Block], into: &mut [Block]) {
        let places: &[Self::Gene] = bytemuck::cast_slice(places);
        let elements: &[Self::Gene] = bytemuck::cast_slice(row);
        for (slot, element) in bytemuck::cast_slice_mut(into).iter_mut().zip(elements) {
            *slot = places[element.index()];
        }
    }

    /// How many elements lie between those at two places, both in place and in value.
    fn count_between(self, row: &[Block], low: usize, high: usize) -> u32;

    /// The inversions from a place in `earlier` to one in `later`, if counting them is quicker than a
    /// whole distance. The two are the same range, or the first ends before the second.
    #[inline(always)]
    fn inversions_among(
        self,
        _row: &[Block],
        _earlier: Range<usize>,
        _later: Range<usize>,
    ) -> Option<u32> {
        None
    }

    /// The places from the first to the last in which two rows differ, if they are few.
    #[inline(always)]
    fn short_difference(self, _a: &[Block], _b: &[Block]) -> Option<Range<usize>> {
        None
    }
}
