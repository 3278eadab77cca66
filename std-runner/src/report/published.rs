//! Sets a study beside the means that Cicirello (2023) published. Nothing else reads them.

use super::summary::Summary;
use crate::study::{Label, Unit};

const TABLE: &str = include_str!("published.txt");
/// The paper's length, and its population.
const SIZE: usize = 100;
const PUBLISHED_RUNS: f64 = 100.0;

/// Costs are skewed near zero, and there are 325 cells, so a tighter bound would raise false alarms.
const MAX_ERRORS: f64 = 5.0;
/// A cell that is nearly always 0 passes that bound whenever one of a few runs is not. So this
/// share of the cells, divided by the runs, may disagree.
const STRAY_SHARE: f64 = 0.1;
/// Chance alone gives a root mean square of about 1, once each z is held to the bound.
const MAX_RMS: f64 = 1.6;

/// One of our means beside the published one.
pub(super) struct PairedMeans {
    pub(super) task: usize,
    pub(super) algorithm: usize,
    pub(super) generation: u64,
    pub(super) ours: f64,
    pub(super) published: f64,
    /// The gap in standard errors.
    pub(super) z: f64,
}

impl PairedMeans {
    pub(super) fn agrees(&self) -> bool {
        self.z.abs() <= MAX_ERRORS
    }
}

pub(super) struct Agreement(pub(super) Vec<PairedMeans>);

/// Compares every cell that has the paper's settings, if there is any.
pub(super) fn compare(summary: &Summary<'_>) -> Option<Agreement> {
    let settings = summary.settings;
    let mut cells = Vec::new();
    if settings.unit() != Unit::Generations {
        return None;
    }
    let papers_operators = |algorithm| {
        let operators = summary
            .operators(algorithm)?
            .map(|it| Label::new(it).canonical());
        (summary.algorithm(algorithm).population == Some(SIZE)).then_some((operators, algorithm))
    };
    let algorithms: Vec<_> = summary.algorithms().filter_map(papers_operators).collect();
    for line in TABLE.lines().filter(|line| !line.starts_with('#')) {
        let fields: Vec<_> = line.split_whitespace().collect();
        let is_papers = |&task: &usize| {
            summary
                .feature(task)
                .is_some_and(|it| it.name() == fields[0])
                && settings.task(task).length == SIZE
        };
        let task = summary.tasks().find(is_papers);
        let algorithm = algorithms.iter().find(|it| it.0 == [fields[1], "swap"]);
        let (Some(task), Some(&(_, algorithm))) = (task, algorithm) else {
            continue;
        };
        for (power, figures) in (0..).zip(fields[2..].chunks(2)) {
            let generation = 10_u64.pow(power);
            let published = figures[0].parse::<f64>().ok()?;
            let deviation = figures[1].parse::<f64>().ok()?;
            let Ok(checkpoint) = summary.checkpoints.binary_search(&generation) else {
                continue;
            };
            let ours = summary.curve(task, algorithm)[checkpoint];
            let squares = (ours.runs - 1.0) * ours.deviation.powi(2)
                + (PUBLISHED_RUNS - 1.0) * deviation.powi(2);
            // Pooled and floored, so that a cell that is nearly always 0 still has an error bar.
            let variance = (squares / (ours.runs + PUBLISHED_RUNS - 2.0)).max(0.01);
            let z = (ours.mean - published)
                / (variance * (1.0 / ours.runs + 1.0 / PUBLISHED_RUNS)).sqrt();
            cells.push(PairedMeans {
                task,
                algorithm,
                generation,
                ours: ours.mean,
                published,
                z,
            });
        }
    }
    (!cells.is_empty()).then_some(Agreement(cells))
}

impl Agreement {
    /// Whether too many cells disagree, or all are a little off.
    pub(super) fn is_beyond_chance(&self, runs: usize) -> bool {
        let total = self.0.len() as f64;
        let strays = self.0.iter().filter(|cell| !cell.agrees()).count() as f64;
        let squares = self.0.iter().map(|it| it.z.abs().min(MAX_ERRORS).powi(2));
        let rms = (squares.sum::<f64>() / total).sqrt();
        strays > (STRAY_SHARE * total / runs as f64).round() || rms > MAX_RMS
    }

    /// The count of agreeing cells, and then a line for each that does not.
    pub(super) fn lines(&self, summary: &Summary<'_>) -> Vec<String> {
        let total = self.0.len();
        let off: Vec<_> = self.0.iter().filter(|cell| !cell.agrees()).collect();
        let rms = (self.0.iter().map(|cell| cell.z * cell.z).sum::<f64>() / total as f64).sqrt();
        let head = format!(
            "{} of {total} cells agree with the published means, within {MAX_ERRORS} standard errors (rms z {rms:.2}; chance alone gives about 1).",
            total - off.len()
        );
        let describe = |cell: &PairedMeans| {
            let landscape = summary.title(cell.task);
            let name = summary.name(cell.algorithm);
            let PairedMeans {
                generation,
                ours,
                published,
                z,
                ..
            } = cell;
            format!(
                "{name} on {landscape} at generation {generation}: {ours:.2}, published {published:.2} (z {z:+.1})"
            )
        };
        [head]
            .into_iter()
            .chain(off.into_iter().map(describe))
            .collect()
    }
}
