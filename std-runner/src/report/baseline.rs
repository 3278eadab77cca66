//! The one algorithm that the user has chosen, against each of the others.

use permevo_engine::text::{Listed, Quoted, abridged, quoted};

use super::comparison::{Comparison, MIN_RUNS, Pair, compare, p_in_words};
use super::summary::Summary;
use super::table::{Entry, Table};
use crate::Error;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "the study has no algorithm {0} to be the baseline; no run is lost, so try again with one of {1}"
    )]
    Unknown(Quoted, Listed<Quoted>),
    #[error("several algorithms have {0}; name one of them as the baseline: {1}")]
    Ambiguous(Quoted, Listed<Quoted>),
}

/// The algorithm that the report calls `name`, or else the only one with such a method or operator.
pub(super) fn find(summary: &Summary<'_>, name: &str) -> Result<usize, Error> {
    if let Some(named) = summary.algorithms().find(|&it| summary.name(it) == name) {
        return Ok(named);
    }
    let has_label = |&it: &usize| summary.algorithm(it).labels().any(|label| label == name);
    let found: Vec<_> = summary.algorithms().filter(has_label).collect();
    let listed = |algorithms: &[usize]| {
        Listed(
            algorithms
                .iter()
                .map(|&it| quoted(&summary.name(it)))
                .collect(),
        )
    };
    match found[..] {
        [only] => Ok(only),
        [] => Err(Error::usage(Fault::Unknown(
            quoted(name),
            listed(&Vec::from_iter(summary.algorithms())),
        ))),
        _ => Err(Error::usage(Fault::Ambiguous(quoted(name), listed(&found)))),
    }
}

pub(super) struct BaselineTests {
    /// Each other algorithm on each task, as one family.
    pub(super) comparisons: Vec<Comparison>,
    pub(super) heading: String,
    pub(super) table: Table,
}

impl BaselineTests {
    pub(super) fn of(summary: &Summary<'_>) -> Option<Self> {
        let against = summary.chosen_baseline?;
        let others = summary.algorithms().filter(|&it| it != against);
        let pairs = others.flat_map(|algorithm| {
            summary.tasks().map(move |task| Pair {
                task,
                algorithm,
                against,
            })
        });
        let comparisons = compare(summary, &Vec::from_iter(pairs));
        let row = |tests: &[Comparison]| {
            let name = summary.name(tests[0].pair.algorithm).into();
            [name]
                .into_iter()
                .chain(tests.iter().map(|it| outcome(summary, it)))
                .collect()
        };
        let titles = summary.tasks().map(|task| summary.title(task));
        Some(Self {
            heading: format!(
                "How {} does against each (Mann–Whitney test, with Holm's correction over the whole table)",
                abridged(&summary.name(against))
            ),
            table: Table {
                header: [String::new()].into_iter().chain(titles).collect(),
                rows: comparisons.chunks(summary.tasks().len()).map(row).collect(),
            },
            comparisons,
        })
    }
}

fn outcome(summary: &Summary<'_>, comparison: &Comparison) -> Entry {
    if summary.settings.runs < MIN_RUNS {
        return format!("needs {MIN_RUNS} runs").into();
    }
    let is_better = comparison.is_significant() && comparison.test.a12 > 0.5;
    let word = if is_better {
        "better"
    } else if comparison.is_significant() {
        "worse"
    } else {
        "undecided"
    };
    Entry {
        text: format!("{word}, {}", p_in_words(comparison.p_value)),
        is_bold: is_better,
    }
}
