//! A list of best known costs: a name and a number on each line.

use std::collections::BTreeMap;
use std::path::Path;

use permevo_engine::error::InFile;
use permevo_engine::text::{Listed, Quoted, quoted};

use super::read_text;
use crate::Error;

/// The first of these that a line holds delimits it.
const DELIMITERS: [char; 5] = ['\t', ';', ',', ':', ' '];

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{0} is not a name and a cost, such as `kroA100,21282`")]
    NotEntry(Quoted),
    #[error("the cost {0} is not a plain number, such as 21282 or 878.64")]
    NotCost(Quoted),
    #[error("{0} already has another cost, on line {1}")]
    Repeated(Quoted, usize),
    #[error("it has no cost for {0}")]
    NoMatch(Listed<Quoted>),
}

pub(crate) struct BestKnown {
    pub(crate) costs: BTreeMap<String, f64>,
    /// Names those that the file lacks.
    pub(crate) note: Option<String>,
}

/// The costs of those `wanted`. The file may give a name with its extension.
pub(crate) fn read(path: &Path, wanted: &[&str]) -> Result<BestKnown, Error> {
    parse(&read_text(path)?.content, wanted).in_file(path)
}

fn unquoted(field: &str) -> &str {
    let field = field.trim();
    field
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(field)
}

/// A line's name and cost, as text.
fn fields(line: &str) -> Option<(&str, &str)> {
    let name_end = line
        .strip_prefix('"')
        .and_then(|rest| rest.find('"'))
        .map_or(0, |at| at + 2);
    let rest = &line[name_end..];
    let delimiter = DELIMITERS.into_iter().find(|&it| rest.contains(it))?;
    let (name, cost) = line.split_at(name_end + rest.find(delimiter)?);
    let cost = cost.trim_matches([delimiter, ' ']);
    (!cost.contains(delimiter)).then(|| (unquoted(name), unquoted(cost)))
}

fn parse(text: &str, wanted: &[&str]) -> Result<BestKnown, Error> {
    let mut found = BTreeMap::new();
    let lines = (1..).zip(text.lines().map(str::trim));
    let is_entry = |line: &str| !line.starts_with('#') && !line.trim_matches(DELIMITERS).is_empty();
    for (index, (number, line)) in lines.filter(|(_, line)| is_entry(line)).enumerate() {
        let refuse = |fault| Error::on_line(number, fault);
        let (name, cost) = fields(line).ok_or_else(|| refuse(Fault::NotEntry(quoted(line))))?;
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let name = [name, stem].into_iter().find(|it| wanted.contains(it));
        match (name, cost.parse::<f64>()) {
            (Some(name), Ok(cost)) if cost.is_finite() => {
                let &mut (known, first) = found.entry(name.to_owned()).or_insert((cost, number));
                if known != cost {
                    return Err(refuse(Fault::Repeated(quoted(name), first)));
                }
            }
            (None, Ok(_)) => {}
            (None, Err(_)) if index == 0 => {}
            _ => return Err(refuse(Fault::NotCost(quoted(cost)))),
        }
    }
    let lacking = wanted.iter().filter(|&&name| !found.contains_key(name));
    let lacking: Listed<_> = lacking.map(|name| quoted(name)).collect();
    if found.is_empty() {
        return Err(Error::failure(Fault::NoMatch(lacking)));
    }
    Ok(BestKnown {
        note: (!lacking.0.is_empty()).then(|| format!("no best known cost is given for {lacking}")),
        costs: found
            .into_iter()
            .map(|(name, (cost, _))| (name, cost))
            .collect(),
    })
}
