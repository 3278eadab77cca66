//! Chooses the kernel for a back end and a length.

use permevo::{Element, PermutationView};

use super::distances::{self, Target};
use super::generation::Generations;
use super::kernel::DistanceKernel;
use super::long::Long;
use super::objective::Objective;
use super::rows::{check_search_size, is_short, stride};
use super::scalar::Scalar;
use super::setup::{Evolution, Setup};
use super::short::Short;
use super::simd::{Simd, Task};
use super::{Backend, DistanceMeasure, variation};
use crate::Error;

/// Work that is generic over the kernel.
trait Job {
    type Output;

    fn run<K: DistanceKernel>(self, kernel: K) -> Self::Output;
}

struct ForLength<J> {
    len: usize,
    job: J,
}

impl<J: Job> Task for ForLength<J> {
    type Output = J::Output;

    fn run<S: Simd>(self, simd: S) -> J::Output {
        let Self { len, job } = self;
        match stride(len) {
            _ if !is_short(len) => job.run(Long::new(simd, len)),
            1 => job.run(Short::<S, 1>::new(simd, len)),
            2 => job.run(Short::<S, 2>::new(simd, len)),
            _ => job.run(Short::<S, 4>::new(simd, len)),
        }
    }
}

fn dispatch<J: Job>(backend: Backend, len: usize, job: J) -> J::Output {
    if !backend.is_scalar() {
        backend.dispatch(ForLength { len, job })
    } else if is_short(len) {
        job.run(Scalar::<u8>::new(len))
    } else {
        job.run(Scalar::<u16>::new(len))
    }
}

/// Draws and evaluates a run's first generation.
pub fn start<'a>(setup: Setup<'a>) -> Result<Box<dyn Evolution + 'a>, Error> {
    check_search_size(setup.len, setup.population)?;
    dispatch(setup.backend, setup.len, setup)
}

impl<'a> Job for Setup<'a> {
    type Output = Result<Box<dyn Evolution + 'a>, Error>;

    fn run<K: DistanceKernel>(self, kernel: K) -> Self::Output {
        let variation = variation::with_kernel(kernel, &self)?;
        Ok(Box::new(Generations::new(kernel.simd(), variation, self)?))
    }
}

/// An objective whose cost is a distance, before any normalising.
pub struct Distances {
    measure: DistanceMeasure,
    target: Target,
    len: usize,
}

impl Distances {
    /// From the identity, which needs no look-ups, and lets a swap be costed by its change.
    pub fn from_identity(
        measure: DistanceMeasure,
        len: usize,
        backend: Backend,
    ) -> Box<dyn Objective> {
        Self::boxed(measure, Target::Identity, len, backend)
    }

    pub fn from<E: Element>(
        measure: DistanceMeasure,
        target: &PermutationView<E>,
        backend: Backend,
    ) -> Box<dyn Objective> {
        Self::boxed(measure, Target::of(target), target.len(), backend)
    }

    /// It is not generic, so that the kernels are compiled once, in this crate.
    fn boxed(
        measure: DistanceMeasure,
        target: Target,
        len: usize,
        backend: Backend,
    ) -> Box<dyn Objective> {
        dispatch(
            backend,
            len,
            Self {
                measure,
                target,
                len,
            },
        )
    }
}

impl Job for Distances {
    type Output = Box<dyn Objective>;

    fn run<K: DistanceKernel>(self, kernel: K) -> Self::Output {
        match self.measure.feature() {
            Some(feature) => distances::objective(kernel, feature, self.target),
            None => distances::other(kernel, self.measure, self.target, self.len),
        }
    }
}
