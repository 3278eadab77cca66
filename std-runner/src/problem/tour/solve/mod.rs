//! Tours: an EAX genetic algorithm, or chained Lin-Kernighan where that could not finish in time.
//!
//! Both see a [`Circuit`], which makes a round trip of any path.

mod alpha;
mod chained;
mod circuit;
mod crossover;
mod descent;
mod entropy;
mod genetic;
mod graph;
mod kd_tree;
mod map;
mod nearest;
mod penalties;
mod reduce;
mod seeds;
mod start;

use std::time::Duration;

use permevo::Error;
use permevo::cost::Route;
use rand_pcg::Pcg64Mcg;

pub(super) use circuit::Circuit;
use map::Map;

use super::Tour;
use crate::engine::Crossing;
use crate::search::{Executor, LocalSearch};

/// The seconds that the GA takes to converge, for each member and each city squared.
const PACE: f64 = 1e-8;
const LEAST_POPULATION: usize = 16;
/// Up to here even the least population is quick, so EAX runs whatever the limit.
const SMALL: usize = 2000;
/// EAX holds its cities, and a path's hub, in 16 bits.
const MOST_FOR_EAX: usize = u16::MAX as usize;
/// What the choice of method takes the limit for, if there is none.
const UNLIMITED: Duration = Duration::from_secs(60);

/// The largest population that can converge within the limit. It is an estimate, never a timing,
/// so that the choice of method repeats.
fn affordable_population(tour: &Tour, limit: Option<Duration>) -> Option<usize> {
    let seconds = limit.unwrap_or(UNLIMITED).as_secs_f64();
    let population = (seconds / (PACE * (tour.len() as f64).powi(2))) as usize;
    (tour.len() <= MOST_FOR_EAX && (population >= LEAST_POPULATION || tour.len() <= SMALL))
        .then_some(population.max(LEAST_POPULATION))
}

pub(super) fn eax(circuit: Circuit<'_>) -> Crossing<'_> {
    Crossing::own(crossover::TripEax::new(circuit))
}

pub(super) fn describe(tour: &Tour, limit: Option<Duration>) -> &'static str {
    match affordable_population(tour, limit) {
        Some(_) => "EAX genetic algorithm",
        None => "chained Lin-Kernighan, since EAX would need more time",
    }
}

pub(super) fn solve(
    circuit: &Circuit<'_>,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), Error> {
    let tour = circuit.stops();
    // Whatever phase the clock ends in, there is then a fair answer.
    let curve = tour
        .is_of_points()
        .then(|| start::curve_order(&tour.drawing()));
    if let Some(order) = &curve {
        let cycle: Vec<_> = circuit.closed(order).collect();
        executor.offer(circuit.length(&cycle), &cycle);
    }
    match (affordable_population(tour, executor.time_limit()), curve) {
        (Some(most), _) => genetic::solve(&Map::new(circuit, executor.clock), most, executor, rng)?,
        (None, Some(curve)) => solve_along(circuit, curve, executor, rng),
        (None, None) => chained::solve(circuit, executor, rng),
    }
    Ok(())
}

/// Searches with the stops numbered along `curve`, so that neighbours share the cache.
fn solve_along(
    circuit: &Circuit<'_>,
    mut curve: Vec<u32>,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) {
    curve.extend(circuit.hub().map(|hub| hub as u32));
    let mut numbers = vec![0; curve.len()];
    for (&city, number) in curve.iter().zip(0..) {
        numbers[city as usize] = number;
    }
    let renamed = |names: &[u32], cycle: &[u32]| -> Vec<u32> {
        cycle.iter().map(|&city| names[city as usize]).collect()
    };
    let renumbered = circuit.renumbered(&numbers);
    let start = executor.start().map(|cycle| renamed(&numbers, cycle));
    let original = |cycle: &[u32]| (renumbered.length(cycle), renamed(&curve, cycle));
    executor.through(circuit.len(), start, original, |executor| {
        chained::solve(&renumbered, executor, rng)
    });
}

pub(super) fn search_locally(
    circuit: &Circuit<'_>,
    search: LocalSearch,
    executor: &mut Executor<'_>,
) -> Result<(), crate::Error> {
    let circuit = circuit.quickest();
    let trip = Route::round_trip(|from, to| circuit.cost(from, to));
    match circuit.is_symmetric() {
        true => search.run(trip.symmetric(), circuit.len(), executor),
        false => search.run(trip, circuit.len(), executor),
    }
}
