//! Stops at one place, merged into one for the search.
//!
//! A stop's nearest neighbours would otherwise all be its twins, and no move would leave the place.

use std::collections::HashMap;
use std::sync::Arc;

use super::shape::{Pins, Shape};
use super::{Tour, Trip, Weights};

/// The searches need this many stops.
const LEAST_PLACES: usize = 8;
/// Where edges are rounded, two visits to a place may be a unit shorter than one. So few twins,
/// which do no harm, are left apart.
const LEAST_ROUNDED_SHARE: f64 = 0.1;

pub(super) struct Merged {
    /// The same trip, with one stop for each place.
    pub(super) trip: Trip,
    place_of_stop: Vec<u32>,
    /// The stops, sorted by place.
    stops: Vec<u32>,
    /// Where each place's stops start in `stops`, and where the last ends.
    starts: Vec<usize>,
}

impl Merged {
    /// None if there is nothing to gain.
    pub(super) fn of(trip: &Trip) -> Option<Self> {
        let tour = &trip.tour;
        let Weights::Points { metric, .. } = tour.weights else {
            return None;
        };
        let pins = match trip.shape {
            Shape::Open(pins) => pins,
            Shape::Round { .. } => Pins::NONE,
        };
        let mut places = HashMap::with_capacity(tour.len);
        let mut points = Vec::new();
        let mut place_of_stop = Vec::with_capacity(tour.len);
        for (stop, point) in tour.points.iter().enumerate() {
            let new = points.len();
            let is_needed = new + (tour.len - stop) <= LEAST_PLACES;
            let place = if is_needed || pins.holds(stop) {
                new
            } else {
                // Adding zero makes the two zeros one.
                let key = point.map(|value| (value + 0.0).to_bits());
                *places.entry(key).or_insert(new)
            };
            if place == new {
                points.push(*point);
            }
            place_of_stop.push(place as u32);
        }
        let share = 1.0 - points.len() as f64 / tour.len as f64;
        if share == 0.0 || (metric.is_rounded() && share < LEAST_ROUNDED_SHARE) {
            return None;
        }

        let place = |stop: usize| place_of_stop[stop] as usize;
        let mut stops: Vec<_> = (0..tour.len as u32).collect();
        stops.sort_by_key(|&stop| place(stop as usize));
        let start_of = |wanted| stops.partition_point(|&stop| place(stop as usize) < wanted);
        let starts = (0..=points.len()).map(start_of).collect();
        let shape = match trip.shape {
            Shape::Round { first } => Shape::Round {
                first: place(first),
            },
            Shape::Open(Pins { start, end }) => Shape::Open(Pins {
                start: start.map(place),
                end: end.map(place),
            }),
        };
        let tour = Arc::new(Tour::of_points(metric, points).ok()?);
        Some(Self {
            trip: Trip {
                tour,
                shape,
                roads: None,
            },
            place_of_stop,
            stops,
            starts,
        })
    }

    /// The places, in the order in which `order` first comes to them.
    pub(super) fn places(&self, order: &[u32]) -> Vec<u32> {
        let mut is_visited = vec![false; self.trip.tour.len];
        let places = order.iter().map(|&stop| self.place_of_stop[stop as usize]);
        places
            .filter(|&place| !std::mem::replace(&mut is_visited[place as usize], true))
            .collect()
    }

    /// Every stop of each place in turn.
    pub(super) fn stops(&self, places: &[u32]) -> Vec<u32> {
        let at = |place: usize| &self.stops[self.starts[place]..self.starts[place + 1]];
        let stops = places.iter().flat_map(|&place| at(place as usize));
        stops.copied().collect()
    }
}
