//! Many permutations, measured against a target at once.

use bytemuck::{cast_slice, cast_slice_mut};
use permevo::catalog::Feature;
use permevo::internal::shuffle;
use permevo::rand_core::Rng;
use permevo::{Element, PermutationView};

use super::Backend;
use super::dispatch::Distances;
use super::objective::Batch;
use super::rows::{self, Rows, check_size, is_short, row_of, stride};
use super::simd::Block;
use crate::Error;
use crate::error::same_length;

#[derive(Debug, thiserror::Error)]
#[error("member {member} is outside 0..{size}")]
struct NoSuchMember {
    member: usize,
    size: usize,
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
            match is_short(length) {
                true => shuffle(&mut cast_slice_mut::<_, u8>(row)[..length], rng),
                false => shuffle(&mut cast_slice_mut::<_, u16>(row)[..length], rng),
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
            row.ok_or_else(|| Error::usage(NoSuchMember { member, size }))?,
        );
        Ok(())
    }

    /// The elements of a member, if there is one.
    pub fn get(&self, member: usize) -> Option<impl ExactSizeIterator<Item = usize>> {
        let length = self.length;
        let row = self.genes.chunks_exact(stride(length)).nth(member)?;
        Some((0..length).map(move |place| match is_short(length) {
            true => cast_slice::<_, u8>(row)[place].index(),
            false => cast_slice::<_, u16>(row)[place].index(),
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
        /// Members are measured this many at a time, so that their costs stay in the cache.
        const CHUNK: usize = 256;
        same_length(self.length, target.len())?;
        let mut objective = Distances::from(feature.into(), target, backend);
        let all: [u32; CHUNK] = std::array::from_fn(|row| row as u32);
        let mut wide_costs = [0; CHUNK];
        for (genes, costs) in self
            .genes
            .chunks(CHUNK * stride(self.length))
            .zip(self.costs.chunks_mut(CHUNK))
        {
            objective.score(Batch::without_parents(
                backend,
                Rows::new(genes, self.length),
                &all[..costs.len()],
                &mut wide_costs,
            ))?;
            for (cost, &wide) in costs.iter_mut().zip(&wide_costs) {
                *cost = wide as u32;
            }
        }
        Ok(&self.costs)
    }
}
