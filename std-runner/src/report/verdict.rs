//! Which operators help, by a stated rule, and whether the paper says the same.

use std::collections::BTreeMap;

use permevo::catalog::{Kind, Verdict};

use super::statistics::{LEVEL, holm};
use super::summary::{JUDGED_AT, Summary};

pub(super) const MIN_RUNS: usize = 10;

pub(super) const RULE: &str = "The gain is how far the mean cost lies below the baseline's: no crossover for a \
    crossover, and swap for a mutation. An operator helps if it gains at least 10% and the Mann–Whitney test, with Holm's \
    correction over all cells, gives p < 0.05; it hurts if it loses as much. A cell is borderline if its gain is \
    so near that line, from 7% to 15%, that it may fall on either side with the seed; or if it gains more and \
    fails the test.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Helps,
    Borderline,
    NoHelp,
    Hurts,
}

impl Outcome {
    pub(super) fn words(self) -> &'static str {
        ["helps", "borderline", "no help", "hurts"][self as usize]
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

/// The cells by landscape and algorithm, or why there are none.
pub(super) type Verdicts = Result<BTreeMap<(usize, usize), Cell>, NoVerdict>;

#[derive(Debug, thiserror::Error)]
pub(super) enum NoVerdict {
    #[error(
        "No verdict: the study has no baseline beside another operator. Compare crossovers with \
        `none`, or mutations with `swap`."
    )]
    NoBaseline,
    #[error("No verdict: too few runs. The study has {0}, and a verdict needs {MIN_RUNS}.")]
    TooFewRuns(usize),
}

pub(super) fn judge(summary: &Summary<'_>) -> Verdicts {
    let compared: Vec<_> = summary
        .landscapes()
        .flat_map(|landscape| {
            summary
                .algorithms()
                .map(move |algorithm| (landscape, algorithm))
        })
        .filter_map(|(landscape, algorithm)| {
            Some((landscape, algorithm, summary.baseline(algorithm)?))
        })
        .collect();
    if compared.is_empty() {
        return Err(NoVerdict::NoBaseline);
    }
    if summary.settings.runs < MIN_RUNS {
        return Err(NoVerdict::TooFewRuns(summary.settings.runs));
    }
    let test = |&(landscape, algorithm, (baseline, _, _))| {
        summary.p_value(landscape, [algorithm, baseline])
    };
    let p_values = holm(&compared.iter().map(test).collect::<Vec<_>>());

    let mut cells = BTreeMap::new();
    for ((landscape, algorithm, (baseline, kind, label)), p_value) in
        compared.into_iter().zip(p_values)
    {
        let [own, baseline] = [algorithm, baseline].map(|it| summary.at_judged(landscape, it));
        let feature = summary.feature(landscape);
        // Distances are whole, so no mean lies between 0 and one over the number of runs.
        let least = feature.map_or(own.mean.abs() / baseline.runs, |_| 1.0 / baseline.runs);
        let gain =
            (baseline.mean - own.mean) / baseline.mean.abs().max(least).max(f64::MIN_POSITIVE);
        let outcome = match gain {
            0.15.. if p_value < LEVEL => Outcome::Helps,
            0.07.. => Outcome::Borderline,
            ..=-0.1 if p_value < LEVEL => Outcome::Hurts,
            _ => Outcome::NoHelp,
        };

        let paper = label
            .in_catalog()
            .zip(feature)
            .map(|(operator, feature)| operator.verdict(feature));
        // The paper does not rank mutations against swap, so an effective one may well trail it.
        let is_as_in_paper = kind == Kind::Crossover && label.canonical() == label.name;
        let disagrees = match paper.filter(|_| summary.settings.generations >= JUDGED_AT) {
            Some(Verdict::Ineffective) => outcome == Outcome::Helps,
            Some(Verdict::IfTuned) => is_as_in_paper && outcome == Outcome::Helps,
            Some(Verdict::Effective) => {
                is_as_in_paper && matches!(outcome, Outcome::NoHelp | Outcome::Hurts)
            }
            _ => false,
        };
        cells.insert(
            (landscape, algorithm),
            Cell {
                outcome,
                gain,
                p_value,
                paper,
                disagrees,
            },
        );
    }
    Ok(cells)
}

/// The algorithms with this outcome on a landscape, the largest gain first.
pub(super) fn with_outcome(
    cells: &BTreeMap<(usize, usize), Cell>,
    landscape: usize,
    outcome: Outcome,
) -> Vec<usize> {
    let mut found: Vec<_> = cells
        .iter()
        .filter(|(key, cell)| key.0 == landscape && cell.outcome == outcome)
        .collect();
    found.sort_by(|a, b| b.1.gain.total_cmp(&a.1.gain));
    found.into_iter().map(|(key, _)| key.1).collect()
}
