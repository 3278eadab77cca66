//! A study as one sample for each landscape, algorithm and checkpoint.

use std::io::Write;

use permevo::catalog::{Feature, Kind};

use super::statistics::{Sample, critical_t, p_value};
use crate::study::{INSTANCE, Label, Runs, Settings};

/// The generation at which the paper's verdicts can be read from its data.
pub(super) const JUDGED_AT: u64 = 1000;

/// Whose programs made the runs.
#[derive(Clone, Copy)]
pub(crate) enum Origin {
    Ours,
    Author,
}

/// An algorithm is a crossover and a mutation, numbered in the order of `runs.csv`.
pub(super) struct Summary<'a> {
    pub(super) settings: &'a Settings,
    pub(super) checkpoints: &'a [u64],
    pub(super) origin: Origin,
    runs: &'a Runs,
    /// Those that were run. Screening passes over most of its grid.
    algorithms: Vec<usize>,
    samples: Vec<Sample>,
    /// For each landscape.
    extra_decimals: Vec<usize>,
}

impl<'a> Summary<'a> {
    pub(super) fn new(runs: &'a Runs, origin: Origin) -> Self {
        let settings = &runs.settings;
        let critical_t = critical_t(settings.runs);
        let mut samples = Vec::new();
        for cell in 0..settings.total() / settings.runs {
            let cell: Vec<_> = settings
                .runs_of(cell)
                .filter_map(|index| runs.get(index))
                .collect();
            for checkpoint in 0..runs.checkpoints.len() {
                let costs: Vec<_> = cell.iter().map(|run| run[checkpoint]).collect();
                samples.push(Sample::new(&costs, critical_t));
            }
        }
        let extra_decimals = |(name, samples): (&String, &[Sample])| {
            let largest = samples
                .iter()
                .map(|sample| sample.mean.abs())
                .fold(0.0, f64::max);
            match Feature::named(name) {
                None if largest > 0.0 => (2.0 - largest.log10()).clamp(0.0, 40.0) as usize,
                _ => 0,
            }
        };
        let by_landscape = settings
            .landscapes
            .iter()
            .zip(samples.chunks(samples.len() / settings.landscapes.len()));
        let grid = 0..settings.crossovers.len() * settings.mutations.len();
        Self {
            extra_decimals: by_landscape.map(extra_decimals).collect(),
            algorithms: grid
                .filter(|&cell| runs.get(cell * settings.runs).is_some())
                .collect(),
            settings,
            checkpoints: &runs.checkpoints,
            origin,
            runs,
            samples,
        }
    }

    pub(super) fn landscapes(&self) -> std::ops::Range<usize> {
        0..self.settings.landscapes.len()
    }

    pub(super) fn algorithms(&self) -> impl Iterator<Item = usize> + Clone {
        self.algorithms.iter().copied()
    }

    fn cell(&self, landscape: usize, algorithm: usize) -> usize {
        landscape * self.settings.crossovers.len() * self.settings.mutations.len() + algorithm
    }

    /// None for a problem, or a user's cost.
    pub(super) fn feature(&self, landscape: usize) -> Option<Feature> {
        Feature::named(&self.settings.landscapes[landscape])
    }

