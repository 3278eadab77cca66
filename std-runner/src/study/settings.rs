//! What a study is: the content of `study.json`.

use std::path::PathBuf;

use permevo::catalog::{Feature, Kind};
use serde::{Deserialize, Serialize};

use super::operators;
use super::shard::{MAX_RUNS, Shard};
use crate::engine::check_size;
use crate::error::within;
use crate::text::{Quoted, quoted};
use crate::{Error, hash};

/// The version of the results folder that this release writes. Each only adds keys to the last.
const FORMAT: u64 = 2;
const VERSION: &str = env!("CARGO_PKG_VERSION");
const MAX_GENERATIONS: u64 = 1_000_000_000;

/// The landscape of a study on a user's problem.
pub(crate) const INSTANCE: &str = "instance";

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("this is not a study's settings: {0}")]
    NotSettings(serde_json::Error),
    #[error("its format is {0}, and this release reads up to {FORMAT}; use a newer permevo")]
    Format(u64),
    #[error("there is no landscape {0}")]
    Landscape(Quoted),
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
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Instance {
    pub(crate) name: String,
    pub(crate) path: String,
    pub(crate) fingerprint: String,
    /// How the file is read: each flag's name and value.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) flags: Vec<(String, String)>,
}

impl Instance {
    /// The flags, as a shell would take them, each after a space.
    pub(crate) fn arguments(&self) -> String {
        let argument =
            |(flag, value): &(String, String)| format!(" --{flag}={}", shell_word(value));
        self.flags.iter().map(argument).collect()
    }
}

/// One run, by its indexes into the settings' lists. Runs count from 0 here, and from 1 in files.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RunId {
    pub(crate) landscape: usize,
    pub(crate) crossover: usize,
    pub(crate) mutation: usize,
    pub(crate) run: usize,
}

/// A setting in which two studies differ.
#[derive(Debug)]
pub(super) struct Difference {
    pub(super) found: String,
    pub(super) expected: String,
}

impl Difference {
    pub(super) fn join(differences: &[Self]) -> String {
        let describe = |it: &Self| format!("{}, not {}", it.found, it.expected);
        differences
            .iter()
            .map(describe)
            .collect::<Vec<_>>()
            .join("; ")
    }
}

pub(crate) fn shell_word(text: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-.,:=/".contains(letter);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text.into(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

impl Settings {
    pub(crate) fn paper() -> Self {
        Self {
            format: FORMAT,
            version: VERSION.into(),
            versions: vec![VERSION.into()],
            seed: 1,
            runs: 100,
            generations: 10_000,
            length: 100,
            population: 100,
            landscapes: Feature::ALL.iter().map(Feature::to_string).collect(),
            crossovers: operators::all(Kind::Crossover),
            mutations: vec!["swap".into()],
            instance: None,
            shard: None,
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

    /// Says that releases were mixed, if they were.
    pub(crate) fn versions_note(&self) -> Option<String> {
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
            ..self.clone()
        };
        format!(
            "results/study-{:08x}",
            hash::stable(first.to_json().as_bytes()) >> 32
        )
        .into()
    }

    /// Holds the numbers to their limits.
    pub(crate) fn check(&self) -> Result<(), Error> {
        within("the number of runs", self.runs, 1..=MAX_RUNS)?;
        within(
            "the number of generations",
            self.generations,
            1..=MAX_GENERATIONS,
        )?;
        check_size(self.length, self.population, [1, 2])?;
        within(
            "landscapes times operators times runs",
            self.total(),
            1..=MAX_RUNS,
        )?;
        self.shard
            .map(Shard::checked)
            .transpose()
            .map_err(Error::usage)?;
        let is_known = |name: &String| match self.instance {
            Some(_) => name == INSTANCE,
            None => Feature::named(name).is_some(),
        };
        match self.landscapes.iter().find(|name| !is_known(name)) {
            Some(name) => Err(Error::usage(Fault::Landscape(quoted(name)))),
            None => Ok(()),
        }
    }

    /// The number of runs in the whole study.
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

    /// Each setting that decides the results, as its flag and value.
    fn flags(&self) -> [(&'static str, String); 8] {
        let subject = match &self.instance {
            Some(it) => (
                "instance",
                format!(
                    "{} (fingerprint {}){}",
                    it.name,
                    it.fingerprint,
                    it.arguments()
                ),
            ),
            None => ("landscape", self.landscapes.join(",")),
        };
        [
            subject,
            ("crossover", self.crossovers.join(",")),
            ("mutation", self.mutations.join(",")),
            ("length", self.length.to_string()),
            ("population", self.population.to_string()),
            ("runs", self.runs.to_string()),
            ("generations", self.generations.to_string()),
            ("seed", self.seed.to_string()),
        ]
    }

    /// How these settings differ from `other`, the shard and the versions aside.
    pub(super) fn differences(&self, other: &Self) -> Vec<Difference> {
        let [own, other] =
            [self, other].map(|it| it.flags().map(|(flag, value)| format!("{flag} {value}")));
        let pairs = own
            .into_iter()
            .zip(other)
            .filter(|(own, other)| own != other);
        pairs
            .map(|(found, expected)| Difference { found, expected })
            .collect()
    }

    pub(super) fn shard_difference(&self, other: &Self) -> Option<Difference> {
        let describe = |it: &Self| {
            it.shard
                .map_or("the whole study".into(), |shard| format!("shard {shard}"))
        };
        (self.shard != other.shard).then(|| Difference {
            found: describe(self),
            expected: describe(other),
        })
    }

    /// The command that repeats the whole study.
    pub(crate) fn command(&self) -> String {
        /// The first flags, which `reproduce` does not take.
        const DESIGN: usize = 5;
        let own = self.flags();
        let paper = Self::paper().flags();
        let mut command = match own[..DESIGN] == paper[..DESIGN] {
            true => String::from("permevo reproduce"),
            false => String::from("permevo study"),
        };
        for ((flag, value), (_, usual)) in own.into_iter().zip(paper) {
            let argument = match &self.instance {
                Some(_) if flag == "length" => continue,
                Some(instance) if flag == "instance" => {
                    shell_word(&instance.path) + &instance.arguments()
                }
                None if value == usual && flag != "seed" => continue,
                _ => shell_word(&value),
            };
            command += &format!(" --{flag} {argument}");
        }
        command
    }
}
