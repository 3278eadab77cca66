//! A [`Problem`] as the user holds it: one of the kinds, with its names, its ends and its rules.

mod as_cost;
mod ends;
mod in_memory;
mod operators;
mod planning;
mod revisit;
mod rules;
mod solution;
mod solver;
mod source;
mod timing;
mod unit;

use std::sync::Arc;

pub use ends::Ends;
pub use in_memory::{Job, PlannedJob};
pub(crate) use operators::{Recombination, parse_mutation};
use permevo::{Element, PermutationView};
use permevo_engine::error::same_length;
use permevo_engine::text::abridged;
#[cfg(feature = "plot")]
use permevo_problems::drawing::render;
pub(crate) use permevo_problems::{Costing, Kind, MAX_INTEGER_COST, Names, SolutionCost};
use permevo_problems::{Placement, Provenance};
pub(crate) use planning::ChangeoverTable;
pub use rules::Rules;
pub(crate) use rules::Time;
pub use solution::Solution;
pub use solver::{Method, Solver};
pub(crate) use source::{Origin, OwnSheet, SolutionFile, Source, UnusedRule};
#[cfg(test)]
pub(crate) use unit::HOUR;
pub use unit::Speed;
pub(crate) use unit::{KILOMETRE, MINUTE, Measure, Unit};

use crate::Error;

/// A tour, assignment, job sheet, schedule, flow shop or ordering, read from a file or built in memory. Its items count
/// from 0, in the order in which they were given. A clone shares the data.
///
/// ```
/// # #[cfg(feature = "formats")] {
/// use permevo::Permutation;
/// use permevo_runner::Problem;
///
/// let problem = Problem::parse("stops", b"name,x,y\nhome,0,0\nshop,3,0\npark,3,4\n")?;
/// assert_eq!(problem.evaluate(&Permutation::<3>::identity())?.cost().to_f64(), 12.0);
/// # }
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) name: String,
    pub(crate) kind: Arc<dyn Kind>,
    pub(crate) names: Names,
    pub(crate) source: Source,
    pub(crate) origin: Origin,
}

impl Problem {
    /// The name that it was given, or its file's without the extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How the file was read, in one line: the kind, the size, the columns used and the units.
    pub fn reading(&self) -> &str {
        &self.source.reading
    }

    /// Whatever was guessed, dropped or suspicious in reading the file.
    pub fn notes(&self) -> &[String] {
        &self.source.notes
    }

    /// The number of cities, facilities or jobs.
    pub fn length(&self) -> usize {
        self.kind.len()
    }

    /// What the file calls an item: its name or its number.
    pub fn label(&self, item: usize) -> Option<String> {
        (item < self.length()).then(|| self.names.get(item).into())
    }

    /// The solution with this order. On several machines, each job in turn goes where it can start first.
    ///
    /// # Errors
    /// If its length is not the problem's, it takes a missing road, or it lacks the ends asked for.
    pub fn evaluate<E: Element>(&self, order: &PermutationView<E>) -> Result<Solution, Error> {
        same_length(self.length(), order.len())?;
        self.solution(order.indexes().map(|item| item as u32).collect())
    }

    /// Draws a solution as SVG: a map, a matrix or a Gantt chart.
    ///
    /// # Errors
    /// If the solution is of another size.
    #[cfg(feature = "plot")]
    pub fn plot(&self, solution: &Solution) -> Result<String, Error> {
        let solution = self.own_solution(solution)?;
        let side = if self.length() > 2000 { 2400 } else { 900 };
        let timetable = self.kind.timetable(solution.entries());
        render(
            timetable.map_or((side, side), |it| it.picture_size()),
            |area| {
                let title = format!("{}: cost {}", abridged(self.name()), solution.cost());
                let area = area.titled(&title, ("sans-serif", side / 36))?;
                self.kind.draw(&area, solution.entries(), &self.names)
            },
        )
    }

    /// A solution that may be another problem's, checked and costed by this one. It keeps its machines if it can.
    pub(crate) fn own_solution(&self, solution: &Solution) -> Result<Solution, Error> {
        same_length(self.length(), solution.order.len())?;
        match self.kind.job_sheet() {
            Some(_) => self.solution(solution.entries().into()),
            None => self.evaluate(solution.order()),
        }
    }

    pub(crate) fn solution(&self, order: Vec<u32>) -> Result<Solution, Error> {
        self.kind
            .check_order(&order, &self.names, Provenance::Given)?;
        let notes = self
            .kind
            .order_note(&order, &self.names)
            .into_iter()
            .collect();
        let cost = self.kind.cost(&order);
        let items: Vec<_> = Placement::all_in(&order).map(|it| it.item as u32).collect();
        Ok(Solution {
            placed: (items != order).then_some(order),
            order: items,
            cost,
            notes,
            search: None,
        })
    }

    /// The items as they were given, if that is an allowed order once any pinned ends are in place.
    pub(crate) fn in_given_order(&self) -> Option<Solution> {
        let mut order: Vec<_> = (0..self.length() as u32).collect();
        self.kind.tidy(&mut order);
        self.solution(order).ok()
    }

    pub(crate) fn has_names(&self) -> bool {
        matches!(self.names, Names::Given(_))
    }

    pub(crate) fn description(&self) -> String {
        format!("{}, size {}", self.kind.title(), self.length())
    }
}
