//! A study as one sample for each task, algorithm and checkpoint.

use std::collections::HashMap;
use std::ops::Range;

use permevo::catalog::{Feature, Kind};
use permevo_engine::text::abridged;

use super::statistics::{Sample, critical_t};
use crate::study::{Algorithm, EVOLVE, Label, Run, Runs, Settings, Unit, gap};

/// The generation at which the paper's verdicts can be read from its data.
pub(super) const JUDGED_AT: u64 = 1000;

/// Whose programs made the runs.
#[derive(Clone, Copy)]
pub(crate) enum Origin {
    Ours,
    Author,
}

/// Sorts first the algorithms that a figure should name: the user's own, and then those that lead on some task.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Prominence {
    is_ordinary: bool,
    best_rank: usize,
    rank_sum: usize,
}

/// Tasks and algorithms are numbered in the order of `runs.csv`.
pub(super) struct Summary<'a> {
    pub(super) settings: &'a Settings,
    pub(super) checkpoints: &'a [u64],
    pub(super) origin: Origin,
    pub(super) runs: &'a Runs,
    grid: Vec<Algorithm<'a>>,
    /// The place of each algorithm that was run. Screening passes over most of its grid.
    places: HashMap<Algorithm<'a>, usize>,
    samples: Vec<Sample>,
    /// For each task.
    extra_decimals: Vec<usize>,
    /// For each task, the checkpoint at which algorithms are compared.
    judged: Vec<usize>,
    /// Whether the paper's verdicts are about the same budget.
    pub(super) is_judged_as_paper: bool,
    /// The algorithm that the user wants tested against each of the others.
    pub(super) chosen_baseline: Option<usize>,
    /// For each algorithm, its rank on each task.
    ranks: Vec<Vec<usize>>,
}

impl<'a> Summary<'a> {
    /// `chosen` is the checkpoint to compare algorithms at, if the user has chosen one.
    pub(super) fn new(runs: &'a Runs, origin: Origin, chosen: Option<usize>) -> Self {
        let settings = &runs.settings;
        let critical_t = critical_t(settings.runs);
        let mut samples = Vec::new();
        for cell in 0..settings.total() / settings.runs {
            let cell: Vec<_> = settings
                .runs_of(cell)
                .filter_map(|index| runs.get(index))
                .collect();
            for checkpoint in 0..runs.checkpoints.len() {
                let costs: Vec<_> = cell.iter().map(|run| run.costs[checkpoint]).collect();
                samples.push(Sample::new(&costs, critical_t));
            }
        }
        let grid = settings.algorithms();
        let was_run = |&(_, place): &(_, usize)| runs.get(place * settings.runs).is_some();
        let mut summary = Self {
            settings,
            checkpoints: &runs.checkpoints,
            origin,
            runs,
            places: grid.iter().copied().zip(0..).filter(was_run).collect(),
            grid,
            samples,
            extra_decimals: Vec::new(),
            judged: Vec::new(),
            chosen_baseline: None,
            ranks: vec![Vec::new(); settings.algorithm_count()],
            is_judged_as_paper: settings.generations >= JUDGED_AT
                && chosen.is_none_or(|at| runs.checkpoints[at] == JUDGED_AT),
        };
        summary.extra_decimals = summary
            .tasks()
            .map(|task| summary.decimals_for(task))
            .collect();
        let judged = |task| chosen.unwrap_or_else(|| summary.usual_checkpoint(task));
        summary.judged = summary.tasks().map(judged).collect();
        for task in summary.tasks() {
            for (rank, algorithm) in summary.ranked(task).into_iter().enumerate() {
                summary.ranks[algorithm].push(rank);
            }
        }
        summary
    }

    /// Whether it has any of the user's own code, or is their baseline.
    pub(super) fn is_featured(&self, algorithm: usize) -> bool {
        self.chosen_baseline == Some(algorithm) || self.settings.has_own_code(self.grid[algorithm])
    }

    pub(super) fn prominence(&self, algorithm: usize) -> Prominence {
        let ranks = self.ranks[algorithm].iter().copied();
        Prominence {
            is_ordinary: !self.is_featured(algorithm),
            best_rank: ranks.clone().min().unwrap_or_default(),
            rank_sum: ranks.sum(),
        }
    }

