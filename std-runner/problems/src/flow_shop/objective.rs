//! Makespans for the engine, with an order in each lane.
//!
//! A job's times on a few neighbouring machines are one record. For each place, every lane loads its
//! job's record, and transposing those gives a vector for each machine.

use std::marker::PhantomData;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use permevo_engine::simd::{Block, Lane, Operation, Record, Simd};
use permevo_engine::{Gene, ORDERS, ObjectiveSource, Whole, WholeCost};

use super::{FlowShop, MAX_JOBS};
use crate::Costing;

/// The records in a table. A remainder by this shows the compiler that a job is in bounds.
const TABLE: usize = MAX_JOBS.next_power_of_two();

/// In the narrowest lanes that no makespan can overflow.
pub(super) fn of(shop: &FlowShop) -> Box<dyn ObjectiveSource + '_> {
    match shop.upper_bound() {
        bound if bound <= Makespans::<i16>::LONGEST => Box::new(Whole(Makespans::<i16>::new(shop))),
        bound if bound <= Makespans::<i32>::LONGEST => Box::new(Whole(Makespans::<i32>::new(shop))),
        _ => Box::new(Whole(Makespans::<i64>::new(shop))),
    }
}

struct Makespans<'a, L> {
    shop: &'a FlowShop,
    /// For each group of machines, a record for each job. Machines that take no time fill the last group.
    groups: Vec<[Record; TABLE]>,
    lane: PhantomData<L>,
}

impl<'a, L: Lane> Makespans<'a, L> {
    /// The clock starts far below zero, so that it has the whole range of a signed lane.
    const START: i64 = -(i64::MAX >> (64 - 8 * size_of::<L>())) - 1;
    const LONGEST: i64 = (!Self::START).saturating_sub(Self::START);

    fn new(shop: &'a FlowShop) -> Self {
        let record = |first: usize, job: usize| {
            let mut record = [Record::zeroed()];
            for (field, &time) in cast_slice_mut(&mut record)
                .iter_mut()
                .zip(&shop.times_of(job)[first..])
            {
                *field = L::wrap(time);
            }
            record[0]
        };
        let group = |first| {
            std::array::from_fn(|job| {
                if job < shop.len() {
                    record(first, job)
                } else {
                    Record::zeroed()
                }
            })
        };
        Self {
            shop,
            groups: (0..shop.machines).step_by(L::FIELDS).map(group).collect(),
            lane: PhantomData,
        }
    }
}

impl<L: Lane> WholeCost for Makespans<'_, L> {
    const FEWEST_IN_LANES: Option<usize> = Some(3);

    fn of<G: Gene>(&self, row: &[G]) -> i64 {
        self.shop.makespan(row)
    }

    /// `ends` holds when each place's job left the group before.
    #[inline(always)]
    fn in_lanes(
        &self,
        simd: impl Simd,
        places: &[[u16; ORDERS]],
        ends: &mut [Block],
        costs: &mut [i64],
    ) {
        let start = L::wrap(Self::START).splat();
        for (part, costs) in costs.chunks_mut(L::COUNT).enumerate() {
            ends.fill(start);
            for records in &self.groups {
                let mut free_at = [start; 8];
                for (jobs, end) in places.iter().zip(&mut *ends) {
                    let jobs = &jobs[part * L::COUNT..][..L::COUNT];
                    let times = simd.transpose::<L>(
                        #[inline(always)]
                        |lane| records[usize::from(jobs[lane]) % TABLE],
                    );
                    for (free, time) in free_at.iter_mut().zip(times).take(L::FIELDS) {
                        let begin = simd.combine::<L>(Operation::Greatest, *end, *free);
                        *end = simd.combine::<L>(Operation::Add, begin, time);
                        *free = *end;
                    }
                }
            }
            for (cost, &end) in costs
                .iter_mut()
                .zip(cast_slice::<_, L>(&ends[ends.len() - 1..]))
            {
                *cost = end.into() - Self::START;
            }
        }
    }
}
