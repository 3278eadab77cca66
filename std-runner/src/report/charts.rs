//! What the figures show.

use super::statistics::Sample;
use super::summary::Summary;
use crate::study::{Label, parameters};

/// More lines than this cannot be told apart, so the rest go to another panel.
const LINES_PER_PANEL: usize = 12;

#[derive(Clone)]
pub(super) struct Line {
    pub(super) name: String,
    pub(super) points: Vec<(f64, Sample)>,
}

pub(super) struct Chart {
    pub(super) file_stem: String,
    pub(super) title: String,
    /// The parameter on the x axis, or none for generations on a log axis.
    pub(super) parameter: Option<&'static str>,
    pub(super) y_label: String,
    /// Drawn in black on every panel.
    pub(super) baseline: Option<Line>,
    pub(super) lines: Vec<Line>,
}

impl Chart {
    pub(super) fn panels(&self) -> Vec<&[Line]> {
        if self.lines.is_empty() {
            return vec![&[]];
        }
        self.lines
            .chunks(
                self.lines
                    .len()
                    .div_ceil(self.lines.len().div_ceil(LINES_PER_PANEL)),
            )
            .collect()
    }
}

/// Each parameter's sweeps, and then the progress on each landscape.
pub(super) fn all(summary: &Summary<'_>) -> Vec<Chart> {
    let sweeps = |key| {
        summary
            .landscapes()
            .filter_map(move |landscape| sweep(summary, landscape, key))
    };
    let progress = summary
        .landscapes()
        .map(|landscape| progress(summary, landscape));
    parameters().flat_map(sweeps).chain(progress).collect()
}

fn progress(summary: &Summary<'_>, landscape: usize) -> Chart {
    let line = |algorithm| {
        let generations = summary
            .checkpoints
            .iter()
            .map(|&generation| (generation as f64).log10());
        Line {
            name: summary.name(algorithm),
            points: generations
                .zip(summary.curve(landscape, algorithm).iter().copied())
                .collect(),
        }
    };
    let baseline = summary.plainest();
    Chart {
        file_stem: summary.settings.file_stem(landscape),
        title: summary.title(landscape).into(),
        parameter: None,
        y_label: "mean best cost".into(),
        baseline: baseline.map(line),
        lines: summary
            .algorithms()
            .filter(|&algorithm| Some(algorithm) != baseline)
            .map(line)
            .collect(),
    }
}

fn sweep(summary: &Summary<'_>, landscape: usize, key: &'static str) -> Option<Chart> {
    let mut lines: Vec<Line> = Vec::new();
    for algorithm in summary.algorithms() {
        for text in summary.operators(algorithm) {
            let label = Label::new(text);
            let Some(value) = label
                .value()
                .filter(|_| label.setting.is_some_and(|setting| setting.0 == key))
            else {
                continue;
            };
            let name = summary.name(algorithm).replacen(text, label.name, 1);
            let point = (value, summary.at_judged(landscape, algorithm));
            match lines.iter_mut().find(|line| line.name == name) {
                Some(line) => line.points.push(point),
                None => lines.push(Line {
                    name,
                    points: vec![point],
                }),
            }
        }
    }
    lines.retain(|line| line.points.len() > 1);
    lines
        .iter_mut()
        .for_each(|line| line.points.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let values = || {
        lines
            .iter()
            .flat_map(|line| &line.points)
            .map(|point| point.0)
    };
    let ends = [values().reduce(f64::min)?, values().reduce(f64::max)?];
    let level = |algorithm| Line {
        name: format!("{} (baseline)", summary.name(algorithm)),
        points: ends
            .map(|value| (value, summary.at_judged(landscape, algorithm)))
            .into(),
    };
    Some(Chart {
        file_stem: format!("{}-{key}", summary.settings.file_stem(landscape)),
        title: format!("{}, by {key}", summary.title(landscape)),
        parameter: Some(key),
        y_label: format!(
            "mean cost at generation {}",
            summary.checkpoints[summary.judged(landscape)]
        ),
        baseline: summary.plainest().map(level),
        lines,
    })
}
