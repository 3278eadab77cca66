//! Tours: the [`eax`](mod@eax) genetic algorithm, or chained [`lin_kernighan`] where that could not finish in time.
//!
//! Both see the trip through [`Distances`], try only the edges of [`candidates`], and start from the
//! tours of [`construction`].

mod candidates;
mod construction;
mod distances;
mod eax;
mod lin_kernighan;

use std::time::Duration;

use candidates::Candidates;
pub(super) use distances::Distances;
use permevo::cost::Route;
use permevo_engine::Crossing;
use permevo_search::{Executor, LocalSearch};
use rand_pcg::Pcg64Mcg;

use super::Tour;
use crate::Error;

/// The seconds that the GA takes to converge, for each member and each city squared.
const EAX_SECONDS: f64 = 1e-8;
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
    let population = (seconds / (EAX_SECONDS * (tour.len() as f64).powi(2))) as usize;
    (tour.len() <= MOST_FOR_EAX && (population >= LEAST_POPULATION || tour.len() <= SMALL))
        .then_some(population.max(LEAST_POPULATION))
}

pub(super) fn eax(distances: Distances<'_>) -> Crossing<'_> {
    Crossing::own(eax::TripEax::new(distances))
}

pub(super) fn describe(tour: &Tour, limit: Option<Duration>) -> &'static str {
    match affordable_population(tour, limit) {
        Some(_) => "EAX genetic algorithm",
        None => "chained Lin-Kernighan, since EAX would need more time",
    }
}

pub(super) fn solve(
    distances: &Distances<'_>,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), Error> {
    let tour = distances.stops();
    // Whatever phase the clock ends in, there is then a fair answer.
    let curve = tour
        .is_of_points()
        .then(|| construction::curve_order(&tour.drawing()));
    let mut offer = |order: &[u32]| {
        let cycle: Vec<_> = distances.closed(order).collect();
        executor.offer(distances.length(&cycle), &cycle);
    };
    match &curve {
        Some(order) => offer(order),
        None if tour.len() > SMALL => offer(&construction::nearest_neighbour(tour)),
        None => {}
    }
    match (affordable_population(tour, executor.time_limit()), curve) {
        (Some(most), _) => eax::solve(
            &Candidates::nearest(distances, executor.clock),
            most,
            executor,
            rng,
        ),
        (None, Some(curve)) => solve_along(distances, curve, executor, rng),
        (None, None) => lin_kernighan::solve(distances, executor, rng),
    }
}

/// Searches with the stops numbered along `curve`, so that neighbours share the cache.
fn solve_along(
    distances: &Distances<'_>,
    mut curve: Vec<u32>,
    executor: &mut Executor<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), Error> {
    curve.extend(distances.hub().map(|hub| hub as u32));
    let mut numbers = vec![0; curve.len()];
    for (&city, number) in curve.iter().zip(0..) {
        numbers[city as usize] = number;
    }
    let renamed = |names: &[u32], cycle: &[u32]| -> Vec<u32> {
        cycle.iter().map(|&city| names[city as usize]).collect()
    };
    let renumbered = distances.renumbered(&numbers);
    let start = executor.start().map(|cycle| renamed(&numbers, cycle));
    let original = |cycle: &[u32]| (renumbered.length(cycle), renamed(&curve, cycle));
    executor.through(distances.len(), start, original, |executor| {
        lin_kernighan::solve(&renumbered, executor, rng)
    })
}

pub(super) fn search_locally(
    distances: &Distances<'_>,
    search: LocalSearch<'_>,
    executor: &mut Executor<'_>,
) -> Result<(), Error> {
    let distances = distances.tabulated_if_faster();
    let trip = Route::round_trip(|from, to| distances.cost(from, to));
    if distances.is_symmetric() {
        search.run(trip.symmetric(), distances.len(), executor)
    } else {
        search.run(trip, distances.len(), executor)
    }
}
