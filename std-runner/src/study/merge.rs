//! Joins the folders of a study's shards.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::folder::{Folder, read_finished};
use super::{Runs, Settings};
use crate::Error;

/// Writes the whole study to `out`, which stays locked while the result is kept.
pub(crate) fn merge(folders: &[PathBuf], out: &Path) -> Result<Folder, Error> {
    let (mut whole, mut seen) = (None, BTreeMap::new());
    for path in folders {
        let part = read_finished(path)?;
        let shard = part
            .settings
            .shard
            .ok_or_else(|| Error::in_file(path, "this is a whole study, not a shard"))?;
        let (runs, count): &mut (Runs, usize) = whole.get_or_insert_with(|| {
            (
                Runs::new(Settings {
                    shard: None,
                    ..part.settings.clone()
                }),
                shard.count,
            )
        });

        let mut differences = part.settings.differences(&runs.settings);
        if part.settings.version != runs.settings.version {
            differences.push(format!(
                "version {}, not {}",
                part.settings.version, runs.settings.version
            ));
        }
        if shard.count != *count {
            differences.push(format!("one of {} shards, not {count}", shard.count));
        }
        if !differences.is_empty() {
            return Err(Error::in_file(
                path,
                format!(
                    "shard {shard} does not match {}: {}",
                    folders[0].display(),
                    differences.join("; ")
                ),
            ));
        }
        if let Some(earlier) = seen.insert(shard.index, path) {
            return Err(Error::in_file(
                path,
                format!(
                    "shard {shard} is repeated: {} has it too",
                    earlier.display()
                ),
            ));
        }
        for (index, costs) in part
            .settings
            .own_runs()
            .filter_map(|index| Some((index, part.get(index)?)))
        {
            runs.set(index, costs);
        }
    }
    let (runs, count) = whole.ok_or_else(|| Error::usage("name the folders of the shards"))?;
    if seen.len() < count {
        let missing = (1..=count).filter(|index| !seen.contains_key(index));
        let named: Vec<_> = missing
            .take(20)
            .map(|index| format!("{index}/{count}"))
            .collect();
        let absent = count - seen.len();
        return Err(Error::failure(format!(
            "missing {absent} of {count} shards: {}; run them with --shard",
            named.join(", ")
        )));
    }
    let folder = Folder::claim(out, &runs.settings)?;
    if !folder.is_finished() {
        folder.finish(&runs)?;
    }
    Ok(folder)
}
