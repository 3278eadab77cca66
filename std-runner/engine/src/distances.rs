//! A distance as an objective.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use permevo::catalog::Feature;
use permevo::distance::AnyDistance;
use permevo::{Element, PermutationView, ScratchView};

use super::DistanceMeasure;
use super::changes::Moved;
use super::draws::INDEXES;
use super::kernel::DistanceKernel;
use super::objective::{Batch, Objective};
use super::rows::{Gene, row_of};
use super::simd::{Block, Simd};
use super::swap::{Neighbourhood, Swapped};
use super::{inversions, swap_change};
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

/// A distance other than the paper's five.
struct OtherDistance<K> {
    kernel: K,
    measure: DistanceMeasure,
    places: Vec<Block>,
    spare: Vec<Block>,
    rows: Vec<u32>,
}

pub(super) fn other<K: DistanceKernel>(
    kernel: K,
    measure: DistanceMeasure,
    target: Target,
    len: usize,
) -> Box<dyn Objective> {
    Box::new(OtherDistance {
        kernel,
        measure,
        places: match target {
            Target::Identity => row_of(0..len),
            Target::Places(places) => places,
        },
        spare: vec![Block::zeroed(); ScratchView::<K::Gene>::required(kernel.stride())],
        rows: Vec::new(),
    })
}

/// The distances that are sums over places or steps, as loops that the compiler vectorises. `q` is
/// each element's place in the target.
#[inline(always)]
fn summed<G: Gene>(distance: AnyDistance, q: &[G]) -> u64 {
    let word = |element: &G| element.index() as u16;
    let steps = q
        .iter()
        .zip(q.get(1..).unwrap_or_default())
        .map(|(from, to)| (word(from), word(to)));
    let moves = (0..q.len() as u32)
        .zip(q)
        .map(|(place, element)| place.abs_diff(word(element).into()));
    match distance {
        AnyDistance::AcyclicEdge => steps
            .map(|(from, to)| u16::from(from.abs_diff(to) != 1))
            .sum::<u16>()
            .into(),
        AnyDistance::RType => steps
            .map(|(from, to)| u16::from(to.saturating_sub(from) != 1))
            .sum::<u16>()
            .into(),
        AnyDistance::Deviation => moves.sum::<u32>().into(),
        _ => moves.map(|moved| u64::from(moved * moved)).sum(),
    }
}

impl<K: DistanceKernel> Objective for OtherDistance<K> {
    fn score(&mut self, mut batch: Batch<'_>) -> Result<usize, Error> {
        use AnyDistance::{AcyclicEdge, Deviation, RType, SquaredDeviation};
        batch.list_new_rows(&mut self.rows);
        let Self {
            kernel,
            places,
            spare,
            ..
        } = self;
        let len = batch.rows.len;
        match self.measure.plain() {
            Some(distance @ (AcyclicEdge | RType | Deviation | SquaredDeviation))
                if !batch.backend.is_scalar() =>
            {
                kernel.simd().run(
                    #[inline(always)]
                    || {
                        for &row in &self.rows {
                            kernel.relabel(batch.rows.blocks(row), places, spare);
                            batch.set_cost(
                                row,
                                summed::<K::Gene>(distance, &cast_slice(spare)[..len]) as i64,
                            );
                        }
                    },
                );
            }
            _ => {
                for &row in &self.rows {
                    let places = &cast_slice::<_, K::Gene>(places)[..len];
                    let distance = self.measure.whole(
                        batch.rows.elements(row),
                        places,
                        cast_slice_mut(spare),
                    )?;
                    batch.set_cost(row, distance as i64);
                }
            }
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

pub(super) fn objective<K: DistanceKernel>(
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

impl<K: DistanceKernel> Objective for Measuring<K> {
    fn score(&mut self, batch: Batch<'_>) -> Result<usize, Error> {
        let count = batch.changes.count();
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

impl<K: DistanceKernel> Measuring<K> {
    #[inline(always)]
    fn score_as(&mut self, feature: Feature, batch: Batch<'_>) {
        let Self {
            kernel,
            target,
            spare,
            ..
        } = self;
        let kernel = *kernel;
        let Batch {
            rows,
            costs,
            changes,
            ..
        } = batch;
        let swapped = changes.swapped.sole().map(|it| it.row);
        let others = changes
            .moved
            .iter()
            .map(|it| it.row)
            .chain(changes.rearranged.iter().copied());
        if let Target::Places(places) = target {
            for row in swapped.chain(others) {
                costs[row as usize] = kernel
                    .distance_through(feature, rows.blocks(row), places, spare)
                    .into();
            }
            return;
        }
        let len = rows.len as i32;
        let has_swaps_in_lanes = feature != Feature::Precedences && size_of::<K::Gene>() == 1;
        if has_swaps_in_lanes {
            // A row that was crossed too gets its whole cost below.
            for (rows, group) in changes.swapped.groups() {
                let mut added = [0; INDEXES];
                for (lane, added) in added.iter_mut().enumerate() {
                    let places = [group.lows[lane] as i32, group.highs[lane] as i32];
                    let first = Neighbourhood::unpacked(group.around_lows[lane]);
                    let second = Neighbourhood::unpacked(group.around_highs[lane]);
                    *added = swap_change::of(feature, len, places, [first, second]);
                }
                for (&row, &added) in rows.iter().zip(&added) {
                    costs[row as usize] += i64::from(added);
                }
            }
        }
        match batch.parents {
            // Any other distance takes no longer than a delta.
            Some(parents) if feature == Feature::Precedences => {
                let own_parent = |row: u32| parents.rows.blocks(parents.of[row as usize]);
                for &Moved { row, ref change } in &changes.moved {
                    costs[row as usize] =
                        match inversions::after_move(kernel, own_parent(row), rows.len, change) {
                            Some(delta) => costs[row as usize] + delta,
                            None => kernel.distance(feature, rows.blocks(row), spare).into(),
                        };
                }
                for &row in &changes.rearranged {
                    let child = rows.blocks(row);
                    costs[row as usize] = if let Some(cost) = parents.cost_of_equal(row, child) {
                        cost
                    } else if let Some(delta) =
                        inversions::by_comparing(kernel, own_parent(row), child)
                    {
                        costs[row as usize] + delta
                    } else {
                        kernel.distance(feature, child, spare).into()
                    };
                }
            }
            _ => {
                for row in others {
                    costs[row as usize] = kernel.distance(feature, rows.blocks(row), spare).into();
                }
            }
        }
        let Some(parents) = batch.parents else { return };
        if has_swaps_in_lanes {
            return;
        }
        for Swapped { row, low, high } in changes.swapped.sole() {
            let parent = parents.of[row as usize];
            let elements = parents.rows.elements::<K::Gene>(parent);
            let added = if feature == Feature::Precedences {
                let between = kernel.count_between(parents.rows.blocks(parent), low, high);
                swap_change::of_precedences(elements, low, high, between)
            } else {
                let around = [
                    Neighbourhood::of(elements, low),
                    Neighbourhood::of(elements, high),
                ];
                swap_change::of(feature, len, [low as i32, high as i32], around)
            };
            costs[row as usize] += i64::from(added);
        }
    }
}
