//! The makespan of every way to move each of several jobs, in one pass: a job to a vector lane.
//!
//! With a job taken out, the *head* of a place is when each machine has finished the jobs before
//! it, and its *tail* is how long the jobs from there on then need. The job's own times join a head
//! to a tail (Taillard 1990), so all places together take O(nm).
//!
//! ```text
//! order    a b c d e      place  0 1 2 3
//! lane 0   moves b               a c d e
//! lane 1   moves d               a b c e
//! ```
//!
//! At each place a lane has one of two neighbouring jobs, so its times are a blend of two splats.
//! Times are kept negative, which makes "the later of two" the vectors' least.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use permevo_engine::simd::{Block, Lane, Operation, Simd, Task};

use super::FlowShop;
use crate::Backend;

pub(super) struct Insertions<L> {
    backend: Backend,
    machines: usize,
    /// Negated, with a row for each job.
    times: Vec<L>,
    /// For each machine, the times of the jobs that move, and the head so far.
    moved_times: Vec<Block>,
    head: Vec<Block>,
    /// A row of machines for each place.
    tails: Vec<Block>,
    /// Negated, for each place.
    makespans: Vec<Block>,
    /// Negated: the least over the places.
    best: Block,
}

impl<L: Lane> Insertions<L> {
    /// `L` must hold the shop's upper bound, and its number of jobs.
    pub(super) fn new(shop: &FlowShop, backend: Backend) -> Self {
        Self {
            backend,
            machines: shop.machines,
            times: shop.times.iter().map(|time| L::wrap(-time)).collect(),
            moved_times: vec![Block::zeroed(); shop.machines],
            head: vec![Block::zeroed(); shop.machines],
            tails: vec![Block::zeroed(); shop.times.len()],
            makespans: Vec::new(),
            best: Block::zeroed(),
        }
    }

    /// Costs the moves of the jobs at `places`, of which there is at most one a lane.
    pub(super) fn survey(&mut self, order: &[u16], places: &[usize]) {
        let mut taken_from = [Block::zeroed()];
        for (lane, &place) in places.iter().enumerate() {
            cast_slice_mut(&mut taken_from)[lane] = L::wrap(place as i64);
            let times = &self.times[usize::from(order[place]) * self.machines..];
            let slots = cast_slice_mut(&mut self.moved_times).chunks_mut(L::COUNT);
            slots
                .zip(times)
                .for_each(|(slots, &time)| slots[lane] = time);
        }
        self.makespans.resize(order.len(), Block::zeroed());
        let [taken_from] = taken_from;
        self.backend.dispatch(Sweep {
            insertions: self,
            order,
            taken_from,
        });
    }

    /// The least makespan that moving a lane's job gives.
    pub(super) fn least(&self, lane: usize) -> i64 {
        -cast_slice::<_, L>(&self.best.0)[lane].into()
    }

    /// The places that give it.
    pub(super) fn best_places(&self, lane: usize) -> impl Iterator<Item = usize> + Clone {
        let best = cast_slice::<_, L>(&self.best.0)[lane];
        let places = cast_slice::<_, L>(&self.makespans)
            .chunks(L::COUNT)
            .enumerate();
        places.filter_map(move |(place, makespans)| (makespans[lane] == best).then_some(place))
    }
}

struct Sweep<'a, L> {
    insertions: &'a mut Insertions<L>,
    order: &'a [u16],
    taken_from: Block,
}

impl<L: Lane> Task for Sweep<'_, L> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        simd.run(
            #[inline(always)]
            || self.sweep(simd),
        );
    }
}

