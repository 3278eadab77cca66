//! The results as plain text.

use permevo_engine::text::{abridged, columns, printable};

use super::findings::{Answer, Findings};
use super::ranking::Ranking;
use super::summary::Summary;
use super::verdict::{self, Outcome, Verdicts};

const KEY: &str = "Against the baseline: + helps, ~ borderline, - hurts, ? too few runs to tell; ! the paper says otherwise.";

pub(super) fn table(summary: &Summary<'_>, findings: &Findings) -> String {
    let mut text = format!(
        "Mean best cost at {} (runs: {})\n\n",
        summary.judged_checkpoints(),
        summary.settings.runs
    );
    let ranks = &findings.mean_ranks;
    text += &match &findings.answer {
        Answer::Verdicts => grid(summary, &findings.verdicts),
        Answer::Ranking(ranking) => ranked(ranking),
        Answer::MeanRanks => {
            format!(
                "{}\n{}\n{}\n",
                ranks.means(summary).text(),
                ranks.table(summary).text(),
                ranks.finding(summary)
            )
        }
    };
    if let Some(baseline) = &findings.baseline {
        text += &format!("\n{}\n\n{}", baseline.heading, baseline.table.text());
    }
    if let Some(agreement) = &findings.agreement {
        text += &format!("{}\n", agreement.lines(summary).join("\n  "));
    }
    text
}

fn ranked(ranking: &Ranking) -> String {
    let mut text = ranking.table.text();
    if let Some(likeness) = &ranking.likeness {
        text += &format!("\n{}\n", likeness.lines().join("\n"));
    }
    text += &format!("\n{}\n", ranking.recommendation);
    if let Some(command) = &ranking.command {
        text += &format!("  {}\n", printable(command));
    }
    text
}

fn grid(summary: &Summary<'_>, verdicts: &Verdicts) -> String {
    let entry = |task, algorithm| {
        let cell = verdicts
            .as_ref()
            .ok()
            .and_then(|cells| cells.get(&(task, algorithm)));
        let sign = match cell.map(|cell| cell.outcome) {
            Some(Outcome::Helps) => '+',
            Some(Outcome::Borderline) => '~',
            Some(Outcome::Hurts) => '-',
            Some(Outcome::TooFewRuns(_)) => '?',
            Some(Outcome::NoHelp) | None => ' ',
        };
        let dissent = if cell.is_some_and(|cell| cell.disagrees) {
            '!'
        } else {
            ' '
        };
        let mean = summary.figure(task, summary.at_judged(task, algorithm).mean, 1);
        format!("{mean} {sign}{dissent}")
    };
    let header = summary
        .tasks()
        .map(|task| format!("{}   ", abridged(&summary.title(task))));
    let mut rows = vec![[String::new()].into_iter().chain(header).collect()];
    for algorithm in summary.algorithms() {
        let entries = summary.tasks().map(|task| entry(task, algorithm));
        rows.push(
            [printable(&summary.name(algorithm))]
                .into_iter()
                .chain(entries)
                .collect(),
        );
    }
    let key = match verdicts {
        Ok(cells) => {
            verdict::undecided(cells).map_or(KEY.into(), |advice| format!("{KEY}\n{advice}"))
        }
        Err(reason) => reason.to_string(),
    };
    format!("{}\n{key}\n", columns(&rows, 1))
}
