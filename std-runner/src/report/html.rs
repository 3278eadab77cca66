//! `report.html`: the answer first, and then the evidence.

use std::collections::BTreeMap;

use permevo::catalog::Verdict;

use super::charts::Chart;
use super::published::Agreement;
use super::ranking::Ranking;
use super::summary::{Origin, Summary};
use super::svg;
use super::verdict::{self, Cell, Outcome, Verdicts};
use crate::Error;
use crate::text::escaped;

const STYLE: &str = include_str!("report.css");

pub(super) fn page(
    summary: &Summary<'_>,
    verdicts: &Verdicts,
    agreement: Option<&Agreement>,
    ranking: Option<&Ranking>,
    charts: &[Chart],
) -> Result<String, Error> {
    let judged = |cells| answer(summary, cells) + &verdict_table(summary, cells);
    let (title, answer) = match (ranking, verdicts) {
        (Some(ranking), _) => {
            // A real problem's costs have a floor, so that a share of them says little.
            let cells = verdicts
                .as_ref()
                .ok()
                .filter(|_| summary.settings.instance.is_none());
            let title = format!("Which operators suit {}", escaped(summary.title(0)));
            (
                title,
                ranked(summary, ranking) + &cells.map_or(String::new(), judged),
            )
        }
        (None, Ok(cells)) => (
            "Which operators help on which feature".into(),
            judged(cells),
        ),
        (None, Err(reason)) => {
            let table = verdict_table(summary, &BTreeMap::new());
            (
                "Mean costs".into(),
                format!(
                    "<p class=\"lead\">{}</p>\n{table}",
                    escaped(&reason.to_string())
                ),
            )
        }
    };
    let figures = figures(charts)?;
    let comparison = agreement.map_or(String::new(), |it| comparison(summary, it));
    Ok(format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>\n{answer}{figures}{comparison}{}</html>\n",
        provenance(summary)
    ))
}

/// A table that scrolls sideways on a narrow screen. Each row is a name and its `td` elements.
fn table(
    header: impl IntoIterator<Item = impl AsRef<str>>,
    rows: impl Iterator<Item = (String, String)>,
) -> String {
    let header: String = header
        .into_iter()
        .map(|name| format!("<th>{}</th>", escaped(name.as_ref())))
        .collect();
    let rows: String = rows
        .map(|(name, cells)| format!("<tr><th>{}</th>{cells}</tr>\n", escaped(&name)))
        .collect();
    format!("<div class=\"scroll\"><table>\n<tr><th></th>{header}</tr>\n{rows}</table></div>\n")
}

fn answer(summary: &Summary<'_>, cells: &BTreeMap<(usize, usize), Cell>) -> String {
    const SHOWN: usize = 12;
    let names = |landscape, outcome| {
        let found = verdict::with_outcome(cells, landscape, outcome);
        let mut names: Vec<_> = found
            .iter()
            .take(SHOWN)
            .map(|&it| format!("<b>{}</b>", escaped(&summary.name(it))))
            .collect();
        names.extend((found.len() > SHOWN).then(|| format!("and {} more", found.len() - SHOWN)));
        (!names.is_empty()).then(|| names.join(", "))
    };
    let entry = |landscape: usize| {
        let helps = names(landscape, Outcome::Helps).unwrap_or("nothing clearly helps".into());
        let borderline = names(landscape, Outcome::Borderline).map_or(String::new(), |it| {
            format!(" <small>borderline: {it}</small>")
        });
        format!(
            "<dt>{}</dt><dd>{helps}{borderline}</dd>\n",
            escaped(&summary.settings.landscapes[landscape])
        )
    };
    format!(
        "<dl class=\"lead\">\n{}</dl>\n<h2>Verdicts</h2>\n<p>{} A red frame marks a cell where the paper says otherwise.</p>\n",
        summary.landscapes().map(entry).collect::<String>(),
        verdict::RULE
    )
}

fn verdict_table(summary: &Summary<'_>, cells: &BTreeMap<(usize, usize), Cell>) -> String {
    let cell = |landscape, algorithm| {
        let sample = summary.at_judged(landscape, algorithm);
        let cost = [sample.mean, sample.margin]
            .map(|cost| summary.figure(landscape, cost, 1))
            .join(" ± ");
        let Some(Cell {
            outcome,
            gain,
            p_value,
            paper,
            disagrees,
        }) = cells.get(&(landscape, algorithm))
        else {
            return format!(
                "<td>{}{cost}</td>",
                if cells.is_empty() { "" } else { "baseline<br>" }
            );
        };
        let paper = match paper {
            Some(Verdict::Effective) => "effective",
            Some(Verdict::IfTuned) => "perhaps, if tuned",
            Some(Verdict::Ineffective) => "not effective",
            _ => "no verdict",
        };
        let words = outcome.words();
        let dissent = if *disagrees { " disagrees" } else { "" };
        let p_value = if *p_value < 0.001 {
            "p &lt; 0.001".into()
        } else {
            format!("p = {p_value:.3}")
        };
        format!(
            "<td class=\"{}{dissent}\"><b>{words}</b> {:+.0}%<small>{cost}, {p_value}</small><small>paper{dissent}: {paper}</small></td>",
            words.replace(' ', "-"),
            100.0 * gain
        )
    };
    let row = |algorithm| {
        (
            summary.name(algorithm),
            summary
                .landscapes()
                .map(|landscape| cell(landscape, algorithm))
                .collect(),
        )
    };
    let table = table(&summary.settings.landscapes, summary.algorithms().map(row));
    format!(
        "<p>Mean best cost at {}, with its 95% confidence interval.</p>\n{table}",
        escaped(&summary.judged_generations())
    )
}