    fn decimals_for(&self, task: usize) -> usize {
        let samples = self
            .algorithms()
            .flat_map(|algorithm| self.curve(task, algorithm));
        let largest = samples.map(|sample| sample.mean.abs()).fold(0.0, f64::max);
        if self.feature(task).is_some() || largest == 0.0 {
            return 0;
        }
        (2.0 - largest.log10()).clamp(0.0, 40.0) as usize
    }

    /// A Haystack is judged by generation 1,000, and before the baseline gets within one step of the
    /// target, since after that all look alike.
    fn usual_checkpoint(&self, task: usize) -> usize {
        let Some(step) = self.least_step(task) else {
            return self.checkpoints.len() - 1;
        };
        let mean = |algorithm, at: usize| self.curve(task, algorithm)[at].mean;
        let is_unsolved = |&at: &usize| {
            if self.settings.compares_methods() {
                self.algorithms()
                    .any(|algorithm| mean(algorithm, at) >= step)
            } else {
                mean(self.plainest().unwrap_or(0), at) >= step
            }
        };
        let is_early = |&at: &usize| {
            self.settings.unit() == Unit::Evaluations || self.checkpoints[at] <= JUDGED_AT
        };
        (0..self.checkpoints.len())
            .filter(is_early)
            .rfind(is_unsolved)
            .unwrap_or(0)
    }

    /// The least cost above 0, on a Haystack.
    pub(super) fn least_step(&self, task: usize) -> Option<f64> {
        let task = self.settings.task(task);
        let divisor = self.settings.distance(task.landscape)?.divisor(task.length);
        Some(1.0 / divisor.ok()?)
    }

    pub(super) fn tasks(&self) -> Range<usize> {
        0..self.settings.task_count()
    }

