//! Tours from the numbers in a program.

use std::sync::Arc;

use permevo_engine::error::within;
use permevo_problems::tour::{
    MAX_COORDINATE, MAX_COST, MAX_LATITUDE, MAX_LONGITUDE, MAX_MATRIX, MAX_POINTS, Metric, Point,
    Tour, Trip,
};

use super::{check_rows, checked};
use crate::problem::{KILOMETRE, Unit};
use crate::{Error, Problem};

const ONE_TRIANGLE: &str = "one triangle of the matrix is all 0, so those ways are free; if the costs are symmetric, give both";

impl Problem {
    /// The shortest round trip through points in a plane or in space, by straight lines.
    ///
    /// ```
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let problem = Problem::from_points("square", &[[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]])?;
    /// assert_eq!(Solver::new().solve(&problem)?.cost().to_f64(), 4.0);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless there are 1 to 1,000,000 points, each of 1 to 3 coordinates from -1e15 to 1e15.
    pub fn from_points<const AXES: usize>(
        name: &str,
        points: &[[f64; AXES]],
    ) -> Result<Self, Error> {
        within("the number of coordinates", AXES, 1..=3)?;
        within("the number of points", points.len(), 1..=MAX_POINTS)?;
        let mut spatial = vec![Point::default(); points.len()];
        for (index, (point, given)) in spatial.iter_mut().zip(points).enumerate() {
            for (axis, (slot, &value)) in point.iter_mut().zip(given).enumerate() {
                *slot = checked(
                    format_args!("coordinate {axis} of point {index}"),
                    value,
                    -MAX_COORDINATE..=MAX_COORDINATE,
                )?;
            }
        }
        Self::of_points(name, Metric::Straight, spatial)
    }

    /// The shortest round trip over the Earth, in kilometres. A place is `[latitude, longitude]`, in degrees.
    ///
    /// ```
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let problem = Problem::from_latitudes_longitudes("capitals", &[[51.5074, -0.1278], [48.8566, 2.3522]])?;
    /// assert_eq!(Solver::new().solve(&problem)?.cost().to_f64().round(), 687.0);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless there are 1 to 1,000,000 places, with latitudes within ±90 and longitudes within ±360.
    pub fn from_latitudes_longitudes(name: &str, places: &[[f64; 2]]) -> Result<Self, Error> {
        within("the number of places", places.len(), 1..=MAX_POINTS)?;
        let on_globe = |(index, &[latitude, longitude]): (usize, &[f64; 2])| {
            let north = checked(
                format_args!("the latitude of place {index}"),
                latitude,
                -MAX_LATITUDE..=MAX_LATITUDE,
            )?;
            let east = checked(
                format_args!("the longitude of place {index}"),
                longitude,
                -MAX_LONGITUDE..=MAX_LONGITUDE,
            )?;
            Ok([north.to_radians(), east.to_radians(), 0.0])
        };
        let points = places
            .iter()
            .enumerate()
            .map(on_globe)
            .collect::<Result<_, Error>>()?;
        Self::of_points(name, Metric::GreatCircle, points)
    }

    /// The cheapest round trip, where `rows[from][to]` is as the cost in [`from_fn`](Self::from_fn).
    ///
    /// ```
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let problem = Problem::from_matrix("one way", &[[0.0, 1.0, 9.0], [9.0, 0.0, 1.5], [2.0, f64::INFINITY, 0.0]])?;
    /// assert_eq!(Solver::new().solve(&problem)?.cost().to_f64(), 4.5);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not square, or as [`from_fn`](Self::from_fn).
    pub fn from_matrix(name: &str, rows: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        check_rows("the matrix", rows, rows.len())?;
        Self::from_fn(name, rows.len(), |from, to| rows[from].as_ref()[to])
    }

    /// The cheapest round trip through `stops`. It asks once for `cost(from, to)` of each two that
    /// differ. Infinity means that there is no road.
    ///
    /// ```
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let problem = Problem::from_fn("shelf", 30, |from, to| from.abs_diff(to) as f64)?;
    /// assert_eq!(Solver::new().solve(&problem)?.cost().to_f64(), 58.0);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless there are 1 to 10,000 stops, and each other cost is from -1e100 to 1e100.
    pub fn from_fn(
        name: &str,
        stops: usize,
        mut cost: impl FnMut(usize, usize) -> f64,
    ) -> Result<Self, Error> {
        within("the number of stops", stops, 1..=MAX_MATRIX)?;
        let mut costs = vec![0.0; stops * stops];
        for (from, row) in costs.chunks_mut(stops).enumerate() {
            for (to, slot) in row.iter_mut().enumerate().filter(|&(to, _)| to != from) {
                *slot = cost(from, to);
                if *slot != f64::INFINITY {
                    checked(
                        format_args!("the cost from {from} to {to}"),
                        *slot,
                        -MAX_COST..=MAX_COST,
                    )?;
                }
            }
        }
        let pairs = (0..stops).flat_map(|later| (0..later).map(move |it| (later, it)));
        let is_lower_free = pairs
            .clone()
            .all(|(row, column)| costs[row * stops + column] == 0.0);
        let is_upper_free = pairs
            .clone()
            .all(|(column, row)| costs[row * stops + column] == 0.0);
        let has_one_triangle = stops > 2 && is_lower_free != is_upper_free;
        let mut problem =
            Self::in_memory(name, Arc::new(Trip::round(Tour::of_costs(stops, costs))));
        if has_one_triangle {
            problem.source.notes.push(ONE_TRIANGLE.into());
        }
        Ok(problem)
    }

    fn of_points(name: &str, metric: Metric, points: Vec<Point>) -> Result<Self, Error> {
        let tour = Tour::of_points(metric, points).map_err(Error::usage)?;
        let mut problem = Self::in_memory(name, Arc::new(Trip::round(tour)));
        if metric.is_spherical() {
            problem.source.cost_unit = Unit::Length(KILOMETRE);
        }
        Ok(problem)
    }
}
