//! Operators as text: comma lists, sweeps, and the parts of a name.

use permevo::Probability;
use permevo::catalog::{AnyCrossover, AnyMutation, Kind, OPERATORS, Operator, ParseError};

use crate::Error;
use crate::text::{Quoted, quoted};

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

    pub(crate) fn value(self) -> Option<f64> {
        let value = self.setting?.1;
        let (numerator, denominator) = value.split_once('/').unwrap_or((value, "1"));
        Some(numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?)
            .filter(|value| value.is_finite())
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

/// The key of each parameter in the catalogue, once.
pub(crate) fn parameters() -> impl Iterator<Item = &'static str> {
    let mut seen = std::collections::HashSet::new();
    OPERATORS
        .iter()
        .filter_map(Operator::parameter)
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

pub(super) fn distinct(labels: impl IntoIterator<Item = String>) -> Vec<String> {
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

/// The labels of a comma list, with its sweeps written out.
pub(super) fn expand(list: &str, kind: Kind) -> Result<Vec<String>, Error> {
    let mut labels = Vec::new();
    for item in list.split(',').map(normalised) {
        match item.split_once('=') {
            _ if item == "all" => labels.extend(all(kind)),
            Some((head, range)) if range.contains("..") => {
                let values = sweep(range).ok_or_else(|| Error::usage(BadSweep(quoted(&item))))?;
                labels.extend(values.iter().map(|value| format!("{head}={value}")));
            }
            _ => labels.push(item),
        }
    }
    Ok(distinct(labels))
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
        format!("{whole}{fraction:0<places$}")
            .parse::<u64>()
            .ok()
            .filter(|_| whole.len() + fraction.len() > 0)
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
