//! What a study is: the content of `study.json`.

use std::ops::Range;
use std::path::PathBuf;

use permevo::catalog::{Feature, Kind};
use serde::{Deserialize, Serialize};

use super::operators::{self, INSTANCE};
use super::own::{Record, Role};
use super::screening::{Grid, LEADERS};
use super::shard::{MAX_RUNS, Shard};
use crate::engine::{MAX_LENGTH, Setup, check_search_size};
use crate::error::within;
use crate::text::{Quoted, printable, quoted};
use crate::{Error, hash};

/// The version of the results folder that this release writes. Each only adds keys to the last.
const FORMAT: u64 = 2;
const VERSION: &str = env!("CARGO_PKG_VERSION");
const MAX_GENERATIONS: u64 = 1_000_000_000;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("this is not a study's settings: {0}")]
    NotSettings(serde_json::Error),
    #[error("its format is {0}, and this release reads up to {FORMAT}; use a newer permevo")]
    Format(u64),
    #[error("there is no landscape {0}")]
    Landscape(Quoted),
    #[error("a screened study has one problem or cost, and lists that start with none and swap")]
    NotScreened,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub(crate) format: u64,
    /// The release that began the study.
    pub(crate) version: String,
    /// Every release that has worked on it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) versions: Vec<String>,
    pub(crate) seed: u64,
    pub(crate) runs: usize,
    pub(crate) generations: u64,
    pub(crate) length: usize,
    pub(crate) population: usize,
    pub(crate) landscapes: Vec<String>,
    pub(crate) crossovers: Vec<String>,
    pub(crate) mutations: Vec<String>,
    pub(crate) instance: Option<Instance>,
    pub(crate) shard: Option<Shard>,
    /// Whether only some of the grid's cells are run: see [`screening`](super::screening).
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) screened: bool,
    /// Which names in the lists stand for a user's code.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) own: Vec<Record>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Instance {
    pub(crate) name: String,
    /// Empty for a problem that no file held.
    pub(crate) path: String,
    pub(crate) fingerprint: String,
    /// How the file is read: each flag's name and value.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) flags: Vec<(String, String)>,
    /// What a reader of its costs should know.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) note: Option<String>,
}

/// One run, by its indexes into the settings' lists. Runs count from 0 here, and from 1 in files.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RunId {
    pub(crate) landscape: usize,
    pub(crate) crossover: usize,
    pub(crate) mutation: usize,
    pub(crate) run: usize,
}

impl Settings {
    pub(crate) fn paper() -> Self {
        Self {
            format: FORMAT,
            version: VERSION.into(),
            versions: vec![VERSION.into()],
            seed: Setup::SEED,
            runs: 100,
            generations: 10_000,
            length: 100,
            population: Setup::POPULATION,
            landscapes: Feature::ALL.iter().map(Feature::to_string).collect(),
            crossovers: operators::all(Kind::Crossover),
            mutations: vec!["swap".into()],
            instance: None,
            shard: None,
            screened: false,
            own: Vec::new(),
        }
    }

    pub(super) fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// Reads any format so far, as today's.
    pub(super) fn from_json(text: &[u8]) -> Result<Self, Error> {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let not_settings = |cause| Error::failure(Fault::NotSettings(cause));
        let any: serde_json::Value = serde_json::from_slice(text).map_err(not_settings)?;
        if let Some(format) = any["format"]
            .as_u64()
            .filter(|format| !(1..=FORMAT).contains(format))
        {
            return Err(Error::failure(Fault::Format(format)));
        }
        let mut settings: Self = serde_json::from_slice(text).map_err(not_settings)?;
        settings.check().map_err(Error::failure)?;
        settings.format = FORMAT;
        settings.add_versions(&[settings.version.clone()]);
        Ok(settings)
    }

    /// Whether `text` is the start of some release's settings, as a kill while writing leaves.
    pub(super) fn is_cut_short(text: &[u8]) -> bool {
        const START: &[u8] = b"{\n  \"format\": ";
        let is_open =
            serde_json::from_slice::<serde_json::Value>(text).is_err_and(|error| error.is_eof());
        is_open && (text.starts_with(START) || START.starts_with(text))
    }

    /// Tells whether any was new.
    pub(super) fn add_versions(&mut self, versions: &[String]) -> bool {
        let before = self.versions.len();
        self.versions = operators::distinct(self.versions.iter().chain(versions).cloned());
        self.versions.len() > before
    }

    /// What a reader of the results should know.
    pub(crate) fn notes(&self) -> Vec<String> {
        let on_costs = self
            .instance
            .as_ref()
            .and_then(|it| it.note.as_deref().map(printable));
        self.versions_note().into_iter().chain(on_costs).collect()
    }

    fn versions_note(&self) -> Option<String> {
        (self.versions.len() > 1).then(|| {
            format!(
                "these runs come from versions {}; their random streams may differ, so one version \
                alone would give other rows of the same distribution",
                self.versions.join(" and ")
            )
        })
    }

    /// A folder that no other study would choose.
    pub(super) fn default_folder(&self) -> PathBuf {
        if *self == Self::paper() {
            return "results/paper".into();
        }
        // The name must outlast an upgrade, so it is the one that the first release gave.
        let first = Self {
            format: 1,
            version: "0.1.0".into(),
            versions: Vec::new(),
            instance: self
                .instance
                .clone()
                .map(|it| Instance { note: None, ..it }),
            ..self.clone()
        };
        format!(
            "results/study-{:08x}",
            hash::stable(first.to_json().as_bytes()) >> 32
        )
        .into()
    }

