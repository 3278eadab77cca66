//! An assignment from the numbers in a program.

use std::sync::Arc;

use permevo_engine::error::within;
use permevo_problems::assignment::{Assignment, MAX_ENTRY, MAX_LEN, total_size};

use super::{MAX_FACTOR, flattened};
use crate::problem::MAX_INTEGER_COST;
use crate::{Error, Problem};

impl Problem {
    /// A quadratic assignment. An order puts facility `i` at location `order[i]`, and costs the sum
    /// of `flows[i][j] * distances[order[i]][order[j]]`.
    ///
    /// ```
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let flows = [[0, 5, 0], [5, 0, 1], [0, 1, 0]];
    /// let distances = [[0, 9, 2], [9, 0, 4], [2, 4, 0]];
    /// let best = Solver::new().solve(&Problem::from_assignment("rooms", &flows, &distances)?)?;
    /// assert_eq!((best.order().as_slice(), best.cost().to_i64()), (&[0, 2, 1][..], Some(28)));
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless both matrices are square and of one size from 1 to 1,000, and no cost can pass 2⁵⁷.
    pub fn from_assignment(
        name: &str,
        flows: &[impl AsRef<[i64]>],
        distances: &[impl AsRef<[i64]>],
    ) -> Result<Self, Error> {
        let len = checked_sizes(flows.len(), distances.len())?;
        let first = flattened("the flows", flows, -MAX_ENTRY..=MAX_ENTRY)?;
        let most = (MAX_INTEGER_COST / total_size(&first).max(1)).min(MAX_ENTRY.into()) as i64;
        let second = flattened("the distances", distances, -most..=most)?;
        Ok(Self::in_memory(
            name,
            Arc::new(Assignment::of_wholes(len, first, second)),
        ))
    }

    /// As [`from_assignment`](Self::from_assignment), for numbers that need not be whole.
    ///
    /// ```
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let problem = Problem::from_flows("desks", &[[0.0, 0.5], [0.1, 0.0]], &[[0.0, 3.0], [1.5, 0.0]])?;
    /// assert_eq!(Solver::new().solve(&problem)?.cost().to_f64(), 1.05);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless both matrices are square and of one size from 1 to 1,000, with entries from -1e50 to 1e50.
    pub fn from_flows(
        name: &str,
        flows: &[impl AsRef<[f64]>],
        distances: &[impl AsRef<[f64]>],
    ) -> Result<Self, Error> {
        let len = checked_sizes(flows.len(), distances.len())?;
        let first = flattened("the flows", flows, -MAX_FACTOR..=MAX_FACTOR)?;
        let second = flattened("the distances", distances, -MAX_FACTOR..=MAX_FACTOR)?;
        Ok(Self::in_memory(
            name,
            Arc::new(Assignment::of_reals(len, first, second)),
        ))
    }
}

fn checked_sizes(facilities: usize, locations: usize) -> Result<usize, Error> {
    within("the number of facilities", facilities, 1..=MAX_LEN)?;
    within(
        "the number of locations",
        locations,
        facilities..=facilities,
    )?;
    Ok(facilities)
}
