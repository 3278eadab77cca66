//! A file of each order and its cost, written as they arrive. `docs/minimize.md` has its format.

use std::fmt::Write as _;
use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use permevo::{Element, PermutationView};
use permevo_engine::hash;
use permevo_engine::text::{Quoted, quoted};

use super::score::{Goal, Score, from_text, to_text};
use super::settings::Settings;
use crate::Error;

const MARK: &str = "permevo checkpoint ";
const FORMAT: u32 = 1;
const FAILED: &str = "failed";
/// A line is safe from a kill once it is written, and from a power cut within about this long.
const SYNC_PERIOD: Duration = Duration::from_secs(1);
const LONGEST_HEADER: u64 = 1024;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("this is no checkpoint of a search; give the name of a new file")]
    NoCheckpoint,
    #[error("its format is {0}, and this release reads {FORMAT}; use a newer permevo")]
    Format(Quoted),
    #[error(
        "it is the checkpoint of another problem, with `{found}` where this one has `{expected}` as its goal, its length, and the hash of its rules and names; give the name of a new file"
    )]
    OtherProblem { found: String, expected: String },
    #[error("{0} is not a cost of this type, a tab, and an order of every item")]
    Damaged(Quoted),
}

/// An order of all the items, and its cost unless it failed.
pub(super) type Entry<V, E> = (Vec<E>, Option<V>);

pub(super) struct Checkpoint {
    path: PathBuf,
    /// With the time of its last sync.
    file: Mutex<(File, Instant)>,
}

/// What tells one problem from another, short of its cost.
fn problem<V, E>(settings: &Settings<V, E>) -> String {
    let goal = match settings.goal {
        Goal::Least => "minimize",
        Goal::Greatest => "maximize",
    };
    let listed = |pairs: &[(usize, usize)]| {
        let pairs = std::collections::BTreeSet::from_iter(pairs);
        Vec::from_iter(
            pairs
                .into_iter()
                .map(|(first, second)| format!("{first},{second}")),
        )
        .join(" ")
    };
    let rules = [
        listed(&settings.rules.precedences),
        listed(&settings.rules.pins),
        settings.item_names.clone(),
    ];
    format!(
        "{goal} {} {:016x}",
        settings.len,
        hash::stable(rules.join(";").as_bytes())
    )
}

impl Checkpoint {
    /// Makes the file, or reads what it holds and drops any last line that was cut.
    pub(super) fn open<V: Score, E: Element>(
        path: &Path,
        settings: &Settings<V, E>,
    ) -> Result<(Self, Vec<Entry<V, E>>), Error> {
        let open = || {
            let mut file = OpenOptions::new()
                .read(true)
                .append(true)
                .create(true)
                .open(path)
                .map_err(Error::failure)?;
            let header = format!("{MARK}{FORMAT} {}\n", problem(settings));
            let (entries, whole_bytes) = read(&file, &header, settings)?;
            // Appending may lack the right to shorten a file.
            let shorten = || {
                OpenOptions::new()
                    .write(true)
                    .open(path)?
                    .set_len(whole_bytes)
            };
            shorten().map_err(Error::failure)?;
            if whole_bytes == 0 {
                file.write_all(header.as_bytes()).map_err(Error::failure)?;
            }
            Ok((file, entries))
        };
        let (file, entries) = open().map_err(|error: Error| Error::in_file(path, error))?;
        Ok((
            Self {
                path: path.into(),
                file: Mutex::new((file, Instant::now())),
            },
            entries,
        ))
    }

    /// A NaN is left out, since it ends the search.
    pub(super) fn save<V: Score, E: Element>(
        &self,
        order: &[E],
        cost: Option<V>,
    ) -> Result<(), Error> {
        if cost.is_some_and(|it| Goal::Least.scored(it).is_err()) {
            return Ok(());
        }
        let mut line = cost.map_or(FAILED.into(), to_text) + "\t";
        for (place, item) in order.iter().enumerate() {
            let _ = write!(
                line,
                "{}{}",
                if place == 0 { "" } else { " " },
                item.index()
            );
        }
        self.append(&(line + "\n"))
            .map_err(|cause| Error::in_file(&self.path, cause))
    }

    fn append(&self, line: &str) -> io::Result<()> {
        let (file, synced) = &mut *self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.write_all(line.as_bytes())?;
        if synced.elapsed() > SYNC_PERIOD {
            file.sync_data()?;
            *synced = Instant::now();
        }
        Ok(())
    }
}

/// The entries, and the length of the whole lines.
fn read<V: Score, E: Element>(
    file: &File,
    header: &str,
    settings: &Settings<V, E>,
) -> Result<(Vec<Entry<V, E>>, u64), Error> {
    let mut lines = BufReader::new(file);
    let mut line = Vec::new();
    lines
        .by_ref()
        .take(LONGEST_HEADER)
        .read_until(b'\n', &mut line)
        .map_err(Error::failure)?;
    if line != header.as_bytes() {
        let is_cut = header.as_bytes().starts_with(&line);
        return if is_cut {
            Ok((Vec::new(), 0))
        } else {
            Err(Error::failure(refusal(
                &String::from_utf8_lossy(&line),
                settings,
            )))
        };
    }
    let mut entries = Vec::new();
    let mut whole_bytes = header.len();
    loop {
        line.clear();
        lines.read_until(b'\n', &mut line).map_err(Error::failure)?;
        if !line.ends_with(b"\n") {
            return Ok((entries, whole_bytes as u64));
        }
        let text = String::from_utf8_lossy(&line);
        let damaged = || Error::on_line(entries.len() + 2, Fault::Damaged(quoted(text.trim_end())));
        entries.push(entry(&text, settings).ok_or_else(damaged)?);
        whole_bytes += line.len();
    }
}

fn refusal<V, E>(header: &str, settings: &Settings<V, E>) -> Fault {
    match header
        .trim_end()
        .strip_prefix(MARK)
        .and_then(|rest| rest.split_once(' '))
    {
        None => Fault::NoCheckpoint,
        Some((format, _)) if format != FORMAT.to_string() => Fault::Format(quoted(format)),
        Some((_, found)) => Fault::OtherProblem {
            found: found.escape_debug().to_string(),
            expected: problem(settings),
        },
    }
}

fn entry<V: Score, E: Element>(line: &str, settings: &Settings<V, E>) -> Option<Entry<V, E>> {
    let (cost, order) = line.split_once('\t')?;
    let item = |text: &str| {
        text.parse()
            .ok()
            .filter(|&it| it < settings.len)
            .map(E::from_index)
    };
    let order: Vec<_> = order
        .split_ascii_whitespace()
        .map(item)
        .collect::<Option<_>>()?;
    let is_order = order.len() == settings.len && PermutationView::new(&order).is_ok();
    let cost = match cost {
        FAILED => None,
        number => Some(from_text(number).filter(|&it| settings.goal.scored(it).is_ok())?),
    };
    (is_order && settings.rules.check_start(&order).is_ok()).then_some((order, cost))
}
