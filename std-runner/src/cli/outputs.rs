//! The files that `permevo solve` writes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use permevo_engine::error::InFile;

use super::arguments::Solve;
use super::print;
use super::signals::unless_blocked;
use crate::output::{Destination, check_writable, folder_of, write_whole};
use crate::{Error, Problem, Solution};

const OTHER_IMAGES: [&str; 4] = ["png", "jpg", "jpeg", "pdf"];
const WORKBOOKS: [&str; 4] = ["xlsx", "xlsm", "xls", "ods"];

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("--plot writes SVG; name a file that ends in .svg")]
    NotSvg,
    #[error("--out writes text, not a workbook; name a file that ends in .csv")]
    Workbook,
    #[error("{}: name a file in a folder that exists", .0.display())]
    NoFolder(PathBuf),
    #[error("{}: the problem, --out and --plot must be different files", .0.display())]
    Taken(PathBuf),
    #[error("{}: --plot would replace the solution given with --from", .0.display())]
    OverStart(PathBuf),
}

/// Refuses an output that cannot be written, or that would replace another file of this call,
/// before any time is spent. `--out` may replace `--from`, since the result is never worse.
pub(super) fn check(options: &Solve) -> Result<(), Error> {
    let inputs = [&options.file]
        .into_iter()
        .chain(&options.reading.rules)
        .chain(&options.reading.changeovers);
    let mut taken: Vec<_> = inputs
        .map(|path| path.canonicalize().unwrap_or_default())
        .collect();
    if options.out.iter().any(|out| ends_in_any(out, &WORKBOOKS)) {
        return Err(Error::usage(Fault::Workbook));
    }
    if let Some(plot) = &options.plot {
        if ends_in_any(plot, &OTHER_IMAGES) {
            return Err(Error::usage(Fault::NotSvg));
        }
        let start = options.from.as_deref().and_then(full_path);
        if start.is_some() && start == full_path(plot) {
            return Err(Error::usage(Fault::OverStart(plot.clone())));
        }
    }
    for path in options.out.iter().chain(&options.plot) {
        let full = full_path(path).ok_or_else(|| Error::usage(Fault::NoFolder(path.clone())))?;
        if taken.contains(&full) {
            return Err(Error::usage(Fault::Taken(path.clone())));
        }
        taken.push(full);
        if standard_stream(path).is_none() {
            check_writable(path)?;
        }
    }
    Ok(())
}

fn ends_in_any(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|it| own.eq_ignore_ascii_case(it))
}

/// None unless the path names a file, old or new, in a folder that exists.
fn full_path(path: &Path) -> Option<PathBuf> {
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return None;
    }
    let in_folder = folder_of(path).canonicalize().ok()?.join(path.file_name()?);
    Some(path.canonicalize().unwrap_or(in_folder))
}

#[derive(Clone, Copy)]
#[cfg_attr(not(unix), expect(dead_code))]
enum StandardStream {
    Output,
    Error,
}

/// The stream that already writes to `path`. A second handle would write over it.
#[cfg(unix)]
fn standard_stream(path: &Path) -> Option<StandardStream> {
    use rustix::fs::{Stat, fstat, stat};

    let identity = |file: Stat| (file.st_dev, file.st_ino);
    let wanted = stat(path).map(identity).ok()?;
    if fstat(io::stdout()).map(identity) == Ok(wanted) {
        return Some(StandardStream::Output);
    }
    (fstat(io::stderr()).map(identity) == Ok(wanted)).then_some(StandardStream::Error)
}

#[cfg(not(unix))]
fn standard_stream(_: &Path) -> Option<StandardStream> {
    None
}

fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let standard = standard_stream(path);
    if standard.is_none() && matches!(Destination::of(path), Ok(Destination::File(_))) {
        return write_whole(path, content);
    }
    let mut bytes = Vec::new();
    content(&mut bytes).in_file(path)?;
    match standard {
        Some(StandardStream::Output) => print(bytes),
        Some(StandardStream::Error) => {
            let written = unless_blocked(move || io::stderr().write_all(&bytes));
            written.flatten().in_file(path)
        }
        None => {
            let stream = path.to_path_buf();
            let append = move || write_whole(&stream, |output| output.write_all(&bytes));
            unless_blocked(append).in_file(path)?
        }
    }
}

pub(super) fn write_solution(
    options: &Solve,
    problem: &Problem,
    solution: &Solution,
) -> Result<(), Error> {
    let Some(path) = &options.out else {
        return Ok(());
    };
    write(path, |output| problem.write_solution(solution, output))
}

pub(super) fn write_plot(
    options: &Solve,
    problem: &Problem,
    solution: &Solution,
) -> Result<(), Error> {
    let Some(path) = &options.plot else {
        return Ok(());
    };
    let svg = problem.plot(solution)?;
    write(path, |output| output.write_all(svg.as_bytes()))
}
