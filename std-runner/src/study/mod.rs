//! Studies: settings become a plan, the plan's runs fill a folder, and the folder gets a report.

mod analysis;
mod checks;
mod design;
mod execute;
mod extension;
mod flags;
mod folder;
mod journal;
mod landscape;
mod lock;
mod merge;
mod method;
mod operators;
mod own;
mod plan;
mod running;
mod runs;
mod screening;
mod settings;
mod shard;
mod start;
mod tables;
mod trace;
mod trial;

use std::path::Path;
use std::sync::atomic::AtomicBool;

pub use analysis::{Analysis, LandscapeAnalysis};
pub(crate) use design::{Algorithm, Unit};
pub(crate) use flags::shell_word;
pub(crate) use folder::{Folder, SETTINGS_FILE, is_incidental, read_finished};
pub use merge::merge;
pub(crate) use merge::merge_locked;
pub(crate) use method::EVOLVE;
pub(crate) use operators::{INSTANCE, Label, landscapes, parameters, whole_numbers};
use own::{Code, Own, OwnCost, Shared};
use permevo::catalog::{Feature, Kind};
use permevo::crossover::Crossover;
use permevo::mutation::Mutation;
use permevo::{Element, PermutationView};
use permevo_engine::{Crossing, Mutating};
pub(crate) use runs::{Run, Runs, gap};
pub(crate) use settings::Settings;
pub(crate) use shard::Shard;
pub(crate) use start::FormerReading;
pub use trial::Trial;

use crate::{Backend, CostResult, Error, Problem};

/// A grid of landscapes, methods, crossovers and mutations, each run many times.
///
/// ```
/// use permevo::catalog::Feature;
/// use permevo_runner::{Study, report};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let folder = folder.path();
/// let study = Study::paper().landscapes(&[Feature::Positions]).crossovers("none,upmx:u=0.2..0.6/0.2")?;
/// study.runs(10).generations(100).run(folder)?;
/// println!("{}", report(folder, folder)?);
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Study {
    settings: Settings,
    problems: Vec<Problem>,
    /// The crossovers that release 0.2.0 took the same list for, if they are others.
    former_crossovers: Option<Vec<String>>,
    own: Vec<Own>,
    backend: Backend,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {
        $($(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: $type) -> Self {
            self.settings.$name = $name;
            self
        })*
    };
}

impl Study {
    /// The study of Cicirello (2023), with seed 1.
    pub fn paper() -> Self {
        Self {
            settings: Settings::paper(),
            problems: Vec::new(),
            former_crossovers: None,
            own: Vec::new(),
            backend: Backend::default(),
        }
    }

    /// Finds the operators that suit a problem, in 20 runs of 1,000 generations.
    ///
    /// It screens every crossover (with EAX or HeurX where they apply) and every mutation, and then
    /// pairs the leaders. Setting either list makes it a plain grid, in which the other list is all
    /// the crossovers, or swap.
    ///
    /// ```
    /// use permevo_runner::{Problem, Study, report};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let folder = folder.path();
    /// let problem = Problem::from_fn("shelf", 20, |from, to| from.abs_diff(to) as f64)?;
    /// Study::of_problem(&problem).runs(3).generations(10).run(folder)?;
    /// assert!(report(folder, folder)?.to_string().contains("Recommendation"));
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    pub fn of_problem(problem: &Problem) -> Self {
        let mut study = Self::screening(problem.length());
        study.problems.push(problem.clone());
        study.settings.landscapes.push(INSTANCE.into());
        study.settings.crossovers = study.all_crossovers();
        study.settings.instance = Some(settings::Instance::of(problem));
        study
    }

    /// Compares algorithms across problems, which need different names. It screens nothing: the
    /// lists are every crossover that suits them all, and swap, until they are set.
    ///
    /// With one problem it is [`of_problem`](Self::of_problem).
    ///
    /// ```
    /// use permevo_runner::{Problem, Study, report};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let folder = folder.path();
    /// let shelf = Problem::from_fn("shelf", 20, |from, to| from.abs_diff(to) as f64)?;
    /// let ring = Problem::from_fn("ring", 30, |from, to| (from * to % 17) as f64)?;
    /// let study = Study::of_problems(&[shelf, ring]).methods("ga,anneal,minimize")?.crossovers("ox")?;
    /// study.evaluations(2000).best_known("shelf", 38.0).run(folder)?;
    /// assert!(report(folder, folder)?.to_string().contains("Friedman"));
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    pub fn of_problems(problems: &[Problem]) -> Self {
        if let [only] = problems {
            return Self::of_problem(only);
        }
        let longest = problems.iter().map(Problem::length).max();
        let mut study = Self::screening(longest.unwrap_or_default());
        study.problems = problems.into();
        study.settings.screened = false;
        study.settings.crossovers = study.all_crossovers();
        for problem in problems {
            let length = Some(problem.length());
            study.settings.landscapes.push(problem.name.clone());
            study.settings.instances.push(settings::Instance {
                length,
                ..settings::Instance::of(problem)
            });
        }
        study
    }

