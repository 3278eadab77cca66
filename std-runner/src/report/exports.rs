//! The report's CSV files.

use std::io::{self, Write};

use permevo_engine::text::inert_in_spreadsheet;

use super::findings::Findings;
use super::statistics::median;
use super::summary::Summary;
use crate::study::{Run, Unit};

/// Each column's heading, and its text in one row.
type Row = Vec<(&'static str, String)>;

/// The header is taken from the first row.
fn write(rows: impl Iterator<Item = Row>, output: impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(output);
    for (index, row) in rows.enumerate() {
        if index == 0 {
            writer.write_record(row.iter().map(|field| field.0))?;
        }
        writer.write_record(row.iter().map(|field| &field.1))?;
    }
    writer.flush()
}

fn cells<'a>(summary: &'a Summary<'_>) -> impl Iterator<Item = (usize, usize)> + 'a {
    summary
        .tasks()
        .flat_map(|task| summary.algorithms().map(move |algorithm| (task, algorithm)))
}

fn cell_fields(summary: &Summary<'_>, task: usize, algorithm: usize) -> Row {
    let settings = summary.settings;
    [
        settings.task_fields(task),
        settings.algorithm_fields(summary.algorithm(algorithm)),
    ]
    .concat()
}

fn name(summary: &Summary<'_>, algorithm: usize) -> String {
    inert_in_spreadsheet(&summary.name(algorithm)).into()
}

fn or_blank(value: Option<f64>) -> String {
    value.map(|value| format!("{value:.4}")).unwrap_or_default()
}

pub(super) fn summary(summary: &Summary<'_>, output: impl Write) -> io::Result<()> {
    let settings = summary.settings;
    let rows_of = |(task, algorithm)| {
        let samples = summary
            .checkpoints
            .iter()
            .zip(summary.curve(task, algorithm));
        samples.map(move |(checkpoint, it)| {
            let spread = |value| {
                if it.runs > 1.0 {
                    summary.figure(task, value, 4)
                } else {
                    String::new()
                }
            };
            let mut row = cell_fields(summary, task, algorithm);
            row.extend([
                (settings.unit().column(), checkpoint.to_string()),
                ("runs", it.runs.to_string()),
                ("mean", summary.figure(task, it.mean, 4)),
                ("stdev", spread(it.deviation)),
                ("ci_low", spread(it.mean - it.margin)),
                ("ci_high", spread(it.mean + it.margin)),
            ]);
            if !settings.best_known.is_empty() {
                row.push(("gap_percent", or_blank(summary.gap(task, it.mean))));
            }
            row
        })
    };
    write(cells(summary).flat_map(rows_of), output)
}

pub(super) fn tests(
    summary: &Summary<'_>,
    findings: &Findings,
    output: impl Write,
) -> io::Result<()> {
    let rows = findings.comparisons.iter().map(|it| {
        let task = it.pair.task;
        let median_of = |algorithm| median(&summary.costs(task, algorithm)).to_string();
        let against = summary
            .settings
            .algorithm_fields(summary.algorithm(it.pair.against));
        let mut row = cell_fields(summary, task, it.pair.algorithm);
        row.extend(
            against
                .into_iter()
                .map(|(column, text)| (of_other(column), text)),
        );
        row.extend([
            (
                summary.settings.unit().column(),
                summary.judged_at(task).to_string(),
            ),
            ("runs", summary.settings.runs.to_string()),
            ("median", median_of(it.pair.algorithm)),
            ("against_median", median_of(it.pair.against)),
            ("u", it.test.u.to_string()),
            ("a12", it.test.a12.to_string()),
            ("p", format!("{:.9e}", it.test.p_value())),
            ("p_holm", format!("{:.9e}", it.p_value)),
        ]);
        row
    });
    write(rows, output)
}

fn of_other(column: &str) -> &'static str {
    match column {
        "method" => "against_method",
        "population" => "against_population",
        "crossover" => "against_crossover",
        _ => "against_mutation",
    }
}

pub(super) fn ranks(
    summary: &Summary<'_>,
    findings: &Findings,
    output: impl Write,
) -> io::Result<()> {
    let ranks = &findings.mean_ranks;
    let rows = ranks.places.iter().map(|place| {
        let mut row = summary
            .settings
            .algorithm_fields(summary.algorithm(place.algorithm));
        row.extend([
            ("mean_rank", place.mean_rank.to_string()),
            ("mean_gap_percent", or_blank(place.mean_gap)),
            (
                "p_holm",
                place
                    .p_value
                    .map(|p| format!("{p:.9e}"))
                    .unwrap_or_default(),
            ),
            ("friedman_statistic", format!("{:.9}", ranks.test.statistic)),
            ("friedman_p", format!("{:.9e}", ranks.test.p_value)),
        ]);
        row
    });
    write(rows, output)
}

/// A run's best cost against its evaluations, which rise. It is empty if they were not recorded.
pub(super) fn by_evaluations(summary: &Summary<'_>, run: &Run) -> Vec<(u64, f64)> {
    let counts = match summary.settings.unit() {
        Unit::Evaluations => summary.checkpoints,
        Unit::Generations => &run.evaluations,
    };
    let made = run.ending.as_ref().map_or(u64::MAX, |it| it.evaluations);
    let mut points: Vec<_> = counts
        .iter()
        .map(|&count| count.min(made))
        .zip(run.costs.iter().copied())
        .collect();
    points.dedup_by_key(|point| point.0);
    points
}

/// The counts of evaluations by which every one of the `curves` has reached each checkpoint.
fn shared_grid(curves: &[Vec<(u64, f64)>]) -> Vec<u64> {
    let longest = curves.iter().map(Vec::len).max().unwrap_or(0);
    let count_at = |place: usize| {
        curves
            .iter()
            .filter_map(|curve| curve.get(place).or(curve.last()))
            .map(|it| it.0)
            .max()
    };
    let mut grid: Vec<_> = (0..longest).filter_map(count_at).collect();
    grid.dedup();
    grid
}

/// The columns that IOHanalyzer's reader of CSV files asks for. It needs the same counts of evaluations
/// for all of an algorithm's runs, so each best cost is carried forward to them.
pub(super) fn iohanalyzer(summary: &Summary<'_>, output: impl Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(output);
    writer.write_record([
        "evaluations",
        "cost",
        "function",
        "algorithm",
        "dimension",
        "run",
    ])?;
    for (task, algorithm) in cells(summary) {
        let place = summary.settings.task(task);
        let function = inert_in_spreadsheet(summary.settings.landscape_title(place.landscape));
        let dimension = place.length.to_string();
        let name = name(summary, algorithm);
        let curves: Vec<_> = summary
            .runs_in(task, algorithm)
            .map(|run| by_evaluations(summary, run))
            .collect();
        let grid = shared_grid(&curves);
        for (curve, number) in curves.iter().zip(1..) {
            let number = u32::to_string(&number);
            let best_by = |&count: &u64| Some((count, curve.iter().rfind(|it| it.0 <= count)?.1));
            for (evaluations, cost) in grid.iter().filter_map(best_by) {
                writer.write_record([
                    &evaluations.to_string(),
                    &cost.to_string(),
                    &*function,
                    &name,
                    &dimension,
                    &number,
                ])?;
            }
        }
    }
    writer.flush()
}
