//! A results folder: who may write it, and when it is finished.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use permevo_engine::error::InFile;
use permevo_problems::setting::Setting;

use super::flags::Difference;
use super::journal::Journal;
use super::lock::{LockedSettings, UNFINISHED};
use super::tables::Table;
use super::{Runs, Settings, parameters};
use crate::Error;
use crate::output::{TEMPORARY, write_whole};

pub(crate) const SETTINGS_FILE: &str = "study.json";
const JOURNAL_FILE: &str = "runs.journal";
/// What a report writes, beside its figures.
const REPORT_FILES: [&str; 6] = [
    "summary.csv",
    "tests.csv",
    "ranks.csv",
    "ranking.tex",
    "iohanalyzer.csv",
    "report.html",
];
/// What may follow a landscape in the name of a figure, beside a parameter.
const FIGURES: [&str; 5] = ["box", "ecdf", "grid", "length", "population"];

/// Why a folder is not taken.
#[derive(Debug, thiserror::Error)]
enum Refusal {
    #[error("it holds `{}`, which is not this study's", .0.display())]
    Foreign(OsString),
    #[error("{SETTINGS_FILE}: {0}")]
    Unreadable(Error),
    #[error("it holds a different study ({})", Difference::join(.0))]
    Different(Vec<Difference>),
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{0}; choose another folder with {folder}, or move this one away", folder = Setting::Folder)]
    Refused(Refusal),
    #[error("{0}; no run is lost, and the same command resumes")]
    NotWritten(Error),
    #[error("the study is unfinished; resume it with: {0}")]
    Unfinished(String),
    #[error("the study is unfinished; resume it by running its program again")]
    UnfinishedByProgram,
}

/// A folder that holds one study, locked against other writers until this is dropped.
pub(crate) struct Folder {
    path: PathBuf,
    /// As the folder records them.
    pub(crate) settings: Settings,
    lock: LockedSettings,
}

/// The name of every file that a study may write.
fn files_of(settings: &Settings) -> HashSet<String> {
    let tables = Table::ALL.map(Table::file);
    let fixed = [SETTINGS_FILE, JOURNAL_FILE]
        .iter()
        .chain(&tables)
        .chain(&REPORT_FILES);
    let mut files: HashSet<_> = fixed.map(|name| name.to_string()).collect();
    let of_tasks = (0..settings.task_count()).map(|task| settings.task_stem(task));
    let of_landscapes = (0..settings.landscapes.len()).map(|it| settings.landscape_stem(it));
    for stem in of_tasks.chain(of_landscapes) {
        files.insert(format!("{stem}.svg"));
        files.extend(
            parameters()
                .chain(FIGURES)
                .map(|kind| format!("{stem}-{kind}.svg")),
        );
    }
    files
}

fn is_among(files: &HashSet<String>, name: &str) -> bool {
    files.contains(name.strip_suffix(UNFINISHED).unwrap_or(name))
}

/// Whether a file manager, an editor, a network file system or a killed write left this there.
pub(crate) fn is_incidental(name: &str) -> bool {
    const NAMES: [&str; 5] = [
        ".ds_store",
        "thumbs.db",
        "ehthumbs.db",
        "desktop.ini",
        ".directory",
    ];
    const PREFIXES: [&str; 7] = [
        "._",
        ".nfs",
        ".smbdelete",
        ".fuse_hidden",
        "~$",
        ".~lock.",
        TEMPORARY,
    ];
    let name = name.to_lowercase();
    NAMES.contains(&&*name) || PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

/// The names in a folder that are not [incidental](is_incidental), in order.
fn names_in(path: &Path) -> std::io::Result<Vec<OsString>> {
    let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.file_name()));
    let mut names = entries.collect::<std::io::Result<Vec<_>>>()?;
    names.retain(|name| !is_incidental(&name.to_string_lossy()));
    names.sort();
    Ok(names)
}

