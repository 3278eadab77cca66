//! Chained Lin-Kernighan (Martin, Otto and Felten 1991; Applegate, Cook and Rohe 2003), for tours
//! too large for EAX.
//!
//! A trial kicks the tour in one small region, mends it with [`chain`]s, and is kept if it is no
//! worse. It works on a [`sketch`] over the shared [`ring`], which it only reads. So the trials of
//! a batch run on all cores, each in its own part of the tour, and their patches are then applied
//! in a fixed order: the result does not depend on the threads.
//!
//! ```text
//!          ┌ kick, mend ─ patch ┐
//! ring ────┼ kick, mend ─ worse ┼──── ring with the patches that still fit
//!          └ kick, mend ─ patch ┘
//! ```

mod chain;
mod ring;
mod sketch;
mod terrain;
mod trial;

use permevo::rand_core::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::alpha::Nearness;
use super::circuit::Circuit;
use super::graph::Graph;
use super::nearest::nearest;
use super::penalties::Penalised;
use super::start::{christofides, greedy};
use crate::search::{Clock, Executor};
use ring::{Patch, Ring};
use terrain::CANDIDATES;
pub(super) use terrain::Terrain;
use trial::Trials;

/// Trials that read the same ring.
const BATCH: usize = 128;
const KICKS_IN_A_GENERATION: usize = 4096;
/// A patch that moves more cities takes longer than it is worth.
const MOST_MOVED: usize = 100_000;
/// The first descent goes round again while it gains more than one part in this many.
const WORTHWHILE_GAIN: i64 = 100;

/// The candidate edges, and a first tour, which goes to `executor`. None if the time runs out.
pub(super) fn prepare<'a>(
    circuit: &'a Circuit<'a>,
    executor: &mut Executor<'_>,
) -> Option<Terrain<'a>> {
    let clock = executor.clock;
    let stops: Vec<_> = (0..circuit.stops().len() as u32).collect();
    let mut offer = |order: &[u32]| executor.offer(circuit.length(order), order);
    let terrain = if circuit.is_symmetric() {
        let graph = Graph::among(circuit.stops(), &stops, clock)?;
        let (costs, tree) = Penalised::by_ascent(circuit, &graph, clock)?;
        offer(&christofides(&costs, &tree, clock)?);
        let nearness = Nearness::new(&costs, &graph, &tree);
        Terrain::new(costs.clone(), |stop| nearness.ranked(stop, clock))
    } else {
        offer(&greedy(circuit, clock)?);
        let near = nearest(&Circuit::round(circuit.stops()), &stops, CANDIDATES, clock);
        let candidates = |stop| near[stop as usize * CANDIDATES..][..CANDIDATES].to_vec();
        Terrain::new(Penalised::plain(circuit), candidates)
    };
    (!clock.is_up()).then_some(terrain)
}

pub(super) struct Search<'a> {
    terrain: &'a Terrain<'a>,
    ring: Ring,
    clock: Clock<'a>,
}

impl<'a> Search<'a> {
    pub(super) fn new(terrain: &'a Terrain<'a>, order: Vec<u32>, clock: Clock<'a>) -> Self {
        Self {
            terrain,
            ring: Ring::new(order, terrain.is_symmetric()),
            clock,
        }
    }

    pub(super) fn order(&self) -> &[u32] {
        self.ring.order()
    }

    fn run_batch(&mut self, trial: impl Fn(&mut Trials<'_>, usize) -> Option<Patch> + Sync) {
        let trials = || Trials::new(self.terrain, &self.ring);
        let patches = (0..BATCH).into_par_iter().map_init(trials, &trial);
        for patch in patches.flatten_iter().collect::<Vec<_>>() {
            self.ring.apply(patch, MOST_MOVED);
        }
    }

    /// Starts chains from every city. Those of a batch lie far apart, so that their patches fit.
    pub(super) fn descend(&mut self) {
        let clock = self.clock;
        let cities = self.ring.order().to_vec();
        let stride = cities.len().div_ceil(BATCH);
        for offset in (0..stride).take_while(|_| !clock.is_up()) {
            self.run_batch(|trials, lane| trials.mend(*cities.get(lane * stride + offset)?));
        }
    }

    pub(super) fn kick(&mut self, kicks: usize, rng: &mut Pcg64Mcg) {
        let clock = self.clock;
        for _ in (0..kicks.div_ceil(BATCH)).take_while(|_| !clock.is_up()) {
            let seed = rng.next_u64();
            self.run_batch(|trials, lane| {
                let mut rng = Pcg64Mcg::seed_from_u64(seed.wrapping_add(lane as u64));
                trials.kick(&mut rng)
            });
        }
    }
}

/// Improves the best tour so far, which may be the user's, or one that it builds.
pub(super) fn solve(circuit: &Circuit<'_>, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) {
    if let Some(given) = executor.start().map(<[u32]>::to_vec) {
        executor.offer(circuit.length(&given), &given);
    }
    let Some(terrain) = prepare(circuit, executor) else {
        return;
    };
    let mut search = Search::new(&terrain, executor.best().to_vec(), executor.clock);
    let offer = |search: &Search<'_>, executor: &mut Executor<'_>| {
        let before = executor.best_cost();
        executor.offer(circuit.length(search.ring.order()), search.ring.order());
        before - executor.best_cost()
    };
    loop {
        search.descend();
        let gain = offer(&search, executor);
        if gain <= circuit.unpinned(executor.best_cost()).abs() / WORTHWHILE_GAIN
            || executor.is_done()
        {
            break;
        }
    }
    executor.repeat(|executor| {
        search.kick(KICKS_IN_A_GENERATION, rng);
        offer(&search, executor);
    });
}
