//! The results as plain text.

use super::published::Agreement;
use super::ranking::{Place, Ranking};
use super::summary::Summary;
use super::verdict::{Outcome, Verdicts};
use crate::text::{abridged, columns, printable};

const KEY: &str =
    "Against the baseline: + helps, ~ borderline, - hurts; ! the paper says otherwise.";

pub(super) fn table(
    summary: &Summary<'_>,
    verdicts: &Verdicts,
    agreement: Option<&Agreement>,
    ranking: Option<&Ranking>,
) -> String {
    let mut text = format!(
        "Mean best cost at {} (runs: {})\n\n",
        summary.judged_generations(),
        summary.settings.runs
    );
    text += &match ranking {
        Some(ranking) => ranked(summary, ranking),
        None => grid(summary, verdicts),
    };
    if let Some(agreement) = agreement {
        text += &format!("{}\n", agreement.lines(summary).join("\n  "));
    }
    text
}

fn ranked(summary: &Summary<'_>, ranking: &Ranking) -> String {
    let row = |(place, rank): (&Place, usize)| {
        let [mean, margin] =
            [place.sample.mean, place.sample.margin].map(|cost| summary.figure(0, cost, 2));
        vec![
            format!("{rank}."),
            abridged(&place.name),
            mean,
            format!("± {margin}"),
            place.standing.words().into(),
        ]
    };
    let rows: Vec<_> = ranking.places.iter().zip(1..).map(row).collect();
    let mut text = columns(&rows, 2);
    if let Some(likeness) = &ranking.likeness {
        text += &format!("\n{}\n", likeness.lines().join("\n"));
    }
    text += &format!("\n{}\n", ranking.recommendation);
    text.extend(
        ranking
            .command
            .iter()
            .map(|command| format!("  {}\n", printable(command))),
    );
    text
}

fn grid(summary: &Summary<'_>, verdicts: &Verdicts) -> String {
    let entry = |landscape, algorithm| {
        let cell = verdicts
            .as_ref()
            .ok()
            .and_then(|cells| cells.get(&(landscape, algorithm)));
        let sign = match cell.map(|cell| cell.outcome) {
            Some(Outcome::Helps) => '+',
            Some(Outcome::Borderline) => '~',
            Some(Outcome::Hurts) => '-',
            Some(Outcome::NoHelp) | None => ' ',
        };
        let dissent = if cell.is_some_and(|cell| cell.disagrees) {
            '!'
        } else {
            ' '
        };
        let mean = summary.figure(landscape, summary.at_judged(landscape, algorithm).mean, 1);
        format!("{mean} {sign}{dissent}")
    };
    let header = summary
        .landscapes()
        .map(|landscape| format!("{}   ", abridged(summary.title(landscape))));
    let mut rows = vec![[String::new()].into_iter().chain(header).collect()];
    for algorithm in summary.algorithms() {
        let entries = summary
            .landscapes()
            .map(|landscape| entry(landscape, algorithm));
        rows.push(
            [abridged(&summary.name(algorithm))]
                .into_iter()
                .chain(entries)
                .collect(),
        );
    }
    format!(
        "{}\n{}\n",
        columns(&rows, 1),
        verdicts
            .as_ref()
            .map_or_else(ToString::to_string, |_| KEY.into())
    )
}
