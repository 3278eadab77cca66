//! What a report says first, which depends on what the study compares.

use super::baseline::BaselineTests;
use super::comparison::{Comparison, against_the_best};
use super::mean_ranks::MeanRanks;
use super::published::{self, Agreement};
use super::ranking::Ranking;
use super::summary::Summary;
use super::verdict::{self, Verdicts};

pub(super) enum Answer {
    /// Which operators help on which landscape.
    Verdicts,
    /// Which algorithm is best on the one task.
    Ranking(Ranking),
    /// Which is best across several.
    MeanRanks,
}

pub(super) struct Findings {
    pub(super) answer: Answer,
    pub(super) verdicts: Verdicts,
    pub(super) mean_ranks: MeanRanks,
    pub(super) baseline: Option<BaselineTests>,
    /// The tests against the chosen baseline, or else those behind the answer.
    pub(super) comparisons: Vec<Comparison>,
    pub(super) agreement: Option<Agreement>,
}

impl Findings {
    pub(super) fn of(summary: &Summary<'_>) -> Self {
        let settings = summary.settings;
        let with_baselines = verdict::against_baselines(summary);
        let verdicts = verdict::judge(summary, &with_baselines);
        let with_best = || {
            Vec::from_iter(
                summary
                    .tasks()
                    .flat_map(|task| against_the_best(summary, task)),
            )
        };
        let has_one_task = summary.tasks().len() == 1;
        let is_of_problems =
            !settings.instances.is_empty() || has_one_task && settings.distance(0).is_none();
        let is_ranked = is_of_problems || settings.compares_methods();
        let comparisons = if is_ranked || with_baselines.is_empty() {
            with_best()
        } else {
            with_baselines
        };
        let answer = if !is_ranked {
            Answer::Verdicts
        } else if has_one_task {
            Answer::Ranking(Ranking::of(summary, &comparisons))
        } else {
            Answer::MeanRanks
        };
        let baseline = BaselineTests::of(summary);
        Self {
            answer,
            verdicts,
            mean_ranks: MeanRanks::of(summary),
            comparisons: baseline
                .as_ref()
                .map_or(comparisons, |it| it.comparisons.clone()),
            baseline,
            agreement: published::compare(summary),
        }
    }

    /// The ranking, for a paper.
    pub(super) fn latex(&self, summary: &Summary<'_>) -> String {
        let table = if summary.tasks().len() == 1 {
            Ranking::of(summary, &against_the_best(summary, 0))
                .table
                .latex()
        } else {
            self.mean_ranks.latex(summary)
        };
        format!(
            "% Mean best cost at {}, over {} runs, with its 95% confidence interval.\n{table}",
            summary.judged_checkpoints(),
            summary.settings.runs
        )
    }
}
