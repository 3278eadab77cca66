//! What a heading of a job sheet names.

use crate::format::Role;
use crate::format::sheet::vocabulary::job::{self, JOB, NAME, NUMBER};
use crate::format::sheet::vocabulary::{Words, rule, time_unit_in, words};
use crate::problem::Unit;

/// How surely a heading names its role, the surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sureness {
    /// `due date`
    Plain,
    /// `customer due date`, or `colour` for a family.
    Likely,
    /// `hours` or `time`, for a duration.
    Possible,
}

/// For each role: the lists of which a heading needs a word, the other words that it may have, and how papers write it.
const ROLES: [(Role, &[Words], Words, Words); 7] = [
    (
        Role::After,
        &[rule::AFTER, job::AFTER],
        Words("immediate direct must come follow by"),
        Words(""),
    ),
    (
        Role::Before,
        &[rule::BEFORE],
        Words("immediate direct must come"),
        Words(""),
    ),
    (
        Role::Weight,
        &[job::WEIGHT],
        Words("tardiness late lateness cost priority factor"),
        Words("w wj wi"),
    ),
    (
        Role::Due,
        &[rule::CLOSING, job::DUE],
        Words("by finish end latest"),
        Words("d dj di dd"),
    ),
    (
        Role::Release,
        &[rule::OPENING, job::RELEASE],
        Words("start from at"),
        Words("r rj ri rd at"),
    ),
    (
        Role::Duration,
        &[job::DURATION],
        Words("total"),
        Words("p pj pi pt bt"),
    ),
    (
        Role::Family,
        &[job::FAMILY],
        Words("setup changeover product part"),
        Words(""),
    ),
];

/// Parts a word such as `duedate` or `processingtime`.
fn unglued(word: &str) -> Vec<&str> {
    let parts = |ending| {
        Some(vec![
            word.strip_suffix(ending).filter(|it| it.len() > 2)?,
            ending,
        ])
    };
    ["date", "time"]
        .into_iter()
        .find_map(parts)
        .unwrap_or(vec![word])
}

fn is_neutral(word: &str) -> bool {
    job::NEUTRAL.has(word)
        || rule::TIME.has(word)
        || word == "m"
        || Unit::named(word).is_some_and(|it| it.time().is_some())
}

pub(super) fn role(heading: &str) -> Option<(Role, Sureness)> {
    let spelt = words(heading);
    let words: Vec<_> = spelt.iter().flat_map(|it| unglued(it)).collect();
    let has = |list: &Words| words.iter().any(|it| list.has(it));
    if let Some(found) = ROLES
        .iter()
        .find(|it| !words.is_empty() && it.3.has(&words.concat()))
    {
        return Some((found.0, Sureness::Plain));
    }
    if has(&job::UNMODELLED) && !has(&job::FAMILY) && !has(&job::DURATION) {
        return None;
    }
    if words.starts_with(&["not", "before"]) {
        return Some((Role::Release, Sureness::Plain));
    }
    if has(&rule::LATEST) && has(&rule::END) {
        return Some((Role::Due, Sureness::Plain));
    }
    if !has(&rule::CLOSING) && has(&job::WANTED) && has(&Words("date by")) {
        return Some((Role::Due, Sureness::Likely));
    }
    if has(&Words("tardiness lateness")) && words.contains(&"cost") {
        return Some((Role::Weight, Sureness::Likely));
    }
    let is_of_time = has(&rule::TIME) || time_unit_in(heading).is_some();
    if let Some(&(role, lists, others, _)) = ROLES.iter().find(|it| it.1.iter().any(has)) {
        let is_known = |word: &&str| {
            is_neutral(word) || others.has(word) || lists.iter().any(|it| it.has(word))
        };
        return match role {
            _ if words.iter().all(is_known) => Some((role, Sureness::Plain)),
            // A weight in kilograms is no priority, and an earliest finish no release.
            Role::Weight => None,
            Role::Release if has(&rule::END) => None,
            _ => Some((role, Sureness::Likely)),
        };
    }
    if is_of_time && has(&job::WORK) {
        return Some((Role::Duration, Sureness::Plain));
    }
    if has(&job::GROUP) && !is_of_time {
        return Some((Role::Family, Sureness::Likely));
    }
    (is_of_time && words.iter().all(|it| is_neutral(it) && *it != "date"))
        .then_some((Role::Duration, Sureness::Possible))
}

/// Whether it is such as `job`, `CaseID` or `Order no.`
pub(super) fn heads_names(heading: &str) -> bool {
    let words = words(heading);
    let is_of_names = |word: &String| {
        [JOB, NAME, NUMBER, job::ACTIVITY]
            .iter()
            .any(|it| it.has(word))
    };
    words
        .last()
        .is_some_and(|last| words.iter().all(is_of_names) || Words("id name").has(last))
}

/// Whether it speaks of jobs, and could head no stops.
pub(super) fn heads_jobs(heading: &str) -> bool {
    heads_names(heading) && [JOB, job::ACTIVITY].iter().any(|it| it.has_any_in(heading))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_name_their_roles_in_any_case_and_joining() {
        for (expected, headings) in [
            (
                Role::Duration,
                "duration,Processing Time (min),processingtime,p_j,Run hours,burst time,Dauer,process_time",
            ),
            (
                Role::Release,
                "release,ReleaseDate,ready_time,Arrival Time,earliest start,r_j,not before",
            ),
            (
                Role::Due,
                "due,Due Date,DUEDATE,deadline,d_j,latest finish,due (days)",
            ),
            (Role::Weight, "weight,w,tardiness penalty"),
            (Role::Family, "family,Setup family,product_family"),
            (
                Role::After,
                "after,Predecessors,depends on,Immediate predecessor",
            ),
        ] {
            for heading in headings.split(',') {
                assert_eq!(
                    role(heading),
                    Some((expected, Sureness::Plain)),
                    "{heading}"
                );
            }
        }
        for heading in [
            "job",
            "weight (kg)",
            "setup time",
            "start",
            "earliest finish",
            "quantity",
            "date",
            "",
        ] {
            assert_eq!(role(heading), None, "{heading}");
        }
    }
}
