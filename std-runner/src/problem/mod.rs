//! Real problems, and what they cost.

pub(crate) mod assignment;
mod cost;
mod names;
mod plot;
pub(crate) mod schedule;
mod solution;
mod source;
pub(crate) mod tour;

use permevo::{Element, PermutationView};

pub use cost::SolutionCost;
pub(crate) use names::Names;
pub use solution::Solution;
pub(crate) use source::{SolutionFile, Source};

use crate::Error;
use assignment::Assignment;
use schedule::Schedule;
use tour::{Blocked, Tour};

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
    pub(crate) name: String,
    pub(crate) fingerprint: u64,
    pub(crate) kind: Kind,
    pub(crate) names: Names,
    pub(crate) source: Source,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Tour(Tour),
    Assignment(Assignment),
    Schedule(Schedule),
}

impl Problem {
    /// The file's name, without its extension.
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
        match &self.kind {
            Kind::Tour(tour) => tour.len(),
            Kind::Assignment(assignment) => assignment.len(),
            Kind::Schedule(schedule) => schedule.len(),
        }
    }

    /// What the file calls an item: its name or its number.
    pub fn label(&self, item: usize) -> Option<String> {
        (item < self.length()).then(|| self.names.get(item).into())
    }

    /// The solution with this order.
    ///
    /// # Errors
    /// If its length is not the problem's, or it takes a missing road.
    pub fn evaluate<E: Element>(&self, order: &PermutationView<E>) -> Result<Solution, Error> {
        if order.len() != self.length() {
            return Err(Error::usage(format!(
                "expected length {}, found {}",
                self.length(),
                order.len()
            )));
        }
        self.solution(order.indexes().map(|item| item as u32).collect())
    }

    /// Draws a tour, an assignment or a schedule as SVG.
    ///
    /// # Errors
    /// If the solution is of another size.
    pub fn plot(&self, solution: &Solution) -> Result<String, Error> {
        plot::draw(self, &self.evaluate(solution.order())?)
    }

    pub(crate) fn solution(&self, order: Vec<u32>) -> Result<Solution, Error> {
        let mut notes = Vec::new();
        if let Kind::Tour(tour) = &self.kind {
            if let Some((from, to)) = tour.missing_road(&order) {
                let [from, to] = [from, to].map(|stop| self.names.quoted(stop));
                return Err(Error::failure(Blocked::Taken { from, to }));
            }
            notes.extend(tour.huge_cost_note(&order, &self.names));
        }
        let cost = self.cost(&order);
        Ok(Solution { order, cost, notes })
    }

    /// The first edge of `order` that is no road.
    pub(crate) fn missing_road(&self, order: &[u32]) -> Option<(usize, usize)> {
        match &self.kind {
            Kind::Tour(tour) => tour.missing_road(order),
            _ => None,
        }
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
            Kind::Tour(tour) => tour.given_length(order),
            _ => SolutionCost::whole(self.search_cost(order)),
        }
    }

    pub(crate) fn has_names(&self) -> bool {
        matches!(self.names, Names::Given(_))
    }

    /// The crossover that uses this kind of problem's costs.
    pub(crate) fn own_crossover(&self) -> Option<&'static str> {
        match self.kind {
            Kind::Tour(_) => Some("eax"),
            Kind::Assignment(_) => None,
            Kind::Schedule(_) => Some("heurx"),
        }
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
