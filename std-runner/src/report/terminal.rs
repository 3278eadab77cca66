//! The results as plain text.

use super::published::Agreement;
use super::ranking;
use super::summary::Summary;
use super::verdict::Verdicts;
use crate::text::{abridged, columns};

pub(super) fn table(
    summary: &Summary<'_>,
    verdicts: &Verdicts,
    agreement: Option<&Agreement>,
) -> String {
    let mut text = format!(
        "Mean best cost at {} (runs: {})\n\n",
        summary.judged_generations(),
        summary.settings.runs
    );
    if summary.settings.instance.is_some() {
        let places = ranking::places(summary);
        let row = |(place, rank): (&ranking::Place, usize)| {
            let (mean, margin) = (
                format!("{:.2}", place.sample.mean),
                format!("± {:.2}", place.sample.margin),
            );
            vec![
                format!("{rank}."),
                abridged(&place.name),
                mean,
                margin,
                place.remark.into(),
            ]
        };
        let rows: Vec<_> = places.iter().zip(1..).map(row).collect();
        return format!(
            "{text}{}\n{}\n",
            columns(&rows, 2),
            ranking::recommendation(summary, &places)
        );
    }

    let header = summary
        .settings
        .landscapes
        .iter()
        .map(|name| format!("{name}   "));
    let mut rows = vec![[String::new()].into_iter().chain(header).collect()];
    for algorithm in summary.algorithms() {
        let cells = summary.landscapes().map(|landscape| {
            let cell = verdicts
                .as_ref()
                .ok()
                .and_then(|cells| cells.get(&(landscape, algorithm)));
            let sign = cell.map_or(' ', |cell| ['+', '~', ' ', '-'][cell.outcome as usize]);
            let dissent = if cell.is_some_and(|cell| cell.disagrees) {
                '!'
            } else {
                ' '
            };
            format!(
                "{:.1} {sign}{dissent}",
                summary.at_judged(landscape, algorithm).mean
            )
        });
        rows.push(
            [abridged(&summary.name(algorithm))]
                .into_iter()
                .chain(cells)
                .collect(),
        );
    }
    let key = "Against the baseline: + helps, ~ borderline, - hurts; ! the paper says otherwise.";
    text += &format!(
        "{}\n{}\n",
        columns(&rows, 1),
        verdicts.as_ref().map_or_else(String::as_str, |_| key)
    );
    if let Some(agreement) = agreement {
        text += &format!("{}\n", agreement.lines(summary).join("\n  "));
    }
    text
}
