//! What a planner's headings and labels say.

use crate::format::sheet::heading::words;
use crate::format::sheet::value::is_number;

const JOB: [&str; 7] = ["job", "jobs", "order", "task", "batch", "part", "product"];
const NAME: [&str; 3] = ["name", "label", "item"];
const NUMBER: [&str; 6] = ["id", "no", "nr", "number", "index", "code"];
const MACHINE: [&str; 6] = ["m", "machine", "machines", "maschine", "station", "stage"];
const SUMMARY: [&str; 8] = [
    "total", "totals", "sum", "summe", "gesamt", "load", "average", "mean",
];
/// What a planner keeps beside the times.
const OTHER: [&str; 11] = [
    "total", "sum", "due", "deadline", "priority", "weight", "release", "quantity", "qty", "size",
    "date",
];
const UNITS: [&[&str]; 4] = [
    &["s", "sec", "secs", "second", "seconds"],
    &["min", "mins", "minute", "minutes"],
    &["h", "hr", "hrs", "hour", "hours"],
    &["d", "day", "days"],
];
/// What stands for a machine that a job does not need.
const SKIPPED: [&str; 3] = ["", "-", "–"];

fn has_any(text: &str, wanted: &[&str]) -> bool {
    words(text)
        .iter()
        .any(|word| wanted.contains(&word.as_str()))
}

pub(super) fn speaks_of_jobs(text: &str) -> bool {
    has_any(text, &JOB)
}

/// Such as `M3` or `Machine 3`, and not `Length (m)`.
pub(super) fn speaks_of_machines(text: &str) -> bool {
    words(text)
        .first()
        .is_some_and(|first| MACHINE.contains(&first.as_str()))
}

pub(super) fn speaks_of_summary(text: &str) -> bool {
    has_any(text, &SUMMARY)
}

/// Such as `Job no.`, and not `Part washing`.
pub(super) fn heads_names(heading: &str) -> bool {
    let is_of_names = |word: &String| {
        [&JOB[..], &NAME, &NUMBER]
            .iter()
            .any(|list| list.contains(&word.as_str()))
    };
    words(heading).iter().all(is_of_names)
}

/// Whether numbers under it are something other than times.
pub(super) fn heads_other_numbers(heading: &str) -> bool {
    let is_job_alone = words(heading).len() == 1 && speaks_of_jobs(heading);
    !speaks_of_machines(heading)
        && (has_any(heading, &OTHER) || has_any(heading, &NUMBER) || is_job_alone)
}

/// Which unit of time its last word is.
pub(super) fn unit(text: &str) -> Option<usize> {
    let last = words(text).pop()?;
    UNITS
        .iter()
        .position(|spellings| spellings.contains(&last.as_str()))
}

pub(super) fn is_skipped(cell: &str) -> bool {
    SKIPPED.contains(&cell)
}

/// Also `0:09` and `9 min`, which are refused rather than passed over.
pub(super) fn looks_like_time(cell: &str) -> bool {
    let is_clock = cell.contains(':') && cell.split(':').all(is_number);
    let has_unit = cell.starts_with(|first: char| first.is_ascii_digit()) && unit(cell).is_some();
    is_number(cell) || is_clock || has_unit
}
