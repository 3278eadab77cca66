//! The instances of a file: each a line of sizes and then its times, with any prose between.

use permevo_problems::flow_shop::{FlowShop, MAX_JOBS, MAX_MACHINES, MAX_TIME};

use crate::Error;
use crate::format::tokens::{Tokens, whole_number};

/// Jobs and machines, and perhaps seeds and bounds.
pub(super) const MOST_IN_HEADER: usize = 6;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("found no line with the numbers of jobs and machines")]
    NoInstance,
    #[error(
        "expected a line with the numbers of jobs and machines, found {0} numbers; are there too many rows above?"
    )]
    NoHeader(usize),
    #[error("found {found} numbers in a row that needs {expected}")]
    RowLength { found: usize, expected: usize },
    #[error("there are more times than {jobs} jobs on {machines} machines have")]
    TooMany { jobs: usize, machines: usize },
    #[error(
        "this is a job shop, since job {0} does not pass the machines in their order; only flow shops are solved"
    )]
    JobShop(usize),
    #[error(
        "this is a job shop or an open shop, since it lists machines for each job; only flow shops are solved"
    )]
    MachineTable,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// Taillard's, in which a row may wrap.
    MachineRows,
    JobRows,
    /// OR-Library's: a machine's number before each time.
    Pairs,
}

impl Layout {
    /// By the first two jobs' machine numbers, if there are such, and else by the first row's width.
    pub(super) fn of(jobs: usize, machines: usize, mut times: Tokens<'_>) -> Self {
        let width = times.skip_empty_lines().left_on_line();
        let numbers = times.map_while(whole_number);
        let first: Vec<_> = numbers.clone().take(2 * machines * jobs.min(2)).collect();
        let numbers_the_machines = |job: &[i64]| {
            let mut steps: Vec<_> = job.iter().step_by(2).copied().collect();
            steps.sort_unstable();
            steps
                .iter()
                .copied()
                .eq((steps[0].clamp(0, 1)..).take(machines))
        };
        let mut whole_jobs = first.chunks_exact(2 * machines);
        // So few numbers may look like machines' by chance, unless there are too many for times alone.
        let is_telling = first.len() > 6 || numbers.clone().nth(jobs * machines).is_some();
        if whole_jobs.len() > 0 && whole_jobs.all(numbers_the_machines) && is_telling {
            Self::Pairs
        } else if width == machines && machines != jobs {
            Self::JobRows
        } else {
            Self::MachineRows
        }
    }

    pub(super) fn row_name(self) -> &'static str {
        if self == Self::MachineRows {
            "machine"
        } else {
            "job"
        }
    }

    pub(super) fn rows(self, jobs: usize, machines: usize) -> usize {
        if self == Self::MachineRows {
            machines
        } else {
            jobs
        }
    }

    pub(super) fn width(self, jobs: usize, machines: usize) -> usize {
        match self {
            Self::MachineRows => jobs,
            Self::JobRows => machines,
            Self::Pairs => 2 * machines,
        }
    }
}

pub(super) struct Instance {
    pub(super) name: Option<String>,
    pub(super) jobs: usize,
    pub(super) machines: usize,
    pub(super) layout: Layout,
    pub(super) notes: Vec<String>,
    /// A row for each job, unless it is a job shop.
    pub(super) times: Result<Vec<f64>, Error>,
}

/// There is at least one.
pub(super) fn all_in(text: &str) -> Result<Vec<Instance>, Error> {
    let tokens = &mut Tokens::new(text);
    let mut instances = Vec::new();
    let mut name = None;
    while tokens.skip_empty_lines().peek().is_some() {
        if is_numbers(tokens.clone().rest_of_line()) {
            instances.push(read(tokens, name.take())?);
            continue;
        }
        match Tokens::new(tokens.rest_of_line())
            .take(3)
            .collect::<Vec<_>>()[..]
        {
            [word, given] if word.eq_ignore_ascii_case("instance") => name = Some(given.into()),
            [word] if word.eq_ignore_ascii_case("machines") && !instances.is_empty() => {
                return Err(tokens.error(Fault::MachineTable));
            }
            _ => {}
        }
    }
    if instances.is_empty() {
        return Err(Error::failure(Fault::NoInstance));
    }
    Ok(instances)
}

pub(super) fn is_numbers(line: &str) -> bool {
    let mut words = Tokens::new(line);
    words.is_at_number() && words.all(|word| word.parse::<f64>().is_ok())
}

/// Passes such lines as `processing times :`.
pub(super) fn skip_captions(tokens: &mut Tokens<'_>) {
    let is_caption =
        |line: &str| !line.is_empty() && !Tokens::new(line).any(|word| word.parse::<f64>().is_ok());
    while is_caption(tokens.skip_empty_lines().clone().rest_of_line()) {
        tokens.rest_of_line();
    }
}

/// Passes the numbers under a caption such as `Reldue`, which some sets add, and says so.
fn skip_due_dates(tokens: &mut Tokens<'_>) -> Option<String> {
    let caption = tokens.skip_empty_lines().clone().rest_of_line();
    if !caption.to_lowercase().contains("due") || caption.split_whitespace().count() > 4 {
        return None;
    }
    let line = tokens.line();
    tokens.rest_of_line();
    while is_numbers(tokens.skip_empty_lines().clone().rest_of_line()) {
        tokens.rest_of_line();
    }
    Some(format!(
        "left out the due dates from line {line} on; only a sheet can give those"
    ))
}

fn read(tokens: &mut Tokens<'_>, name: Option<String>) -> Result<Instance, Error> {
    let in_header = tokens.left_on_line();
    if !(2..=MOST_IN_HEADER).contains(&in_header) {
        return Err(tokens.error(Fault::NoHeader(in_header)));
    }
    let jobs = tokens.whole("the number of jobs", 1..=MAX_JOBS as i64)? as usize;
    let machines = tokens.whole("the number of machines", 1..=MAX_MACHINES as i64)? as usize;
    tokens.rest_of_line();
    skip_captions(tokens);

    let layout = Layout::of(jobs, machines, tokens.clone());
    let width = layout.width(jobs, machines);
    let wraps = tokens.left_on_line() != width;
    let mut times = Vec::new();
    let mut job_shop = None;
    let mut first_machine = None;
    for row in 1..=layout.rows(jobs, machines) {
        let found = tokens.skip_empty_lines().left_on_line();
        if !wraps && found != width && tokens.is_at_number() {
            return Err(tokens.error(Fault::RowLength {
                found,
                expected: width,
            }));
        }
        for column in 0..jobs * machines / layout.rows(jobs, machines) {
            let what = format_args!("a time of {} {row}", layout.row_name());
            if layout == Layout::Pairs {
                let machine =
                    tokens.whole(format_args!("a machine of job {row}"), 0..=machines as i64)?;
                if machine != (*first_machine.get_or_insert(machine.min(1)) + column as i64) {
                    job_shop.get_or_insert(tokens.error(Fault::JobShop(row)));
                }
            }
            times.push(tokens.whole(what, 0..=MAX_TIME as i64)? as f64);
        }
    }
    if tokens.left_on_line() > 0 {
        return Err(tokens.error(Fault::TooMany { jobs, machines }));
    }
    if layout == Layout::MachineRows {
        times = FlowShop::by_jobs(&times, machines);
    }
    let times = job_shop.map_or(Ok(times), Err);
    Ok(Instance {
        name,
        notes: skip_due_dates(tokens).into_iter().collect(),
        jobs,
        machines,
        layout,
        times,
    })
}
