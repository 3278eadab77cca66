//! A results folder: who may write it, and how a file appears whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};

use super::{Runs, Settings, parameters};
use crate::Error;
use crate::error::InFile;
use crate::output::{UNFINISHED, write_whole};

pub(crate) const SETTINGS_FILE: &str = "study.json";
const RUNS_FILE: &str = "runs.csv";
const JOURNAL_FILE: &str = "runs.journal";

/// A folder that holds one study, locked against other writers until this is dropped.
pub(crate) struct Folder {
    path: PathBuf,
    _lock: File,
}

fn is_written_by(settings: &Settings, name: &str) -> bool {
    let name = name.strip_suffix(UNFINISHED).unwrap_or(name);
    let is_figure_of = |landscape: &String| {
        let middle = name
            .strip_prefix(landscape.as_str())
            .and_then(|rest| rest.strip_suffix(".svg"));
        middle.is_some_and(|it| {
            it.is_empty() || parameters().any(|key| it.strip_prefix('-') == Some(key))
        })
    };
    [RUNS_FILE, JOURNAL_FILE, "summary.csv", "report.html"].contains(&name)
        || settings.landscapes.iter().any(is_figure_of)
}

impl Folder {
    /// Takes a folder that is new, empty, or this study's. Any other is left as it is.
    pub(super) fn claim(path: &Path, settings: &Settings) -> Result<Self, Error> {
        let refuse = |cause: String| {
            Error::in_file(
                path,
                format!("{cause}; choose another folder with --out, or move this one away"),
            )
        };
        fs::create_dir_all(path).in_file(path)?;
        let names = fs::read_dir(path)
            .and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let mut names: Vec<_> = names.in_file(path)?;
        names.sort();
        let has_settings = names.iter().any(|name| name == SETTINGS_FILE);
        names.retain(|name| name != SETTINGS_FILE && name != ".DS_Store");
        let foreign = |name: &std::ffi::OsString| {
            refuse(format!(
                "it holds `{}`, which is not this study's",
                name.display()
            ))
        };
        if let Some(name) = names.first().filter(|_| !has_settings) {
            return Err(foreign(name));
        }

        // The lock is on the settings file, so that a refused folder gains no file.
        let (settings_path, json, mut found) =
            (path.join(SETTINGS_FILE), settings.to_json(), Vec::new());
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&settings_path);
        let mut file = file.in_file(&settings_path)?;
        // A file system with no locks, as some clusters have, must not stop the study.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::in_file(
                path,
                "another process is writing it; wait for that, or choose another folder with --out",
            ));
        }
        file.read_to_end(&mut found).in_file(&settings_path)?;
        let folder = |file| Self {
            path: path.into(),
            _lock: file,
        };
        if names.is_empty() && json.as_bytes().starts_with(&found) {
            let written = file
                .rewind()
                .and_then(|()| file.write_all(json.as_bytes()))
                .and_then(|()| file.sync_all());
            return written.in_file(&settings_path).map(|()| folder(file));
        }

        let found = Settings::from_json(&found)
            .map_err(|cause| refuse(format!("{SETTINGS_FILE}: {cause}")))?;
        let (folder, mut differences) = (folder(file), found.differences(settings));
        if found.shard != settings.shard {
            let [own, other] = [found.shard, settings.shard]
                .map(|shard| shard.map_or("the whole study".into(), |it| format!("shard {it}")));
            differences.push(format!("{own}, not {other}"));
        }
        if !differences.is_empty() {
            return Err(refuse(format!(
                "it holds a different study ({})",
                differences.join("; ")
            )));
        }
        if found.version != settings.version && !folder.is_finished() {
            let (theirs, ours) = (found.version, &settings.version);
            return Err(refuse(format!(
                "it holds an unfinished study of version {theirs}, and this is {ours}. Finish it with {theirs}"
            )));
        }
        if let Some(name) = names
            .iter()
            .find(|name| !is_written_by(settings, &name.to_string_lossy()))
        {
            return Err(foreign(name));
        }
        if folder.is_finished() {
            folder.remove_journal()?;
        }
        Ok(folder)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.path.join(RUNS_FILE).exists()
    }

    pub(super) fn journal_path(&self) -> PathBuf {
        self.path.join(JOURNAL_FILE)
    }

    pub(super) fn finish(&self, runs: &Runs) -> Result<(), Error> {
        let written = write_whole(&self.path.join(RUNS_FILE), |output| runs.write(output));
        written.map_err(|cause| {
            Error::failure(format!(
                "{cause}; no run is lost, and the same command resumes"
            ))
        })?;
        self.remove_journal()
    }

    fn remove_journal(&self) -> Result<(), Error> {
        let path = self.journal_path();
        if path.exists() {
            fs::remove_file(&path).in_file(&path)
        } else {
            Ok(())
        }
    }
}

pub(crate) fn read_finished(path: &Path) -> Result<Runs, Error> {
    let (settings_path, runs_path) = (path.join(SETTINGS_FILE), path.join(RUNS_FILE));
    let settings = Settings::from_json(&fs::read(&settings_path).in_file(&settings_path)?)
        .in_file(&settings_path)?;
    if !runs_path.exists() {
        let shard = settings
            .shard
            .map_or(String::new(), |shard| format!(" --shard {shard}"));
        let command = format!("{}{shard} --out {}", settings.command(), path.display());
        return Err(Error::in_file(
            path,
            format!("the study is unfinished; resume it with: {command}"),
        ));
    }
    Runs::read(settings, File::open(&runs_path).in_file(&runs_path)?).in_file(&runs_path)
}
