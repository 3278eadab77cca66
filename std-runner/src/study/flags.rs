//! Settings as the flags of a command: to repeat a study, and to say how two differ.

use super::Settings;
use super::own::Record;
use super::settings::Instance;
use crate::text::quoted;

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

impl Instance {
    /// The flags that read it, each after a space.
    fn arguments(&self) -> String {
        let argument = |(flag, value): &(String, String)| match flag.as_str() {
            "open" => " --open".into(),
            _ => format!(" --{flag}={}", shell_word(value)),
        };
        self.flags.iter().map(argument).collect()
    }

    /// Its file and flags, as a shell would take them, if a file held it.
    pub(crate) fn in_command(&self) -> Option<String> {
        let folder = if self.path.starts_with('-') { "./" } else { "" };
        (!self.path.is_empty())
            .then(|| shell_word(&format!("{folder}{}", self.path)) + &self.arguments())
    }
}

impl Settings {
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
        let screened = if self.screened { " (screened)" } else { "" };
        [
            subject,
            ("crossover", self.crossovers.join(",")),
            ("mutation", self.mutations.join(",") + screened),
            ("length", self.length.to_string()),
            ("population", self.population.to_string()),
            ("runs", self.runs.to_string()),
            ("generations", self.generations.to_string()),
            ("seed", self.seed.to_string()),
        ]
    }

    /// How these settings differ from `other`, the shard and the versions aside.
    pub(super) fn differences(&self, other: &Self) -> Vec<Difference> {
        let [own_flags, other_flags] =
            [self, other].map(|it| it.flags().map(|(flag, value)| format!("{flag} {value}")));
        let pairs = own_flags
            .into_iter()
            .zip(other_flags)
            .filter(|(own, other)| own != other);
        let mut differences: Vec<_> = pairs
            .map(|(found, expected)| Difference { found, expected })
            .collect();
        // Names may hold commas, and costs may stand beside a problem.
        let lists = |it: &Self| format!("{:?}", [&it.landscapes, &it.crossovers, &it.mutations]);
        if differences.is_empty() && lists(self) != lists(other) {
            differences.push(Difference {
                found: lists(self),
                expected: lists(other),
            });
        }
        // A fingerprint follows the random streams, which another version may have changed.
        if differences.is_empty() && self.version == other.version {
            differences.extend(self.own.iter().filter_map(|own| other.code_difference(own)));
        }
        differences
    }

    fn code_difference(&self, found: &Record) -> Option<Difference> {
        let Record {
            role,
            name,
            fingerprint,
        } = found;
        let own = self
            .own
            .iter()
            .find(|own| own.role == *role && own.name == *name)?;
        (fingerprint.as_ref()? != own.fingerprint.as_ref()?).then(|| Difference {
            found: format!("a {role} {} that gave other results", quoted(name)),
            expected: "this one".into(),
        })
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

    /// The command that repeats the whole study, unless it takes a user's program.
    pub(crate) fn command(&self) -> Option<String> {
        /// The first flags, which `reproduce` does not take.
        const DESIGN: usize = 5;
        if !self.own.is_empty() {
            return None;
        }
        let own = self.flags();
        let paper = Self::paper().flags();
        let mut command = match own[..DESIGN] == paper[..DESIGN] {
            true => String::from("permevo reproduce"),
            false => String::from("permevo study"),
        };
        for ((flag, value), (_, usual)) in own.into_iter().zip(paper) {
            let argument = match (&self.instance, flag) {
                (Some(_), "length") => continue,
                (Some(_), "crossover" | "mutation") if self.screened => continue,
                (Some(instance), "instance") => instance.in_command()?,
                (None, _) if value == usual && flag != "seed" => continue,
                _ => shell_word(&value),
            };
            command += &format!(" --{flag} {argument}");
        }
        Some(command)
    }
}
