//! A study's lists, laid out as cells. A *task* is a landscape at one length. An *algorithm* is a
//! method with whatever operators and population it takes. A *cell* is one of each, and holds runs.

use std::ops::Range;

use permevo::catalog::Feature;
use permevo_engine::parameters::Parameters;
use permevo_engine::text::inert_in_spreadsheet;

use super::method::EVOLVE;
use super::operators::INSTANCE;
use super::own::Role;
use super::settings::{Instance, Settings};
use super::shard::Shard;
use crate::DistanceMeasure;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    /// Its place in the list.
    pub(crate) landscape: usize,
    pub(crate) length: usize,
}

/// What a landscape's name stands for.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Haystack(DistanceMeasure),
    /// With its place among the instances.
    Instance(usize, &'a Instance),
    OwnCost,
}

/// Each part is None if the method takes none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Algorithm<'a> {
    pub(crate) method: &'a str,
    pub(crate) population: Option<usize>,
    pub(crate) crossover: Option<&'a str>,
    pub(crate) mutation: Option<&'a str>,
}

impl<'a> Algorithm<'a> {
    /// Those of its method and its operators.
    pub(crate) fn labels(self) -> impl Iterator<Item = &'a str> {
        [Some(self.method), self.crossover, self.mutation]
            .into_iter()
            .flatten()
    }
}

/// What a run's budget and its checkpoints count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Generations,
    Evaluations,
}

impl Unit {
    /// The heading of a column of checkpoints.
    pub(crate) fn column(self) -> &'static str {
        match self {
            Self::Generations => "generation",
            Self::Evaluations => "evaluations",
        }
    }

    pub(crate) fn plural(self) -> &'static str {
        match self {
            Self::Generations => "generations",
            Self::Evaluations => "evaluations",
        }
    }
}

/// The lists that a method takes its parts from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Takes {
    Everything,
    Mutation,
    Nothing,
}

