//! Which operators help, by a stated rule, and whether the paper says the same.

use std::collections::BTreeMap;

use permevo::catalog::{Kind, Verdict};

use super::comparison::{Comparison, MIN_RUNS, Pair, compare, runs_to_shrink};
use super::summary::Summary;

const HELPS: f64 = 0.15;
const BORDERLINE: f64 = 0.07;
const HURTS: f64 = -0.1;

pub(super) const RULE: &str = "The gain is how far the mean cost lies below the baseline's: no crossover for a \
    crossover, and swap for a mutation. An operator helps if it gains 15% or more and passes the test, and it hurts if \
    it loses 10% or more and passes. A gain from 7% up to 15% is borderline. Anything else is no help, unless there are \
    too few runs to tell: that is when so large a gain or loss fails the test, or a small one's 95% interval reaches 15%.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Helps,
    Borderline,
    NoHelp,
    Hurts,
    /// With the number of runs that would tell.
    TooFewRuns(usize),
}

impl Outcome {
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Helps => "helps",
            Self::Borderline => "borderline",
            Self::NoHelp => "no help",
            Self::Hurts => "hurts",
            Self::TooFewRuns(_) => "too few runs to tell",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub(super) outcome: Outcome,
    pub(super) gain: f64,
    pub(super) p_value: f64,
    pub(super) paper: Option<Verdict>,
    pub(super) disagrees: bool,
}

impl Cell {
    /// Whether it would help, if its gain held in more runs.
    pub(super) fn may_help(&self) -> bool {
        matches!(self.outcome, Outcome::TooFewRuns(_)) && self.gain >= HELPS
    }
}

/// By task and algorithm.
pub(super) type Cells = BTreeMap<(usize, usize), Cell>;

/// The cells, or why there are none.
pub(super) type Verdicts = Result<Cells, NoVerdict>;

#[derive(Debug, thiserror::Error)]
pub(super) enum NoVerdict {
    #[error(
        "No verdict: the study has no baseline beside another operator. Compare crossovers with \
        `none`, or mutations with `swap`."
    )]
    NoBaseline,
    #[error("No verdict: too few runs to tell. The study has {0}, and a verdict needs {MIN_RUNS}.")]
    TooFewRuns(usize),
}

/// Every cell that has a baseline, against that.
pub(super) fn against_baselines(summary: &Summary<'_>) -> Vec<Comparison> {
    let pairs_on = |task| {
        let pair = move |algorithm| {
            Some(Pair {
                task,
                algorithm,
                against: summary.baseline(algorithm)?.0,
            })
        };
        summary.algorithms().filter_map(pair)
    };
    compare(summary, &Vec::from_iter(summary.tasks().flat_map(pairs_on)))
}

pub(super) fn judge(summary: &Summary<'_>, comparisons: &[Comparison]) -> Verdicts {
    if comparisons.is_empty() {
        return Err(NoVerdict::NoBaseline);
    }
    if summary.settings.runs < MIN_RUNS {
        return Err(NoVerdict::TooFewRuns(summary.settings.runs));
    }
    let entry = |it: &Comparison| ((it.pair.task, it.pair.algorithm), cell(summary, it));
    Ok(comparisons.iter().map(entry).collect())
}

fn cell(summary: &Summary<'_>, comparison: &Comparison) -> Cell {
    let Pair {
        task,
        algorithm,
        against,
    } = comparison.pair;
    let own = summary.at_judged(task, algorithm);
    let baseline = summary.at_judged(task, against);
    // No mean of distances lies between 0 and one step over the number of runs.
    let least = summary.least_step(task).unwrap_or(own.mean.abs()) / baseline.runs;
    let scale = baseline.mean.abs().max(least).max(f64::MIN_POSITIVE);
    let gain = (baseline.mean - own.mean) / scale;
    let margin = own.margin.hypot(baseline.margin) / scale;
    let outcome = match gain {
        BORDERLINE..HELPS => Outcome::Borderline,
        HELPS.. if comparison.is_significant() => Outcome::Helps,
        ..=HURTS if comparison.is_significant() => Outcome::Hurts,
        HELPS.. | ..=HURTS => Outcome::TooFewRuns(comparison.runs_needed),
        _ if gain + margin < HELPS => Outcome::NoHelp,
        _ => Outcome::TooFewRuns(runs_to_shrink(
            summary.settings.runs,
            margin / (HELPS - gain),
        )),
    };

    let operator = summary
        .operators(algorithm)
        .and(summary.baseline(algorithm));
    let paper = operator
        .and_then(|(_, _, label)| Some(label.in_catalog()?.verdict(summary.feature(task)?)));
    // The paper does not rank mutations against swap, so an effective one may well trail it.
    let is_as_in_paper = operator
        .is_some_and(|(_, kind, label)| kind == Kind::Crossover && label.canonical() == label.name);
    let contradicts = match paper {
        Some(Verdict::Ineffective) => outcome == Outcome::Helps,
        Some(Verdict::IfTuned) => is_as_in_paper && outcome == Outcome::Helps,
        Some(Verdict::Effective) => {
            is_as_in_paper && matches!(outcome, Outcome::NoHelp | Outcome::Hurts)
        }
        _ => false,
    };
    Cell {
        outcome,
        gain,
        p_value: comparison.p_value,
        paper,
        disagrees: contradicts && summary.is_judged_as_paper,
    }
}

/// The algorithms whose cells on a task are wanted, the largest gain first.
pub(super) fn by_gain(cells: &Cells, task: usize, is_wanted: fn(&Cell) -> bool) -> Vec<usize> {
    let mut found: Vec<_> = cells
        .iter()
        .filter(|(key, cell)| key.0 == task && is_wanted(cell))
        .collect();
    found.sort_by(|a, b| b.1.gain.total_cmp(&a.1.gain));
    found.into_iter().map(|(key, _)| key.1).collect()
}

/// How many cells are undecided, and the runs that would settle them.
pub(super) fn undecided(cells: &Cells) -> Option<String> {
    let needed = |cell: &Cell| match cell.outcome {
        Outcome::TooFewRuns(needed) => Some(needed),
        _ => None,
    };
    let mut needs: Vec<_> = cells.values().filter_map(needed).collect();
    needs.sort_unstable();
    let most = needs.last()?;
    let half = needs[(needs.len() - 1) / 2];
    let enough = if half == *most {
        String::new()
    } else {
        format!("about {half} runs would settle half of them, and ")
    };
    Some(format!(
        "In {} of {} cells there are too few runs to tell. If the differences hold, {enough}about {most} runs are needed for all.",
        needs.len(),
        cells.len()
    ))
}
