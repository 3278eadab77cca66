//! The paper's adaptive EA on a real problem, where EAX and HeurX can join in.

use std::ops::ControlFlow;

use permevo::PermutationView;
use permevo::catalog::{AnyCrossover, AnyMutation, ParseError};
use permevo::crossover::HeurX;

use super::control::{Clock, Control};
use super::schedule::Atcs;
use super::tour::Map;
use crate::engine::{CoreRun, Quadratic};
use crate::problem::Kind;
use crate::problem::tour::Tour;
use crate::text::abridged;
use crate::{Backend, Error, Problem};

pub(super) const POPULATION: usize = 100;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Recombination {
    /// One that ignores the costs.
    Blind(AnyCrossover),
    /// EAX for a tour, or HeurX for a schedule.
    Informed,
}

impl Recombination {
    pub(crate) fn parse(text: &str, problem: Option<&Problem>) -> Result<Self, Error> {
        let cause = match (text.parse(), problem) {
            (Ok(crossover), _) => return Ok(Self::Blind(crossover)),
            (Err(ParseError::NeedsProblem(name)), Some(problem))
                if problem.own_crossover() == Some(name) =>
            {
                return Ok(Self::Informed);
            }
            (Err(ParseError::NeedsProblem(_)), Some(problem)) => {
                format!(
                    "eax is for tours and heurx for schedules, and this is a problem of {}",
                    problem.description()
                )
            }
            (Err(error @ ParseError::NeedsProblem(_)), None) => {
                format!("{error}; give one with --instance FILE")
            }
            (Err(error), _) => error.to_string(),
        };
        Err(Error::usage(format!(
            "crossover `{}`: {cause}",
            abridged(text)
        )))
    }
}

pub(crate) fn parse_mutation(text: &str) -> Result<AnyMutation, Error> {
    text.parse()
        .map_err(|cause| Error::usage(format!("mutation `{}`: {cause}", abridged(text))))
}

/// Gets the generation, the best cost and the best order.
type Watch<'a> = &'a mut dyn FnMut(u64, i64, &PermutationView<u16>) -> ControlFlow<()>;

/// A problem, with the tables that all runs on it share.
pub(crate) struct Prepared<'a> {
    pub(crate) problem: &'a Problem,
    tables: Tables<'a>,
}

enum Tables<'a> {
    None,
    Costs(Tour),
    Map(Map<'a, u16>),
    Quadratic(Quadratic),
}

impl<'a> Prepared<'a> {
    /// Ready for runs with any of `crossovers`.
    pub(crate) fn new(
        problem: &'a Problem,
        crossovers: &[Recombination],
        backend: Backend,
    ) -> Self {
        let is_informed = crossovers
            .iter()
            .any(|it| matches!(it, Recombination::Informed));
        let tables = match &problem.kind {
            Kind::Tour(tour) if is_informed => Some(Tables::Map(Map::new(
                tour,
                Map::<u16>::NEIGHBOURS,
                Clock::ENDLESS,
            ))),
            Kind::Tour(tour) => tour.tabulated().map(Tables::Costs),
            Kind::Assignment(it) => {
                Quadratic::new(it.len(), &it.first, &it.second, backend).map(Tables::Quadratic)
            }
            Kind::Schedule(_) => None,
        };
        Self {
            problem,
            tables: tables.unwrap_or(Tables::None),
        }
    }

    pub(crate) fn evolve(
        &self,
        crossover: Recombination,
        run: &CoreRun,
        watch: Watch<'_>,
    ) -> Result<(), Error> {
        let cost = |order: &PermutationView<u16>| match &self.tables {
            Tables::None => self.problem.search_cost(order),
            Tables::Costs(table) => table.length(order),
            Tables::Map(map) => map.length(order),
            Tables::Quadratic(quadratic) => quadratic.cost(order),
        };
        match (crossover, &self.tables, &self.problem.kind) {
            (Recombination::Blind(crossover), ..) => run.run(crossover, cost, watch),
            (_, Tables::Map(map), _) => run.run(map.eax(), cost, watch),
            (.., Kind::Schedule(schedule)) => {
                run.run(HeurX::new(&Atcs::new(schedule)), cost, watch)
            }
            _ => Err(Error::usage("no crossover uses this problem's costs")),
        }
        .map(drop)
    }
}

pub(super) fn solve(
    problem: &Problem,
    crossover: Recombination,
    run: &CoreRun,
    control: &mut Control<'_>,
) -> Result<(), Error> {
    Prepared::new(problem, &[crossover], Backend::default()).evolve(
        crossover,
        run,
        &mut |_, cost, order| {
            control.offer(cost, order);
            if control.next_generation() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        },
    )
}
