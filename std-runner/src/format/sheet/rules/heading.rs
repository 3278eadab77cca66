//! Which rule a heading names.

use crate::format::Role;
use crate::format::sheet::heading::Coordinate;
use crate::format::sheet::vocabulary::rule::*;
use crate::format::sheet::vocabulary::{Words, time_unit_in, words};
use crate::problem::{Measure, Unit};

const LISTS: [Words; 12] = [
    EARLIEST, LATEST, OPENING, CLOSING, START, END, WINDOW, SERVICE, AFTER, BEFORE, TIME, NEUTRAL,
];

/// How surely a heading names its rule, the surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sureness {
    /// `tw_start`
    Plain,
    /// `start`, which is one end of a window only if another column is the other.
    Paired,
    /// `pickup_tw_start` or `service level`, where only the cells can tell.
    Qualified,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct RuleHeading {
    /// None if it only speaks of times, as `arrival time` does.
    pub(super) role: Option<Role>,
    pub(super) sureness: Sureness,
    pub(super) unit: Option<Measure>,
}

fn is_known(word: &str) -> bool {
    LISTS.iter().any(|list| list.has(word))
        || Unit::named(word).is_some_and(|it| it.time().is_some())
}

/// Parts a word such as `readytime` or `twstartmin` into known ones.
fn unglued(word: &str) -> Option<Vec<&str>> {
    if is_known(word) {
        return Some(vec![word]);
    }
    let mut halves = word.char_indices().skip(2).map(|(at, _)| word.split_at(at));
    halves.find_map(|(first, rest)| {
        // Short words would be found in many that have nothing to do with them.
        let is_part = |part: &str| part.len() > 2 || part == "tw";
        let rest = (is_part(first) && is_known(first) && (is_part(rest) || rest == "to"))
            .then(|| unglued(rest))??;
        Some([vec![first], rest].concat())
    })
}

impl RuleHeading {
    pub(super) fn named(heading: &str) -> Option<Self> {
        const LONGEST_GLUED: usize = 30;
        if Coordinate::named(heading).is_some() {
            return None;
        }
        let spelt = words(heading);
        let parted = |word| {
            Some(word)
                .filter(|it: &&str| it.len() <= LONGEST_GLUED)
                .and_then(unglued)
                .unwrap_or(vec![word])
        };
        let words: Vec<_> = spelt.iter().map(String::as_str).flat_map(parted).collect();
        let has = |list: Words| words.iter().any(|word| list.has(word));
        let mut unit = time_unit_in(&words.join(" "));
        let is_of_times = [OPENING, CLOSING, WINDOW, SERVICE, TIME]
            .into_iter()
            .any(has)
            || unit.is_some();
        let starts = has(START) || (has(AFTER) && is_of_times);
        let ends = has(END) || (has(BEFORE) && is_of_times);

        let mut sureness = Sureness::Plain;
        let role = if has(EARLIEST) || has(LATEST) {
            // The latest finish is not the latest arrival.
            if ends {
                sureness = Sureness::Qualified;
            }
            side(has(EARLIEST), has(LATEST))
        } else if starts || ends {
            if !is_of_times || (starts && ends) || (has(SERVICE) && words.contains(&"max")) {
                sureness = Sureness::Paired;
            }
            side(starts, ends)
        } else if has(OPENING) || has(CLOSING) {
            side(has(OPENING), has(CLOSING))
        } else if has(SERVICE) && !has(WINDOW) {
            Some(Role::Service)
        } else if words.contains(&"min") && (has(WINDOW) || has(TIME)) {
            // It is a minimum beside `tw_max`.
            sureness = Sureness::Paired;
            if words.last() == Some(&"min") {
                unit = None;
            }
            Some(Role::Earliest)
        } else if has(WINDOW) {
            Some(Role::Window)
        } else if has(AFTER) != has(BEFORE) {
            Some(if has(AFTER) {
                Role::After
            } else {
                Role::Before
            })
        } else if has(TIME)
            || (unit.is_some()
                && words
                    .iter()
                    .any(|it| it.len() > 1 && *it != "day" && Unit::named(it).is_some()))
        {
            None
        } else {
            return None;
        };
        if !words.iter().all(|&word| is_known(word) || word == "m") {
            // `max_weight` and `from_city` are no rules at all.
            if sureness == Sureness::Paired && !is_of_times {
                return None;
            }
            sureness = Sureness::Qualified;
        }
        Some(Self {
            role,
            sureness,
            unit,
        })
    }

    /// Whether it is sure to be one end of a window, and so no end of a road.
    pub(super) fn is_end_of_window(self) -> bool {
        self.sureness == Sureness::Plain && matches!(self.role, Some(Role::Earliest | Role::Latest))
    }
}

fn side(is_start: bool, is_end: bool) -> Option<Role> {
    Some(if is_start && is_end {
        Role::Window
    } else if is_start {
        Role::Earliest
    } else {
        Role::Latest
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{HOUR, MINUTE};

    #[test]
    fn headings_name_their_rules_in_any_case_and_joining() {
        for (role, headings) in [
            (
                Role::Earliest,
                "earliest,READY TIME,readytime,tw_start,TimeWindowStart,opens at,time from,Earliest arrival",
            ),
            (
                Role::Latest,
                "latest,Due Date,DUEDATE,window-end,twEnd,close,open until,deadline,latest_start",
            ),
            (
                Role::Service,
                "service,Service Time,servicetime,dwell,unloading time,duration",
            ),
            (Role::Window, "time window,TW,delivery slot"),
            (Role::After, "after,Predecessors,depends on"),
        ] {
            for heading in headings.split(',') {
                let expected = RuleHeading {
                    role: Some(role),
                    sureness: Sureness::Plain,
                    unit: None,
                };
                assert_eq!(RuleHeading::named(heading), Some(expected), "{heading}");
            }
        }
        for (heading, unit) in [
            ("service_min", MINUTE),
            ("service (in hours)", HOUR),
            ("window_start_min", MINUTE),
        ] {
            assert_eq!(
                RuleHeading::named(heading).unwrap().unit,
                Some(unit),
                "{heading}"
            );
        }
        for heading in [
            "name",
            "demand",
            "start_lat",
            "max_weight",
            "total",
            "vendor",
            "x_km",
            "plate",
        ] {
            assert_eq!(RuleHeading::named(heading), None, "{heading}");
        }
    }
}
