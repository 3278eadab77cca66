//! The `scalar` back end: the core's own operators and distances, on the engine's rows.

use std::marker::PhantomData;

use bytemuck::{cast_slice, cast_slice_mut};
use permevo::ScratchView;
use permevo::catalog::{AnyCrossover, Feature};
use permevo::crossover::Crossover;
use permevo::distance::Distance;
use permevo::internal::trusted_mut;
use rand_pcg::Pcg64Mcg;

use super::kernel::{DistanceKernel, Kernel};
use super::rows::{Gene, stride};
use super::simd::Block;
use super::simd::portable::Portable;
use super::swap_change;

#[derive(Clone, Copy)]
pub(super) struct Scalar<G> {
    len: usize,
    gene: PhantomData<G>,
}

impl<G: Gene> Scalar<G> {
    pub(super) fn new(len: usize) -> Self {
        Self {
            len,
            gene: PhantomData,
        }
    }

    fn measure(self, distance: impl Distance, row: &[Block], places: &[G], work: &mut [G]) -> u32 {
        distance.measure(&cast_slice(row)[..self.len], &places[..self.len], work) as u32
    }
}

impl<G: Gene> Kernel for Scalar<G> {
    type Gene = G;
    type Memory = ();
    type Simd = Portable;

    fn simd(self) -> Portable {
        Portable
    }

    fn stride(self) -> usize {
        stride(self.len)
    }

    fn scratch_blocks(self) -> usize {
        ScratchView::<G>::required(self.stride())
    }

    fn cross(
        self,
        crossover: &AnyCrossover,
        genes: &mut [Block],
        pairs: &mut [u32],
        scratch: &mut [Block],
        _: &mut (),
        rng: &mut Pcg64Mcg,
    ) -> Result<usize, permevo::Error> {
        let stride = self.stride();
        for &pair in &*pairs {
            let rows = genes[2 * stride * pair as usize..][..2 * stride].split_at_mut(stride);
            let [a, b] = <[_; 2]>::from(rows)
                .map(|row| trusted_mut(&mut cast_slice_mut::<_, G>(row)[..self.len]));
            crossover.cross(a, b, ScratchView::new(cast_slice_mut(scratch)), rng)?;
        }
        Ok(pairs.len())
    }
}

impl<G: Gene> DistanceKernel for Scalar<G> {
    fn distance(self, feature: Feature, row: &[Block], spare: &mut [Block]) -> u32 {
        let (identity, work) = cast_slice_mut::<_, G>(spare).split_at_mut(self.len);
        for (place, element) in identity.iter_mut().enumerate() {
            *element = G::from_index(place);
        }
        self.measure(feature.distance(), row, identity, work)
    }

    fn distance_through(
        self,
        feature: Feature,
        row: &[Block],
        places: &[Block],
        spare: &mut [Block],
    ) -> u32 {
        self.measure(
            feature.distance(),
            row,
            cast_slice(places),
            cast_slice_mut(spare),
        )
    }

    fn count_between(self, row: &[Block], low: usize, high: usize) -> u32 {
        swap_change::count_between::<G>(cast_slice(row), low, high)
    }
}
