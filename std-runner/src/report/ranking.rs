//! The algorithms on one task, best first, and the advice that follows.

use permevo_engine::text::abridged;

use super::comparison::{Comparison, MIN_RUNS};
use super::likeness::Likeness;
use super::statistics::{LEVEL, median};
use super::summary::Summary;
use super::table::{Entry, Table};
use crate::study::{EVOLVE, shell_word};

/// More rivals than this are counted, not named.
const NAMED_RIVALS: usize = 5;

pub(super) struct Ranking {
    pub(super) table: Table,
    pub(super) likeness: Option<Likeness>,
    pub(super) recommendation: String,
    /// What solves the problem with the first, if a command can.
    pub(super) command: Option<String>,
}

impl Ranking {
    /// `others` are the comparisons with the best, on the study's one task.
    pub(super) fn of(summary: &Summary<'_>, others: &[Comparison]) -> Self {
        let first = summary.ranked(0)[0];
        Self {
            table: table(summary, others),
            likeness: summary
                .least_step(0)
                .is_none()
                .then(|| Likeness::of(summary))
                .flatten(),
            recommendation: recommendation(summary, first, others),
            command: command(summary, first),
        }
    }
}

fn standing(summary: &Summary<'_>, comparison: &Comparison) -> String {
    if summary.settings.runs < MIN_RUNS {
        String::new()
    } else if comparison.is_significant() {
        "worse than the first".into()
    } else if comparison.test.p_value() < LEVEL {
        format!(
            "too few runs to tell; about {} are needed",
            comparison.runs_needed
        )
    } else {
        "level with the first".into()
    }
}

fn table(summary: &Summary<'_>, others: &[Comparison]) -> Table {
    let has_gaps = !summary.settings.best_known.is_empty();
    let mut header = Vec::from(["", "mean", "95% interval", "median"].map(String::from));
    header.extend(has_gaps.then(|| "mean gap".into()));
    header.push(String::new());
    let row = |(place, algorithm): (usize, usize)| {
        let sample = summary.at_judged(0, algorithm);
        let figure = |cost| summary.figure(0, cost, 2);
        let mut row = vec![
            format!("{}. {}", place + 1, summary.name(algorithm)).into(),
            Entry {
                text: figure(sample.mean),
                is_bold: place == 0,
            },
            format!("± {}", figure(sample.margin)).into(),
            figure(median(&summary.costs(0, algorithm))).into(),
        ];
        row.extend(has_gaps.then(|| per_cent(summary.gap(0, sample.mean)).into()));
        let comparison = place.checked_sub(1).map(|index| &others[index]);
        row.push(
            comparison
                .map(|it| standing(summary, it))
                .unwrap_or_default()
                .into(),
        );
        row
    };
    Table {
        header,
        rows: summary.ranked(0).into_iter().enumerate().map(row).collect(),
    }
}

pub(super) fn per_cent(gap: Option<f64>) -> String {
    gap.map_or("-".into(), |gap| format!("{gap:.2}%"))
}

fn recommendation(summary: &Summary<'_>, first: usize, others: &[Comparison]) -> String {
    let level = others.iter().filter(|it| !it.is_significant());
    let rivals: Vec<_> = level
        .map(|it| format!("`{}`", abridged(&summary.name(it.pair.algorithm))))
        .collect();
    let lead = match rivals.len() {
        _ if others.is_empty() => "It is the only algorithm in the study.".into(),
        _ if summary.settings.runs < MIN_RUNS => {
            format!("There are too few runs to test its lead: that needs {MIN_RUNS}.")
        }
        0 => "It beats every other in this study (Mann–Whitney test with Holm's correction, p < 0.05).".into(),
        1..=NAMED_RIVALS => format!("The runs cannot tell it from {}.", rivals.join(" or ")),
        count => format!("The runs cannot tell it from {count} others."),
    };
    format!("Recommendation: {}. {lead}", abridged(&summary.name(first)))
}

fn command(summary: &Summary<'_>, algorithm: usize) -> Option<String> {
    let settings = summary.settings;
    let algorithm = summary.algorithm(algorithm);
    let parts = [
        ("method", Some(algorithm.method)),
        ("crossover", algorithm.crossover),
        ("mutation", algorithm.mutation),
    ];
    // `solve` has no conventional GA, and one size of population.
    let has_other_population = algorithm.population.is_some()
        && (algorithm.method != EVOLVE || !settings.populations.is_empty());
    if settings.has_own_code(algorithm) || has_other_population {
        return None;
    }
    let mut command = format!(
        "permevo solve {}",
        settings.instance.as_ref()?.in_command()?
    );
    for (flag, name) in parts {
        if let Some(name) = name
            && name != EVOLVE
        {
            command += &format!(" --{flag} {}", shell_word(name));
        }
    }
    Some(command)
}
