//! From runs to statistics, and from those to figures, a page and a table.

mod author;
mod baseline;
mod comparison;
mod exports;
mod figures;
mod findings;
mod html;
mod likeness;
mod mean_ranks;
mod published;
mod ranking;
mod statistics;
mod summary;
mod table;
mod terminal;
mod verdict;

use std::fmt;
use std::path::{Path, PathBuf};

use figures::Scale;
use findings::Findings;
use permevo_engine::error::InFile;
use permevo_engine::text::Listed;
use permevo_problems::setting::Setting;
pub(crate) use summary::Origin;
use summary::Summary;

use crate::Error;
use crate::format::best_known;
use crate::output::write_whole;
use crate::study::{Runs, SETTINGS_FILE, Unit, read_finished};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("there is no such folder")]
    NoFolder,
    #[error("this is shard {0}; join all of them with `permevo merge`")]
    Shard(crate::study::Shard),
    #[error("it holds another study; choose another folder with {folder}", folder = Setting::Folder)]
    OtherStudy,
    #[error("the study counts {}, and has costs after {}", .0.plural(), .1)]
    NoCheckpoint(Unit, Listed<u64>),
}

/// How [`report_with`] differs from [`report`].
///
/// ```
/// use permevo_runner::{ReportOptions, Study, report_with};
///
/// # let folder = tempfile::tempdir().unwrap();
/// Study::paper().crossovers("none,ox")?.runs(2).generations(100).run(&folder)?;
/// let early = report_with(&folder, &folder, &ReportOptions::new().generation(20).log_cost())?;
/// assert!(early.to_string().contains("at generation 20"));
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReportOptions {
    checkpoint: Option<(u64, Unit)>,
    scale: Scale,
    best_known: Option<PathBuf>,
    baseline: Option<String>,
}

impl ReportOptions {
    /// The options of [`report`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Compares the algorithms after this generation, which must be one of the study's checkpoints.
    pub fn generation(self, generation: u64) -> Self {
        Self {
            checkpoint: Some((generation, Unit::Generations)),
            ..self
        }
    }

    /// The same, for a study whose budget is in evaluations.
    pub fn evaluations(self, evaluations: u64) -> Self {
        Self {
            checkpoint: Some((evaluations, Unit::Evaluations)),
            ..self
        }
    }

    /// Draws costs on a logarithmic axis.
    pub fn log_cost(self) -> Self {
        Self {
            scale: Scale::Logarithmic,
            ..self
        }
    }

    /// Takes the best known costs from a file, which has a name and a cost on each line.
    pub fn best_known(self, path: impl Into<PathBuf>) -> Self {
        Self {
            best_known: Some(path.into()),
            ..self
        }
    }

    /// Tests this algorithm against each of the others. Give its name in the report, or a method or an operator that it alone has.
    pub fn baseline(self, name: impl Into<String>) -> Self {
        Self {
            baseline: Some(name.into()),
            ..self
        }
    }

    fn checkpoint_in(&self, runs: &Runs) -> Result<Option<usize>, Error> {
        let Some((count, unit)) = self.checkpoint else {
            return Ok(None);
        };
        match runs.checkpoints.binary_search(&count) {
            Ok(place) if unit == runs.settings.unit() => Ok(Some(place)),
            _ => Err(Error::usage(Fault::NoCheckpoint(
                runs.settings.unit(),
                Listed(runs.checkpoints.clone()),
            ))),
        }
    }
}

/// What [`report`] found. It displays as a table for a terminal, whose layout may change between
/// releases; programs should read `summary.csv`.
#[derive(Clone, Debug)]
pub struct Report {
    table: String,
    notes: Vec<String>,
    contradicts_paper: bool,
}

impl Report {
    /// What a reader should know about the runs, such as that several releases made them.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn contradicts_paper(&self) -> bool {
        self.contradicts_paper
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.table)
    }
}

