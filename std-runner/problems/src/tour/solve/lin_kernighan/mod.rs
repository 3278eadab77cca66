//! Chained Lin-Kernighan (Martin, Otto and Felten 1991; Applegate, Cook and Rohe 2003), for tours
//! too large for EAX.
//!
//! A trial kicks the tour in one small region, improves it with [`chain`]s, and is kept if it is no
//! worse. It works on a [`segment_list`] over the shared [`array_tour`], which it only reads. So the trials of
//! a batch run on all cores, each in its own part of the tour, and their patches are then applied
//! in a fixed order: the result does not depend on the threads.
//!
//! ```text
//!           ┌ kick, improve ─ patch ┐
//! array ────┼ kick, improve ─ worse ┼──── array with the patches that still fit
//!           └ kick, improve ─ patch ┘
//! ```

mod array_tour;
mod chain;
mod segment_list;
mod trial;

use array_tour::{ArrayTour, Patch};
use permevo::rand_core::{Rng, SeedableRng};
use permevo_search::{Algorithm, CONTINUE, Clock, Executor, Step};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
use trial::Trials;

use super::Distances;
use super::candidates::alpha::AlphaNearness;
use super::candidates::graph::Graph;
use super::candidates::nearest::nearest;
use super::candidates::{Candidates, Neighbour, RANKED_CANDIDATES, held_karp, ranked_lists};
use super::construction::{christofides, greedy};
use crate::Error;

/// Trials that read the same array.
const BATCH: usize = 128;
const KICKS_IN_A_GENERATION: usize = 4096;
/// A patch that moves more cities takes longer than it is worth.
const MOST_MOVED: usize = 100_000;
/// The first descent goes round again while it gains more than one part in this many.
const WORTHWHILE_GAIN: i64 = 100;

/// The candidate edges, and a first tour, which goes to `executor`. None if the time runs out.
pub(super) fn prepare<'a>(
    distances: &'a Distances<'a>,
    executor: &mut Executor<'_>,
) -> Option<Candidates<'a, Neighbour>> {
    let clock = executor.clock;
    let stops: Vec<_> = (0..distances.stops().len() as u32).collect();
    let mut offer = |order: &[u32]| executor.offer(distances.length(order), order);
    let mut penalised = distances.with_zero_penalties();
    let lists = if distances.is_symmetric() {
        let graph = Graph::among(distances.stops(), &stops, clock)?;
        let tree = held_karp::ascend(&mut penalised, &graph, clock)?;
        offer(&christofides(&penalised, &tree, clock)?);
        let nearness = AlphaNearness::new(&penalised, &graph, &tree);
        ranked_lists(&penalised, |stop| nearness.ranked(stop, clock))
    } else {
        offer(&greedy(distances, clock)?);
        let without_hub = Distances::round_trip(distances.stops());
        let near = nearest(&without_hub, &stops, RANKED_CANDIDATES, clock);
        let (lists, _) = near.as_chunks::<RANKED_CANDIDATES>();
        ranked_lists(&penalised, |stop| lists[stop as usize].into())
    };
    (!clock.is_up()).then(|| Candidates::of_lists(penalised, lists))
}

pub(super) struct Search<'a> {
    candidates: &'a Candidates<'a, Neighbour>,
    array: ArrayTour,
    clock: Clock<'a>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        candidates: &'a Candidates<'a, Neighbour>,
        order: Vec<u32>,
        clock: Clock<'a>,
    ) -> Self {
        Self {
            candidates,
            array: ArrayTour::new(order, candidates.distances.is_symmetric()),
            clock,
        }
    }

    pub(super) fn order(&self) -> &[u32] {
        self.array.order()
    }

    fn run_batch(&mut self, trial: impl Fn(&mut Trials<'_>, usize) -> Option<Patch> + Sync) {
        let trials = || Trials::new(self.candidates, &self.array);
        let patches = (0..BATCH).into_par_iter().map_init(trials, &trial);
        for patch in patches.flatten_iter().collect::<Vec<_>>() {
            self.array.apply(patch, MOST_MOVED);
        }
    }

    /// Starts chains from every city. Those of a batch lie far apart, so that their patches fit.
    pub(super) fn descend(&mut self) {
        let clock = self.clock;
        let cities = self.array.order().to_vec();
        let stride = cities.len().div_ceil(BATCH);
        for offset in 0..stride {
            if clock.is_up() {
                break;
            }
            self.run_batch(|trials, index| {
                trials.improve_from(*cities.get(index * stride + offset)?)
            });
        }
    }

    pub(super) fn kick(&mut self, kicks: usize, rng: &mut Pcg64Mcg) {
        let clock = self.clock;
        for _ in 0..kicks.div_ceil(BATCH) {
            if clock.is_up() {
                break;
            }
            let seed = rng.next_u64();
            self.run_batch(|trials, index| {
                let mut rng = Pcg64Mcg::seed_from_u64(seed.wrapping_add(index as u64));
                trials.kick(&mut rng)
            });
        }
    }
}

/// Improves the best tour so far, which may be the user's, or one that it builds.
pub(super) fn solve(
    distances: &Distances<'_>,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), Error> {
    if let Some(given) = executor.start().map(<[u32]>::to_vec) {
        executor.offer(distances.length(&given), &given);
    }
    let Some(candidates) = prepare(distances, executor) else {
        return Ok(());
    };
    let search = Search::new(&candidates, executor.best().to_vec(), executor.clock);
    let mut chained = Chained {
        search,
        distances,
        rng,
    };
    loop {
        let before = executor.best_cost();
        chained.search.descend();
        chained.offer(executor);
        let cost = executor.best_cost();
        if before - cost <= distances.unpinned(cost).abs() / WORTHWHILE_GAIN || executor.is_done() {
            return executor.run(&mut chained);
        }
    }
}

struct Chained<'a> {
    search: Search<'a>,
    distances: &'a Distances<'a>,
    rng: &'a mut Pcg64Mcg,
}

impl Chained<'_> {
    fn offer(&self, executor: &mut Executor<'_>) {
        executor.offer(
            self.distances.length(self.search.order()),
            self.search.order(),
        );
    }
}

impl Algorithm for Chained<'_> {
    fn step(&mut self, executor: &mut Executor<'_>) -> Step {
        self.search.kick(KICKS_IN_A_GENERATION, self.rng);
        self.offer(executor);
        CONTINUE
    }
}
