//! Chooses among the instances of a benchmark file, or the worksheets of a workbook.

use permevo_engine::text::{Listed, abridged, printable};
use permevo_problems::setting::{Choice, Setting};

use crate::Error;

pub(super) struct Part {
    pub(super) name: Option<String>,
    /// What helps a user to tell it from the others.
    pub(super) remark: String,
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("the file holds {} {noun}s; choose one with {} or {}:{}", lines.len(), setting.to("NAME"), setting.to("NUMBER"), lines.concat())]
    NonePicked {
        noun: &'static str,
        setting: Setting,
        lines: Vec<String>,
    },
    #[error("{wanted}: there is no such {noun}. The file holds {found}")]
    NoSuchPart {
        noun: &'static str,
        wanted: Choice,
        found: Listed<String>,
    },
}

/// Its number from 1, and any name.
pub(super) fn title(parts: &[Part], index: usize) -> String {
    match &parts[index].name {
        Some(name) => format!("{} {}", index + 1, abridged(name)),
        None => (index + 1).to_string(),
    }
}

/// The index of the part that is `wanted`. A name comes before a number.
pub(super) fn pick(
    parts: &[Part],
    noun: &'static str,
    wanted: Option<&str>,
    setting: Setting,
) -> Result<usize, Error> {
    let indexes = 0..parts.len();
    let Some(wanted) = wanted else {
        let line = |index| format!("\n  {}{}", title(parts, index), parts[index].remark);
        let lines = indexes.map(line).collect();
        return Err(Error::failure(Fault::NonePicked {
            noun,
            setting,
            lines,
        }));
    };
    let is_named = |part: &Part| {
        let name = part.name.as_deref();
        name.is_some_and(|name| name.trim().to_lowercase() == wanted.to_lowercase())
    };
    let by_number = indexes
        .clone()
        .find(|index| wanted.parse() == Ok(index + 1));
    let found = parts.iter().position(is_named).or(by_number);
    found.ok_or_else(|| {
        Error::usage(Fault::NoSuchPart {
            noun,
            wanted: setting.to(printable(wanted)),
            found: indexes.map(|index| title(parts, index)).collect(),
        })
    })
}
