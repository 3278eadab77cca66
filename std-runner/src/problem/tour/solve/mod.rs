//! Tours: an EAX genetic algorithm, or local search alone where that could not finish in time.

mod curve;
mod entropy;
mod genetic;
mod greedy;
mod local;
mod map;
mod reduce;
mod segments;

use std::time::Duration;

use permevo::Error;
use rand_pcg::Pcg64Mcg;

use map::Map;

use super::Tour;
use crate::engine::Crossing;
use crate::search::{Clock, Control};

/// The seconds that the GA takes to converge, for each member and each city squared.
const PACE: f64 = 1e-8;
const LEAST_POPULATION: usize = 16;

/// The largest population that can converge within the limit. It is an estimate, never a timing,
/// so that the choice of method repeats.
fn affordable_population(tour: &Tour, limit: Option<Duration>) -> Option<usize> {
    let seconds = limit.map_or(60.0, |limit| limit.as_secs_f64());
    let population = (seconds / (PACE * (tour.len() as f64).powi(2))) as usize;
    // Short stretches of a small tour have nothing to gain over a small population.
    let is_small = tour.len() <= 2000;
    (tour.len() <= 65_536 && (population >= LEAST_POPULATION || is_small))
        .then_some(population.max(LEAST_POPULATION))
}

/// The core's EAX, on this tour's costs.
pub(super) fn eax(tour: &Tour) -> Crossing<'_> {
    Crossing::own(Map::new(tour, Map::<u16>::NEIGHBOURS, Clock::ENDLESS))
}

pub(super) fn describe(tour: &Tour, limit: Option<Duration>) -> &'static str {
    match affordable_population(tour, limit) {
        Some(_) => "EAX genetic algorithm",
        None => "iterated local search, since EAX would need more time",
    }
}

pub(super) fn solve(
    tour: &Tour,
    control: &mut Control<'_>,
    rng: &mut Pcg64Mcg,
) -> Result<(), Error> {
    // Whatever phase the clock ends in, there is then a fair answer.
    if tour.positions().is_some() {
        let order = curve::curve_order(&tour.drawing());
        control.offer(tour.length(&order), &order);
    }
    match affordable_population(tour, control.time_limit) {
        Some(most) => genetic::solve(
            &Map::new(tour, Map::<u16>::NEIGHBOURS, control.clock),
            most,
            control,
            rng,
        ),
        None => {
            segments::solve(tour, control, rng);
            Ok(())
        }
    }
}
