//! Studies: settings become a plan, the plan's runs fill a folder, and the folder gets a report.

mod execute;
mod flags;
mod folder;
mod journal;
mod lock;
mod merge;
mod operators;
mod own;
mod plan;
mod rows;
mod screening;
mod settings;
mod shard;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use permevo::catalog::{Feature, Kind};
use permevo::crossover::Crossover;
use permevo::mutation::Mutation;
use permevo::{Element, PermutationView};

pub(crate) use flags::shell_word;
pub(crate) use folder::{Folder, SETTINGS_FILE, read_finished};
pub use merge::merge;
pub(crate) use merge::merge_locked;
pub(crate) use operators::INSTANCE;
pub(crate) use operators::{Label, parameters};
pub(crate) use own::Role;
pub(crate) use rows::Runs;
pub(crate) use settings::Settings;
pub(crate) use shard::Shard;

use crate::engine::{Crossing, Mutating};
use crate::{Backend, CostResult, Error, Problem};
use own::{Code, Own, OwnCost};
use plan::Plan;

/// A grid of landscapes, crossovers and mutations, each run many times.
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
    problem: Option<Problem>,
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
            problem: None,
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
        let Problem {
            name, kind, origin, ..
        } = problem;
        let mut study = Self::screening(kind.len());
        study.settings.landscapes.push(INSTANCE.into());
        study
            .settings
            .crossovers
            .extend(kind.informed_crossover().map(|it| it.name.into()));
        study.settings.instance = Some(settings::Instance {
            name: name.clone(),
            path: origin
                .path
                .as_ref()
                .map_or(String::new(), |path| path.display().to_string()),
            fingerprint: format!("{:016x}", origin.fingerprint),
            flags: origin.flags.clone(),
            note: kind.penalty_note(),
        });
        Self {
            problem: Some(problem.clone()),
            ..study
        }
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
        /// Sets the number of generations in a run.
        generations: u64,
        /// Sets the length of the permutations.
        length: usize,
        /// Sets the number of members.
        population: usize,
        /// Sets the seed that every run's stream comes from.
        seed: u64,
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

    /// Sets the crossovers from a comma list, such as `none,pmx,uobx:u=0.1..0.9/0.1`.
    ///
    /// # Errors
    /// If a sweep is malformed. Names and values are checked when the study runs.
    pub fn crossovers(mut self, list: &str) -> Result<Self, Error> {
        self.settings.crossovers = operators::expand(list, Kind::Crossover)?;
        self.settings.screened = false;
        Ok(self)
    }

    /// Sets the mutations from a comma list, such as `swap,cycle:kmax=2..8`.
    ///
    /// # Errors
    /// As [`crossovers`](Self::crossovers).
    pub fn mutations(mut self, list: &str) -> Result<Self, Error> {
        self.settings.mutations = operators::expand(list, Kind::Mutation)?;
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
    /// best values are finite. Its name is kept as in [`own_crossover`](Self::own_crossover).
    #[must_use]
    pub fn own_cost<E: Element, R: CostResult>(
        mut self,
        name: &str,
        cost: impl Fn(&PermutationView<E>) -> R + Send + Sync + 'static,
    ) -> Self {
        self.settings.screened = false;
        self.with(name, Code::Cost(OwnCost::new(cost)))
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

    /// The settings, with the lists as they are run.
    fn listed_settings(&self) -> Settings {
        let mut settings = self.settings.clone();
        if settings.screened {
            settings.mutations = operators::all(Kind::Mutation);
        }
        for own in &self.own {
            let list = match own.role() {
                Role::Crossover => &mut settings.crossovers,
                Role::Mutation => &mut settings.mutations,
                Role::Cost => &mut settings.landscapes,
            };
            // A list may name it, to give it a place.
            let label = operators::normalised(&own.name);
            let is_stand_in = |name: &&mut String| {
                **name == label
                    && self
                        .own
                        .iter()
                        .all(|it| it.name != label || it.name == own.name)
            };
            match list.iter_mut().find(is_stand_in) {
                Some(name) => name.clone_from(&own.name),
                None => list.push(own.name.clone()),
            }
        }
        settings
    }

    /// The same study as a plain grid, which is what no lists meant in format 1.
    fn unscreened(&self) -> Self {
        Self {
            settings: Settings {
                screened: false,
                ..self.settings.clone()
            },
            ..self.clone()
        }
    }

    /// Whether `folder` holds the plain grid of a study that would be screened.
    pub(crate) fn finds_plain_grid_in(&self, folder: &Path) -> bool {
        let is_plain = |found: Settings| {
            found
                .differences(&self.unscreened().listed_settings())
                .is_empty()
        };
        self.settings.screened && folder::read_settings(folder).is_ok_and(is_plain)
    }

    pub(crate) fn is_screened(&self) -> bool {
        self.settings.screened
    }

    pub(crate) fn backend_name(&self) -> &'static str {
        self.backend.name()
    }

    /// A folder that no other study would choose, or the one where its plain grid is unfinished.
    pub(crate) fn default_folder(&self) -> PathBuf {
        let plain = self.unscreened().listed_settings().default_folder();
        match self.finds_plain_grid_in(&plain) && !folder::is_finished(&plain) {
            true => plain,
            false => self.listed_settings().default_folder(),
        }
    }

    /// Runs whatever `folder` still lacks, on the current `rayon` pool, and writes its `runs.csv`.
    ///
    /// # Errors
    /// If a setting is not valid, the folder holds anything else or is in use, a write fails, or a cost
    /// or an operator of yours fails or panics. Runs that had finished stay saved.
    pub fn run(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.run_watched(folder.as_ref(), &AtomicBool::new(false), &|_, _| ())
            .map(drop)
    }

    /// As [`run`](Self::run), telling `progress` the runs done and the total. The folder stays
    /// locked while the result is kept.
    pub(crate) fn run_watched(
        &self,
        path: &Path,
        stop: &AtomicBool,
        progress: execute::Progress<'_>,
    ) -> Result<Folder, Error> {
        if self.finds_plain_grid_in(path) {
            return self.unscreened().run_watched(path, stop, progress);
        }
        own::check_names(&self.own)?;
        let mut settings = self.listed_settings();
        settings.own = self.own.iter().map(Own::record).collect();
        settings.check()?;
        for (record, own) in settings.own.iter_mut().zip(&self.own) {
            record.fingerprint = own.fingerprint(settings.length);
        }
        let plan = Plan::new(&settings, self.problem.as_ref(), &self.own, self.backend)?;
        let folder = Folder::claim(path, &settings)?;
        if !folder.is_finished() {
            folder.finish(&execute::execute(&plan, &folder, stop, progress)?)?;
        }
        Ok(folder)
    }
}
