//! Studies: settings become a plan, the plan's runs fill a folder, and the folder gets a report.

mod execute;
mod folder;
mod journal;
mod lock;
mod merge;
mod operators;
mod plan;
mod rows;
mod settings;
mod shard;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use permevo::catalog::{Feature, Kind};

pub(crate) use folder::{Folder, SETTINGS_FILE, read_finished};
pub(crate) use merge::merge;
pub(crate) use operators::{Label, parameters};
pub(crate) use rows::Runs;
pub(crate) use settings::{INSTANCE, Settings};
pub(crate) use shard::Shard;

use crate::{Backend, Error, Problem, ReadOptions};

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
            backend: Backend::default(),
        }
    }

    /// The paper's crossovers on a real problem, with EAX or HeurX where they apply: 20 runs of
    /// 1,000 generations.
    pub(crate) fn of_problem(problem: Problem, path: &Path, options: &ReadOptions) -> Self {
        let mut settings = Settings {
            runs: 20,
            generations: 1000,
            length: problem.length(),
            ..Settings::paper()
        };
        settings.landscapes = vec![INSTANCE.into()];
        settings
            .crossovers
            .extend(problem.own_crossover().map(String::from));
        let (name, path) = (problem.name().into(), path.display().to_string());
        settings.instance = Some(settings::Instance {
            name,
            path,
            fingerprint: format!("{:016x}", problem.fingerprint),
            flags: options
                .flags()
                .into_iter()
                .map(|(flag, value)| (flag.to_string(), value))
                .collect(),
        });
        Self {
            settings,
            problem: Some(problem),
            backend: Backend::default(),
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
        self
    }

    /// Sets the crossovers from a comma list, such as `none,pmx,uobx:u=0.1..0.9/0.1`.
    ///
    /// # Errors
    /// If a sweep is malformed. Names and values are checked when the study runs.
    pub fn crossovers(mut self, list: &str) -> Result<Self, Error> {
        self.settings.crossovers = operators::expand(list, Kind::Crossover)?;
        Ok(self)
    }

    /// Sets the mutations from a comma list, such as `swap,cycle:kmax=2..8`.
    ///
    /// # Errors
    /// As [`crossovers`](Self::crossovers).
    pub fn mutations(mut self, list: &str) -> Result<Self, Error> {
        self.settings.mutations = operators::expand(list, Kind::Mutation)?;
        Ok(self)
    }

    pub(crate) fn shard(mut self, shard: Option<Shard>) -> Self {
        self.settings.shard = shard;
        self
    }

    /// None for a study of a problem, whose generations are the core's.
    pub(crate) fn backend_name(&self) -> Option<&'static str> {
        self.problem.is_none().then(|| self.backend.name())
    }

    /// A folder that no other study would choose.
    pub(crate) fn default_folder(&self) -> PathBuf {
        self.settings.default_folder()
    }

    /// Runs whatever `folder` still lacks, on the current `rayon` pool, and writes its `runs.csv`.
    ///
    /// # Errors
    /// If a setting is not valid, the folder holds anything else or is in use, or a write fails.
    /// Runs that had finished stay saved.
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
        let plan = Plan::new(&self.settings, self.problem.as_ref(), self.backend)?;
        let folder = Folder::claim(path, &self.settings)?;
        if !folder.is_finished() {
            folder.finish(&execute::execute(&plan, &folder, stop, progress)?)?;
        }
        Ok(folder)
    }
}
