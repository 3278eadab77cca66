//! A distance as an objective.

use bytemuck::Zeroable;
use permevo::catalog::Feature;
use permevo::{Element, PermutationView, ScratchView};

use super::DistanceMeasure;
use super::kernel::Ruler;
use super::objective::{Batch, Objective, Swapped};
use super::rows::{Gene, row_of};
use super::simd::{Block, Simd};
use super::swap;
use crate::Error;

pub(super) enum Target {
    Identity,
    /// A row that holds each element's place in the target.
    Places(Vec<Block>),
}

impl Target {
    pub(super) fn of<E: Element>(target: &PermutationView<E>) -> Self {
        let mut places = vec![0; target.len()];
        for (place, element) in target.indexes().enumerate() {
            places[element] = place;
        }
        Self::Places(row_of(places.into_iter()))
    }
}

/// A distance that has no kernel.
struct InCore<G> {
    measure: DistanceMeasure,
    places: Vec<Block>,
    work: Vec<G>,
    rows: Vec<u32>,
}

pub(super) fn in_core<G: Gene>(
    measure: DistanceMeasure,
    target: Target,
    len: usize,
) -> Box<dyn Objective> {
    Box::new(InCore {
        measure,
        places: match target {
            Target::Identity => row_of(0..len),
            Target::Places(places) => places,
        },
        work: vec![G::default(); ScratchView::<G>::required(len)],
        rows: Vec::new(),
    })
}

impl<G: Gene> Objective for InCore<G> {
    fn score(&mut self, mut batch: Batch<'_>) -> Result<usize, Error> {
        let places = &bytemuck::cast_slice(&self.places)[..batch.rows.len];
        batch.list_new_rows(&mut self.rows);
        for &row in &self.rows {
            let distance = self
                .measure
                .whole(batch.rows.elements(row), places, &mut self.work)?;
            batch.set_cost(row, distance as i64);
        }
        Ok(self.rows.len())
    }
}

struct Measuring<K> {
    kernel: K,
    feature: Feature,
    target: Target,
    spare: Vec<Block>,
}

pub(super) fn objective<K: Ruler>(
    kernel: K,
    feature: Feature,
    target: Target,
) -> Box<dyn Objective> {
    let spare = vec![Block::zeroed(); kernel.scratch_blocks()];
    Box::new(Measuring {
        kernel,
        feature,
        target,
        spare,
    })
}

impl<K: Ruler> Objective for Measuring<K> {
    fn score(&mut self, batch: Batch<'_>) -> Result<usize, Error> {
        let count = batch.count();
        let simd = self.kernel.simd();
        /// Compiles the loops once for each feature.
        macro_rules! with_constant {
            ($($feature:ident)*) => {
                match self.feature {
                    $(Feature::$feature => simd.run(#[inline(always)] || self.score_as(Feature::$feature, batch)),)*
                    _ => simd.run(#[inline(always)] || self.score_as(Feature::CyclicPrecedences, batch)),
                }
            };
        }
        with_constant!(Positions UndirectedEdges DirectedEdges Precedences);
        Ok(count)
    }
}

impl<K: Ruler> Measuring<K> {
    #[inline(always)]
    fn score_as(&mut self, feature: Feature, batch: Batch<'_>) {
        let Self {
            kernel,
            target,
            spare,
            ..
        } = self;
        let kernel = *kernel;
        let Batch { rows, costs, .. } = batch;
        let swapped = batch.swapped.iter().map(|it| it.row);
        let others = batch
            .moved
            .iter()
            .map(|it| it.row)
            .chain(batch.rearranged.iter().copied());
        if let Target::Places(places) = target {
            for row in swapped.chain(others) {
                costs[row as usize] = kernel
                    .distance_through(feature, rows.blocks(row), places, spare)
                    .into();
            }
            return;
        }
        // Comparing with the parents takes as long as any other distance.
        let likely_parents = batch.parents.filter(|_| feature == Feature::Precedences);
        for row in others {
            costs[row as usize] = match likely_parents
                .and_then(|parents| parents.cost_of_equal(row, rows.blocks(row)))
            {
                Some(cost) => cost,
                None => kernel.distance(feature, rows.blocks(row), spare).into(),
            };
        }
        let Some(parents) = batch.parents else { return };
        for &Swapped { row, low, high } in batch.swapped {
            let parent = parents.of[row as usize];
            let [low, high] = [low, high].map(usize::from);
            let elements = parents.rows.elements::<K::Gene>(parent);
            let change = swap::change(
                feature,
                elements,
                low,
                high,
                #[inline(always)]
                || kernel.count_between(parents.rows.blocks(parent), low, high),
            );
            costs[row as usize] += i64::from(change);
        }
    }
}