    /// What `all` stands for: with EAX or HeurX, if every problem has it.
    fn all_crossovers(&self) -> Vec<String> {
        operators::all_crossovers(&self.problems)
    }

    /// As [`of_problem`](Self::of_problem), on one [cost of your own](Self::own_cost) over `length` elements.
    ///
    /// ```
    /// use permevo::PermutationView;
    /// use permevo_runner::Study;
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// let descents = |order: &PermutationView| order.windows(2).filter(|pair| pair[0] > pair[1]).count();
    /// Study::of_cost("descents", 30, descents).runs(3).generations(10).run(&folder)?;
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    pub fn of_cost<E: Element, R: CostResult>(
        name: &str,
        length: usize,
        cost: impl Fn(&PermutationView<E>) -> R + Send + Sync + 'static,
    ) -> Self {
        Self::screening(length).with(name, Code::Cost(OwnCost::new(cost)))
    }

    fn screening(length: usize) -> Self {
        let settings = Settings {
            runs: 20,
            generations: 1000,
            length,
            landscapes: Vec::new(),
            screened: true,
            ..Settings::paper()
        };
        Self {
            settings,
            ..Self::paper()
        }
    }

    setters! {
        /// Sets the number of runs of each algorithm on each landscape.
        runs: usize,
        /// Sets the seed that every run's stream comes from.
        seed: u64,
    }

    /// Gives each run this many generations. Only the methods `evolve` and `ga` have them.
    #[must_use]
    pub fn generations(mut self, generations: u64) -> Self {
        self.settings.generations = generations;
        self.settings.evaluations = None;
        self
    }

    /// Gives each run this many evaluations, in place of generations. An EA counts its first
    /// population, and each child that was crossed or mutated.
    #[must_use]
    pub fn evaluations(mut self, evaluations: u64) -> Self {
        self.settings.generations = 0;
        self.settings.evaluations = Some(evaluations);
        self
    }

    /// Sets the length of the permutations.
    #[must_use]
    pub fn length(self, length: usize) -> Self {
        self.lengths(&[length])
    }

    /// Runs every landscape at each of these lengths.
    #[must_use]
    pub fn lengths(mut self, lengths: &[usize]) -> Self {
        (self.settings.length, self.settings.lengths) = first_and_sweep(lengths);
        self
    }

    /// Sets the number of members.
    #[must_use]
    pub fn population(self, population: usize) -> Self {
        self.populations(&[population])
    }

    /// Runs every method that has a population with each of these.
    #[must_use]
    pub fn populations(mut self, populations: &[usize]) -> Self {
        (self.settings.population, self.settings.populations) = first_and_sweep(populations);
        self
    }

    /// Gives the best known cost of the problem or the cost with this name. The results then have
    /// gaps, and the evaluations that each run took to reach it.
    #[must_use]
    pub fn best_known(mut self, name: &str, cost: f64) -> Self {
        self.settings.best_known.insert(name.into(), cost);
        self.settings.best_known_file = None;
        self
    }

    /// Sets the methods from a comma list of `evolve`, `ga`, `anneal`, `climb` and `minimize`. The
    /// last three need a budget in [`evaluations`](Self::evaluations).
    ///
    /// `ga` takes parameters, as in `ga:selection=rank:pm=0.1..0.5/0.2`:
    ///
    /// | Key | Values, with the default first |
    /// |---|---|
    /// | `selection` | `tournament`, of `k` = 2; `rank`, with `pressure` = 2; `truncation`, to the best `share` = 0.5; `proportional` |
    /// | `replacement` | `generational`, with `elite` = 1; `plus`, for (μ+λ) with `lambda` = μ |
    /// | `pc`, `pm` | the chance that a pair is crossed, 0.9, and that a child is mutated, 0.2 |
    ///
    /// # Errors
    /// As [`crossovers`](Self::crossovers).
    pub fn methods(mut self, list: &str) -> Result<Self, Error> {
        self.settings.methods = operators::expand(list, &method::NAMES.map(String::from))?;
        Ok(self)
    }

    /// Sets the back end, which changes only the speed.
    #[must_use]
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Sets the landscapes.
    #[must_use]
    pub fn landscapes(mut self, features: &[Feature]) -> Self {
        self.settings.landscapes = operators::distinct(features.iter().map(Feature::to_string));
        self.settings.screened = false;
        self
    }

    /// Sets the landscapes from a comma list of features and [distances](crate::DistanceMeasure), such
    /// as `positions,k-cycle:k=2..4`. `all` is the paper's five, and `all-distances` one of every
    /// distance but the reversal distance.
    ///
    /// # Errors
    /// If a name or a sweep is not valid.
    pub fn named_landscapes(mut self, list: &str) -> Result<Self, Error> {
        self.settings.landscapes = operators::landscapes(list)?;
        self.settings.screened = false;
        Ok(self)
    }

