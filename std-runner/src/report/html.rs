//! `report.html`: the answer first, and then the evidence.

use permevo::catalog::Verdict;
use permevo_engine::text::escaped;

use super::comparison::p_in_words;
use super::figures::Section;
use super::findings::{Answer, Findings};
use super::mean_ranks::MeanRanks;
use super::published::Agreement;
use super::ranking::Ranking;
use super::summary::{Origin, Summary};
use super::table::html_table;
use super::verdict::{self, Cell, Cells, Outcome};

const STYLE: &str = include_str!("report.css");
/// A longer table is folded away, since the figures show it better.
const MOST_ROWS: usize = 60;

const TEST: &str = "The test is Mann and Whitney's: two-sided, by the normal approximation, corrected for ties and not \
    for continuity, as <code>scipy.stats.mannwhitneyu(a, b, use_continuity=False, method=\"asymptotic\")</code>. It is \
    passed if p &lt; 0.05 after Holm's correction. <code>tests.csv</code> lists each test.";

pub(super) fn page(summary: &Summary<'_>, findings: &Findings, sections: &[Section]) -> String {
    let settings = summary.settings;
    let judged = |cells| helpers(summary, cells) + &verdict_table(summary, cells);
    let what = if settings.compares_methods() {
        "algorithms"
    } else {
        "operators"
    };
    let (title, answer) = match (&findings.answer, &findings.verdicts) {
        (Answer::Ranking(ranking), verdicts) => {
            let mut answer = ranked(summary, ranking);
            // A real problem's costs have a floor, so that a share of them says little.
            if let Ok(cells) = verdicts
                && settings.instance.is_none()
            {
                answer += &judged(cells);
            }
            (
                format!("Which {what} suit {}", escaped(&summary.title(0))),
                answer,
            )
        }
        (Answer::MeanRanks, _) => (
            format!("Which {what} rank best"),
            across(summary, &findings.mean_ranks),
        ),
        (Answer::Verdicts, Ok(cells)) => (
            "Which operators help on which feature".into(),
            judged(cells),
        ),
        (Answer::Verdicts, Err(reason)) => (
            "Mean costs".into(),
            lead(&reason.to_string()) + &verdict_table(summary, &Cells::new()),
        ),
    };
    let baseline = findings.baseline.as_ref().map_or(String::new(), |it| {
        let table = folded(summary, it.table.html());
        format!(
            "<h2>Your baseline</h2>\n<p>{}</p>\n{table}",
            escaped(&it.heading)
        )
    });
    let figures: String = sections.iter().map(section).collect();
    let comparison = findings
        .agreement
        .as_ref()
        .map_or(String::new(), |it| comparison(summary, it));
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>\n{answer}{baseline}{figures}{comparison}{}</html>\n",
        provenance(summary)
    )
}

fn lead(text: &str) -> String {
    format!("<p class=\"lead\">{}</p>\n", escaped(text))
}

/// A table with a row for each algorithm.
fn folded(summary: &Summary<'_>, table: String) -> String {
    match summary.algorithms().count() {
        ..=MOST_ROWS => table,
        count => format!(
            "<details><summary>The table of all {count} algorithms</summary>{table}</details>\n"
        ),
    }
}

fn means_heading(summary: &Summary<'_>) -> String {
    let at = escaped(&summary.judged_checkpoints());
    format!("<p>Mean best cost at {at}, with its 95% confidence interval.</p>\n")
}

fn helpers(summary: &Summary<'_>, cells: &Cells) -> String {
    const SHOWN: usize = 12;
    let names = |task, is_wanted: fn(&Cell) -> bool| {
        let found = verdict::by_gain(cells, task, is_wanted);
        let bold = |&it| format!("<b>{}</b>", escaped(&summary.name(it)));
        let mut names: Vec<_> = found.iter().take(SHOWN).map(bold).collect();
        names.extend((found.len() > SHOWN).then(|| format!("and {} more", found.len() - SHOWN)));
        let comma = if summary.settings.populations.is_empty() {
            ", "
        } else {
            "; "
        };
        (!names.is_empty()).then(|| names.join(comma))
    };
    let entry = |task: usize| {
        let helps = names(task, |cell| cell.outcome == Outcome::Helps);
        let undecided = names(task, Cell::may_help);
        let borderline = names(task, |cell| cell.outcome == Outcome::Borderline);
        // Small gains would mislead while larger ones are undecided.
        let others = match (undecided, borderline) {
            (Some(names), _) => {
                format!(" <small>large gains, with too few runs to tell: {names}</small>")
            }
            (None, Some(names)) => format!(" <small>borderline: {names}</small>"),
            (None, None) => String::new(),
        };
        let helps = helps.unwrap_or("nothing clearly helps".into());
        format!(
            "<dt>{}</dt><dd>{helps}{others}</dd>\n",
            escaped(&summary.title(task))
        )
    };
    format!(
        "<dl class=\"lead\">\n{}</dl>\n{}<h2>Verdicts</h2>\n<p>{} A red frame marks a cell where the paper says otherwise.</p>\n",
        summary.tasks().map(entry).collect::<String>(),
        verdict::undecided(cells)
            .map(|advice| format!("<p>{advice}</p>\n"))
            .unwrap_or_default(),
        verdict::RULE
    )
}

