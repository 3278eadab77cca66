//! An assignment from the numbers in a program.

use permevo_engine::error::within;
use permevo_problems::assignment::{Assignment, MAX_ENTRY, MAX_LEN, total_size};

use super::{check_rows, checked};
use crate::problem::MAX_INTEGER_COST;
use crate::{Error, Problem, hash};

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
        let len = flows.len();
        within("the number of facilities", len, 1..=MAX_LEN)?;
        within("the number of locations", distances.len(), len..=len)?;
        let first = flattened("the flows", flows, MAX_ENTRY)?;
        let most_distance = (MAX_INTEGER_COST / total_size(&first).max(1)).min(MAX_ENTRY.into());
        let second = flattened("the distances", distances, most_distance as i64)?;
        let data = hash::of_words(
            first
                .iter()
                .chain(&second)
                .map(|entry| entry.cast_unsigned()),
        );
        Ok(Self::in_memory(
            name,
            Assignment { len, first, second },
            data,
        ))
    }
}

fn flattened(
    matrix: &'static str,
    rows: &[impl AsRef<[i64]>],
    most: i64,
) -> Result<Vec<i64>, Error> {
    let len = rows.len();
    check_rows(matrix, rows, len)?;
    let entries = rows.iter().flat_map(AsRef::as_ref).enumerate();
    entries
        .map(|(at, &entry)| {
            checked(
                format_args!("entry [{}][{}] of {matrix}", at / len, at % len),
                entry,
                -most..=most,
            )
        })
        .collect()
}