    pub(super) fn title(&self, landscape: usize) -> &'a str {
        match (
            &self.settings.instance,
            &self.settings.landscapes[landscape],
        ) {
            (Some(instance), name) if name == INSTANCE => &instance.name,
            (_, name) => name,
        }
    }

    /// A cost with this many decimals, and more if the landscape's costs are all small.
    pub(super) fn figure(&self, landscape: usize, cost: f64, decimals: usize) -> String {
        let decimals = decimals + self.extra_decimals[landscape];
        format!("{cost:.decimals$}")
    }

    /// The samples at each checkpoint.
    pub(super) fn curve(&self, landscape: usize, algorithm: usize) -> &[Sample] {
        &self.samples[self.cell(landscape, algorithm) * self.checkpoints.len()..]
            [..self.checkpoints.len()]
    }

    pub(super) fn operators(&self, algorithm: usize) -> [&'a str; 2] {
        let Settings {
            crossovers,
            mutations,
            ..
        } = self.settings;
        [
            &crossovers[algorithm / mutations.len()],
            &mutations[algorithm % mutations.len()],
        ]
    }

    /// Names only what varies in the study.
    pub(super) fn name(&self, algorithm: usize) -> String {
        match (
            self.operators(algorithm),
            &self.settings.crossovers[..],
            &self.settings.mutations[..],
        ) {
            ([crossover, _], _, [only]) if only == "swap" => crossover.into(),
            ([_, mutation], [only], _) if only == "none" => mutation.into(),
            ([crossover, mutation], ..) => format!("{crossover} + {mutation}"),
        }
    }

    /// The algorithm that this one is measured against, and the operator in which they differ: no
    /// crossover if the study has that, and otherwise swap.
    pub(super) fn baseline(&self, algorithm: usize) -> Option<(usize, Kind, Label<'a>)> {
        let Settings {
            crossovers,
            mutations,
            ..
        } = self.settings;
        let crossover = algorithm / mutations.len();
        let mutation = algorithm % mutations.len();
        let other = |labels: &[String], name: &str, own| {
            labels
                .iter()
                .position(|it| it == name)
                .filter(|&it| it != own)
        };
        match (
            other(crossovers, "none", crossover),
            other(mutations, "swap", mutation),
        ) {
            (Some(none), _) => Some((
                none * mutations.len() + mutation,
                Kind::Crossover,
                Label::new(&crossovers[crossover]),
            )),
            (_, Some(swap)) => Some((
                crossover * mutations.len() + swap,
                Kind::Mutation,
                Label::new(&mutations[mutation]),
            )),
            _ => None,
        }
    }

    /// The algorithm with no crossover and swap.
    pub(super) fn plainest(&self) -> Option<usize> {
        self.algorithms()
            .find(|&algorithm| self.operators(algorithm) == ["none", "swap"])
    }

    /// The checkpoint at which algorithms are compared. A Haystack is judged by generation 1,000,
    /// and before the plainest algorithm gets within 1 of the target, since after that all look alike.
    pub(super) fn judged(&self, landscape: usize) -> usize {
        if self.feature(landscape).is_none() {
            return self.checkpoints.len() - 1;
        }
        let curve = self.curve(landscape, self.plainest().unwrap_or(0));
        (0..curve.len())
            .rfind(|&at| self.checkpoints[at] <= JUDGED_AT && curve[at].mean >= 1.0)
            .unwrap_or(0)
    }

    pub(super) fn at_judged(&self, landscape: usize, algorithm: usize) -> Sample {
        self.curve(landscape, algorithm)[self.judged(landscape)]
    }

    /// Each run's cost at the judged checkpoint.
    pub(super) fn costs(&self, landscape: usize, algorithm: usize) -> Vec<f64> {
        let checkpoint = self.judged(landscape);
        let runs = self.settings.runs_of(self.cell(landscape, algorithm));
        runs.filter_map(|index| Some(self.runs.get(index)?[checkpoint]))
            .collect()
    }

    /// How likely the gap between two algorithms at the judged checkpoint is by chance.
    pub(super) fn p_value(&self, landscape: usize, algorithms: [usize; 2]) -> f64 {
        let [first, second] = algorithms.map(|algorithm| self.costs(landscape, algorithm));
        p_value(&first, &second)
    }

    /// The judged generations, in words.
    pub(super) fn judged_generations(&self) -> String {
        let at: Vec<_> = self
            .landscapes()
            .map(|landscape| self.checkpoints[self.judged(landscape)])
            .collect();
        if at.iter().all(|&generation| generation == at[0]) {
            return format!("generation {}", at[0]);
        }
        let each: Vec<_> = at
            .iter()
            .zip(&self.settings.landscapes)
            .map(|(at, name)| format!("{at} on {}", crate::text::abridged(name)))
            .collect();
        format!("generation {}", each.join(", "))
    }

    pub(super) fn write_csv(&self, output: impl Write) -> std::io::Result<()> {
        let mut writer = csv::Writer::from_writer(output);
        writer.write_record([
            "landscape",
            "crossover",
            "mutation",
            "generation",
            "runs",
            "mean",
            "stdev",
            "ci_low",
            "ci_high",
        ])?;
        for (landscape, name) in self.settings.landscapes.iter().enumerate() {
            for algorithm in self.algorithms() {
                let [crossover, mutation] = self
                    .operators(algorithm)
                    .map(|name| crate::text::inert_in_spreadsheet(name).into_owned());
                for (generation, it) in self
                    .checkpoints
                    .iter()
                    .zip(self.curve(landscape, algorithm))
                {
                    let spread = [it.deviation, it.mean - it.margin, it.mean + it.margin];
                    let spread = spread.map(|value| {
                        if it.runs > 1.0 {
                            self.figure(landscape, value, 4)
                        } else {
                            String::new()
                        }
                    });
                    let head = [
                        crate::text::inert_in_spreadsheet(name).into_owned(),
                        crossover.clone(),
                        mutation.clone(),
                        generation.to_string(),
                        it.runs.to_string(),
                    ];
                    writer.write_record(
                        head.into_iter()
                            .chain([self.figure(landscape, it.mean, 4)])
                            .chain(spread),
                    )?;
                }
            }
        }
        writer.flush()
    }
}
