//! `--instance`: files, and folders of them.

use std::path::{Path, PathBuf};

use permevo_engine::error::InFile;
use permevo_engine::text::{Listed, quoted};

use super::reading::Reading;
use super::tell;
use crate::{Error, Problem};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("the flags for reading a problem need --instance FILE")]
    NoInstance,
    #[error("the folder holds no problem files")]
    Empty,
}

/// Whether it is named as the things that benchmark sets keep beside their problems.
fn is_companion(path: &Path) -> bool {
    const EXTENSIONS: [&str; 8] = ["tour", "sln", "sol", "md", "svg", "png", "pdf", "html"];
    const WORDS: [&str; 8] = [
        "changeovers",
        "readme",
        "licence",
        "license",
        "optima",
        "best-known",
        "best_known",
        "solution",
    ];
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let mut extensions = name.split('.').skip(1);
    extensions.any(|it| EXTENSIONS.contains(&it)) || WORDS.iter().any(|word| name.contains(word))
}

/// A folder's problem files, by name.
fn files_in(folder: &Path, best_known: Option<&Path>) -> Result<Vec<PathBuf>, Error> {
    let entries = folder
        .read_dir()
        .in_file(folder)?
        .map(|entry| entry.map(|it| it.path()));
    let mut paths: Vec<_> = entries.collect::<Result<_, _>>().in_file(folder)?;
    let name = |path: &PathBuf| {
        path.file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    paths.retain(|path| !name(path).starts_with('.') && !crate::study::is_incidental(&name(path)));
    paths.sort();
    let best_known = best_known.and_then(|path| path.canonicalize().ok());
    let is_problem = |path: &PathBuf| {
        path.is_file() && !is_companion(path) && path.canonicalize().ok() != best_known
    };
    let (problems, others): (Vec<_>, Vec<_>) = paths.into_iter().partition(is_problem);
    if !others.is_empty() {
        let names: Listed<_> = others.iter().map(|path| quoted(&name(path))).collect();
        tell(&format!(
            "note: {}: left out, as no problem files: {names}",
            folder.display()
        ));
    }
    if problems.is_empty() {
        return Err(Error::in_file(folder, Fault::Empty));
    }
    Ok(problems)
}

pub(super) fn read(
    paths: &[PathBuf],
    reading: &Reading,
    best_known: Option<&Path>,
) -> Result<Vec<Problem>, Error> {
    if paths.is_empty() && reading.has_flags() {
        return Err(Error::usage(Fault::NoInstance));
    }
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            files.extend(files_in(path, best_known)?);
        } else {
            files.push(path.clone());
        }
    }
    files.iter().map(|file| reading.read(file)).collect()
}
