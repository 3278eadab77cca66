//! What a generation needs from a layout of rows, and the choice of layout for a length.

use bytemuck::Pod;
use permevo::Element;
use permevo::catalog::{AnyCrossover, Feature};
use rand_pcg::Pcg64Mcg;

use super::Backend;
use super::long::Long;
use super::short::Short;
use super::simd::{Block, Simd, Task};

/// Operations on rows whose elements are named by their place in the target. No operator cares
/// what the elements are called, so a whole search can run on such rows and never look one up.
pub(super) trait Kernel: Copy {
    type Gene: Element + Pod;

    type Simd: Simd;

    fn simd(self) -> Self::Simd;

    /// Blocks in a row.
    fn stride(self) -> usize;

    /// Blocks of scratch that [`cross`](Self::cross) takes, which is enough for the core too.
    fn scratch_blocks(self) -> usize;

    /// The distance of a row from the identity.
    fn cost(self, feature: Feature, row: &[Block]) -> u32;

    /// Sets the [`cost`](Self::cost) of each row in `rows`.
    #[inline(always)]
    fn score(
        self,
        feature: Feature,
        rows: impl Iterator<Item = usize>,
        genes: &[Block],
        costs: &mut [u32],
    ) {
        macro_rules! with_constant {
            ($($feature:pat => $constant:expr,)*) => {
                match feature {
                    $($feature => for row in rows {
                        costs[row] = self.cost($constant, &genes[row * self.stride()..][..self.stride()]);
                    })*
                }
            };
        }
        with_constant! {
            Feature::Positions => Feature::Positions,
            Feature::UndirectedEdges => Feature::UndirectedEdges,
            Feature::DirectedEdges => Feature::DirectedEdges,
            Feature::Precedences => Feature::Precedences,
            _ => Feature::CyclicPrecedences,
        }
    }

    /// As [`cost`](Self::cost), with each element replaced by its entry in `places`.
    fn cost_through(
        self,
        feature: Feature,
        row: &[Block],
        places: &[Block],
        spare: &mut [Block],
    ) -> u32;

    /// Whether [`swap_change`](Self::swap_change) serves `feature`, being quicker than a new cost.
    fn knows_swap_change(self, feature: Feature) -> bool;

    /// What swapping two places would add to the cost, modulo 2³².
    fn swap_change(self, feature: Feature, row: &[Block], low: usize, high: usize) -> u32;

    /// Crosses rows `2 * pair` and the next, for each pair in turn. Moves the pairs that may have
    /// changed to the front, and counts them.
    fn cross(
        self,
        crossover: &AnyCrossover,
        genes: &mut [Block],
        pairs: &mut [u32],
        scratch: &mut [Block],
        rng: &mut Pcg64Mcg,
    ) -> Result<usize, permevo::Error>;
}

/// What a swap adds to the inversions, modulo 2³², if so many elements lie between its two, both in
/// place and in value.
#[inline(always)]
pub(super) fn inversions_added(between: u32, was_rising: bool) -> u32 {
    let change = 2 * between + 1;
    std::hint::select_unpredictable(was_rising, change, change.wrapping_neg())
}

/// Work that is generic over the kernel.
pub(super) trait Job {
    type Output;

    fn run<K: Kernel>(self, kernel: K) -> Self::Output;
}

/// Whether rows of this length are bytes. Others are 16-bit.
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

pub(super) fn dispatch<J: Job>(backend: Backend, len: usize, job: J) -> J::Output {
    struct ForLength<J>(usize, J);

    impl<J: Job> Task for ForLength<J> {
        type Output = J::Output;

        fn run<S: Simd>(self, simd: S) -> J::Output {
            let Self(len, job) = self;
            match stride(len) {
                _ if !is_short(len) => job.run(Long::new(simd, len)),
                1 => job.run(Short::<S, 1>::new(simd, len)),
                2 => job.run(Short::<S, 2>::new(simd, len)),
                _ => job.run(Short::<S, 4>::new(simd, len)),
            }
        }
    }

    backend.dispatch(ForLength(len, job))
}
