//! Many permutations, measured against a target at once.

use bytemuck::{cast_slice, cast_slice_mut};
use permevo::catalog::Feature;
use permevo::internal::{shuffle, trusted};
use permevo::rand_core::Rng;
use permevo::{Element, PermutationView};
use rayon::prelude::*;

use super::changes::Changes;
use super::dispatch::Distances;
use super::objective::Batch;
use super::rows::{self, Rows, check_size, is_short, row_of, stride};
use super::simd::Block;
use super::{Backend, DistanceMeasure};
use crate::Error;
use crate::error::{same_length, within};

/// Their distances then take 1.6 GB.
const MAX_PAIRED: usize = 20_000;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("member {member} is outside 0..{size}")]
    NoSuchMember { member: usize, size: usize },
    #[error("{count} elements are no whole number of permutations of length {length}")]
    Ragged { count: usize, length: usize },
    #[error("member {member}: {cause}")]
    Invalid {
        member: usize,
        cause: permevo::Error,
    },
}

/// Permutations of one length, stored for vector code: an aligned, padded row for each member, and
/// the costs in a column of their own.
///
/// ```
/// use permevo::{Permutation, catalog::Feature};
/// use permevo_runner::{Backend, Population};
///
/// let mut population = Population::new(4, 2)?;
/// population.set(1, &Permutation::<4>::new([3, 2, 1, 0])?)?;
/// let target = Permutation::<4>::new([0, 1, 3, 2])?;
/// assert_eq!(population.evaluate(Feature::Precedences, &target, Backend::default())?, [1, 5]);
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Population {
    length: usize,
    genes: Vec<Block>,
    costs: Vec<u32>,
}

impl Population {
    /// `size` copies of the identity.
    ///
    /// # Errors
    /// If `length` is past 65,536, `size` past 1,000,000, or their product past 100,000,000.
    pub fn new(length: usize, size: usize) -> Result<Self, Error> {
        check_size(length, size)?;
        Ok(Self {
            length,
            genes: row_of(0..length).repeat(size),
            costs: vec![0; size],
        })
    }

    /// The permutations of this `length` that lie end to end in `elements`.
    ///
    /// # Errors
    /// If those are not a whole number of permutations, or as [`new`](Self::new).
    pub fn from_flat<E: Element>(length: usize, elements: &[E]) -> Result<Self, Error> {
        if !elements.len().is_multiple_of(length) {
            return Err(Error::usage(Fault::Ragged {
                count: elements.len(),
                length,
            }));
        }
        let mut population = Self::new(length, elements.len() / length.max(1))?;
        for (member, row) in elements.chunks(length.max(1)).enumerate() {
            let row = PermutationView::new(row)
                .map_err(|cause| Error::usage(Fault::Invalid { member, cause }))?;
            population.set(member, row)?;
        }
        Ok(population)
    }

    /// The length of each permutation.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The number of members.
    pub fn size(&self) -> usize {
        self.costs.len()
    }

    /// Makes every member uniformly random.
    pub fn shuffle<R: Rng + ?Sized>(&mut self, rng: &mut R) {
        let length = self.length;
        for row in self.genes.chunks_exact_mut(stride(length)) {
            if is_short(length) {
                shuffle(&mut cast_slice_mut::<_, u8>(row)[..length], rng);
            } else {
                shuffle(&mut cast_slice_mut::<_, u16>(row)[..length], rng);
            }
        }
    }

    /// Overwrites a member.
    ///
    /// # Errors
    /// If there is no such member, or the length differs.
    pub fn set<E: Element>(
        &mut self,
        member: usize,
        permutation: &PermutationView<E>,
    ) -> Result<(), Error> {
        same_length(self.length, permutation.len())?;
        let size = self.size();
        let row = self.genes.chunks_exact_mut(stride(self.length)).nth(member);
        rows::write(
            permutation,
            row.ok_or_else(|| Error::usage(Fault::NoSuchMember { member, size }))?,
        );
        Ok(())
    }

    /// The elements of a member, if there is one.
    pub fn get(&self, member: usize) -> Option<impl ExactSizeIterator<Item = usize>> {
        let length = self.length;
        let row = self.genes.chunks_exact(stride(length)).nth(member)?;
        Some((0..length).map(move |place| {
            if is_short(length) {
                cast_slice::<_, u8>(row)[place].index()
            } else {
                cast_slice::<_, u16>(row)[place].index()
            }
        }))
    }

