//! Problems from the numbers in a program: a file of constructors for each kind, and what they share.

mod assignment;
mod flow_shop;
mod jobs;
mod ordering;
mod schedule;
mod tour;

use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;
use std::sync::Arc;

pub use jobs::PlannedJob;
use permevo_engine::error::same_length;
use permevo_engine::text::{Quoted, quoted};
use permevo_problems::normalised;
pub use schedule::Job;

use super::{Kind, Names, Origin, Problem, Source};
use crate::{Error, hash};

/// The greatest size of a number that is multiplied by another in a cost.
const MAX_FACTOR: f64 = 1e50;

#[derive(Debug, thiserror::Error)]
#[error("more than one item has the label {0}")]
struct RepeatedLabel(Quoted);

#[derive(Debug, thiserror::Error)]
#[error("{what} is {found:?}; it must be from {:?} to {:?}", limits.start(), limits.end())]
struct BadValue<T: Debug> {
    what: String,
    found: T,
    limits: RangeInclusive<T>,
}

#[derive(Debug, thiserror::Error)]
#[error("row {row} of {matrix} has {found} entries, and must have {expected}")]
struct Ragged {
    matrix: &'static str,
    row: usize,
    found: usize,
    expected: usize,
}

/// Refuses a value that is outside its limits, as NaN always is.
pub(super) fn checked<T>(
    what: impl Display,
    found: T,
    limits: RangeInclusive<T>,
) -> Result<T, Error>
where
    T: PartialOrd + Debug + Send + Sync + 'static,
{
    if limits.contains(&found) {
        return Ok(found);
    }
    Err(Error::usage(BadValue {
        what: what.to_string(),
        found,
        limits,
    }))
}

/// Refuses a row that has not `width` entries.
pub(super) fn check_rows<T>(
    matrix: &'static str,
    rows: &[impl AsRef<[T]>],
    width: usize,
) -> Result<(), Error> {
    let widths = rows.iter().map(|row| row.as_ref().len());
    match widths.enumerate().find(|&(_, found)| found != width) {
        Some((row, found)) => Err(Error::usage(Ragged {
            matrix,
            row,
            found,
            expected: width,
        })),
        None => Ok(()),
    }
}

impl Problem {
    pub(crate) fn in_memory(name: &str, kind: Arc<dyn Kind>) -> Self {
        let reading = format!(
            "a problem built in memory: {}, size {}",
            kind.title(),
            kind.len()
        );
        let fingerprint = hash::of_words([hash::stable(reading.as_bytes()), kind.digest()]);
        Self {
            name: name.into(),
            kind,
            names: Names::FROM_0,
            source: Source {
                reading,
                ..Source::default()
            },
            origin: Origin {
                fingerprint,
                ..Origin::default()
            },
        }
    }

    /// The same problem, whose items have these names in its messages, plots and solution files.
    ///
    /// ```
    /// use permevo_runner::{Ends, Problem};
    ///
    /// let stops = Problem::from_points("errands", &[[0.0], [4.0], [1.0]])?.with_labels(["home", "park", "shop"])?;
    /// assert_eq!(stops.with_ends(&Ends::new().start("shop"))?.label(1).as_deref(), Some("park"));
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless there is one name for each item, and no two are alike.
    pub fn with_labels(mut self, labels: impl IntoIterator<Item: ToString>) -> Result<Self, Error> {
        let names: Vec<_> = labels
            .into_iter()
            .map(|label| normalised(&label.to_string()))
            .collect();
        same_length(self.length(), names.len())?;
        let mut seen = HashSet::new();
        if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
            return Err(Error::usage(RepeatedLabel(quoted(name))));
        }
        self.names = Names::Given(names);
        // A format's own file may have no room for names, and no command could give them.
        self.source.solution_file = None;
        self.origin.path = None;
        Ok(self)
    }
}

/// A square matrix, row by row, if its entries are within their limits.
pub(super) fn flattened<T: Copy + PartialOrd + Debug + Send + Sync + 'static>(
    matrix: &'static str,
    rows: &[impl AsRef<[T]>],
    limits: RangeInclusive<T>,
) -> Result<Vec<T>, Error> {
    let len = rows.len();
    check_rows(matrix, rows, len)?;
    let entries = rows.iter().flat_map(AsRef::as_ref).enumerate();
    entries
        .map(|(at, &entry)| {
            checked(
                format_args!("entry [{}][{}] of {matrix}", at / len, at % len),
                entry,
                limits.clone(),
            )
        })
        .collect()
}
