//! What the line charts show: progress, sweeps, and the evaluations to a target.

use permevo_engine::text::compact;

use super::Scale;
use super::line_chart::{Line, LineChart, Point, Shape};
use crate::report::exports::by_evaluations;
use crate::report::statistics::{Sample, median};
use crate::report::summary::{Prominence, Summary};
use crate::study::{Algorithm, Run, parameters};

fn point(x: f64, sample: Sample) -> Point {
    Point {
        x,
        y: sample.mean,
        margin: sample.margin,
    }
}

/// The plainest algorithm's line, and one for each of the others.
fn each_algorithm(
    summary: &Summary<'_>,
    line: impl Fn(usize) -> Line,
) -> (Option<Line>, Vec<Line>) {
    let baseline = summary.plainest();
    let others = summary
        .algorithms()
        .filter(|&algorithm| Some(algorithm) != baseline);
    (baseline.map(&line), others.map(&line).collect())
}

pub(super) fn progress(summary: &Summary<'_>, task: usize, scale: Scale) -> LineChart {
    let (baseline, lines) = each_algorithm(summary, |algorithm| {
        let samples = summary
            .checkpoints
            .iter()
            .zip(summary.curve(task, algorithm));
        Line {
            name: summary.name(algorithm),
            points: samples
                .map(|(&at, &sample)| point(at as f64, sample))
                .collect(),
            prominence: summary.prominence(algorithm),
        }
    });
    LineChart {
        file_stem: summary.settings.task_stem(task),
        title: summary.title(task),
        x: (summary.settings.unit().plural().into(), Scale::Logarithmic),
        y: ("mean best cost".into(), scale),
        shape: Shape::Means,
        baseline,
        lines,
    }
}

/// A label's value for `key`, and the label without it.
fn split_off(label: &str, key: &str) -> Option<(f64, String)> {
    let mut parts: Vec<_> = label.split(':').collect();
    let place = parts
        .iter()
        .position(|part| part.split_once('=').is_some_and(|it| it.0 == key))?;
    let value = &parts.remove(place)[key.len() + 1..];
    let (numerator, denominator) = value.split_once('/').unwrap_or((value, "1"));
    let value = numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?;
    value.is_finite().then(|| (value, parts.join(":")))
}

/// For each place in which an algorithm has `key`: its value there, and its name without that.
fn swept_names(summary: &Summary<'_>, algorithm: Algorithm<'_>, key: &str) -> Vec<(f64, String)> {
    let mut found = Vec::new();
    if let Some(population) = algorithm.population
        && key == "population"
    {
        found.push((
            population as f64,
            summary.name_of(Algorithm {
                population: None,
                ..algorithm
            }),
        ));
    }
    let name = summary.name_of(algorithm);
    for label in algorithm.labels() {
        found.extend(
            split_off(label, key).map(|(value, rest)| (value, name.replacen(label, &rest, 1))),
        );
    }
    found
}

/// Joins the points of each name. None unless some name has several.
fn joined(points: impl Iterator<Item = (String, Prominence, Point)>) -> Option<Vec<Line>> {
    let mut lines: Vec<Line> = Vec::new();
    for (name, prominence, point) in points {
        match lines.iter_mut().find(|line| line.name == name) {
            Some(line) => {
                line.points.push(point);
                line.prominence = line.prominence.min(prominence);
            }
            None => lines.push(Line {
                name,
                points: vec![point],
                prominence,
            }),
        }
    }
    lines.retain(|line| line.points.len() > 1);
    for line in &mut lines {
        line.points.sort_by(|a, b| a.x.total_cmp(&b.x));
    }
    (!lines.is_empty()).then_some(lines)
}

/// Values that span two decades are spread out on a logarithmic axis.
fn scale_for(lines: &[Line]) -> Scale {
    let values = lines
        .iter()
        .flat_map(|line| &line.points)
        .map(|point| point.x);
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let most = values.fold(0.0, f64::max);
    if least > 0.0 && most >= 50.0 * least {
        Scale::Logarithmic
    } else {
        Scale::Linear
    }
}

fn by_parameter(summary: &Summary<'_>, task: usize, key: &str, scale: Scale) -> Option<LineChart> {
    let points_of = |algorithm| {
        let names = swept_names(summary, summary.algorithm(algorithm), key).into_iter();
        names.map(move |(value, name)| {
            (
                name,
                summary.prominence(algorithm),
                point(value, summary.at_judged(task, algorithm)),
            )
        })
    };
    let lines = joined(summary.algorithms().flat_map(points_of))?;
    let values = || {
        lines
            .iter()
            .flat_map(|line| &line.points)
            .map(|point| point.x)
    };
    let ends = [values().reduce(f64::min)?, values().reduce(f64::max)?];
    let level = |algorithm| Line {
        name: format!("{} (baseline)", summary.name(algorithm)),
        points: ends
            .map(|value| point(value, summary.at_judged(task, algorithm)))
            .into(),
        prominence: summary.prominence(algorithm),
    };
    Some(LineChart {
        file_stem: format!("{}-{key}", summary.settings.task_stem(task)),
        title: format!("{}, by {key}", summary.title(task)),
        x: (key.into(), scale_for(&lines)),
        y: (
            format!("mean cost at {}", summary.in_unit(summary.judged_at(task))),
            scale,
        ),
        shape: Shape::Means,
        baseline: if key == "population" {
            None
        } else {
            summary.plainest().map(level)
        },
        lines,
    })
}

