//! An objective for costs that a small change does not make quicker: one order at a time, or with an order in each lane.

use bytemuck::Zeroable;

use super::objective::{Batch, Objective, ObjectiveSource};
use super::rows::{Gene, is_short};
use super::simd::{Block, Simd, Task};
use super::transposed::{ORDERS, Transposed};
use crate::Error;

pub trait WholeCost: Send + Sync {
    /// If it has [`in_lanes`](Self::in_lanes), the fewest orders for which that is the quicker.
    const FEWEST_IN_LANES: Option<usize> = None;

    fn of<G: Gene>(&self, order: &[G]) -> i64;

    /// Sets the cost of each of the first orders. `spare` has a block for each place. Mark it `#[inline(always)]`.
    fn in_lanes(
        &self,
        _: impl Simd,
        _places: &[[u16; ORDERS]],
        _spare: &mut [Block],
        _costs: &mut [i64],
    ) {
    }
}

/// A [`WholeCost`] as an [`ObjectiveSource`].
pub struct Whole<C>(pub C);

impl<C: WholeCost> ObjectiveSource for Whole<C> {
    fn start(&self, len: usize, population: usize) -> Box<dyn Objective + '_> {
        let places = C::FEWEST_IN_LANES.map_or(0, |_| len);
        Box::new(WholeEvaluation {
            cost: &self.0,
            rows: Vec::with_capacity(population),
            transposed: Transposed::new(places),
            spare: vec![Block::zeroed(); places],
        })
    }
}

struct WholeEvaluation<'a, C> {
    cost: &'a C,
    rows: Vec<u32>,
    transposed: Transposed,
    spare: Vec<Block>,
}

impl<C: WholeCost> Objective for WholeEvaluation<'_, C> {
    fn score(&mut self, mut batch: Batch<'_>) -> Result<usize, Error> {
        batch.list_new_rows(&mut self.rows);
        for rows in self.rows.chunks(ORDERS) {
            let costs = &mut [0; ORDERS][..rows.len()];
            if const { C::FEWEST_IN_LANES.is_some() } && Some(rows.len()) >= C::FEWEST_IN_LANES {
                batch.backend.dispatch(InLanes {
                    cost: self.cost,
                    places: self.transposed.fill(&batch, rows),
                    spare: &mut self.spare,
                    costs,
                });
            } else {
                for (cost, &row) in costs.iter_mut().zip(rows) {
                    *cost = if is_short(batch.rows.len) {
                        self.cost.of::<u8>(batch.rows.elements(row))
                    } else {
                        self.cost.of::<u16>(batch.rows.elements(row))
                    };
                }
            }
            for (&row, &cost) in rows.iter().zip(&*costs) {
                batch.set_cost(row, cost);
            }
        }
        Ok(self.rows.len())
    }
}

struct InLanes<'a, C> {
    cost: &'a C,
    places: &'a [[u16; ORDERS]],
    spare: &'a mut [Block],
    costs: &'a mut [i64],
}

impl<C: WholeCost> Task for InLanes<'_, C> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        simd.run(
            #[inline(always)]
            || {
                self.cost
                    .in_lanes(simd, self.places, self.spare, self.costs)
            },
        );
    }
}
