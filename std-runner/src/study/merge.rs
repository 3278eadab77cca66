//! Joins the folders of a study's shards.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use permevo_engine::text::Listed;
use permevo_problems::setting::Setting;

use super::flags::Difference;
use super::folder::{Folder, read_finished};
use super::{Runs, Settings, Shard};
use crate::Error;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("name the folders of the shards")]
    NoFolders,
    #[error("this is a whole study, not a shard")]
    Whole,
    #[error("shard {shard} does not match {}: {}", first.display(), Difference::join(differences))]
    Mismatched {
        shard: Shard,
        first: PathBuf,
        differences: Vec<Difference>,
    },
    #[error("shard {shard} is repeated: {} has it too", earlier.display())]
    Repeated { shard: Shard, earlier: PathBuf },
    #[error("missing {} of {count} shards: {missing}; run them with {}", missing.0.len(), Setting::Shard)]
    Missing {
        missing: Listed<Shard>,
        count: usize,
    },
}

/// Joins the folders of all the [shards](crate::Study::shard) of a study, into `out`. That is then
/// as if one machine had run the whole, and ready for [`report`](crate::report()).
///
/// ```
/// use permevo_runner::{Study, merge};
///
/// # let results = tempfile::tempdir().unwrap();
/// # let results = results.path();
/// let study = Study::paper().crossovers("none,ox")?.runs(2).generations(10);
/// let parts = [results.join("first"), results.join("second")];
/// study.clone().shard(1, 2).run(&parts[0])?;
/// study.shard(2, 2).run(&parts[1])?;
/// merge(&parts, results.join("whole"))?;
/// assert!(results.join("whole/runs.csv").exists());
/// # Ok::<(), permevo_runner::Error>(())
/// ```
///
/// # Errors
/// If a shard is unfinished, damaged, missing, repeated or of another study, or `out` holds anything else.
pub fn merge(
    folders: impl IntoIterator<Item = impl AsRef<Path>>,
    out: impl AsRef<Path>,
) -> Result<(), Error> {
    let folders: Vec<_> = folders
        .into_iter()
        .map(|path| path.as_ref().into())
        .collect();
    merge_locked(&folders, out.as_ref()).map(drop)
}

/// As [`merge`], with `out` locked while the result is kept.
pub(crate) fn merge_locked(folders: &[PathBuf], out: &Path) -> Result<Folder, Error> {
    let mut whole = None;
    let mut seen = BTreeMap::new();
    for path in folders {
        let part = read_finished(path)?;
        part.check_complete(path)?;
        let shard = part
            .settings
            .shard
            .ok_or_else(|| Error::in_file(path, Fault::Whole))?;
        let (runs, count) = whole.get_or_insert_with(|| {
            let settings = Settings {
                shard: None,
                ..part.settings.clone()
            };
            (Runs::new(settings), shard.count)
        });

        let mut differences = part.settings.differences(&runs.settings);
        if shard.count != *count {
            let found = format!("one of {} shards", shard.count);
            differences.push(Difference {
                found,
                expected: count.to_string(),
            });
        }
        if !differences.is_empty() {
            let first = folders[0].clone();
            return Err(Error::in_file(
                path,
                Fault::Mismatched {
                    shard,
                    first,
                    differences,
                },
            ));
        }
        if let Some(earlier) = seen.insert(shard.index, path.clone()) {
            return Err(Error::in_file(path, Fault::Repeated { shard, earlier }));
        }
        runs.settings.add_versions(&part.settings.versions);
        for (index, run) in part.saved() {
            runs.set(index, run.clone());
        }
    }

    let (mut runs, count) = whole.ok_or_else(|| Error::usage(Fault::NoFolders))?;
    if seen.len() < count {
        let missing = (1..=count).filter(|index| !seen.contains_key(index));
        let missing = missing.map(|index| Shard { index, count }).collect();
        return Err(Error::failure(Fault::Missing { missing, count }));
    }
    if runs.settings.screened {
        runs.keep_screened();
    }
    let folder = Folder::claim(out, &runs.settings)?;
    if !folder.is_finished() {
        folder.finish(&runs)?;
    }
    Ok(folder)
}
