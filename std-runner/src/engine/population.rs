//! Permutations as one gene matrix beside a column of costs.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use permevo::catalog::Feature;
use permevo::internal::{shuffle, trusted};
use permevo::rand_core::Rng;
use permevo::{Cost, Element, Haystack, PermutationView, ScratchView};

use super::Backend;
use super::kernel::{self, Job, Kernel, is_short, stride};
use super::simd::{Block, Simd};
use crate::Error;
use crate::error::within;

/// Holds a population to the engine's limits, and to the caller's least length and size.
pub(crate) fn check_size(
    length: usize,
    size: usize,
    [shortest, fewest]: [usize; 2],
) -> Result<(), Error> {
    within("the length", length, shortest..=65_536)?;
    within("the population", size, fewest..=1_000_000)?;
    within(
        "length times population",
        length.saturating_mul(size),
        shortest * fewest..=100_000_000,
    )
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
    /// Each row's padding continues the identity, so it is the same in every row.
    pub(super) genes: Vec<Block>,
    pub(super) costs: Vec<u32>,
}

/// Runs `$work` with `$row` as the elements of a row, in whichever width its length calls for.
macro_rules! with_elements {
    ($cast:ident($blocks:expr), $len:expr, |$row:ident| $work:expr) => {
        if is_short($len) {
            let $row = $cast::<_, u8>($blocks);
            $work
        } else {
            let $row = $cast::<_, u16>($blocks);
            $work
        }
    };
}

fn write<E: Element>(row: &mut [E], entries: impl Iterator<Item = (usize, usize)>) {
    entries.for_each(|(place, element)| row[place] = E::from_index(element));
}

/// The identity as a row.
fn identity(length: usize) -> Vec<Block> {
    let mut row = vec![Block::zeroed(); stride(length)];
    with_elements!(cast_slice_mut(&mut row), length, |row| write(
        row,
        (0..row.len()).map(|at| (at, at))
    ));
    row
}

/// The row that holds each element's place in `target`.
pub(super) fn places_in<E: Element>(target: &PermutationView<E>) -> Vec<Block> {
    let (mut row, entries) = (identity(target.len()), target.indexes().zip(0..));
    with_elements!(cast_slice_mut(&mut row), target.len(), |row| write(
        row, entries
    ));
    row
}

impl Population {
    /// `size` copies of the identity.
    ///
    /// # Errors
    /// If `length` is past 65,536, `size` past 1,000,000, or their product past 100,000,000.
    pub fn new(length: usize, size: usize) -> Result<Self, Error> {
        check_size(length, size, [0, 0])?;
        Ok(Self {
            length,
            genes: identity(length).repeat(size),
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
        for row in self.genes.chunks_exact_mut(stride(self.length)) {
            with_elements!(cast_slice_mut(row), self.length, |row| shuffle(
                &mut row[..self.length],
                rng
            ));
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
        self.check_length(permutation.len())?;
        let size = self.size();
        let row = self.genes.chunks_exact_mut(stride(self.length)).nth(member);
        let row =
            row.ok_or_else(|| Error::usage(format!("member {member} is outside 0..{size}")))?;
        with_elements!(cast_slice_mut(row), self.length, |row| write(
            row,
            permutation.indexes().enumerate()
        ));
        Ok(())
    }

    /// The elements of a member, if there is one.
    pub fn get(&self, member: usize) -> Option<impl ExactSizeIterator<Item = usize>> {
        let (row, length) = (
            self.genes.chunks_exact(stride(self.length)).nth(member)?,
            self.length,
        );
        Some(
            (0..length).map(move |place| {
                with_elements!(cast_slice(row), length, |row| row[place].index())
            }),
        )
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
        self.check_length(target.len())?;
        if !backend.is_scalar() {
            let places = places_in(target);
            kernel::dispatch(
                backend,
                self.length,
                Evaluation {
                    population: self,
                    feature,
                    places,
                },
            );
        } else if is_short(self.length) {
            self.evaluate_in_core::<u8>(feature, target.indexes())?;
        } else {
            self.evaluate_in_core::<u16>(feature, target.indexes())?;
        }
        Ok(&self.costs)
    }

    fn evaluate_in_core<G: Element + Pod>(
        &mut self,
        feature: Feature,
        target: impl Iterator<Item = usize>,
    ) -> Result<(), Error> {
        let target: Vec<G> = target.map(G::from_index).collect();
        let (mut places, mut scratch) =
            (target.clone(), target.repeat(ScratchView::<G>::required(1)));
        let mut haystack = Haystack::new(feature.distance(), trusted(&target), &mut places)?;
        for (row, cost) in self
            .genes
            .chunks_exact(stride(self.length))
            .zip(&mut self.costs)
        {
            let member = trusted(&cast_slice(row)[..self.length]);
            *cost = haystack.cost(member, ScratchView::new(&mut scratch))? as u32;
        }
        Ok(())
    }

    fn check_length(&self, found: usize) -> Result<(), Error> {
        if found == self.length {
            return Ok(());
        }
        Err(Error::usage(format!(
            "expected length {}, found {found}",
            self.length
        )))
    }
}

struct Evaluation<'a> {
    population: &'a mut Population,
    feature: Feature,
    places: Vec<Block>,
}

impl Job for Evaluation<'_> {
    type Output = ();

    fn run<K: Kernel>(self, kernel: K) {
        let (Population { genes, costs, .. }, mut spare) = (self.population, self.places.clone());
        kernel.simd().run(
            #[inline(always)]
            || {
                for (row, cost) in genes.chunks_exact(kernel.stride()).zip(costs) {
                    *cost = kernel.cost_through(self.feature, row, &self.places, &mut spare);
                }
            },
        );
    }
}
