//! A linear ordering from the numbers in a program.

use std::sync::Arc;

use permevo_engine::error::within;
use permevo_problems::ordering::{MAX_GAIN, MAX_ITEMS, Ordering};

use super::flattened;
use crate::{Error, Problem};

impl Problem {
    /// A linear ordering: `gains[a][b]` is gained if `a` comes anywhere before `b`. An order's cost is minus its total gain.
    ///
    /// ```
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let wins = [[0.0, 1.0, 0.0], [4.0, 0.0, 2.0], [5.0, 3.0, 0.0]];
    /// let best = Solver::new().solve(&Problem::from_ordering("league", &wins)?)?;
    /// assert_eq!((best.order().as_slice(), best.cost().to_f64()), (&[2, 1, 0][..], -12.0));
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless the matrix is square, of a size from 1 to 2,000, with entries from -1e50 to 1e50.
    pub fn from_ordering(name: &str, gains: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        within("the number of items", gains.len(), 1..=MAX_ITEMS)?;
        let entries = flattened("the gains", gains, -MAX_GAIN..=MAX_GAIN)?;
        Ok(Self::in_memory(
            name,
            Arc::new(Ordering::new(gains.len(), entries)),
        ))
    }
}