    /// A hash of all that decides the runs. Journals record it, so it may never change.
    pub(super) fn fingerprint(&self) -> u64 {
        let decisive = serde_json::json!([
            [self.seed, self.generations],
            [self.runs, self.length, self.population],
            [&self.landscapes, &self.crossovers, &self.mutations],
            self.instance
                .as_ref()
                .map(|it| (&it.fingerprint, &it.flags)),
            self.shard.map(|it| [it.index, it.count]),
            self.screened,
        ]);
        hash::stable(decisive.to_string().as_bytes())
    }

    /// Holds the numbers to their limits.
    pub(crate) fn check(&self) -> Result<(), Error> {
        within("the number of runs", self.runs, 1..=MAX_RUNS)?;
        within(
            "the number of generations",
            self.generations,
            1..=MAX_GENERATIONS,
        )?;
        within("the length", self.length, 1..=MAX_LENGTH)?;
        check_search_size(self.length, self.population)?;
        within(
            "landscapes times operators times runs",
            self.total(),
            1..=MAX_RUNS,
        )?;
        self.shard
            .map(Shard::checked)
            .transpose()
            .map_err(Error::usage)?;
        if self.screened && !self.can_be_screened() {
            return Err(Error::usage(Fault::NotScreened));
        }
        let is_known = |name: &String| match self.instance {
            _ if self.is_own(Role::Cost, name) => true,
            Some(_) => name == INSTANCE,
            None => Feature::named(name).is_some(),
        };
        match self.landscapes.iter().find(|name| !is_known(name)) {
            Some(name) => Err(Error::usage(Fault::Landscape(quoted(name)))),
            None => Ok(()),
        }
    }

    pub(crate) fn is_own(&self, role: Role, name: &str) -> bool {
        self.own
            .iter()
            .any(|own| own.role == role && own.name == name)
    }

    /// Whether it is about one problem or cost, so that its answer is a ranking.
    pub(crate) fn is_ranked(&self) -> bool {
        matches!(&self.landscapes[..], [only] if Feature::named(only).is_none())
    }

    /// Whether its results choose its later cells. A shard sees too few, so it runs the whole grid.
    pub(super) fn is_staged(&self) -> bool {
        self.screened && self.shard.is_none_or(|shard| shard == Shard::WHOLE)
    }

    /// What the names of a landscape's figures start with. A user's name may be unfit for a file.
    pub(crate) fn file_stem(&self, landscape: usize) -> String {
        let name = &self.landscapes[landscape];
        if !self.is_own(Role::Cost, name) {
            return name.clone();
        }
        let words = name
            .split(|letter: char| !letter.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty());
        let letters = words
            .flat_map(|word| ['-'].into_iter().chain(word.chars()))
            .take(40);
        format!("cost-{}{}", landscape + 1, letters.collect::<String>())
    }

    fn can_be_screened(&self) -> bool {
        let starts_with = |list: &[String], baseline| list.len() > LEADERS && list[0] == baseline;
        self.is_ranked()
            && starts_with(&self.crossovers, "none")
            && starts_with(&self.mutations, "swap")
    }

    pub(super) fn grid(&self) -> Grid {
        Grid {
            crossovers: self.crossovers.len(),
            mutations: self.mutations.len(),
        }
    }

    /// The number of runs that this folder will hold.
    pub(super) fn runs_to_make(&self) -> usize {
        match self.is_staged() {
            true => self.grid().size() * self.runs,
            false => self.own_runs().count(),
        }
    }

    /// The positions of the runs of one algorithm on one landscape.
    pub(crate) fn runs_of(&self, cell: usize) -> Range<usize> {
        cell * self.runs..(cell + 1) * self.runs
    }

    /// The number of runs in the whole grid.
    pub(crate) fn total(&self) -> usize {
        let lists = [&self.landscapes, &self.crossovers, &self.mutations];
        lists
            .into_iter()
            .map(Vec::len)
            .fold(self.runs, usize::saturating_mul)
    }

    /// The run at this position of `runs.csv`.
    pub(crate) fn run_id(&self, index: usize) -> RunId {
        let cell = index / self.runs;
        let row = cell / self.mutations.len();
        RunId {
            landscape: row / self.crossovers.len(),
            crossover: row % self.crossovers.len(),
            mutation: cell % self.mutations.len(),
            run: index % self.runs,
        }
    }

    /// A run's landscape, crossover and mutation.
    pub(super) fn names(&self, id: RunId) -> [&str; 3] {
        [
            &self.landscapes[id.landscape],
            &self.crossovers[id.crossover],
            &self.mutations[id.mutation],
        ]
    }

    /// The positions of the runs that belong to this shard.
    pub(super) fn own_runs(&self) -> impl Iterator<Item = usize> + use<> {
        let Shard { index, count } = self.shard.unwrap_or(Shard::WHOLE);
        (index - 1..self.total()).step_by(count)
    }

    /// 1, 2, 5, 10, 20 and so on, and the last generation.
    pub(crate) fn checkpoints(&self) -> Vec<u64> {
        let steps = (0..10).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        steps
            .take_while(|&step| step < self.generations)
            .chain([self.generations])
            .collect()
    }
}
