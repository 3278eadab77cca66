//! Reads the tab-separated results that the paper's author published.

use std::collections::BTreeMap;
use std::path::Path;

use permevo::catalog::Feature;

use crate::Error;
use crate::error::InFile;
use crate::study::{Runs, Settings};
use crate::text::abridged;

/// The author's name for each landscape, in the order of [`Feature::ALL`].
const NAMES: [&str; 5] = ["em", "edge", "directededge", "tau", "lee"];

/// The costs of every column, by instance and then by generation.
type Rows = BTreeMap<u64, BTreeMap<u64, Vec<f64>>>;

pub(super) fn read(folder: &Path) -> Result<Runs, Error> {
    let (mut settings, mut tables) = (
        Settings {
            landscapes: Vec::new(),
            ..Settings::paper()
        },
        Vec::new(),
    );
    let mut shape: Option<(Vec<String>, usize, Vec<u64>)> = None;
    for (name, feature) in NAMES.iter().zip(Feature::ALL) {
        let path = folder.join(format!("haystack.xover.{name}.txt"));
        if !path.exists() {
            continue;
        }
        let (columns, rows) = parse(&crate::format::read_text(&path)?.content).in_file(&path)?;
        for (instance, generations) in &rows {
            let found = (
                columns.clone(),
                rows.len(),
                generations.keys().copied().collect(),
            );
            if *shape.get_or_insert_with(|| found.clone()) != found {
                let cause = "the columns, the number of instances or the generations differ from those read before";
                return Err(Error::in_file(
                    &path,
                    format!("instance {instance}: {cause}"),
                ));
            }
        }
        settings.landscapes.push(feature.to_string());
        tables.push(rows);
    }
    let (columns, count, checkpoints) = shape.ok_or_else(|| {
        Error::in_file(
            folder,
            "found neither a study.json nor the author's haystack.xover.*.txt files",
        )
    })?;
    (settings.crossovers, settings.runs) = (columns, count);
    settings.generations = checkpoints.last().copied().unwrap_or(0);
    settings.check().in_file(folder)?;

    let (width, mut runs) = (
        settings.crossovers.len(),
        Runs::with_checkpoints(settings, checkpoints),
    );
    for (landscape, rows) in tables.iter().enumerate() {
        for (run, generations) in rows.values().enumerate() {
            for column in 0..width {
                let costs: Vec<_> = generations.values().map(|row| row[column]).collect();
                runs.set((landscape * width + column) * count + run, &costs);
            }
        }
    }
    Ok(runs)
}

fn parse(text: &str) -> Result<(Vec<String>, Rows), String> {
    let lines = text
        .lines()
        .zip(1..)
        .map(|(line, number)| (line.split_whitespace().collect::<Vec<_>>(), number));
    let mut lines = lines.filter(|(fields, _)| !fields.is_empty());
    let header = lines.next().unwrap_or_default().0;
    let ["Instance", "Generations", columns @ ..] = &header[..] else {
        return Err("line 1: the header must start with Instance and Generations".into());
    };
    let mut rows = Rows::new();
    for (fields, line) in lines {
        if fields.len() != header.len() {
            return Err(format!(
                "line {line}: found {} fields, and the header has {}",
                fields.len(),
                header.len()
            ));
        }
        let whole = |field: &&str| {
            field
                .parse()
                .map_err(|_| format!("line {line}: `{}` is not a whole number", abridged(field)))
        };
        let numbers = fields.iter().map(whole).collect::<Result<Vec<u64>, _>>()?;
        let costs = numbers[2..].iter().map(|&cost| cost as f64).collect();
        if numbers[1] == 0
            || rows
                .entry(numbers[0])
                .or_default()
                .insert(numbers[1], costs)
                .is_some()
        {
            return Err(format!(
                "line {line}: generation {} is zero or repeated",
                numbers[1]
            ));
        }
    }
    if rows.is_empty() {
        return Err("there are no rows under the header".into());
    }
    // The author's column Swap is swap mutation with no crossover.
    Ok((
        columns
            .iter()
            .map(|&name| {
                if name == "Swap" {
                    "none".into()
                } else {
                    name.to_lowercase()
                }
            })
            .collect(),
        rows,
    ))
}
