//! The paper's adaptive EA on a real problem, where EAX and HeurX can join in.

use std::ops::ControlFlow;

use permevo::PermutationView;
use permevo::catalog::{AnyCrossover, AnyMutation, ParseError};
use permevo::crossover::HeurX;

use super::control::Control;
use super::schedule::Atcs;
use super::tour::Map;
use crate::engine::CoreRun;
use crate::problem::Kind;
use crate::text::abridged;
use crate::{Error, Problem};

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
            (Err(ParseError::NeedsProblem(name)), Some(problem)) if problem.own_crossover() == Some(name) => {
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
        Err(Error::usage(format!("crossover `{}`: {cause}", abridged(text))))
    }
}

pub(crate) fn parse_mutation(text: &str) -> Result<AnyMutation, Error> {
    text.parse().map_err(|cause| Error::usage(format!("mutation `{}`: {cause}", abridged(text))))
}

/// Gets the generation, the best cost and the best order.
type Watch<'a> = &'a mut dyn FnMut(u64, i64, &PermutationView<u16>) -> ControlFlow<()>;

pub(crate) fn evolve(
    problem: &Problem,
    crossover: Recombination,
    run: &CoreRun,
    watch: Watch<'_>,
) -> Result<(), Error> {
    let table = if let Kind::Tour(tour) = &problem.kind { tour.tabulated() } else { None };
    let cost = |order: &PermutationView<u16>| {
        table.as_ref().map_or_else(|| problem.search_cost(order), |table| table.length(order))
    };
    match (crossover, &problem.kind) {
        (Recombination::Blind(crossover), _) => run.run(crossover, cost, watch),
        (_, Kind::Tour(tour)) => run.run(Map::new(tour, Map::<u16>::NEIGHBOURS).eax(), cost, watch),
        (_, Kind::Schedule(schedule)) => run.run(HeurX::new(&Atcs::new(schedule)), cost, watch),
        (_, Kind::Assignment(_)) => Err(Error::usage("no crossover uses an assignment's costs")),
    }
    .map(drop)
}

pub(super) fn solve(
    problem: &Problem,
    crossover: Recombination,
    run: &CoreRun,
    control: &mut Control<'_>,
) -> Result<(), Error> {
    evolve(problem, crossover, run, &mut |_, cost, order| {
        control.offer(cost, order);
        if control.next_generation() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })
}