fn verdict_cell(cell: &Cell, cost: &str) -> String {
    let dissent = if cell.disagrees { " disagrees" } else { "" };
    let paper = cell.paper.map(|verdict| match verdict {
        Verdict::Effective => "effective",
        Verdict::IfTuned => "perhaps, if tuned",
        Verdict::Ineffective => "not effective",
        _ => "no verdict",
    });
    let paper = paper
        .map(|words| format!("<small>paper{dissent}: {words}</small>"))
        .unwrap_or_default();
    let words = cell.outcome.words();
    let finding = match cell.outcome {
        Outcome::TooFewRuns(needed) => format!("{words}<small>about {needed} are needed</small>"),
        // A loss of many times the baseline's cost reads badly as a percentage.
        _ if cell.gain < -1.0 => format!("<b>{words}</b> {:.1} times the cost", 1.0 - cell.gain),
        _ => format!("<b>{words}</b> {:+.0}%", 100.0 * cell.gain),
    };
    format!(
        "<td class=\"{}{dissent}\">{finding}<small>{cost}, {}</small>{paper}</td>",
        words.replace(' ', "-"),
        escaped(&p_in_words(cell.p_value))
    )
}

fn verdict_table(summary: &Summary<'_>, cells: &Cells) -> String {
    let cell = |task, algorithm| {
        let sample = summary.at_judged(task, algorithm);
        let cost = [sample.mean, sample.margin]
            .map(|cost| summary.figure(task, cost, 1))
            .join(" ± ");
        match cells.get(&(task, algorithm)) {
            Some(cell) => verdict_cell(cell, &cost),
            None if cells.is_empty() => format!("<td>{cost}</td>"),
            None => format!("<td>baseline<br>{cost}</td>"),
        }
    };
    let row = |algorithm| {
        (
            summary.name(algorithm),
            summary.tasks().map(|task| cell(task, algorithm)).collect(),
        )
    };
    let table = html_table(
        summary.tasks().map(|task| summary.title(task)),
        summary.algorithms().map(row),
    );
    means_heading(summary) + &folded(summary, table)
}

fn ranked(summary: &Summary<'_>, ranking: &Ranking) -> String {
    let mut html = lead(&ranking.recommendation);
    if let Some(command) = &ranking.command {
        html += &format!("<pre>{}</pre>\n", escaped(command));
    }
    for line in ranking.likeness.iter().flat_map(|it| it.lines()) {
        html += &format!("<p>{}</p>\n", escaped(&line));
    }
    html + &means_heading(summary) + &folded(summary, ranking.table.html())
}

fn across(summary: &Summary<'_>, ranks: &MeanRanks) -> String {
    format!(
        "{}<p>The algorithms are ranked by their mean cost on each, with 1 for the best. The last column tests each \
        mean rank against the first, with Holm's correction. Both tests are approximate, and weak with fewer than about \
        ten instances.</p>\n{}{}{}",
        lead(&ranks.finding(summary)),
        folded(summary, ranks.table(summary).html()),
        means_heading(summary),
        folded(summary, ranks.means(summary).html())
    )
}

fn section(section: &Section) -> String {
    let figures: String = section
        .figures
        .iter()
        .map(|figure| figure.html.as_str())
        .collect();
    format!(
        "<h2>{}</h2>\n<p>{}</p>\n<div class=\"figures\">\n{figures}</div>\n",
        section.heading, section.explanation
    )
}

fn comparison(summary: &Summary<'_>, agreement: &Agreement) -> String {
    let mut html = String::from("<h2>Against the published means</h2>\n");
    html.extend(
        agreement
            .lines(summary)
            .iter()
            .map(|line| format!("<p>{}</p>\n", escaped(line))),
    );
    for cells in agreement.0.chunk_by(|a, b| a.task == b.task) {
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
        let name = escaped(&summary.title(cells[0].task));
        html += &format!(
            "<details><summary>{name}</summary>{}</details>\n",
            html_table(header, rows)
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
    let notes: String = summary
        .runs
        .notes()
        .iter()
        .map(|note| format!("<p>Note: {}.</p>\n", escaped(note)))
        .collect();
    let command = settings.command().map_or(String::new(), |command| {
        format!("<pre>{}</pre>\n", escaped(&command))
    });
    let listed =
        |numbers: &[usize]| Vec::from_iter(numbers.iter().map(usize::to_string)).join(", ");
    let lengths = match &settings.instances[..] {
        [] => settings.all_lengths().into(),
        instances => Vec::from_iter(instances.iter().filter_map(|it| it.length)),
    };
    let (budget, unit) = settings.budget();
    format!(
        "<h2>Method</h2>\n<p>Runs: {}, each of {budget} {}. Length: {}. Population: {}. The adaptive EA, the five \
         landscapes and the published figures are from V. A. Cicirello, <i>A Survey and Analysis of Evolutionary Operators for \
         Permutations</i> (2023, doi:10.5220/0012204900003595).</p>\n<p>{TEST}</p>\n{notes}<p>{}</p>\n{command}",
        settings.runs,
        unit.plural(),
        listed(&lengths),
        listed(settings.all_populations()),
        escaped(&source)
    )
}