/// A column that tells cells apart, and its text for one of them.
pub(crate) type Fields = Vec<(&'static str, String)>;

fn one_or_more<'a>(one: &'a usize, more: &'a [usize]) -> &'a [usize] {
    if more.is_empty() {
        std::slice::from_ref(one)
    } else {
        more
    }
}

impl Settings {
    pub(crate) fn all_lengths(&self) -> &[usize] {
        one_or_more(&self.length, &self.lengths)
    }

    pub(crate) fn all_populations(&self) -> &[usize] {
        one_or_more(&self.population, &self.populations)
    }

    pub(crate) fn all_instances(&self) -> impl Iterator<Item = &Instance> + Clone {
        self.instance.iter().chain(&self.instances)
    }

    /// Whether it has any method but the paper's EA.
    pub(crate) fn compares_methods(&self) -> bool {
        self.methods != [EVOLVE]
    }

    pub(crate) fn budget(&self) -> (u64, Unit) {
        match self.evaluations {
            Some(evaluations) => (evaluations, Unit::Evaluations),
            None => (self.generations, Unit::Generations),
        }
    }

    pub(crate) fn unit(&self) -> Unit {
        self.budget().1
    }

    /// 1, 2, 5, 10, 20 and so on, and the whole budget.
    pub(crate) fn checkpoints(&self) -> Vec<u64> {
        let (budget, _) = self.budget();
        let steps = (0..13).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        steps
            .take_while(|&step| step < budget)
            .chain([budget])
            .collect()
    }

    /// None if the name means nothing.
    pub(crate) fn subject(&self, landscape: usize) -> Option<Subject<'_>> {
        let name = &self.landscapes[landscape];
        if self.is_own(Role::Cost, name) {
            return Some(Subject::OwnCost);
        }
        if let Some(only) = &self.instance {
            return (name == INSTANCE).then_some(Subject::Instance(0, only));
        }
        if self.instances.is_empty() {
            return name.parse().ok().map(Subject::Haystack);
        }
        let instance = self
            .instances
            .get(landscape)
            .filter(|it| it.name == *name)?;
        Some(Subject::Instance(landscape, instance))
    }

    pub(crate) fn distance(&self, landscape: usize) -> Option<DistanceMeasure> {
        match self.subject(landscape)? {
            Subject::Haystack(measure) => Some(measure),
            _ => None,
        }
    }

    /// Which of the paper's landscapes it is.
    pub(crate) fn feature(&self, landscape: usize) -> Option<Feature> {
        self.distance(landscape)
            .and(Feature::named(&self.landscapes[landscape]))
    }

    /// What the user calls a landscape.
    pub(crate) fn landscape_title(&self, landscape: usize) -> &str {
        match self.subject(landscape) {
            Some(Subject::Instance(_, instance)) => &instance.name,
            _ => &self.landscapes[landscape],
        }
    }

    pub(crate) fn best_known(&self, landscape: usize) -> Option<f64> {
        let name = self.landscape_title(landscape);
        let value = *self.best_known.get(name)?;
        let is_gain = value > 0.0
            && self
                .all_instances()
                .any(|it| it.maximises && it.name == name);
        Some(if is_gain { -value } else { value })
    }

    /// The cost that a run's evaluations are counted to.
    pub(crate) fn target(&self, landscape: usize) -> Option<f64> {
        self.best_known(landscape)
            .or(self.distance(landscape).map(|_| 0.0))
    }

    pub(crate) fn task_count(&self) -> usize {
        self.landscapes
            .len()
            .saturating_mul(self.all_lengths().len())
    }

    pub(crate) fn task(&self, index: usize) -> Task {
        let lengths = self.all_lengths();
        let landscape = index / lengths.len();
        let own_length = self.instances.get(landscape).and_then(|it| it.length);
        Task {
            landscape,
            length: own_length.unwrap_or(lengths[index % lengths.len()]),
        }
    }

    pub(super) fn takes(&self, method: &str) -> Takes {
        match Parameters::new(method).name() {
            _ if self.is_own(Role::Method, method) => Takes::Nothing,
            EVOLVE | "ga" => Takes::Everything,
            "anneal" | "climb" => Takes::Mutation,
            _ => Takes::Nothing,
        }
    }

    pub(crate) fn has_own_code(&self, algorithm: Algorithm<'_>) -> bool {
        let mut parts = self.own.iter().filter(|own| own.role != Role::Cost);
        parts.any(|own| algorithm.labels().any(|label| label == own.name))
    }

    fn algorithms_of(&self, method: &str) -> usize {
        let grid = self.crossovers.len().saturating_mul(self.mutations.len());
        match self.takes(method) {
            Takes::Everything => grid.saturating_mul(self.all_populations().len()),
            Takes::Mutation => self.mutations.len(),
            Takes::Nothing => 1,
        }
    }

    pub(crate) fn algorithm_count(&self) -> usize {
        let counts = self.methods.iter().map(|method| self.algorithms_of(method));
        counts.fold(0, usize::saturating_add)
    }

    /// Every algorithm, in the order of `runs.csv`.
    pub(crate) fn algorithms(&self) -> Vec<Algorithm<'_>> {
        let mut all = Vec::new();
        for method in &self.methods {
            let takes = self.takes(method);
            for index in 0..self.algorithms_of(method) {
                let mut algorithm = Algorithm {
                    method,
                    population: None,
                    crossover: None,
                    mutation: None,
                };
                if takes != Takes::Nothing {
                    algorithm.mutation = Some(&self.mutations[index % self.mutations.len()]);
                }
                if takes == Takes::Everything {
                    let row = index / self.mutations.len();
                    algorithm.crossover = Some(&self.crossovers[row % self.crossovers.len()]);
                    algorithm.population =
                        Some(self.all_populations()[row / self.crossovers.len()]);
                }
                all.push(algorithm);
            }
        }
        all
    }

    /// The number of runs in the whole grid.
    pub(crate) fn total(&self) -> usize {
        self.task_count()
            .saturating_mul(self.algorithm_count())
            .saturating_mul(self.runs)
    }

    /// The positions of a cell's runs. Cells are numbered task by task.
    pub(crate) fn runs_of(&self, cell: usize) -> Range<usize> {
        cell * self.runs..(cell + 1) * self.runs
    }

    /// The positions of the runs that belong to this shard.
    pub(super) fn own_runs(&self) -> impl Iterator<Item = usize> + use<> {
        let Shard { index, count } = self.shard.unwrap_or(Shard::WHOLE);
        (index - 1..self.total()).step_by(count)
    }

    pub(crate) fn task_fields(&self, task: usize) -> Fields {
        let Task { landscape, length } = self.task(task);
        let mut fields = vec![(
            "landscape",
            inert_in_spreadsheet(&self.landscapes[landscape]).into(),
        )];
        if !self.lengths.is_empty() {
            fields.push(("length", length.to_string()));
        }
        fields
    }

    pub(crate) fn algorithm_fields(&self, algorithm: Algorithm<'_>) -> Fields {
        let text = |name: Option<&str>| inert_in_spreadsheet(name.unwrap_or_default()).into_owned();
        let mut fields = Vec::new();
        if self.compares_methods() || self.evaluations.is_some() {
            fields.push(("method", text(Some(algorithm.method))));
        }
        if !self.populations.is_empty() {
            let population = algorithm.population.map(|it| it.to_string());
            fields.push(("population", population.unwrap_or_default()));
        }
        fields.push(("crossover", text(algorithm.crossover)));
        fields.push(("mutation", text(algorithm.mutation)));
        fields
    }

    /// What identifies each cell in a CSV file.
    pub(crate) fn cell_fields(&self) -> Vec<Fields> {
        let algorithms = self.algorithms();
        let cells_of = |task| {
            let with = move |&it| [self.task_fields(task), self.algorithm_fields(it)].concat();
            algorithms.iter().map(with)
        };
        (0..self.task_count()).flat_map(cells_of).collect()
    }

    /// What the names of a landscape's figures start with. A user's name may be unfit for a file.
    pub(crate) fn landscape_stem(&self, landscape: usize) -> String {
        let name = &self.landscapes[landscape];
        let words = name.split(|letter: char| !letter.is_ascii_alphanumeric());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let numbered = |kind: &str| {
            let letters = words
                .iter()
                .flat_map(|word| ['-'].into_iter().chain(word.chars()));
            format!(
                "{kind}-{}{}",
                landscape + 1,
                letters.take(40).collect::<String>()
            )
        };
        match self.subject(landscape) {
            Some(Subject::OwnCost) => numbered("cost"),
            Some(Subject::Instance(..)) if self.instance.is_none() => numbered("instance"),
            _ => words.join("-"),
        }
    }

    pub(crate) fn task_stem(&self, task: usize) -> String {
        let Task { landscape, length } = self.task(task);
        let stem = self.landscape_stem(landscape);
        if self.lengths.is_empty() {
            stem
        } else {
            format!("{stem}-n{length}")
        }
    }
}