/// Writes `report.html` to `out`, with its figures, `summary.csv` and its other tables.
///
/// `folder` holds a finished [`Study`](crate::Study), or the tab-separated files that the paper's
/// author published.
///
/// # Errors
/// If the results are unfinished, one shard of several, or damaged; or if a write fails.
pub fn report(folder: impl AsRef<Path>, out: impl AsRef<Path>) -> Result<Report, Error> {
    report_with(folder, out, &ReportOptions::new())
}

/// As [`report`], with `options`.
///
/// # Errors
/// As [`report`], or if the study has no such checkpoint or baseline.
pub fn report_with(
    folder: impl AsRef<Path>,
    out: impl AsRef<Path>,
    options: &ReportOptions,
) -> Result<Report, Error> {
    let folder = folder.as_ref();
    let out = out.as_ref();
    if !folder.is_dir() {
        return Err(Error::in_file(folder, Fault::NoFolder));
    }
    let is_ours = folder.join(SETTINGS_FILE).exists();
    let mut runs = if is_ours {
        read_finished(folder)?
    } else {
        author::read(folder)?
    };
    if let Some(shard) = runs.settings.shard.filter(|shard| shard.count > 1) {
        return Err(Error::in_file(folder, Fault::Shard(shard)));
    }
    if out.join(SETTINGS_FILE).exists() && out.canonicalize().ok() != folder.canonicalize().ok() {
        return Err(Error::in_file(out, Fault::OtherStudy));
    }
    let mut note = None;
    if let Some(path) = &options.best_known {
        let found = best_known::read(path, &Vec::from_iter(runs.settings.landscape_titles()))?;
        runs.replace_best_known(found.costs)?;
        runs.settings.best_known_file = Some(path.display().to_string());
        note = found.note;
    }
    let origin = if is_ours {
        Origin::Ours
    } else {
        Origin::Author
    };
    let mut report = write(&runs, origin, out, options)?;
    report.notes.extend(note);
    Ok(report)
}

/// As [`report_with`], from runs that are already read.
pub(crate) fn write(
    runs: &Runs,
    origin: Origin,
    out: &Path,
    options: &ReportOptions,
) -> Result<Report, Error> {
    let mut summary = Summary::new(runs, origin, options.checkpoint_in(runs)?);
    if let Some(name) = &options.baseline {
        summary.chosen_baseline = Some(baseline::find(&summary, name)?);
    }
    let summary = &summary;
    let findings = &Findings::of(summary);
    let sections = figures::all(summary, options.scale)?;

    std::fs::create_dir_all(out).in_file(out)?;
    write_whole(&out.join("summary.csv"), |output| {
        exports::summary(summary, output)
    })?;
    if !findings.comparisons.is_empty() {
        write_whole(&out.join("tests.csv"), |output| {
            exports::tests(summary, findings, output)
        })?;
    }
    if summary.tasks().len() > 1 {
        write_whole(&out.join("ranks.csv"), |output| {
            exports::ranks(summary, findings, output)
        })?;
    }
    if runs
        .saved()
        .any(|(_, run)| !exports::by_evaluations(summary, run).is_empty())
    {
        write_whole(&out.join("iohanalyzer.csv"), |output| {
            exports::iohanalyzer(summary, output)
        })?;
    }
    let write_text = |name: &str, text: &str| {
        write_whole(&out.join(name), |output| output.write_all(text.as_bytes()))
    };
    write_text("ranking.tex", &findings.latex(summary))?;
    for figure in sections.iter().flat_map(|section| &section.figures) {
        write_text(&format!("{}.svg", figure.file_stem), &figure.svg)?;
    }
    write_text("report.html", &html::page(summary, findings, &sections))?;
    let agreement = findings.agreement.as_ref();
    Ok(Report {
        notes: runs.notes(),
        contradicts_paper: agreement.is_some_and(|it| it.is_beyond_chance(runs.settings.runs)),
        table: terminal::table(summary, findings),
    })
}
