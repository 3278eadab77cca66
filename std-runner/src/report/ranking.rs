//! The algorithms on a user's problem, best first, and the advice that follows.

use super::likeness::Likeness;
use super::statistics::{LEVEL, Sample, holm};
use super::summary::Summary;
use super::verdict::MIN_RUNS;
use crate::study::shell_word;
use crate::text::abridged;

/// More rivals than this are counted, not named.
const NAMED_RIVALS: usize = 5;

/// How an algorithm stands to the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Untested,
    Level,
    Worse,
}

impl Standing {
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Untested => "",
            Self::Level => "level with the first",
            Self::Worse => "worse than the first",
        }
    }
}

pub(super) struct Place {
    algorithm: usize,
    pub(super) name: String,
    pub(super) sample: Sample,
    pub(super) standing: Standing,
}

pub(super) struct Ranking {
    pub(super) places: Vec<Place>,
    pub(super) likeness: Option<Likeness>,
    pub(super) recommendation: String,
    /// What solves the problem with the first, if a command can.
    pub(super) command: Option<String>,
}

impl Ranking {
    /// None unless the study is of one problem or cost.
    pub(super) fn of(summary: &Summary<'_>) -> Option<Self> {
        if !summary.settings.is_ranked() {
            return None;
        }
        let places = places(summary);
        Some(Self {
            likeness: Likeness::of(summary),
            recommendation: recommendation(summary, &places),
            command: command(summary, places[0].algorithm),
            places,
        })
    }
}

fn places(summary: &Summary<'_>) -> Vec<Place> {
    let place = |algorithm| Place {
        algorithm,
        name: summary.name(algorithm),
        sample: summary.at_judged(0, algorithm),
        standing: Standing::Untested,
    };
    let mut places: Vec<_> = summary.algorithms().map(place).collect();
    places.sort_by(|a, b| a.sample.mean.total_cmp(&b.sample.mean));
    if summary.settings.runs >= MIN_RUNS {
        let first = places[0].algorithm;
        let p_values: Vec<_> = places[1..]
            .iter()
            .map(|place| summary.p_value(0, [place.algorithm, first]))
            .collect();
        for (place, p_value) in places[1..].iter_mut().zip(holm(&p_values)) {
            place.standing = if p_value < LEVEL {
                Standing::Worse
            } else {
                Standing::Level
            };
        }
    }
    places
}

fn recommendation(summary: &Summary<'_>, places: &[Place]) -> String {
    let level = places
        .iter()
        .filter(|place| place.standing == Standing::Level);
    let rivals: Vec<_> = level.map(|place| abridged(&place.name)).collect();
    let lead = match rivals.len() {
        _ if places.len() == 1 => "It is the only algorithm in the study.".into(),
        _ if summary.settings.runs < MIN_RUNS => {
            format!("There are too few runs to test its lead: that needs {MIN_RUNS}.")
        }
        0 => "It beats every other (Mann–Whitney test with Holm's correction, p < 0.05).".into(),
        1..=NAMED_RIVALS => format!("The runs cannot tell it from {}.", rivals.join(", ")),
        count => format!("The runs cannot tell it from {count} others."),
    };
    format!("Recommendation: {}. {lead}", abridged(&places[0].name))
}

fn command(summary: &Summary<'_>, algorithm: usize) -> Option<String> {
    let file = summary.settings.instance.as_ref()?.in_command()?;
    let operators = summary.operators(algorithm);
    let is_built_in = summary
        .settings
        .own
        .iter()
        .all(|own| !operators.contains(&&*own.name));
    let [crossover, mutation] = operators.map(shell_word);
    is_built_in
        .then(|| format!("permevo solve {file} --crossover {crossover} --mutation {mutation}"))
}