    /// Those that were run.
    pub(super) fn algorithms(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.grid.len()).filter(|&place| self.runs.get(place * self.settings.runs).is_some())
    }

    pub(super) fn algorithm(&self, place: usize) -> Algorithm<'a> {
        self.grid[place]
    }

    pub(super) fn find(&self, algorithm: Algorithm<'_>) -> Option<usize> {
        self.places.get(&algorithm).copied()
    }

    fn cell(&self, task: usize, algorithm: usize) -> usize {
        task * self.grid.len() + algorithm
    }

    /// Which of the paper's landscapes it is on.
    pub(super) fn feature(&self, task: usize) -> Option<Feature> {
        self.settings.feature(self.settings.task(task).landscape)
    }

    pub(super) fn title(&self, task: usize) -> String {
        let task = self.settings.task(task);
        let title = self.settings.landscape_title(task.landscape);
        if self.settings.lengths.is_empty() {
            title.into()
        } else {
            format!("{title}, length {}", task.length)
        }
    }

    /// A cost with this many decimals, and more if the task's costs are all small.
    pub(super) fn figure(&self, task: usize, cost: f64, decimals: usize) -> String {
        let decimals = decimals + self.extra_decimals[task];
        format!("{cost:.decimals$}")
    }

    /// How many per cent a cost is above the best known.
    pub(super) fn gap(&self, task: usize, cost: f64) -> Option<f64> {
        gap(
            cost,
            self.settings
                .best_known(self.settings.task(task).landscape)?,
        )
    }

    /// The samples at each checkpoint.
    pub(super) fn curve(&self, task: usize, algorithm: usize) -> &[Sample] {
        &self.samples[self.cell(task, algorithm) * self.checkpoints.len()..]
            [..self.checkpoints.len()]
    }

    /// The crossover and the mutation, if it is the paper's EA.
    pub(super) fn operators(&self, algorithm: usize) -> Option<[&'a str; 2]> {
        let algorithm = self.grid[algorithm];
        (algorithm.method == EVOLVE).then_some([algorithm.crossover?, algorithm.mutation?])
    }

    pub(super) fn name(&self, algorithm: usize) -> String {
        self.name_of(self.grid[algorithm])
    }

    /// Names only what varies in the study.
    pub(super) fn name_of(&self, algorithm: Algorithm<'_>) -> String {
        let Settings {
            crossovers,
            mutations,
            ..
        } = self.settings;
        let operators = match (algorithm.crossover, algorithm.mutation) {
            (Some(crossover), Some(_)) if mutations == &["swap"] => crossover.into(),
            (Some(_), Some(mutation)) if crossovers == &["none"] => mutation.into(),
            (Some(crossover), Some(mutation)) => format!("{crossover} + {mutation}"),
            (_, mutation) => mutation.unwrap_or_default().into(),
        };
        let mut name = if !self.settings.compares_methods() {
            operators
        } else if operators.is_empty() || crossovers.len() * mutations.len() == 1 {
            algorithm.method.into()
        } else {
            format!("{}, {operators}", algorithm.method)
        };
        if let Some(population) = algorithm.population
            && !self.settings.populations.is_empty()
        {
            name += &format!(", population {population}");
        }
        name
    }

    /// The algorithm that this one is measured against, and the operator in which they differ: no
    /// crossover if the study has that, and otherwise swap.
    pub(super) fn baseline(&self, algorithm: usize) -> Option<(usize, Kind, Label<'a>)> {
        let own = self.grid[algorithm];
        let other = |it| self.find(it).filter(|&place| place != algorithm);
        if let Some(uncrossed) = other(Algorithm {
            crossover: Some("none"),
            ..own
        }) {
            return Some((uncrossed, Kind::Crossover, Label::new(own.crossover?)));
        }
        let swapping = other(Algorithm {
            mutation: Some("swap"),
            ..own
        })?;
        Some((swapping, Kind::Mutation, Label::new(own.mutation?)))
    }

    /// The paper's EA with no crossover and swap, at the first population.
    pub(super) fn plainest(&self) -> Option<usize> {
        let population = Some(self.settings.population);
        self.find(Algorithm {
            method: EVOLVE,
            population,
            crossover: Some("none"),
            mutation: Some("swap"),
        })
    }

    /// The generation, or the count of evaluations, at which algorithms are compared.
    pub(super) fn judged_at(&self, task: usize) -> u64 {
        self.checkpoints[self.judged[task]]
    }

    pub(super) fn at_judged(&self, task: usize, algorithm: usize) -> Sample {
        self.curve(task, algorithm)[self.judged[task]]
    }

    pub(super) fn runs_in(
        &self,
        task: usize,
        algorithm: usize,
    ) -> impl Iterator<Item = &'a Run> + use<'a> {
        let runs = self.runs;
        self.settings
            .runs_of(self.cell(task, algorithm))
            .filter_map(|index| runs.get(index))
    }

    /// Each run's cost at the judged checkpoint.
    pub(super) fn costs(&self, task: usize, algorithm: usize) -> Vec<f64> {
        self.runs_in(task, algorithm)
            .map(|run| run.costs[self.judged[task]])
            .collect()
    }

    /// The algorithms by their mean cost at the judged checkpoint, best first.
    pub(super) fn ranked(&self, task: usize) -> Vec<usize> {
        let mut algorithms: Vec<_> = self.algorithms().collect();
        let mean = |algorithm| self.at_judged(task, algorithm).mean;
        algorithms.sort_by(|&a, &b| mean(a).total_cmp(&mean(b)));
        algorithms
    }

    /// Such as `generation 1000`.
    pub(super) fn in_unit(&self, count: impl std::fmt::Display) -> String {
        match self.settings.unit() {
            Unit::Generations => format!("generation {count}"),
            Unit::Evaluations => format!("evaluation {count}"),
        }
    }

    /// The judged checkpoints, in words.
    pub(super) fn judged_checkpoints(&self) -> String {
        let last = self
            .tasks()
            .map(|task| self.judged_at(task))
            .max()
            .unwrap_or_default();
        let earlier = self.tasks().filter(|&task| self.judged_at(task) < last);
        let on_task = |task| {
            format!(
                "{} on {}",
                self.judged_at(task),
                abridged(&self.title(task))
            )
        };
        match Vec::from_iter(earlier.map(on_task)).join("; ") {
            none if none.is_empty() => self.in_unit(last),
            exceptions => format!("{} (but {exceptions})", self.in_unit(last)),
        }
    }
}
