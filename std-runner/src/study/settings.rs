//! What a study is: the content of `study.json`.

use std::fmt;
use std::str::FromStr;

use permevo::catalog::{Feature, Kind};
use serde::{Deserialize, Serialize};

use super::operators;
use crate::Error;
use crate::engine::check_size;
use crate::error::within;

/// The version of the results folder that this release writes.
const FORMAT: u64 = 1;
const MAX_RUNS: usize = 2_000_000;
const MAX_GENERATIONS: u64 = 1_000_000_000;

/// The landscape of a study on a user's problem.
pub(crate) const INSTANCE: &str = "instance";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub(crate) format: u64,
    pub(crate) version: String,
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
}

/// Part `index` of `count`, from 1: every `count`th run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Shard {
    fn checked(self) -> Option<Self> {
        ((1..=self.count).contains(&self.index) && self.count <= MAX_RUNS).then_some(self)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/');
        let shard = parts.and_then(|(index, count)| {
            Self {
                index: index.parse().ok()?,
                count: count.parse().ok()?,
            }
            .checked()
        });
        shard.ok_or_else(|| {
            format!("write K/N, with K from 1 to N and N at most {MAX_RUNS}, such as 2/8")
        })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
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

impl Settings {
    pub(crate) fn paper() -> Self {
        Self {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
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

    pub(super) fn from_json(text: &[u8]) -> Result<Self, String> {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let not_a_study = |cause| format!("this is not a study's settings: {cause}");
        let any: serde_json::Value = serde_json::from_slice(text).map_err(not_a_study)?;
        if let Some(format) = any["format"].as_u64().filter(|&format| format != FORMAT) {
            return Err(format!(
                "its format is {format}, and this release reads {FORMAT}; use a newer permevo"
            ));
        }
        let settings: Self = serde_json::from_slice(text).map_err(not_a_study)?;
        settings.check().map_err(|error| error.to_string())?;
        Ok(settings)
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
        if let Some(shard) = self.shard.filter(|shard| shard.checked().is_none()) {
            return Err(Error::usage(format!("there is no shard {shard}")));
        }
        let is_known = |name: &String| {
            if self.instance.is_some() {
                name == INSTANCE
            } else {
                Feature::named(name).is_some()
            }
        };
        match self.landscapes.iter().find(|name| !is_known(name)) {
            Some(name) => Err(Error::usage(format!("there is no landscape `{name}`"))),
            None => Ok(()),
        }
    }

    /// The number of runs in the whole study.
    pub(crate) fn total(&self) -> usize {
        [
            self.landscapes.len(),
            self.crossovers.len(),
            self.mutations.len(),
        ]
        .into_iter()
        .fold(self.runs, usize::saturating_mul)
    }

    /// The run at this position of `runs.csv`.
    pub(crate) fn run_id(&self, index: usize) -> RunId {
        let (cell, run) = (index / self.runs, index % self.runs);
        let (rest, mutation) = (cell / self.mutations.len(), cell % self.mutations.len());
        RunId {
            landscape: rest / self.crossovers.len(),
            crossover: rest % self.crossovers.len(),
            mutation,
            run,
        }
    }

    /// The positions of the runs that belong to this shard.
    pub(super) fn own_runs(&self) -> impl Iterator<Item = usize> + use<> {
        let Shard { index, count } = self.shard.unwrap_or(Shard { index: 1, count: 1 });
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
        [
            match &self.instance {
                Some(instance) => (
                    "instance",
                    format!("{} (fingerprint {})", instance.name, instance.fingerprint),
                ),
                None => ("landscape", self.landscapes.join(",")),
            },
            ("crossover", self.crossovers.join(",")),
            ("mutation", self.mutations.join(",")),
            ("length", self.length.to_string()),
            ("population", self.population.to_string()),
            ("runs", self.runs.to_string()),
            ("generations", self.generations.to_string()),
            ("seed", self.seed.to_string()),
        ]
    }

    /// How these settings differ from `other`, the shard and the version aside.
    pub(super) fn differences(&self, other: &Self) -> Vec<String> {
        let pairs = self
            .flags()
            .into_iter()
            .zip(other.flags())
            .filter(|(own, other)| own != other);
        pairs
            .map(|(own, other)| format!("{} {}, not {} {}", own.0, own.1, other.0, other.1))
            .collect()
    }

    /// The command that repeats the whole study.
    pub(crate) fn command(&self) -> String {
        let (mut command, paper) = (String::from("permevo study"), Self::paper().flags());
        if self.flags()[..5] == paper[..5] {
            command = "permevo reproduce".into();
        }
        for (index, (flag, value)) in self.flags().into_iter().enumerate() {
            let value = match &self.instance {
                Some(_) if flag == "length" => continue,
                Some(instance) if flag == "instance" => instance.path.clone(),
                None if value == paper[index].1 && flag != "seed" => continue,
                _ => value,
            };
            let is_plain = value
                .chars()
                .all(|letter| letter.is_alphanumeric() || "_-.,:=/".contains(letter));
            let value = if is_plain {
                value
            } else {
                format!("'{}'", value.replace('\'', r"'\''"))
            };
            command += &format!(" --{flag} {value}");
        }
        command
    }
}
