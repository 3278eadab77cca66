//! Reads the tab-separated results that the paper's author published.

use std::collections::BTreeMap;
use std::path::Path;

use permevo::catalog::Feature;
use permevo_engine::error::InFile;
use permevo_engine::text::{Quoted, quoted};

use crate::Error;
use crate::study::{Run, Runs, Settings};

/// The author's name for each landscape, in the order of [`Feature::ALL`].
const NAMES: [&str; 5] = ["em", "edge", "directededge", "tau", "lee"];

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("found neither a study.json nor the author's haystack.xover.*.txt files")]
    NoFiles,
    #[error(
        "instance {0}: the columns, the number of instances or the generations differ from those read before"
    )]
    OtherShape(u64),
    #[error("the header must start with Instance and Generations")]
    Header,
    #[error("found {found} fields, and the header has {expected}")]
    Width { found: usize, expected: usize },
    #[error("{0} is not a whole number")]
    NotWhole(Quoted),
    #[error("generation {0} is zero or repeated")]
    Generation(u64),
    #[error("there are no rows under the header")]
    NoRows,
}

/// One landscape's file.
struct Table {
    crossovers: Vec<String>,
    /// The costs of every crossover, by instance and then by generation.
    rows: BTreeMap<u64, BTreeMap<u64, Vec<f64>>>,
}

/// What every instance of every file must have alike.
#[derive(Clone, PartialEq)]
struct Shape {
    crossovers: Vec<String>,
    runs: usize,
    checkpoints: Vec<u64>,
}

pub(super) fn read(folder: &Path) -> Result<Runs, Error> {
    let mut landscapes = Vec::new();
    let mut tables = Vec::new();
    let mut shape = None;
    for (name, feature) in NAMES.iter().zip(Feature::ALL) {
        let path = folder.join(format!("haystack.xover.{name}.txt"));
        if !path.exists() {
            continue;
        }
        let table = parse(&crate::format::read_text(&path)?.content).in_file(&path)?;
        for (&instance, generations) in &table.rows {
            let found = Shape {
                crossovers: table.crossovers.clone(),
                runs: table.rows.len(),
                checkpoints: generations.keys().copied().collect(),
            };
            if *shape.get_or_insert_with(|| found.clone()) != found {
                return Err(Error::in_file(&path, Fault::OtherShape(instance)));
            }
        }
        landscapes.push(feature.to_string());
        tables.push(table);
    }
    let shape = shape.ok_or_else(|| Error::in_file(folder, Fault::NoFiles))?;
    let width = shape.crossovers.len();
    let settings = Settings {
        landscapes,
        crossovers: shape.crossovers,
        runs: shape.runs,
        generations: shape.checkpoints.last().copied().unwrap_or(0),
        ..Settings::paper()
    };
    settings.check().in_file(folder)?;

    let mut runs = Runs::with_checkpoints(settings, shape.checkpoints);
    for (landscape, table) in tables.iter().enumerate() {
        for (run, generations) in table.rows.values().enumerate() {
            for column in 0..width {
                let costs: Vec<_> = generations.values().map(|row| row[column]).collect();
                runs.set(
                    (landscape * width + column) * shape.runs + run,
                    Run::with_costs(costs),
                );
            }
        }
    }
    Ok(runs)
}

fn parse(text: &str) -> Result<Table, Error> {
    let lines = text
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>());
    let mut lines = lines.zip(1..).filter(|(fields, _)| !fields.is_empty());
    let (header, _) = lines.next().unwrap_or_default();
    let ["Instance", "Generations", columns @ ..] = &header[..] else {
        return Err(Error::on_line(1, Fault::Header));
    };
    // The author's column Swap is swap mutation with no crossover.
    let crossover = |&name: &&str| {
        if name == "Swap" {
            "none".into()
        } else {
            name.to_lowercase()
        }
    };
    let mut table = Table {
        crossovers: columns.iter().map(crossover).collect(),
        rows: BTreeMap::new(),
    };
    for (fields, line) in lines {
        table
            .add_row(&fields)
            .map_err(|fault| Error::on_line(line, fault))?;
    }
    if table.rows.is_empty() {
        return Err(Error::failure(Fault::NoRows));
    }
    Ok(table)
}

impl Table {
    fn add_row(&mut self, fields: &[&str]) -> Result<(), Fault> {
        let width = self.crossovers.len();
        let (instance, generation, costs) = match fields {
            [instance, generation, costs @ ..] if costs.len() == width => {
                (instance, generation, costs)
            }
            _ => {
                return Err(Fault::Width {
                    found: fields.len(),
                    expected: 2 + width,
                });
            }
        };
        let whole = |field: &&str| {
            field
                .parse::<u64>()
                .map_err(|_| Fault::NotWhole(quoted(field)))
        };
        let instance = whole(instance)?;
        let generation = whole(generation)?;
        let costs = costs
            .iter()
            .map(|field| Ok(whole(field)? as f64))
            .collect::<Result<_, _>>()?;
        let earlier = self
            .rows
            .entry(instance)
            .or_default()
            .insert(generation, costs);
        if generation == 0 || earlier.is_some() {
            return Err(Fault::Generation(generation));
        }
        Ok(())
    }
}
