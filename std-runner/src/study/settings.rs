//! What a study is: the content of `study.json`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use permevo::catalog::{Feature, Kind};
use permevo_engine::Setup;
use permevo_engine::text::{abridged, printable};
use serde::{Deserialize, Serialize};

use super::method::EVOLVE;
use super::operators;
use super::own::{Record, Role};
use super::screening::{Grid, LEADERS};
use super::shard::Shard;
use crate::{Error, Problem, hash};

/// The version of the results folder that this release writes. Each only adds to the last.
const FORMAT: u64 = 3;
const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("this is not a study's settings: {0}")]
    NotSettings(serde_json::Error),
    #[error("its format is {0}, and this release reads up to {FORMAT}; use a newer permevo")]
    Format(u64),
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
    /// 0 if the budget is in evaluations.
    pub(crate) generations: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) evaluations: Option<u64>,
    pub(crate) length: usize,
    /// Empty unless the length is swept.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) lengths: Vec<usize>,
    pub(crate) population: usize,
    /// Empty unless the population is swept.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) populations: Vec<usize>,
    pub(crate) landscapes: Vec<String>,
    #[serde(default = "papers_methods", skip_serializing_if = "is_papers_method")]
    pub(crate) methods: Vec<String>,
    pub(crate) crossovers: Vec<String>,
    pub(crate) mutations: Vec<String>,
    pub(crate) instance: Option<Instance>,
    /// In place of `instance`, if there are several. They are the first landscapes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) instances: Vec<Instance>,
    /// By the name of an instance or a landscape.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) best_known: BTreeMap<String, f64>,
    /// Where those came from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) best_known_file: Option<String>,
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
    /// Whether its best known value may be given as a gain, which is minus its cost.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) maximises: bool,
    /// Only among several instances.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) length: Option<usize>,
}

impl Instance {
    pub(super) fn of(problem: &Problem) -> Self {
        let origin = &problem.origin;
        Self {
            name: problem.name.clone(),
            path: origin
                .path
                .as_ref()
                .map_or(String::new(), |path| path.display().to_string()),
            fingerprint: format!("{:016x}", origin.fingerprint),
            flags: origin.flags.clone(),
            note: problem.kind.penalty_note(),
            maximises: problem.kind.maximises(),
            length: None,
        }
    }
}

fn papers_methods() -> Vec<String> {
    vec![EVOLVE.into()]
}

fn is_papers_method(methods: &[String]) -> bool {
    methods == [EVOLVE]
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
            instances: Vec::new(),
            evaluations: None,
            lengths: Vec::new(),
            populations: Vec::new(),
            methods: papers_methods(),
            best_known: BTreeMap::new(),
            best_known_file: None,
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
        let on_costs = self.all_instances().filter_map(|instance| {
            let note = printable(instance.note.as_deref()?);
            let named = || format!("{}: {note}", abridged(&instance.name));
            Some(if self.instances.is_empty() {
                note.clone()
            } else {
                named()
            })
        });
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
        let instances = self.instances.iter().map(|it| (&it.fingerprint, &it.flags));
        let added = |it: &Self| {
            serde_json::json!([
                it.evaluations,
                it.lengths,
                it.populations,
                it.methods,
                it.best_known
            ])
        };
        let mut text = decisive.to_string();
        // What format 3 added counts only where it is used.
        if !self.instances.is_empty() || added(self) != added(&Self::paper()) {
            text += &serde_json::json!([added(self), instances.collect::<Vec<_>>()]).to_string();
        }
        hash::stable(text.as_bytes())
    }

    pub(crate) fn is_own(&self, role: Role, name: &str) -> bool {
        self.own
            .iter()
            .any(|own| own.role == role && own.name == name)
    }

    /// Whether its results choose its later cells. A shard sees too few, so it runs the whole grid.
    pub(super) fn is_staged(&self) -> bool {
        self.screened && self.shard.is_none_or(|shard| shard == Shard::WHOLE)
    }

    /// Whether it is a plain grid of the paper's EA, on one problem or cost.
    pub(super) fn can_be_screened(&self) -> bool {
        let starts_with = |list: &[String], baseline| list.len() > LEADERS && list[0] == baseline;
        self.task_count() == 1
            && self.distance(0).is_none()
            && self.populations.is_empty()
            && !self.compares_methods()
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
        if self.is_staged() {
            self.grid().size() * self.runs
        } else {
            self.own_runs().count()
        }
    }
}
