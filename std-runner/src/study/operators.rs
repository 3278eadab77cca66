//! A study's lists as text: commas, sweeps, and the parts of an operator's name.

use permevo::Probability;
use permevo::catalog::{AnyCrossover, AnyMutation, Feature, Kind, OPERATORS, Operator, ParseError};
use permevo_engine::text::{Quoted, quoted};

use super::method::GA_KEYS;
use crate::{DistanceMeasure, Error, Problem};

const MAX_SWEEP: u64 = 1000;

/// An operator as the user wrote it: `name` or `name:key=value`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label<'a> {
    pub(crate) name: &'a str,
    pub(crate) setting: Option<(&'a str, &'a str)>,
}

impl<'a> Label<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        match text
            .split_once(':')
            .and_then(|(name, setting)| Some((name, setting.split_once('=')?)))
        {
            Some((name, setting)) => Self {
                name,
                setting: Some(setting),
            },
            None => Self {
                name: text,
                setting: None,
            },
        }
    }

    /// One spelling for every way to write the same operator.
    pub(crate) fn canonical(self) -> String {
        let Some((key, value)) = self.setting else {
            return self.name.into();
        };
        let value = match value.parse::<Probability>() {
            Ok(probability) => probability.to_string(),
            Err(_) => value
                .parse::<usize>()
                .map_or(value.into(), |whole| whole.to_string()),
        };
        let text = format!("{}:{key}={value}", self.name);
        let is_default = text
            .parse::<AnyCrossover>()
            .is_ok_and(|it| self.name.parse() == Ok(it))
            || text
                .parse::<AnyMutation>()
                .is_ok_and(|it| self.name.parse() == Ok(it));
        if is_default { self.name.into() } else { text }
    }

    pub(crate) fn needs_problem(self) -> bool {
        matches!(
            self.name.parse::<AnyCrossover>(),
            Err(ParseError::NeedsProblem(_))
        )
    }

    pub(crate) fn in_catalog(self) -> Option<&'static Operator> {
        let key = self.setting.map(|(key, _)| key);
        OPERATORS
            .iter()
            .find(|it| it.name() == self.name && (key.is_none() || it.parameter() == key))
    }
}

/// The key of each parameter of an operator or a method, once.
pub(crate) fn parameters() -> impl Iterator<Item = &'static str> {
    let mut seen = std::collections::HashSet::new();
    let of_operators = OPERATORS.iter().filter_map(Operator::parameter);
    of_operators
        .chain(GA_KEYS)
        .filter(move |&key| seen.insert(key))
}

/// What `all` stands for: every operator that needs no problem, with a middling value where it
/// has no default.
pub(super) fn all(kind: Kind) -> Vec<String> {
    let label = |operator: &Operator| match operator.parameter() {
        Some("w") => format!("{}:w=10", operator.name()),
        Some("kmax") => format!("{}:kmax=4", operator.name()),
        Some("alpha") => format!("{}:alpha=0.5", operator.name()),
        _ => operator.name().into(),
    };
    let labels = OPERATORS
        .iter()
        .filter(|operator| operator.kind() == kind)
        .map(label);
    match kind {
        Kind::Crossover => ["none".into()]
            .into_iter()
            .chain(labels.filter(|it| it.parse::<AnyCrossover>().is_ok()))
            .collect(),
        _ => labels.collect(),
    }
}

/// Every crossover, with EAX or HeurX if each of the `problems` has it.
pub(super) fn all_crossovers(problems: &[Problem]) -> Vec<String> {
    let informed = problems
        .iter()
        .map(|it| Some(it.kind.informed_crossover()?.name));
    let mut crossovers = all(Kind::Crossover);
    if let [Some(shared)] = distinct(informed)[..] {
        crossovers.push(shared.into());
    }
    crossovers
}

pub(super) fn distinct<T: Clone + Eq + std::hash::Hash>(
    labels: impl IntoIterator<Item = T>,
) -> Vec<T> {
    let mut seen = std::collections::HashSet::new();
    labels
        .into_iter()
        .filter(|label| seen.insert(label.clone()))
        .collect()
}