/// All lengths are shown at one checkpoint, which is the last that any is judged at.
fn by_length(summary: &Summary<'_>, landscape: usize, scale: Scale) -> Option<LineChart> {
    let settings = summary.settings;
    let tasks = summary
        .tasks()
        .filter(|&task| settings.task(task).landscape == landscape);
    let at = tasks.clone().map(|task| summary.judged_at(task)).max()?;
    let checkpoint = summary.checkpoints.binary_search(&at).ok()?;
    let points_on = |task| {
        let length = settings.task(task).length as f64;
        let sample = move |algorithm| summary.curve(task, algorithm)[checkpoint];
        summary.algorithms().map(move |it| {
            (
                summary.name(it),
                summary.prominence(it),
                point(length, sample(it)),
            )
        })
    };
    let mut lines = joined(tasks.flat_map(points_on))?;
    let x_scale = scale_for(&lines);
    let plainest = summary.plainest().map(|algorithm| summary.name(algorithm));
    let baseline = lines
        .iter()
        .position(|line| Some(&line.name) == plainest.as_ref());
    Some(LineChart {
        file_stem: format!("{}-length", settings.landscape_stem(landscape)),
        title: format!("{}, by length", settings.landscape_title(landscape)),
        x: ("length".into(), x_scale),
        y: (format!("mean cost at {}", summary.in_unit(at)), scale),
        shape: Shape::Means,
        baseline: baseline.map(|place| lines.remove(place)),
        lines,
    })
}

pub(super) fn sweeps(summary: &Summary<'_>, scale: Scale) -> Vec<LineChart> {
    let landscapes = 0..summary.settings.landscapes.len();
    let by_lengths = landscapes.filter_map(|landscape| by_length(summary, landscape, scale));
    let by_key = |key| {
        summary
            .tasks()
            .filter_map(move |task| by_parameter(summary, task, key, scale))
    };
    by_lengths
        .chain(parameters().chain(["population"]).flat_map(by_key))
        .collect()
}

/// None if the runs' evaluations were not recorded.
pub(super) fn ecdf(summary: &Summary<'_>, task: usize) -> Option<LineChart> {
    let runs = || {
        summary
            .algorithms()
            .flat_map(|algorithm| summary.runs_in(task, algorithm))
    };
    let spans = runs().map(|run| {
        let points = by_evaluations(summary, run);
        Some((points.first()?.0, points.last()?.0))
    });
    let spans: Vec<_> = spans.collect::<Option<_>>()?;
    let last = spans.iter().map(|span| span.1).max()?;

    let known = summary
        .settings
        .target(summary.settings.task(task).landscape);
    let known = known.filter(|&target| runs().any(|run| run.final_cost() <= target));
    let target = known.unwrap_or_else(|| median(&Vec::from_iter(runs().map(Run::final_cost))));
    let hit = |run: &Run| {
        let exact = known
            .and(run.ending.as_ref())
            .and_then(|it| it.evaluations_to_target);
        exact.or_else(|| {
            Some(
                by_evaluations(summary, run)
                    .iter()
                    .find(|it| it.1 <= target)?
                    .0,
            )
        })
    };
    let first = (runs().filter_map(hit).min()? / 2).max(1);
    let (baseline, lines) = each_algorithm(summary, |algorithm| {
        let mut hits: Vec<_> = summary.runs_in(task, algorithm).filter_map(hit).collect();
        hits.sort_unstable();
        let at = |evaluations: u64, reached: usize| Point {
            x: evaluations as f64,
            y: 100.0 * reached as f64 / summary.settings.runs as f64,
            margin: 0.0,
        };
        let steps = hits
            .iter()
            .zip(0..)
            .flat_map(|(&hit, before)| [at(hit, before), at(hit, before + 1)]);
        Line {
            name: summary.name(algorithm),
            points: [at(first, 0)]
                .into_iter()
                .chain(steps)
                .chain([at(last, hits.len())])
                .collect(),
            prominence: summary.prominence(algorithm),
        }
    });
    Some(LineChart {
        file_stem: format!("{}-ecdf", summary.settings.task_stem(task)),
        title: summary.title(task),
        x: ("evaluations".into(), Scale::Logarithmic),
        y: (
            format!("% of runs at cost {} or less", compact(target)),
            Scale::Linear,
        ),
        shape: Shape::Steps,
        baseline,
        lines,
    })
}
