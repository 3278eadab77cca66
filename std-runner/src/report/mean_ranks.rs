//! The algorithms across all tasks, by their mean ranks, with Friedman's test.

use permevo_engine::text::abridged;

use super::comparison::p_in_words;
use super::ranking::per_cent;
use super::statistics::{Friedman, LEVEL, holm, two_sided_p};
use super::summary::Summary;
use super::table::{Entry, Table};

/// With more tasks than this, a table with a column for each is too wide.
const MOST_COLUMNS: usize = 6;

pub(super) struct Place {
    pub(super) algorithm: usize,
    pub(super) mean_rank: f64,
    /// Over the tasks that have a gap for every algorithm.
    pub(super) mean_gap: Option<f64>,
    /// Against the first, with Holm's correction.
    pub(super) p_value: Option<f64>,
}

pub(super) struct MeanRanks {
    /// Best first.
    pub(super) places: Vec<Place>,
    pub(super) test: Friedman,
}

impl MeanRanks {
    pub(super) fn of(summary: &Summary<'_>) -> Self {
        let mean = |task, algorithm| summary.at_judged(task, algorithm).mean;
        let block = |task| {
            summary
                .algorithms()
                .map(|algorithm| mean(task, algorithm))
                .collect()
        };
        let test = Friedman::of(&Vec::from_iter(summary.tasks().map(block)));
        let gap = |task, algorithm| summary.gap(task, mean(task, algorithm));
        let has_gaps = |&task: &usize| summary.algorithms().all(|it| gap(task, it).is_some());
        let with_gaps: Vec<_> = summary.tasks().filter(has_gaps).collect();
        let place = |(algorithm, &mean_rank)| {
            let total: f64 = with_gaps
                .iter()
                .filter_map(|&task| gap(task, algorithm))
                .sum();
            let mean_gap = (!with_gaps.is_empty()).then(|| total / with_gaps.len() as f64);
            Place {
                algorithm,
                mean_rank,
                mean_gap,
                p_value: None,
            }
        };
        let mut places: Vec<_> = summary
            .algorithms()
            .zip(&test.mean_ranks)
            .map(place)
            .collect();
        places.sort_by(|a, b| a.mean_rank.total_cmp(&b.mean_rank));
        let z = |place: &Place| (place.mean_rank - places[0].mean_rank) / test.standard_error;
        let p_values = holm(&Vec::from_iter(places[1..].iter().map(z).map(two_sided_p)));
        for (place, p_value) in places[1..].iter_mut().zip(p_values) {
            place.p_value = Some(p_value);
        }
        Self { places, test }
    }

    /// Who is first, and how sure that is.
    pub(super) fn finding(&self, summary: &Summary<'_>) -> String {
        let Friedman {
            statistic, p_value, ..
        } = self.test;
        let first = &self.places[0];
        let tasks = summary.tasks().len();
        let kind = if summary.settings.instances.is_empty() {
            "landscapes"
        } else {
            "instances"
        };
        let conclusion = if p_value < LEVEL {
            "so the algorithms differ".into()
        } else {
            format!("so these {kind} do not show that the algorithms differ")
        };
        format!(
            "Best across {tasks} {kind}: {}, with a mean rank of {:.2}. Friedman's test gives chi-squared {statistic:.2} \
            with df = {}, {}, {conclusion}.",
            abridged(&summary.name(first.algorithm)),
            first.mean_rank,
            self.places.len() - 1,
            p_in_words(p_value),
        )
    }

    pub(super) fn table(&self, summary: &Summary<'_>) -> Table {
        let mut header = Vec::from(["", "mean rank"].map(String::from));
        header.extend(self.places[0].mean_gap.map(|_| "mean gap".into()));
        header.push("against the first".into());
        let row = |(place, number): (&Place, usize)| {
            let mut row = vec![
                format!("{number}. {}", summary.name(place.algorithm)).into(),
                Entry {
                    text: format!("{:.2}", place.mean_rank),
                    is_bold: number == 1,
                },
            ];
            row.extend(place.mean_gap.map(|gap| per_cent(Some(gap)).into()));
            row.push(place.p_value.map(p_in_words).unwrap_or_default().into());
            row
        };
        Table {
            header,
            rows: self.places.iter().zip(1..).map(row).collect(),
        }
    }

    /// A row for each algorithm, and a column for each task.
    fn means_by_algorithm(&self, summary: &Summary<'_>) -> Table {
        let mean = |task, algorithm| summary.at_judged(task, algorithm).mean;
        let least: Vec<_> = summary
            .tasks()
            .map(|task| mean(task, summary.ranked(task)[0]))
            .collect();
        let row = |&Place { algorithm, .. }: &Place| {
            let entry = |task| {
                let sample = summary.at_judged(task, algorithm);
                let [mean, margin] =
                    [sample.mean, sample.margin].map(|cost| summary.figure(task, cost, 1));
                let gap = summary
                    .gap(task, sample.mean)
                    .map(|gap| format!(" ({gap:.2}%)"));
                Entry {
                    text: format!("{mean} ± {margin}{}", gap.unwrap_or_default()),
                    is_bold: sample.mean == least[task],
                }
            };
            [summary.name(algorithm).into()]
                .into_iter()
                .chain(summary.tasks().map(entry))
                .collect()
        };
        Table {
            header: [String::new()]
                .into_iter()
                .chain(summary.tasks().map(|task| summary.title(task)))
                .collect(),
            rows: self.places.iter().map(row).collect(),
        }
    }

    /// Each mean cost with its interval and gap, the longer way down.
    pub(super) fn means(&self, summary: &Summary<'_>) -> Table {
        let table = self.means_by_algorithm(summary);
        if summary.tasks().len() > self.places.len() {
            table.transposed()
        } else {
            table
        }
    }

    /// The ranks and the means, as one table if that is narrow enough.
    pub(super) fn latex(&self, summary: &Summary<'_>) -> String {
        let mut table = self.table(summary);
        if summary.tasks().len() <= MOST_COLUMNS {
            let means = self.means_by_algorithm(summary);
            table.header.extend_from_slice(&means.header[1..]);
            for (row, means) in table.rows.iter_mut().zip(&means.rows) {
                row.extend_from_slice(&means[1..]);
            }
        }
        format!("% {}\n{}", self.finding(summary), table.latex())
    }
}
