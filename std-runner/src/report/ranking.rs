//! The algorithms on a user's problem, best first.

use super::statistics::{LEVEL, Sample, holm};
use super::summary::Summary;
use super::verdict::MIN_RUNS;

pub(super) struct Place {
    algorithm: usize,
    pub(super) name: String,
    pub(super) sample: Sample,
    /// How it stands to the first.
    pub(super) remark: &'static str,
}

pub(super) fn places(summary: &Summary<'_>) -> Vec<Place> {
    let place = |algorithm| Place {
        algorithm,
        name: summary.name(algorithm),
        sample: summary.at_judged(0, algorithm),
        remark: "",
    };
    let mut places: Vec<_> = summary.algorithms().map(place).collect();
    places.sort_by(|a, b| a.sample.mean.total_cmp(&b.sample.mean));
    if summary.settings.runs >= MIN_RUNS {
        let p_values: Vec<_> = places[1..]
            .iter()
            .map(|place| summary.p_value(0, [place.algorithm, places[0].algorithm]))
            .collect();
        for (place, p_value) in places[1..].iter_mut().zip(holm(&p_values)) {
            place.remark = if p_value < LEVEL {
                "worse than the first"
            } else {
                "level with the first"
            };
        }
    }
    places
}

pub(super) fn recommendation(summary: &Summary<'_>, places: &[Place]) -> String {
    let level: Vec<_> = places
        .iter()
        .filter(|place| place.remark.starts_with("level"))
        .map(|place| &place.name[..])
        .collect();
    let rest = match (
        summary.settings.runs < MIN_RUNS,
        places.len(),
        level.is_empty(),
    ) {
        (_, 1, _) => "It is the only algorithm in the study.".into(),
        (true, ..) => format!("There are too few runs to test its lead: that needs {MIN_RUNS}."),
        (_, _, true) => {
            "It beats every other (Mann–Whitney test with Holm's correction, p < 0.05).".into()
        }
        _ => format!("The runs cannot tell it from {}.", level.join(", ")),
    };
    format!("Recommendation: {}. {rest}", places[0].name)
}