fn ranked(summary: &Summary<'_>, ranking: &Ranking) -> String {
    let rows = ranking.places.iter().zip(1..).map(|(place, rank)| {
        let cost = [place.sample.mean, place.sample.margin]
            .map(|cost| summary.figure(0, cost, 2))
            .join(" ± ");
        (
            format!("{rank}. {}", place.name),
            format!("<td>{cost}</td><td>{}</td>", place.standing.words()),
        )
    });
    let header = [
        format!("mean best cost at {}", summary.judged_generations()),
        String::new(),
    ];
    let mut html = format!(
        "<p class=\"lead\">{}</p>\n",
        escaped(&ranking.recommendation)
    );
    html.extend(
        ranking
            .command
            .iter()
            .map(|command| format!("<pre>{}</pre>\n", escaped(command))),
    );
    html.extend(
        ranking
            .likeness
            .iter()
            .flat_map(|it| it.lines())
            .map(|line| format!("<p>{}</p>\n", escaped(&line))),
    );
    html + &table(header, rows)
}

fn figures(charts: &[Chart]) -> Result<String, Error> {
    let mut html = String::from(
        "<h2>Figures</h2>\n<p>Lower is better. A band is the 95% confidence interval of a mean.</p>\n<div class=\"figures\">\n",
    );
    for chart in charts {
        for panel in chart.panels() {
            let entry = |(line, style): (&super::charts::Line, svg::Style)| {
                let mark = if style.mark.is_empty() {
                    "━"
                } else {
                    style.mark
                };
                format!(
                    "<span><i style=\"color:#{:06x}\">{mark}</i> {}</span> ",
                    style.colour,
                    escaped(&line.name)
                )
            };
            let legend: String = svg::styled(chart, panel).into_iter().map(entry).collect();
            html += &format!(
                "<figure>{}<figcaption>{legend}</figcaption></figure>\n",
                svg::bare(chart, panel)?
            );
        }
    }
    Ok(html + "</div>\n")
}

fn comparison(summary: &Summary<'_>, agreement: &Agreement) -> String {
    let mut html = String::from("<h2>Beside the published means</h2>\n");
    html.extend(
        agreement
            .lines(summary)
            .iter()
            .map(|line| format!("<p>{}</p>\n", escaped(line))),
    );
    for cells in agreement.0.chunk_by(|a, b| a.landscape == b.landscape) {
        let rows = || cells.chunk_by(|a, b| a.algorithm == b.algorithm);
        let header = rows()
            .take(1)
            .flatten()
            .map(|cell| format!("generation {}", cell.generation));
        let rows = rows().map(|row| {
            let cells = row.iter().map(|cell| {
                let class = if cell.agrees() {
                    ""
                } else {
                    " class=\"disagrees\""
                };
                format!(
                    "<td{class}>{:.2}<small>published {:.2}, z {:+.1}</small></td>",
                    cell.ours, cell.published, cell.z
                )
            });
            (summary.name(row[0].algorithm), cells.collect())
        });
        let name = escaped(&summary.settings.landscapes[cells[0].landscape]);
        html += &format!(
            "<details><summary>{name}</summary>{}</details>\n",
            table(header, rows)
        );
    }
    html
}

fn provenance(summary: &Summary<'_>) -> String {
    let settings = summary.settings;
    let versions = settings.versions.join(" and ");
    let source = match (summary.origin, settings.command()) {
        (Origin::Author, _) => {
            "The data are the paper's own. This command runs the same design:".into()
        }
        (Origin::Ours, Some(_)) => {
            format!("Made by permevo {versions}. This command repeats the study:")
        }
        (Origin::Ours, None) => format!(
            "Made by a program that uses permevo {versions}, with seed {}.",
            settings.seed
        ),
    };
    let notes: String = settings
        .notes()
        .iter()
        .map(|note| format!("<p>Note: {}.</p>\n", escaped(note)))
        .collect();
    let command = settings.command().map_or(String::new(), |command| {
        format!("<pre>{}</pre>\n", escaped(&command))
    });
    format!(
        "<h2>Method</h2>\n<p>Runs: {}. Generations: {}. Length: {}. Population: {}. The algorithm, the landscapes and \
         the published figures are from V. A. Cicirello, <i>A Survey and Analysis of Evolutionary Operators for \
         Permutations</i> (2023, doi:10.5220/0012204900003595).</p>\n{notes}<p>{}</p>\n{command}",
        settings.runs,
        settings.generations,
        settings.length,
        settings.population,
        escaped(&source)
    )
}
