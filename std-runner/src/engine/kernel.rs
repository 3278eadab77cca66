//! What a generation and a distance need from a layout of rows.

use permevo::catalog::{AnyCrossover, Feature};
use rand_pcg::Pcg64Mcg;

use super::rows::Gene;
use super::simd::{Block, Simd};

/// The built-in crossovers, for one layout and one instruction set.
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
}

/// The five distances of a row from the identity.
pub(super) trait Ruler: Kernel {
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

    /// How many elements lie between those at two places, both in place and in value.
    fn count_between(self, row: &[Block], low: usize, high: usize) -> u32;
}