    /// The distance of every member from `target`, by the measure of `feature`.
    ///
    /// # Errors
    /// If the target's length differs.
    pub fn evaluate<E: Element>(
        &mut self,
        feature: Feature,
        target: &PermutationView<E>,
        backend: Backend,
    ) -> Result<&[u32], Error> {
        same_length(self.length, target.len())?;
        let mut costs = std::mem::take(&mut self.costs);
        let measured = self.measure(feature.into(), target, 0, backend, &mut costs, |cost| {
            cost as u32
        });
        self.costs = costs;
        measured.map(|()| &self.costs[..])
    }

    /// As [`evaluate`](Self::evaluate), by any distance.
    ///
    /// # Errors
    /// If the target's length differs, or the distance does not take that length.
    pub fn distances<E: Element>(
        &self,
        distance: impl Into<DistanceMeasure>,
        target: &PermutationView<E>,
        backend: Backend,
    ) -> Result<Vec<f64>, Error> {
        let measure = distance.into();
        same_length(self.length, target.len())?;
        measure.check(self.length)?;
        let divisor = measure.divisor(self.length)?;
        let mut distances = vec![0.0; self.size()];
        self.measure(measure, target, 0, backend, &mut distances, |whole| {
            whole as f64 / divisor
        })?;
        Ok(distances)
    }

    /// The distance between every two members, on the current `rayon` pool. They are in the order of
    /// SciPy's `pdist`: from member 0 to each later one, then from member 1, and so on.
    ///
    /// ```
    /// use permevo::distance::AnyDistance;
    /// use permevo_runner::{Backend, Population};
    ///
    /// let population = Population::from_flat(3, &[0_u8, 1, 2, 0, 2, 1, 2, 1, 0])?;
    /// assert_eq!(population.pairwise(AnyDistance::KendallTau, Backend::default())?, [1.0, 3.0, 2.0]);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are over 20,000 members, or the distance does not take their length.
    pub fn pairwise(
        &self,
        distance: impl Into<DistanceMeasure>,
        backend: Backend,
    ) -> Result<Vec<f64>, Error> {
        let measure = distance.into();
        let size = self.size();
        within("the number of members to pair", size, 0..=MAX_PAIRED)?;
        measure.check(self.length)?;
        let divisor = measure.divisor(self.length)?;
        let mut distances = vec![0.0; size * size.saturating_sub(1) / 2];
        let mut rest = &mut distances[..];
        let parts: Vec<_> = (1..size)
            .filter_map(|next| rest.split_off_mut(..size - next))
            .collect();
        parts
            .into_par_iter()
            .enumerate()
            .try_for_each(|(member, part)| {
                let target: Vec<_> = self
                    .get(member)
                    .into_iter()
                    .flatten()
                    .map(|it| it as u16)
                    .collect();
                self.measure(
                    measure,
                    trusted(&target),
                    member + 1,
                    backend,
                    part,
                    |whole| whole as f64 / divisor,
                )
            })?;
        Ok(distances)
    }

    /// Fills `into` with the distances of the members from `first` on.
    fn measure<E: Element, T>(
        &self,
        measure: DistanceMeasure,
        target: &PermutationView<E>,
        first: usize,
        backend: Backend,
        into: &mut [T],
        convert: impl Fn(i64) -> T,
    ) -> Result<(), Error> {
        /// Members are measured this many at a time, so that their costs stay in the cache.
        const CHUNK: usize = 256;
        let mut objective = Distances::from(measure, target, backend);
        let mut all = Changes::of_all(CHUNK);
        let mut wholes = [0; CHUNK];
        let stride = stride(self.length);
        for (genes, part) in self.genes[first * stride..]
            .chunks(CHUNK * stride)
            .zip(into.chunks_mut(CHUNK))
        {
            let rows = Rows::new(genes, self.length);
            all.rearranged.truncate(part.len());
            objective.score(Batch::without_parents(backend, rows, &all, &mut wholes))?;
            for (slot, &whole) in part.iter_mut().zip(&wholes) {
                *slot = convert(whole);
            }
        }
        Ok(())
    }
}
