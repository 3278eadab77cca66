//! The files that `permevo solve` writes.

use std::path::{Path, PathBuf};

use super::arguments::Solve;
use crate::output::write_whole;
use crate::{Error, Problem, Solution};

const OTHER_IMAGES: [&str; 4] = ["png", "jpg", "jpeg", "pdf"];

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("--plot writes SVG; name a file that ends in .svg")]
    NotSvg,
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
    let mut taken = vec![options.file.canonicalize().unwrap_or_default()];
    if let Some(plot) = &options.plot {
        let ending = plot.extension().unwrap_or_default();
        if OTHER_IMAGES
            .iter()
            .any(|it| ending.eq_ignore_ascii_case(it))
        {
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
    }
    Ok(())
}

/// None unless the path names a file, old or new, in a folder that exists.
fn full_path(path: &Path) -> Option<PathBuf> {
    let folder = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new(".")).canonicalize().ok()?;
    let name = path.file_name().filter(|_| !path.is_dir())?;
    Some(path.canonicalize().unwrap_or(folder.join(name)))
}

pub(super) fn write(options: &Solve, problem: &Problem, solution: &Solution) -> Result<(), Error> {
    if let Some(path) = &options.out {
        write_whole(path, |output| problem.write_solution(solution, output))?;
    }
    let Some(path) = &options.plot else {
        return Ok(());
    };
    let svg = problem.plot(solution)?;
    write_whole(path, |output| output.write_all(svg.as_bytes()))
}
