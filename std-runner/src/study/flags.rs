//! Settings as the flags of a command: to repeat a study, and to say how two differ.

use permevo_engine::text::quoted;

use super::Settings;
use super::own::Record;
use super::settings::Instance;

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
    if !text.is_empty() && text.chars().all(is_plain) {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

impl Instance {
    /// The flags that read it, each after a space.
    fn arguments(&self) -> String {
        let argument = |(flag, value): &(String, String)| match flag.as_str() {
            "open" | "revisit" => format!(" --{flag}"),
            _ => format!(" --{flag}={}", shell_word(value)),
        };
        self.flags.iter().map(argument).collect()
    }

    /// Its file, as a shell would take it, if a file held it.
    fn file(&self) -> Option<String> {
        (!self.path.is_empty()).then(|| shell_path(&self.path))
    }

    /// Its file and flags.
    pub(crate) fn in_command(&self) -> Option<String> {
        Some(self.file()? + &self.arguments())
    }
}

fn shell_path(path: &str) -> String {
    let folder = if path.starts_with('-') { "./" } else { "" };
    shell_word(&format!("{folder}{path}"))
}

fn with_commas(items: impl IntoIterator<Item = impl ToString>) -> String {
    let texts: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    texts.join(",")
}

impl Settings {
    /// Each setting that decides the results, as its flag and value.
    fn flags(&self) -> [(&'static str, String); 10] {
        let describe = |it: &Instance| {
            format!(
                "{} (fingerprint {}){}",
                it.name,
                it.fingerprint,
                it.arguments()
            )
        };
        let subject = match self.all_instances().next() {
            Some(_) => ("instance", with_commas(self.all_instances().map(describe))),
            None => ("landscape", self.landscapes.join(",")),
        };
        let screened = if self.screened { " (screened)" } else { "" };
        let best_known = self
            .best_known
            .iter()
            .map(|(name, cost)| format!("{name}={cost}"));
        let best_known = Some(with_commas(best_known)).filter(|list| !list.is_empty());
        let (budget, unit) = self.budget();
        [
            subject,
            ("method", self.methods.join(",")),
            ("crossover", self.crossovers.join(",")),
            ("mutation", self.mutations.join(",") + screened),
            ("length", with_commas(self.all_lengths())),
            ("population", with_commas(self.all_populations())),
            ("best-known", best_known.unwrap_or("none".into())),
            ("runs", self.runs.to_string()),
            (unit.plural(), budget.to_string()),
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
        let lists = |it: &Self| {
            format!(
                "{:?}",
                [&it.landscapes, &it.methods, &it.crossovers, &it.mutations]
            )
        };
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

    /// What follows `--instance`, if files held them all and were read alike.
    fn instance_arguments(&self) -> Option<String> {
        let first = self.all_instances().next()?;
        if self.all_instances().any(|it| it.flags != first.flags) {
            return None;
        }
        let files: Vec<_> = self
            .all_instances()
            .map(Instance::file)
            .collect::<Option<_>>()?;
        Some(files.join(" --instance ") + &first.arguments())
    }

    /// The command that repeats the whole study, unless it takes a user's program.
    pub(crate) fn command(&self) -> Option<String> {
        /// The first flags, which `reproduce` does not take.
        const DESIGN: usize = 7;
        if !self.own.is_empty() {
            return None;
        }
        let own = self.flags();
        let paper = Self::paper().flags();
        let is_papers = own[..DESIGN] == paper[..DESIGN] && self.evaluations.is_none();
        let has_instances = self.all_instances().next().is_some();
        let mut command = String::from(if is_papers {
            "permevo reproduce"
        } else {
            "permevo study"
        });
        for (setting, usual) in own.into_iter().zip(paper) {
            let is_usual = setting == usual;
            let (flag, value) = setting;
            let argument = match flag {
                "instance" => self.instance_arguments()?,
                "length" if has_instances => continue,
                "crossover" | "mutation" if self.screened => continue,
                "method" | "best-known" if is_usual => continue,
                "best-known" => shell_path(self.best_known_file.as_ref()?),
                _ if is_usual && !has_instances && flag != "seed" => continue,
                _ => shell_word(&value),
            };
            command += &format!(" --{flag} {argument}");
        }
        Some(command)
    }
}