/// Removes what a kill left of this study's own files. The caller holds the lock.
fn remove_leftovers(path: &Path, files: &HashSet<String>) {
    for entry in fs::read_dir(path).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with(TEMPORARY) || (name.ends_with(UNFINISHED) && is_among(files, &name)) {
            // One that stays does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

impl Folder {
    /// Takes a folder that is new, empty, this study's, or that of a finished study which this extends. Any other is left as it is.
    pub(super) fn claim(path: &Path, settings: &Settings) -> Result<Self, Error> {
        let refuse = |refusal| Error::in_file(path, Fault::Refused(refusal));
        fs::create_dir_all(path).in_file(path)?;
        let names = names_in(path).in_file(path)?;
        if !names.is_empty() && !names.contains(&SETTINGS_FILE.into()) {
            return Err(refuse(Refusal::Foreign(names[0].clone())));
        }

        let settings_path = path.join(SETTINGS_FILE);
        let mut lock = LockedSettings::take(&settings_path)?;
        let content = lock.read()?;
        let is_new = names.len() <= 1 && Settings::is_cut_short(&content);
        let found = if is_new {
            lock.overwrite(settings.to_json().as_bytes())
                .in_file(&settings_path)?;
            settings.clone()
        } else {
            Settings::from_json(&content).map_err(|error| refuse(Refusal::Unreadable(error)))?
        };

        let narrowed = if is_finished(path) {
            settings.narrowed_to(&found)
        } else {
            None
        };
        let mut differences = found.differences(narrowed.as_ref().unwrap_or(settings));
        differences.extend(found.shard_difference(settings));
        if !differences.is_empty() {
            return Err(refuse(Refusal::Different(differences)));
        }
        let files = files_of(settings);
        let is_foreign = |name: &OsString| !is_among(&files, &name.to_string_lossy());
        if let Some(name) = names.into_iter().find(is_foreign) {
            return Err(refuse(Refusal::Foreign(name)));
        }

        remove_leftovers(path, &files);
        let mut folder = Self {
            path: path.into(),
            settings: found,
            lock,
        };
        if narrowed.is_some() {
            return folder.extend(settings).map(|()| folder);
        }
        if folder.is_finished() && folder.journal_path().exists() && folder.runs().is_err() {
            // An extension was killed before its last step.
            Journal::resume(folder.journal_path(), &mut Runs::new(settings.clone()))?;
            folder.remove(Table::Costs.file())?;
        }
        if folder.is_finished() {
            folder.remove(JOURNAL_FILE)?;
            return Ok(folder);
        }
        // This release and its format are recorded before any of its runs is saved.
        folder.settings.add_versions(&settings.versions);
        let updated = folder.settings.to_json();
        if !is_new && updated.as_bytes() != content {
            folder.lock.replace(updated.as_bytes())?;
        }
        Ok(folder)
    }

    /// Makes it the larger study, unfinished. The runs are in the journal before anything else changes.
    fn extend(&mut self, larger: &Settings) -> Result<(), Error> {
        let runs = self.runs()?.extended(larger);
        self.remove(JOURNAL_FILE)?;
        let mut journal = Journal::resume(self.journal_path(), &mut Runs::new(larger.clone()))?;
        runs.saved()
            .try_for_each(|(index, run)| journal.append(index, run))?;
        journal.sync()?;
        self.lock.replace(runs.settings.to_json().as_bytes())?;
        self.settings = runs.settings;
        self.remove(Table::Costs.file())
    }

    pub(super) fn is_finished(&self) -> bool {
        is_finished(&self.path)
    }

    pub(super) fn journal_path(&self) -> PathBuf {
        self.path.join(JOURNAL_FILE)
    }

    /// The journal goes only once `runs.csv` is durable.
    pub(super) fn finish(&self, runs: &Runs) -> Result<(), Error> {
        for table in Table::ALL {
            if table == Table::Costs || runs.saved().any(|(_, run)| table.applies_to(run)) {
                let path = self.path.join(table.file());
                let written = write_whole(&path, |output| runs.write(table, output));
                written.map_err(|cause| Error::failure(Fault::NotWritten(cause)))?;
            }
        }
        self.remove(JOURNAL_FILE)
    }

    fn remove(&self, name: &str) -> Result<(), Error> {
        let path = self.path.join(name);
        if path.exists() {
            fs::remove_file(&path).in_file(&path)
        } else {
            Ok(())
        }
    }

    /// As [`read_finished`], without opening the locked file again.
    pub(crate) fn runs(&self) -> Result<Runs, Error> {
        read_runs(&self.path, self.settings.clone())
    }
}

pub(super) fn is_finished(path: &Path) -> bool {
    path.join(Table::Costs.file()).exists()
}

pub(super) fn read_settings(path: &Path) -> Result<Settings, Error> {
    let path = path.join(SETTINGS_FILE);
    Settings::from_json(&fs::read(&path).in_file(&path)?).in_file(&path)
}

pub(crate) fn read_finished(path: &Path) -> Result<Runs, Error> {
    read_runs(path, read_settings(path)?)
}

fn read_runs(path: &Path, settings: Settings) -> Result<Runs, Error> {
    if !is_finished(path) {
        let shard = settings
            .shard
            .map_or(String::new(), |shard| format!(" --shard {shard}"));
        let resuming =
            |command| Fault::Unfinished(format!("{command}{shard} --out {}", path.display()));
        return Err(Error::in_file(
            path,
            settings
                .command()
                .map_or(Fault::UnfinishedByProgram, resuming),
        ));
    }
    let mut runs = Runs::new(settings);
    for table in Table::ALL.into_iter().rev() {
        let path = path.join(table.file());
        if path.exists() {
            runs.read(table, &fs::read(&path).in_file(&path)?)
                .in_file(&path)?;
        }
    }
    Ok(runs)
}