    /// Sets the crossovers from a comma list, such as `none,pmx,uobx:u=0.1..0.9/0.1`.
    ///
    /// # Errors
    /// If a sweep is malformed. Names and values are checked when the study runs.
    pub fn crossovers(mut self, list: &str) -> Result<Self, Error> {
        let former = operators::expand(list, &operators::all(Kind::Crossover))?;
        self.settings.crossovers = operators::expand(list, &self.all_crossovers())?;
        self.former_crossovers = (former != self.settings.crossovers).then_some(former);
        self.settings.screened = false;
        Ok(self)
    }

    /// Sets the mutations from a comma list, such as `swap,cycle:kmax=2..8`.
    ///
    /// # Errors
    /// As [`crossovers`](Self::crossovers).
    pub fn mutations(mut self, list: &str) -> Result<Self, Error> {
        self.settings.mutations = operators::expand(list, &operators::all(Kind::Mutation))?;
        self.settings.screened = false;
        Ok(self)
    }

    /// Adds any crossover to the list, under a name that is not a built-in one. `E` must hold the length.
    ///
    /// A folder keeps the name, so [`report`](crate::report()) and [`merge`] need none of your code.
    /// It also keeps a fingerprint of what the code does, and refuses to resume with other code.
    #[must_use]
    pub fn own_crossover<E: Element>(
        self,
        name: &str,
        crossover: impl Crossover<E> + Send + Sync + 'static,
    ) -> Self {
        self.with(name, Code::Crossover(Crossing::own(crossover)))
    }

    /// As [`own_crossover`](Self::own_crossover), for a mutation.
    #[must_use]
    pub fn own_mutation<E: Element>(
        self,
        name: &str,
        mutation: impl Mutation<E> + Send + Sync + 'static,
    ) -> Self {
        self.with(name, Code::Mutation(Mutating::own(mutation)))
    }

    /// Adds a landscape: a closure as for [`Search::with_cost`](crate::Search::with_cost), whose
    /// best values are finite. It is called on the threads of the current `rayon` pool, several at
    /// once, and has their size of stack. Its name is kept as in [`own_crossover`](Self::own_crossover).
    #[must_use]
    pub fn own_cost<E: Element, R: CostResult>(
        mut self,
        name: &str,
        cost: impl Fn(&PermutationView<E>) -> R + Send + Sync + 'static,
    ) -> Self {
        self.settings.screened = false;
        self.with(name, Code::Cost(OwnCost::new(cost)))
    }

    /// Adds a whole algorithm of your own to the [`methods`](Self::methods). It is called once for each
    /// run, and asks the [`Trial`] for costs until that gives none. The study needs a budget in
    /// [`evaluations`](Self::evaluations). Its name is kept as in [`own_crossover`](Self::own_crossover).
    ///
    /// ```
    /// use permevo::{PermutationView, rand_core::SeedableRng};
    /// use permevo_runner::{Study, Trial};
    ///
    /// fn random_search(trial: &mut Trial<'_>) {
    ///     let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(trial.seed());
    ///     let mut items: Vec<u32> = (0..trial.length() as u32).collect();
    ///     let order = PermutationView::new_mut(&mut items).unwrap();
    ///     while trial.cost(order).is_some() {
    ///         order.shuffle(&mut rng);
    ///     }
    /// }
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// let study = Study::paper().methods("anneal")?.own_method("random", random_search);
    /// study.evaluations(1000).runs(3).run(&folder)?;
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    #[must_use]
    pub fn own_method(
        self,
        name: &str,
        method: impl Fn(&mut Trial<'_>) + Send + Sync + 'static,
    ) -> Self {
        self.with(name, Code::Method(Shared::new(Box::new(method))))
    }

    fn with(mut self, name: &str, code: Code) -> Self {
        self.own.push(Own {
            name: name.into(),
            code,
        });
        self
    }

    /// Runs only part `index` of `count`, counting from 1. [`merge`] joins the parts' folders.
    #[must_use]
    pub fn shard(mut self, index: usize, count: usize) -> Self {
        self.settings.shard = Some(Shard { index, count });
        self
    }

    /// Runs whatever `folder` still lacks, on the current `rayon` pool, and writes its `runs.csv`.
    ///
    /// # Errors
    /// If a setting is not valid, the folder holds anything else or is in use, a write fails, or a cost
    /// or an operator of yours fails or panics. Runs that had finished stay saved.
    pub fn run(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.run_watched(folder, &AtomicBool::new(false), |_, _| ())
    }

    /// As [`run`](Self::run), telling `progress` the runs that are done and their total, from any
    /// thread. Once `stop` is set it ends with an error, and can be resumed.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn run_watched(
        &self,
        folder: impl AsRef<Path>,
        stop: &AtomicBool,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<(), Error> {
        self.run_locked(folder.as_ref(), stop, &progress).map(drop)
    }
}

/// The first number, and all of them if they are several. With none it is 0, which is refused later.
fn first_and_sweep(numbers: &[usize]) -> (usize, Vec<usize>) {
    match operators::distinct(numbers.iter().copied()) {
        several if several.len() > 1 => (several[0], several),
        _ => (numbers.first().copied().unwrap_or_default(), Vec::new()),
    }
}
