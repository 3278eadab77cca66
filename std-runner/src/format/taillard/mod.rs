//! Flow shop benchmarks: Taillard's (1993) and OR-Library's, one or many to a file.

mod instance;
mod recognise;

use std::io::{self, Write};
use std::sync::Arc;

use super::options::Flag;
use super::order::{Stated, spaced, write_stated};
use super::{Content, Format, ReadOptions, Reader, sheet};
use crate::problem::flow_shop::FlowShop;
use crate::problem::{Names, SolutionFile, Source};
use crate::text::{Listed, Quoted, abridged, counted, quoted};
use crate::{Error, Problem, Solution};
use instance::Instance;

pub(super) const READER: Reader = Reader {
    format: Format::FlowShop,
    is_one: recognise::is_one,
    read,
};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("the file holds {} instances; choose one with --pick NAME or --pick NUMBER:{}", .0.len(), .0.concat())]
    NonePicked(Vec<String>),
    #[error("--pick {}: there is no such instance. The file holds {found}", wanted.text())]
    NoSuchInstance {
        wanted: Quoted,
        found: Listed<String>,
    },
}

/// With `--as flow-shop`, the text may be a planner's sheet instead.
fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    let instances = if recognise::is_one(text) {
        instance::all_in(text)?
    } else if let Some(instances) = loosely_written(text, options) {
        instances
    } else {
        return sheet::read(text, options);
    };
    options.allow(&[Flag::Pick], "a flow shop benchmark")?;
    let count = instances.len();
    let instance = picked(instances, options.pick.as_deref())?;
    let which = match count {
        1 => String::new(),
        _ => format!(" (instance {} of {count})", instance.title()),
    };
    let reading = format!(
        "a flow shop of {} on {}{which}, with a row for each {} and times in whole units",
        counted(instance.jobs, "job"),
        counted(instance.machines, "machine"),
        instance.layout.row_name(),
    );
    Ok(Content {
        kind: Arc::new(FlowShop::new(
            instance.machines,
            Names::FROM_1,
            instance.times?,
        )),
        names: Names::FROM_1,
        source: Source {
            reading,
            notes: Vec::new(),
            solution_file: Some(Arc::new(Sequence)),
        },
    })
}

/// A benchmark that is not told from its content, such as one saved as CSV.
fn loosely_written(text: &str, options: &ReadOptions) -> Option<Vec<Instance>> {
    let text = spaced(text);
    let may_be_one = options.labels.is_none() && recognise::starts_with_sizes(&text);
    may_be_one.then(|| instance::all_in(&text).ok())?
}

/// A name comes before a number. A file of job shops alone is refused as that, not listed.
fn picked(mut instances: Vec<Instance>, wanted: Option<&str>) -> Result<Instance, Error> {
    let Some(wanted) = wanted else {
        if instances.len() == 1 || instances.iter().all(|instance| instance.times.is_err()) {
            return Ok(instances.swap_remove(0));
        }
        let line = |it: &Instance| {
            format!(
                "\n  {}: {} on {}",
                it.title(),
                counted(it.jobs, "job"),
                counted(it.machines, "machine")
            )
        };
        return Err(Error::failure(Fault::NonePicked(
            instances.iter().map(line).collect(),
        )));
    };
    let is_named = |instance: &Instance| {
        instance
            .name
            .as_ref()
            .is_some_and(|name| name.eq_ignore_ascii_case(wanted))
    };
    let by_number = || {
        instances
            .iter()
            .position(|instance| wanted.parse() == Ok(instance.number))
    };
    match instances.iter().position(is_named).or_else(by_number) {
        Some(index) => Ok(instances.swap_remove(index)),
        None => Err(Error::usage(Fault::NoSuchInstance {
            wanted: quoted(wanted),
            found: instances.iter().map(Instance::title).collect(),
        })),
    }
}

impl Instance {
    fn title(&self) -> String {
        match &self.name {
            Some(name) => format!("{} {}", self.number, abridged(name)),
            None => self.number.to_string(),
        }
    }
}

/// The number of jobs, the makespan, and the jobs from 1.
#[derive(Debug)]
struct Sequence;

impl SolutionFile for Sequence {
    fn write(
        &self,
        problem: &Problem,
        solution: &Solution,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        write_stated(problem, solution, output)
    }

    fn read(&self, problem: &Problem, text: &str) -> Result<Solution, Error> {
        Ok(Stated::read(problem, text, problem.length() as i64)?.into_solution())
    }
}