impl<L: Lane> Sweep<'_, L> {
    #[inline(always)]
    fn sweep(self, simd: impl Simd) {
        let Self {
            insertions,
            order,
            taken_from,
        } = self;
        let Insertions {
            times,
            moved_times,
            head,
            tails,
            makespans,
            ..
        } = insertions;
        let machines = insertions.machines;
        let last = order.len() - 1;
        let times_at =
            |place: usize| &times[usize::from(order[place.min(last)]) * machines..][..machines];
        let lanes = Lanes::<_, L> {
            simd,
            taken_from,
            lane: std::marker::PhantomData,
        };

        tails[last * machines..][..machines].fill(Block::zeroed());
        for place in (0..last).rev() {
            let (tail, later) = tails[place * machines..][..2 * machines].split_at_mut(machines);
            let own = times_at(place);
            let next = times_at(place + 1);
            let mut needed = Block::zeroed();
            for machine in (0..machines).rev() {
                let time = lanes.time(place, own[machine], next[machine]);
                needed = lanes.sum(lanes.later(needed, later[machine]), time);
                tail[machine] = needed;
            }
        }

        let head = &mut head[..machines];
        let moved_times = &moved_times[..machines];
        head.fill(Block::zeroed());
        let mut best = L::wrap(-L::MAX.into()).splat();
        for place in 0..=last {
            let tail = &tails[place * machines..][..machines];
            let own = times_at(place);
            let next = times_at(place + 1);
            let mut moved_end = Block::zeroed();
            let mut makespan = Block::zeroed();
            let mut end = Block::zeroed();
            for machine in 0..machines {
                moved_end = lanes.sum(lanes.later(moved_end, head[machine]), moved_times[machine]);
                makespan = lanes.later(makespan, lanes.sum(moved_end, tail[machine]));
                let time = lanes.time(place, own[machine], next[machine]);
                end = lanes.sum(lanes.later(end, head[machine]), time);
                head[machine] = end;
            }
            makespans[place] = makespan;
            best = simd.where_less::<L>([best, makespan], makespan, best);
        }
        insertions.best = best;
    }
}

/// Arithmetic on negated times.
struct Lanes<S, L> {
    simd: S,
    taken_from: Block,
    lane: std::marker::PhantomData<L>,
}

impl<S: Simd, L: Lane> Lanes<S, L> {
    #[inline(always)]
    fn sum(&self, a: Block, b: Block) -> Block {
        self.simd.combine::<L>(Operation::Add, a, b)
    }

    #[inline(always)]
    fn later(&self, a: Block, b: Block) -> Block {
        self.simd.combine::<L>(Operation::Least, a, b)
    }

    /// `own` in the lanes whose job was taken from after `place`, and `next` in the rest.
    #[inline(always)]
    fn time(&self, place: usize, own: L, next: L) -> Block {
        let compared = [L::wrap(place as i64).splat(), self.taken_from];
        self.simd
            .where_less::<L>(compared, own.splat(), next.splat())
    }
}

#[cfg(test)]
mod tests {
    use permevo::internal::{below, shuffle};
    use permevo::rand_core::SeedableRng;
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::Names;

    fn check<L: Lane>(longest: usize, rng: &mut Pcg64Mcg) {
        let jobs = 1 + below(rng, 40);
        let machines = 1 + below(rng, 6);
        let times = (0..jobs * machines)
            .map(|_| below(rng, longest) as f64)
            .collect();
        let shop = FlowShop::new(machines, Names::FROM_0, times);
        let mut order: Vec<_> = (0..jobs as u16).collect();
        shuffle(&mut order, rng);
        let places: Vec<_> = (0..L::COUNT).map(|_| below(rng, jobs)).collect();
        for backend in Backend::available() {
            let mut insertions = Insertions::<L>::new(&shop, backend);
            insertions.survey(&order, &places);
            for (lane, &from) in places.iter().enumerate() {
                let makespan = |&to: &usize| {
                    let mut moved = order.clone();
                    let job = moved.remove(from);
                    moved.insert(to, job);
                    shop.makespan(&moved)
                };
                let least = (0..jobs).map(|to| makespan(&to)).min().unwrap();
                assert_eq!(insertions.least(lane), least);
                assert!(
                    insertions
                        .best_places(lane)
                        .eq((0..jobs).filter(|to| makespan(to) == least))
                );
            }
        }
    }

    #[test]
    fn a_survey_finds_what_making_each_move_does() {
        let rng = &mut Pcg64Mcg::seed_from_u64(1);
        for _ in 0..10 {
            check::<i16>(700, rng);
            check::<i32>(40_000_000, rng);
            check::<i64>(1_000_000_000, rng);
        }
    }
}
