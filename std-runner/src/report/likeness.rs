//! Which of the paper's five features a problem behaves like.
//!
//! Table 2 of the paper says which operators are effective for each feature. A feature *fits* as
//! often as a run with one of its operators beats a run with another: 50% by chance. Crossovers
//! under swap, and mutations with no crossover, count half each.

use permevo::catalog::{Feature, Kind, Verdict};

use super::comparison::MIN_RUNS;
use super::statistics::MannWhitney;
use super::summary::Summary;
use crate::study::Label;

/// With ten runs, this is over three standard errors above chance.
const LEAST_FIT: f64 = 0.7;
/// The lead over the second feature that settles it.
const CLEAR_LEAD: f64 = 0.1;

pub(super) struct Likeness {
    /// The best first.
    fits: Vec<(Feature, f64)>,
    runs: usize,
}

impl Likeness {
    /// None unless the study has operators of both kinds for and against every feature.
    pub(super) fn of(summary: &Summary<'_>) -> Option<Self> {
        let fit = |&feature: &Feature| {
            let [crossovers, mutations] =
                [Kind::Crossover, Kind::Mutation].map(|kind| fit(summary, feature, kind));
            Some((feature, f64::midpoint(crossovers?, mutations?)))
        };
        let mut fits = Feature::ALL.iter().map(fit).collect::<Option<Vec<_>>>()?;
        fits.sort_by(|a, b| b.1.total_cmp(&a.1));
        Some(Self {
            fits,
            runs: summary.settings.runs,
        })
    }

    /// The finding, and the figures behind it.
    pub(super) fn lines(&self) -> [String; 2] {
        let (first, fit) = self.fits[0];
        let (second, second_fit) = self.fits[1];
        let finding = if self.runs < MIN_RUNS {
            format!("Behaves like: perhaps {first}, but it takes {MIN_RUNS} runs to tell.")
        } else if fit < LEAST_FIT {
            format!("Behaves like: none of the paper's features; {first} comes nearest.")
        } else if fit - second_fit < CLEAR_LEAD {
            format!("Behaves like: {first}, but not surely, since {second} fits nearly as well.")
        } else {
            format!("Behaves like: {first}, clearly.")
        };
        let fits: Vec<_> = self
            .fits
            .iter()
            .map(|(feature, fit)| format!("{feature} {:.0}%", 100.0 * fit))
            .collect();
        let evidence = format!(
            "How often the paper's operators for a feature beat its others here (chance is 50%): {}.",
            fits.join(", ")
        );
        [finding, evidence]
    }
}

fn fit(summary: &Summary<'_>, feature: Feature, kind: Kind) -> Option<f64> {
    let mut effective = Vec::new();
    let mut others = Vec::new();
    for algorithm in summary.algorithms() {
        let label = match (kind, summary.operators(algorithm)) {
            (Kind::Crossover, Some([label, "swap"])) | (Kind::Mutation, Some(["none", label])) => {
                Label::new(label)
            }
            _ => continue,
        };
        // One that reads the costs wins whatever the feature.
        let operator = if label.needs_problem() {
            None
        } else {
            label.in_catalog()
        };
        match operator.map(|operator| operator.verdict(feature)) {
            Some(Verdict::Effective) => effective.extend(summary.costs(0, algorithm)),
            Some(Verdict::Ineffective | Verdict::IfTuned) => {
                others.extend(summary.costs(0, algorithm));
            }
            _ => {}
        }
    }
    (!effective.is_empty() && !others.is_empty()).then(|| MannWhitney::of(&others, &effective).a12)
}
