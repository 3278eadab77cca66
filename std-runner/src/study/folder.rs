//! A results folder: who may write it, and when it is finished.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use super::flags::Difference;
use super::lock::{LockedSettings, UNFINISHED};
use super::{Runs, Settings, parameters};
use crate::Error;
use crate::error::InFile;
use crate::output::{TEMPORARY, write_whole};
use crate::setting::Setting;

pub(crate) const SETTINGS_FILE: &str = "study.json";
const RUNS_FILE: &str = "runs.csv";
const JOURNAL_FILE: &str = "runs.journal";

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

fn is_written_by(settings: &Settings, name: &str) -> bool {
    let name = name.strip_suffix(UNFINISHED).unwrap_or(name);
    let is_sweep = |suffix: &str| parameters().any(|key| suffix.strip_prefix('-') == Some(key));
    let is_figure_of = |landscape| {
        let suffix = name
            .strip_prefix(&settings.file_stem(landscape))
            .and_then(|rest| rest.strip_suffix(".svg"));
        suffix.is_some_and(|suffix| suffix.is_empty() || is_sweep(suffix))
    };
    [
        SETTINGS_FILE,
        RUNS_FILE,
        JOURNAL_FILE,
        "summary.csv",
        "report.html",
    ]
    .contains(&name)
        || (0..settings.landscapes.len()).any(is_figure_of)
}

/// Whether a file manager, an editor, a network file system or a killed write left this there.
fn is_incidental(name: &str) -> bool {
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
fn remove_leftovers(path: &Path, settings: &Settings) {
    for entry in fs::read_dir(path).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with(TEMPORARY)
            || (name.ends_with(UNFINISHED) && is_written_by(settings, &name))
        {
            // One that stays does no harm.
            let _ = fs::remove_file(entry.path());
        }
    }
}

impl Folder {
    /// Takes a folder that is new, empty, or this study's. Any other is left as it is.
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
        let found = match Settings::from_json(&content) {
            Ok(found) => found,
            Err(_) if names.len() <= 1 && Settings::is_cut_short(&content) => {
                lock.overwrite(settings.to_json().as_bytes())
                    .in_file(&settings_path)?;
                settings.clone()
            }
            Err(error) => return Err(refuse(Refusal::Unreadable(error))),
        };

        let mut differences = found.differences(settings);
        differences.extend(found.shard_difference(settings));
        if !differences.is_empty() {
            return Err(refuse(Refusal::Different(differences)));
        }
        let is_foreign = |name: &OsString| !is_written_by(settings, &name.to_string_lossy());
        if let Some(name) = names.into_iter().find(is_foreign) {
            return Err(refuse(Refusal::Foreign(name)));
        }

        remove_leftovers(path, settings);
        let mut folder = Self {
            path: path.into(),
            settings: found,
            lock,
        };
        match folder.is_finished() {
            true => folder.remove_journal()?,
            false => folder.record_versions(&settings.versions)?,
        }
        Ok(folder)
    }

    /// Comes before any run of those versions is saved.
    fn record_versions(&mut self, versions: &[String]) -> Result<(), Error> {
        if !self.settings.add_versions(versions) {
            return Ok(());
        }
        self.lock.replace(self.settings.to_json().as_bytes())
    }

    pub(super) fn is_finished(&self) -> bool {
        is_finished(&self.path)
    }

    pub(super) fn journal_path(&self) -> PathBuf {
        self.path.join(JOURNAL_FILE)
    }

    /// The journal goes only once `runs.csv` is durable.
    pub(super) fn finish(&self, runs: &Runs) -> Result<(), Error> {
        let written = write_whole(&self.path.join(RUNS_FILE), |output| runs.write(output));
        written.map_err(|cause| Error::failure(Fault::NotWritten(cause)))?;
        self.remove_journal()
    }

    fn remove_journal(&self) -> Result<(), Error> {
        let path = self.journal_path();
        match path.exists() {
            true => fs::remove_file(&path).in_file(&path),
            false => Ok(()),
        }
    }

    /// As [`read_finished`], without opening the locked file again.
    pub(crate) fn runs(&self) -> Result<Runs, Error> {
        read_runs(&self.path, self.settings.clone())
    }
}

pub(super) fn is_finished(path: &Path) -> bool {
    path.join(RUNS_FILE).exists()
}

pub(super) fn read_settings(path: &Path) -> Result<Settings, Error> {
    let path = path.join(SETTINGS_FILE);
    Settings::from_json(&fs::read(&path).in_file(&path)?).in_file(&path)
}

pub(crate) fn read_finished(path: &Path) -> Result<Runs, Error> {
    read_runs(path, read_settings(path)?)
}

fn read_runs(path: &Path, settings: Settings) -> Result<Runs, Error> {
    let runs_path = path.join(RUNS_FILE);
    if !runs_path.exists() {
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
    Runs::read(settings, &fs::read(&runs_path).in_file(&runs_path)?).in_file(&runs_path)
}
