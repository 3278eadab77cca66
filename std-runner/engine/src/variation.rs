//! The work on rows: copying, crossing and mutating them. It is all of a generation that needs a kernel.

use bytemuck::{Zeroable, cast_slice_mut};
use permevo::ScratchView;
use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::mutation::{Move, Mutation};
use rand_pcg::Pcg64Mcg;

use super::changes::{Changes, Moved, detached};
use super::kernel::Kernel;
use super::operators::{Operator, RowOperator};
use super::setup::Setup;
use super::simd::{Block, Simd};
use super::swap::SwapList;
use crate::Error;

pub(super) trait Variation {
    /// Makes each of the first rows of `into` a copy of its parent's.
    fn copy(&self, from: &[Block], parents: &[u32], into: &mut [Block]);

    /// Crosses rows `2 * pair` and the next, for each pair in turn.
    fn cross(
        &mut self,
        genes: &mut [Block],
        pairs: &mut [u32],
        changes: &mut Changes,
        rng: &mut Pcg64Mcg,
    ) -> Result<(), Error>;

    fn mutate(
        &mut self,
        genes: &mut [Block],
        rows: &[u32],
        changes: &mut Changes,
        rng: &mut Pcg64Mcg,
    ) -> Result<(), Error>;

    /// Makes swaps that have been drawn already.
    fn swap(&self, genes: &mut [Block], swaps: &mut SwapList);
}

/// An operator that is ready to run.
enum PreparedOperator<'a, BuiltIn> {
    BuiltIn(BuiltIn),
    Own(RowOperator<'a>),
}

impl<'a, B: Copy> PreparedOperator<'a, B> {
    fn new(operator: &'a Operator<'a, B>, len: usize) -> Result<Self, Error> {
        Ok(match operator {
            Operator::BuiltIn(operator) => Self::BuiltIn(*operator),
            Operator::Own(source) => Self::Own(source.start(len)?),
        })
    }
}

struct Operators<'a, K: Kernel> {
    kernel: K,
    len: usize,
    crossover: PreparedOperator<'a, AnyCrossover>,
    mutation: PreparedOperator<'a, AnyMutation>,
    scratch: Vec<Block>,
    memory: K::Memory,
}

pub(super) fn with_kernel<'a, K: Kernel>(
    kernel: K,
    setup: &Setup<'a>,
) -> Result<Box<dyn Variation + 'a>, Error> {
    Ok(Box::new(Operators {
        kernel,
        len: setup.len,
        crossover: PreparedOperator::new(setup.crossover, setup.len)?,
        mutation: PreparedOperator::new(setup.mutation, setup.len)?,
        scratch: vec![Block::zeroed(); kernel.scratch_blocks()],
        memory: K::Memory::default(),
    }))
}

impl<K: Kernel> Variation for Operators<'_, K> {
    fn copy(&self, from: &[Block], parents: &[u32], into: &mut [Block]) {
        self.kernel.simd().run(
            #[inline(always)]
            move || self.kernel.copy(from, parents, into),
        );
    }

    fn cross(
        &mut self,
        genes: &mut [Block],
        pairs: &mut [u32],
        changes: &mut Changes,
        rng: &mut Pcg64Mcg,
    ) -> Result<(), Error> {
        let changed = match &mut self.crossover {
            PreparedOperator::BuiltIn(crossover) => self.kernel.cross(
                crossover,
                genes,
                pairs,
                &mut self.scratch,
                &mut self.memory,
                rng,
            )?,
            PreparedOperator::Own(cross) => {
                let size = 2 * self.kernel.stride();
                for &pair in &*pairs {
                    cross(&mut genes[pair as usize * size..][..size], rng)?;
                }
                pairs.len()
            }
        };
        changes.add_crossed(&pairs[..changed]);
        Ok(())
    }

    fn mutate(
        &mut self,
        genes: &mut [Block],
        rows: &[u32],
        changes: &mut Changes,
        rng: &mut Pcg64Mcg,
    ) -> Result<(), Error> {
        self.kernel.simd().run(
            #[inline(always)]
            move || {
                let stride = self.kernel.stride();
                for &row in rows {
                    let blocks = &mut genes[row as usize * stride..][..stride];
                    match self.mutate_row(blocks, rng)? {
                        Some(Move::Swap(first, second)) => changes.swapped.push(row, first, second),
                        _ if changes.is_crossed(row) => {}
                        Some(Move::Stay) => {}
                        Some(change) => changes.moved.push(Moved { row, change }),
                        None => changes.rearranged.push(row),
                    }
                }
                Ok(())
            },
        )
    }

    fn swap(&self, genes: &mut [Block], swaps: &mut SwapList) {
        swaps.apply::<K::Gene>(genes, self.kernel.stride(), self.len);
    }
}

impl<K: Kernel> Operators<'_, K> {
    /// Returns the move, if it is known. A swap is only drawn, to be made with the others.
    #[inline(always)]
    fn mutate_row(
        &mut self,
        row: &mut [Block],
        rng: &mut Pcg64Mcg,
    ) -> Result<Option<Move<'static, u16>>, Error> {
        Ok(match &mut self.mutation {
            PreparedOperator::BuiltIn(mutation) => {
                let scratch = ScratchView::new(cast_slice_mut(&mut self.scratch));
                let change = mutation.draw(self.len, scratch, rng)?;
                if !matches!(change, Move::Swap(..)) {
                    self.kernel.apply(&change, row, self.len)?;
                }
                detached(&change)
            }
            PreparedOperator::Own(mutate) => (!mutate(row, rng)?).then_some(Move::Stay),
        })
    }
}
