//! The files of Cicirello's (2003) weighted tardiness benchmark, with sequence-dependent setups.

use std::io::{self, Write};
use std::sync::Arc;

use permevo_engine::text::quoted;
use permevo_problems::schedule::{Job, MAX_JOBS, MAX_VALUE, Schedule};

use super::order::{Stated, listed};
use super::tokens::{Tokens, Unexpected};
use super::{Content, Format, ReadOptions, Reader};
use crate::problem::{Names, SolutionFile, Source};
use crate::{Error, Problem, Solution};

pub(super) const READER: Reader = Reader {
    format: Format::Wtsds,
    is_one,
    read,
};

/// The job before the first.
const START: i64 = -1;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("expected `{0}`, found a number; does Problem Size match the lists?")]
    NumberForHeading(&'static str),
    #[error("the setup from {before} to {job} is repeated")]
    RepeatedSetup { before: i64, job: i64 },
    #[error("the setups end without the one from {before} to {job}")]
    MissingSetup { before: i64, job: i64 },
}

fn is_one(text: &str) -> bool {
    text.lines().take(50).any(|line| {
        let words: Vec<_> = Tokens::new(line).take(2).collect();
        matches!(
            &*words.join(" ").to_lowercase(),
            "problem size" | "problem instance"
        )
    })
}

/// Goes on to just after the heading, which is at the start of a line.
fn find(tokens: &mut Tokens<'_>, heading: &'static str) -> Result<(), Error> {
    let expected = format!("`{heading}`");
    let mut passed = None;
    while tokens.peek().is_some() {
        let mut ahead = tokens.clone();
        let mut is_next = |word| {
            ahead
                .next()
                .is_some_and(|found| found.eq_ignore_ascii_case(word))
        };
        if heading.split(' ').all(&mut is_next) {
            *tokens = ahead;
            return Ok(());
        }
        let is_number = tokens.is_at_number();
        let word = tokens.next().unwrap_or_default();
        if is_number {
            return Err(match passed {
                Some((line, found)) => Error::on_line(line, Unexpected::Word { expected, found }),
                None => tokens.error(Fault::NumberForHeading(heading)),
            });
        }
        let whole_line = format!("{word} {}", tokens.rest_of_line());
        passed = Some((tokens.line(), quoted(whole_line.trim_end())));
    }
    Err(tokens.error(Unexpected::End { expected }))
}

fn read_list(
    tokens: &mut Tokens<'_>,
    heading: &'static str,
    len: i64,
    least: i64,
) -> Result<Vec<i64>, Error> {
    find(tokens, heading)?;
    let entry = |count| {
        let what = format_args!("entry {count} of {len} in {heading}");
        tokens.whole(what, least..=MAX_VALUE)
    };
    (1..=len).map(entry).collect()
}

fn read_setups(tokens: &mut Tokens<'_>, len: i64) -> Result<Vec<i32>, Error> {
    find(tokens, "Setup Times")?;
    let slot = |before: i64, job: i64| (before.rem_euclid(len + 1) * len + job) as usize;
    let mut setups = vec![None; ((len + 1) * len) as usize];
    while tokens.is_at_number() {
        let before = tokens.whole("the job before", START..=len - 1)?;
        let job = tokens.whole("a job", 0..=len - 1)?;
        let time = tokens.whole("a setup time", 0..=MAX_VALUE)?;
        if setups[slot(before, job)].replace(time as i32).is_some() {
            return Err(tokens.error(Fault::RepeatedSetup { before, job }));
        }
    }
    for before in START..len {
        if let Some(job) =
            (0..len).find(|&job| job != before && setups[slot(before, job)].is_none())
        {
            return Err(tokens.error(Fault::MissingSetup { before, job }));
        }
    }
    Ok(setups.into_iter().map(Option::unwrap_or_default).collect())
}

fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    options.allow(&[], "a weighted tardiness file")?;
    let tokens = &mut Tokens::new(text);
    let ahead = &mut tokens.clone();
    let number =
        find(ahead, "Problem Instance").and_then(|()| ahead.whole("a number", 0..=i64::MAX));
    find(tokens, "Problem Size")?;
    let len = tokens.whole("the number of jobs", 1..=MAX_JOBS as i64)?;
    let durations = read_list(tokens, "Process Times", len, 0)?;
    let weights = read_list(tokens, "Weights", len, 0)?;
    let dues = read_list(tokens, "Duedates", len, -MAX_VALUE)?;
    let setups = read_setups(tokens, len)?;

    let job = |job: usize| Job {
        duration: durations[job],
        weight: weights[job],
        due: dues[job],
    };
    let jobs = (0..len as usize).map(job).collect();
    Ok(Content {
        kind: Arc::new(Schedule::new(jobs, setups).map_err(|cause| tokens.error(cause))?),
        names: Names::FROM_0,
        source: Source {
            reading: format!(
                "a schedule of {len} jobs with setups, whose cost is weight times lateness"
            ),
            notes: Vec::new(),
            solution_file: Some(Arc::new(Row {
                instance: number.unwrap_or(0),
            })),
            ..Source::default()
        },
    })
}

/// One row of a table of solutions: the instance's number, the cost, and the jobs from 0.
#[derive(Debug)]
struct Row {
    instance: i64,
}

impl SolutionFile for Row {
    fn write(
        &self,
        problem: &Problem,
        solution: &Solution,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let jobs = listed(problem, solution, ",");
        writeln!(output, "{},{},{jobs}", self.instance, solution.cost())
    }

    fn read(&self, problem: &Problem, text: &str) -> Result<Solution, Error> {
        Ok(Stated::read(problem, text, self.instance)?.into_solution())
    }
}