/// What stands in the list of landscapes for a user's problem.
pub(crate) const INSTANCE: &str = "instance";

/// Case and spaces do not count in a list.
pub(super) fn normalised(label: &str) -> String {
    label.split_whitespace().collect::<String>().to_lowercase()
}

#[derive(Debug, thiserror::Error)]
#[error(
    "{0}: write a sweep as FIRST..LAST/STEP in plain decimals, such as 0.1..0.9/0.1 or 2..8, \
    rising, with at most {MAX_SWEEP} values"
)]
struct BadSweep(Quoted);

#[derive(Debug, thiserror::Error)]
#[error("{0} is not a whole number; give one, a comma list, or a sweep such as 20..100/20")]
struct NotWhole(Quoted);

/// The labels of a comma list, with its sweeps written out, and `all` as given.
pub(super) fn expand(list: &str, all: &[String]) -> Result<Vec<String>, Error> {
    let mut labels = Vec::new();
    for item in list.split(',').map(normalised) {
        if item == "all" {
            labels.extend_from_slice(all);
        } else {
            labels.extend(swept(&item).ok_or_else(|| Error::usage(BadSweep(quoted(&item))))?);
        }
    }
    Ok(distinct(labels))
}

/// The names of landscapes in a comma list, each in its one spelling.
pub(crate) fn landscapes(list: &str) -> Result<Vec<String>, Error> {
    let features: Vec<_> = Feature::ALL.iter().map(Feature::to_string).collect();
    let mut names = Vec::new();
    for label in expand(list, &features)? {
        if features.contains(&label) {
            names.push(label);
        } else if label == "all-distances" {
            names.extend(DistanceMeasure::all().map(|it| it.to_string()));
        } else {
            names.push(label.parse::<DistanceMeasure>()?.to_string());
        }
    }
    Ok(distinct(names))
}

/// The numbers of a comma list, with its sweeps written out.
pub(crate) fn whole_numbers(list: &str) -> Result<Vec<usize>, Error> {
    let number = |text: &String| {
        text.parse()
            .map_err(|_| Error::usage(NotWhole(quoted(text))))
    };
    expand(list, &["all".into()])?.iter().map(number).collect()
}

/// A label with each combination of the values that its parts sweep.
fn swept(label: &str) -> Option<Vec<String>> {
    let mut labels = vec![Vec::new()];
    for part in label.split(':') {
        let (key, range) = part.split_at(part.find('=').map_or(0, |at| at + 1));
        let values = if range.contains("..") {
            sweep(range)?
        } else {
            vec![range.into()]
        };
        if labels.len() * values.len() > MAX_SWEEP as usize {
            return None;
        }
        let extended = |parts: &Vec<String>| {
            let with = |value| [&parts[..], &[format!("{key}{value}")]].concat();
            values.iter().map(with).collect::<Vec<_>>()
        };
        labels = labels.iter().flat_map(extended).collect();
    }
    Some(labels.iter().map(|parts| parts.join(":")).collect())
}

/// Counts in whole units of the last decimal place, so that no value drifts.
fn sweep(range: &str) -> Option<Vec<String>> {
    let (first, rest) = range.split_once("..")?;
    let (last, step) = rest
        .split_once('/')
        .or((!range.replace("..", "").contains('.')).then_some((rest, "1")))?;
    let parts = [first, last, step].map(|number| number.split_once('.').unwrap_or((number, "")));
    let places = parts
        .iter()
        .map(|(_, fraction)| fraction.len())
        .max()
        .filter(|&places| places <= 9)?;
    let [first, last, step] = parts.map(|(whole, fraction)| {
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        format!("{whole}{fraction:0<places$}").parse::<u64>().ok()
    });
    let first = first?;
    let step = step?;
    let unit = 10_u64.pow(places as u32);
    let count = last?
        .checked_sub(first)?
        .checked_div(step)
        .filter(|&count| count < MAX_SWEEP)?;
    let text = |value: u64| {
        format!("{}.{:0places$}", value / unit, value % unit)
            .trim_end_matches('0')
            .trim_end_matches('.')
            .into()
    };
    Some(
        (0..=count)
            .map(|index| text(first + index * step))
            .collect(),
    )
}
