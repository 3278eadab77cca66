//! The `permevo` command.

mod analyse;
mod arguments;
pub mod binding;
mod catalog;
mod children;
mod instances;
mod minimize;
mod outputs;
mod program;
mod reading;
mod signals;
mod solve;
mod spelling;
mod study;
mod values;

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;
use std::time::Duration;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use indicatif::{ProgressBar, ProgressStyle};
use signals::STOP;
use spelling::FLAGS;

use crate::Error;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("standard output: {0}")]
    Output(std::io::Error),
    #[error("cannot start the threads: {0}")]
    Threads(rayon::ThreadPoolBuildError),
}

/// Runs the command line. The code is 0 on success, 2 for a wrong call, and 1 for any other failure.
pub fn main() -> ExitCode {
    exit_code(std::env::args_os()).into()
}

fn exit_code(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Err(error) = FLAGS.apply(|| run(Arguments::parse_from(arguments).command)) else {
        return 0;
    };
    tell(&FLAGS.apply(|| format!("error: {error}")));
    if error.is_usage() { 2 } else { 1 }
}

fn run(command: Command) -> Result<(), Error> {
    match command {
        Command::Reproduce(run) => study::reproduce(&run),
        Command::Study(design) => study::run(study::designed(&design)?, &design.run).map(drop),
        Command::Merge { folders, out } => {
            let merged = crate::study::merge_locked(&folders, &out)?;
            study::report_locked(&merged, &out, &crate::ReportOptions::new()).map(drop)
        }
        Command::Report(options) => study::report(&options),
        Command::Analyse(options) => analyse::analyse(&options),
        Command::Operators { feature, markdown } => print(catalog::table(feature, markdown)),
        Command::Solve(options) => solve::solve(&options),
        Command::Minimize(options) => minimize::minimize(&options),
        Command::Evaluate {
            file,
            solution,
            json,
            reading,
        } => solve::evaluate(&reading.read(&file)?, &solution, json),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "permevo", &mut script);
            print(script)
        }
    }
}

/// Writes to standard output. A reader that has left, as `head` does, is no error.
fn print(text: impl Into<Vec<u8>>) -> Result<(), Error> {
    let bytes = text.into();
    let written = signals::unless_blocked(move || {
        let mut output = std::io::stdout().lock();
        output.write_all(&bytes).and_then(|()| output.flush())
    });
    match written.flatten() {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::failure(Fault::Output(cause)))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. There is nowhere left to report a failure of that.
fn tell(line: &str) {
    let line = format!("{line}\n");
    let _ = signals::unless_blocked(move || std::io::stderr().write_all(line.as_bytes()));
}

fn tell_notes(notes: &[String]) {
    for note in notes {
        tell(&format!("note: {note}"));
    }
}

/// Shows on a terminal that a search is running, and a message.
fn spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let spinner = ProgressBar::new_spinner().with_style(style);
    spinner.enable_steady_tick(Duration::from_millis(100));
    spinner
}

/// Runs `work` on a pool of threads, with signals setting [`STOP`].
fn in_pool<T: Send>(
    threads: Option<u16>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    signals::listen();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .build();
    pool.map_err(|cause| Error::failure(Fault::Threads(cause)))?
        .install(|| FLAGS.apply(work))
}
