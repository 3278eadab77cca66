//! Real problems: what they cost, and their files.

pub(crate) mod assignment;
mod cost;
mod decode;
mod plot;
mod qaplib;
pub(crate) mod schedule;
mod sheet;
mod solution;
mod tokens;
pub(crate) mod tour;
mod tsplib;
mod wtsds;

use std::path::Path;

use permevo::{Element, PermutationView};

pub use cost::SolutionCost;
pub(crate) use decode::read_text;
pub use solution::Solution;

use crate::error::InFile;
use crate::{Error, hash};
use assignment::Assignment;
use schedule::Schedule;
use tour::Tour;

/// What is wrong with a file, from `line N:` on where there is a line to name.
type Parsed<T> = Result<T, String>;

/// A tour, assignment or scheduling problem. Its items count from 0, in the file's order.
///
/// ```
/// use permevo::Permutation;
/// use permevo_runner::Problem;
///
/// let problem = Problem::parse("stops", b"name,x,y\nhome,0,0\nshop,3,0\npark,3,4\n")?;
/// assert_eq!(problem.evaluate(&Permutation::<3>::identity())?.cost().to_f64(), 12.0);
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    name: String,
    fingerprint: u64,
    pub(crate) kind: Kind,
    /// The rows of a CSV file.
    sheet: Option<sheet::Sheet>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Tour(Tour),
    Assignment(Assignment),
    Schedule(Schedule),
}

impl Problem {
    /// Reads a TSPLIB, QAPLIB, weighted tardiness or CSV file, telling which from its content.
    ///
    /// # Errors
    /// If the file cannot be read, is not valid, or is past a size limit.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::from_text(
            &path.file_stem().unwrap_or_default().to_string_lossy(),
            &read_text(path)?,
        )
        .in_file(path)
    }

    /// As [`read`](Self::read), from the bytes of a file.
    ///
    /// # Errors
    /// If they are not valid, or are past a size limit.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        decode::decode(bytes)
            .and_then(|text| Self::from_text(name, &text))
            .in_file(Path::new(name))
    }

    fn from_text(name: &str, text: &str) -> Parsed<Self> {
        let (kind, sheet) = if text.trim().is_empty() {
            return Err("the file is empty".into());
        } else if tsplib::is_one(text) {
            (Kind::Tour(tsplib::read(text)?), None)
        } else if wtsds::is_one(text) {
            (Kind::Schedule(wtsds::read(text)?), None)
        } else if qaplib::is_one(text) {
            (Kind::Assignment(qaplib::read(text)?), None)
        } else {
            sheet::read(text).map(|(tour, sheet)| (Kind::Tour(tour), Some(sheet)))?
        };
        Ok(Self {
            name: name.into(),
            fingerprint: hash::stable(text.as_bytes()),
            kind,
            sheet,
        })
    }

    /// The file's name, without its extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of cities, facilities or jobs.
    pub fn length(&self) -> usize {
        match &self.kind {
            Kind::Tour(tour) => tour.len(),
            Kind::Assignment(assignment) => assignment.len(),
            Kind::Schedule(schedule) => schedule.len(),
        }
    }

    /// What the file calls an item: its name or its number.
    pub fn label(&self, item: usize) -> Option<String> {
        (item < self.length()).then(|| match (&self.sheet, &self.kind) {
            (Some(sheet), _) => sheet.names[item].clone(),
            (None, Kind::Schedule(_)) => item.to_string(),
            (None, _) => (item + 1).to_string(),
        })
    }

    /// The solution with this order.
    ///
    /// # Errors
    /// If its length is not the problem's.
    pub fn evaluate<E: Element>(&self, order: &PermutationView<E>) -> Result<Solution, Error> {
        if order.len() != self.length() {
            return Err(Error::usage(format!(
                "expected length {}, found {}",
                self.length(),
                order.len()
            )));
        }
        Ok(Solution::new(
            self,
            order.indexes().map(|item| item as u32).collect(),
        ))
    }

    /// The whole number that searches minimise.
    pub(crate) fn search_cost<E: Element>(&self, order: &[E]) -> i64 {
        match &self.kind {
            Kind::Tour(tour) => tour.length(order),
            Kind::Assignment(assignment) => assignment.cost(order),
            Kind::Schedule(schedule) => schedule.cost(order),
        }
    }

    pub(crate) fn cost<E: Element>(&self, order: &[E]) -> SolutionCost {
        match &self.kind {
            Kind::Tour(tour) if self.sheet.is_some() => {
                SolutionCost::real(tour.exact_length(order))
            }
            _ => SolutionCost::whole(self.search_cost(order)),
        }
    }

    pub(crate) fn has_names(&self) -> bool {
        self.sheet.is_some()
    }

    /// The crossover that uses this kind of problem's costs.
    pub(crate) fn own_crossover(&self) -> Option<&'static str> {
        match self.kind {
            Kind::Tour(_) => Some("eax"),
            Kind::Assignment(_) => None,
            Kind::Schedule(_) => Some("heurx"),
        }
    }

    pub(crate) fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    pub(crate) fn description(&self) -> String {
        let kind = match &self.kind {
            Kind::Tour(tour) if tour.is_symmetric() => "symmetric tour",
            Kind::Tour(_) => "asymmetric tour",
            Kind::Assignment(_) => "quadratic assignment",
            Kind::Schedule(_) => "weighted tardiness with setups",
        };
        format!("{kind}, size {}", self.length())
    }
}
