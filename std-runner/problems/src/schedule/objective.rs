//! A schedule's cost for the engine, with an order in each lane where 32 bits hold it.

use bytemuck::{Zeroable, cast};
use permevo_engine::simd::{Block, Lane, Operation, Record, Simd};
use permevo_engine::{Gene, ORDERS, ObjectiveSource, Whole, WholeCost};

use super::Schedule;
use crate::Costing;

/// The side of the table. With more jobs it would be out of the cache.
const SIDE: usize = 128;
const LANES: usize = <i32 as Lane>::COUNT;

pub(super) fn of(schedule: &Schedule) -> Box<dyn ObjectiveSource + '_> {
    match InLanes::new(schedule) {
        Some(in_lanes) => Box::new(Whole(in_lanes)),
        None => Box::new(Whole(Tardiness(schedule))),
    }
}

struct Tardiness<'a>(&'a Schedule);

impl WholeCost for Tardiness<'_> {
    fn of<G: Gene>(&self, row: &[G]) -> i64 {
        self.0.total(row)
    }
}

struct InLanes<'a> {
    schedule: &'a Schedule,
    /// For each job before and each job: the time that the job takes with its setup, its due date and its weight.
    steps: Box<[Record; SIDE * SIDE]>,
}

impl<'a> InLanes<'a> {
    fn new(schedule: &'a Schedule) -> Option<Self> {
        let len = schedule.len();
        if len >= SIDE || schedule.upper_bound() > i32::MAX.into() {
            return None;
        }
        let mut steps = vec![Record::zeroed(); SIDE * SIDE];
        for before in 0..=len {
            for (index, job) in schedule.jobs.iter().enumerate() {
                let fields = [
                    schedule.setup(before, index) + job.duration,
                    job.due,
                    job.weight,
                    0,
                ];
                steps[before * len + index] = cast(fields.map(|it| it as i32));
            }
        }
        Some(Self {
            schedule,
            steps: steps.try_into().ok()?,
        })
    }
}

impl WholeCost for InLanes<'_> {
    const FEWEST_IN_LANES: Option<usize> = Some(12);

    fn of<G: Gene>(&self, row: &[G]) -> i64 {
        self.schedule.total(row)
    }

    #[inline(always)]
    fn in_lanes(
        &self,
        simd: impl Simd,
        places: &[[u16; ORDERS]],
        spare: &mut [Block],
        costs: &mut [i64],
    ) {
        let len = places.len() as u16;
        let cells: &mut [[u16; ORDERS]] = bytemuck::cast_slice_mut(spare);
        let mut before = [len; ORDERS];
        for (cells, jobs) in cells.iter_mut().zip(places) {
            *cells = std::array::from_fn(|lane| before[lane] * len + jobs[lane]);
            before = *jobs;
        }
        for (part, costs) in costs.chunks_mut(LANES).enumerate() {
            let mut now = Block::zeroed();
            let mut total = Block::zeroed();
            for cells in &*cells {
                let cells = &cells[part * LANES..][..LANES];
                let [time, due, weight, ..] = simd.transpose::<i32>(
                    #[inline(always)]
                    |lane| self.steps[usize::from(cells[lane]) % (SIDE * SIDE)],
                );
                now = simd.combine::<i32>(Operation::Add, now, time);
                let late = simd.combine::<i32>(
                    Operation::Subtract,
                    simd.combine::<i32>(Operation::Greatest, now, due),
                    due,
                );
                total = simd.combine::<i32>(
                    Operation::Add,
                    total,
                    simd.combine::<i32>(Operation::Multiply, late, weight),
                );
            }
            for (cost, total) in costs.iter_mut().zip(cast::<_, [i32; LANES]>(total)) {
                *cost = total.into();
            }
        }
    }
}
