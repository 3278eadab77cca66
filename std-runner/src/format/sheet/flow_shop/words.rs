//! What a planner's headings and labels say.

use crate::format::sheet::value::{Quantity, Unit};
use crate::format::sheet::vocabulary::job::{JOB, MACHINE, NAME, NUMBER, OTHER, SUMMARY};
use crate::format::sheet::vocabulary::{Words, words};

/// What stands for a machine that a job does not need.
const SKIPPED: [&str; 3] = ["", "-", "–"];

/// What a row or a column stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Job,
    Machine,
}

impl Subject {
    pub(super) fn of_word(word: &str) -> Option<Self> {
        let job = JOB.has(word).then_some(Self::Job);
        job.or(MACHINE.has(word).then_some(Self::Machine))
    }

    /// By its first word, as in `M3` or `Job 3`, and not `Length (m)`.
    pub(super) fn of_label(label: &str) -> Option<Self> {
        Self::of_word(words(label).first()?)
    }

    /// What all of these labels are. `Part washing` and `Order picking` name no jobs, so they must
    /// start alike.
    pub(super) fn of_labels<'a>(mut labels: impl Iterator<Item = &'a str>) -> Option<Self> {
        let first = words(labels.next()?).into_iter().next()?;
        let subject = Self::of_word(&first)?;
        labels
            .all(|it| words(it).first() == Some(&first))
            .then_some(subject)
    }

    /// What a corner says that the rows are. In `Job/Machine` they come first.
    pub(super) fn of_corner(corner: &str) -> Option<Self> {
        words(corner).iter().find_map(|it| Self::of_word(it))
    }
}

/// Whether it is only such as `Total (min)` or `Due date`.
pub(super) fn names_summary(text: &str) -> bool {
    words(text)
        .iter()
        .all(|it| SUMMARY.has(it) || OTHER.has(it))
}

/// Such as `Job no.` or `Machine`, and not `Part washing` or `Machine 1`.
pub(super) fn heads_names(heading: &str) -> bool {
    let is_of_names = |it: &String| [JOB, NAME, NUMBER, MACHINE].iter().any(|list| list.has(it));
    // pandas reads the index that it has saved as `Unnamed: 0`.
    let heading = heading.strip_suffix(": 0").unwrap_or(heading);
    words(heading).iter().all(is_of_names) && !heading.eq_ignore_ascii_case("m")
}

/// Whether its numbers are no times, as under `Due day` or `Batch size`, and not `Weight check`.
pub(super) fn heads_other_numbers(heading: &str) -> bool {
    let mut words = words(heading);
    words.retain(|word| word != "time" && unit(word).is_none());
    let is_other = |word: &str| [OTHER, NUMBER, SUMMARY].iter().any(|list| list.has(word));
    match &words[..] {
        [only] => is_other(only) || (only.len() > 1 && JOB.has(only) && heads_names(heading)),
        [first, .., last] => {
            Words("total due").has(first) || (is_other(last) && !MACHINE.has(first))
        }
        [] => false,
    }
}

/// The unit of time that its last word is.
pub(super) fn unit(text: &str) -> Option<Unit> {
    Unit::named(&words(text).pop()?).filter(|it| matches!(it, Unit::Time(_)))
}

pub(super) fn is_skipped(cell: &str) -> bool {
    SKIPPED.contains(&cell)
}

/// Also `1 h 9 min`, which is refused rather than passed over.
pub(super) fn looks_like_time(cell: &str) -> bool {
    match Quantity::any(cell).map(|it| it.unit) {
        Some(unit) => matches!(unit, Unit::None | Unit::Time(_) | Unit::Clock(_)),
        None => cell.starts_with(|it: char| it.is_ascii_digit()) && unit(cell).is_some(),
    }
}
