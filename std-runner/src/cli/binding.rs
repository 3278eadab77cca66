//! What the Python package needs beyond the public interface. It is pinned to this very version.

use std::ffi::OsString;

use clap::ValueEnum;
use permevo::PermutationView;
use permevo::rand_core::SeedableRng;
use permevo_engine::error::{same_length, within};
use permevo_engine::text::{Listed, Quoted, quoted};
use permevo_problems::Placement;
pub use permevo_problems::setting::Wording;
pub use permevo_search::{Answers, Conflict, Evaluator, Request, Sealed};
use rand_pcg::Pcg64Mcg;

use super::reading::{columns, lines};
pub use crate::format::{Column, DataFrame, FrameItems, NamedBy, Posing, Sheet, from_frame};
use crate::problem::Recombination;
pub use crate::problem::Speed;
use crate::{Error, Operation, Problem, ReadOptions, Solution};

/// Runs the command with these arguments, of which the first is its name. Returns its exit code.
pub fn run_command(arguments: Vec<OsString>) -> u8 {
    super::exit_code(arguments)
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("there is no option {0}")]
    Unknown(Quoted),
    #[error("{0} is not among the possible values: {1}")]
    Value(Quoted, Listed<String>),
}

/// The value that has this name on the command line.
pub fn named<T: ValueEnum>(name: &str) -> Result<T, Error> {
    const IGNORE_CASE: bool = true;
    let names = T::value_variants()
        .iter()
        .filter_map(|it| Some(it.to_possible_value()?.get_name().to_owned()));
    T::from_str(name, IGNORE_CASE)
        .map_err(|_| Error::usage(Fault::Value(quoted(name), names.collect())))
}

/// Sets the option that has this keyword, from its value as text.
pub fn with_option(options: ReadOptions, keyword: &str, value: &str) -> Result<ReadOptions, Error> {
    Ok(match keyword {
        "kind" => options.format(named(value)?),
        "columns" => {
            let given = columns(value).map_err(Error::usage)?.0;
            given.iter().fold(options, |options, (role, heading)| {
                options.column(*role, heading)
            })
        }
        "labels" => options.labels(named(value)?),
        "header" => options.header(value.parse().map_err(Error::usage)?),
        "rows" => options.rows(lines(value).map_err(Error::usage)?),
        "jobs_in" => options.jobs_in(named(value)?),
        "decimal" => options.decimal(named(value)?),
        "forbid" => options.forbid(value),
        "pick" => options.pick(value),
        "direction" => options.direction(named(value)?),
        "hidden_rows" => options.hidden_rows(named(value)?),
        "rules_pick" => options.rules_pick(value),
        "dates" => options.dates(named(value)?),
        "begin" => options.begin(value),
        "time_unit" => options.time_unit(value),
        "objective" => options.objective(value.parse().map_err(Error::usage)?),
        _ => return Err(Error::usage(Fault::Unknown(quoted(keyword)))),
    })
}

/// Whether an order gives each facility's location.
pub fn is_assignment(problem: &Problem) -> bool {
    problem.kind.assigns()
}

/// The solution's order with any machines that it fixes, for [`solution_of`].
pub fn entries(solution: &Solution) -> &[u32] {
    solution.entries()
}

/// The solution with these [`entries`], or with this permutation.
pub fn solution_of(problem: &Problem, entries: Vec<u32>) -> Result<Solution, Error> {
    let items: Vec<_> = Placement::all_in(&entries)
        .map(|it| it.item as u32)
        .collect();
    same_length(problem.length(), PermutationView::new(&items)?.len())?;
    match problem.kind.job_sheet() {
        Some(_) => problem.solution(entries),
        None => problem.solution(items),
    }
}

/// A row of a timetable, with the name of its machine, and its start and its end as clock times or dates if the user writes them so.
pub type SpeltOperation = (Operation, String, Option<String>, Option<String>);

/// Empty unless the problem puts jobs on machines.
pub fn operations(problem: &Problem, solution: &Solution) -> Vec<SpeltOperation> {
    let Some(timetable) = problem.kind.timetable(solution.entries()) else {
        return Vec::new();
    };
    let spelt = |&it: &Operation| {
        let [start, end] = [it.start(), it.end()].map(|time| timetable.calendar.spell(time));
        (
            it,
            timetable.machine_names.get(it.machine()).into(),
            start,
            end,
        )
    };
    timetable.operations.iter().map(spelt).collect()
}

/// Replaces each pair of parents with its children. EAX and HeurX need the `problem`.
pub fn cross(
    name: &str,
    problem: Option<&Problem>,
    pairs: &mut [[Vec<u32>; 2]],
    seed: u64,
) -> Result<(), Error> {
    let recombination = Recombination::parse(name, problem)?;
    let Some([first, _]) = pairs.first() else {
        return Ok(());
    };
    let len = problem.map_or(first.len(), Problem::length);
    within("the length", len, 0..=permevo_engine::MAX_LENGTH)?;
    for order in pairs.as_flattened() {
        same_length(len, PermutationView::new(order)?.len())?;
    }
    let crossover = recombination.build();
    let mut cross = crossover.on_orders(len)?;
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    pairs.iter_mut().try_for_each(|pair| cross(pair, rng))
}
