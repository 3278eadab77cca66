//! The costs of a study's runs, and their form in `runs.csv`.

use std::collections::HashMap;
use std::io::{Read, Write};

use super::Settings;
use crate::text::abridged;

const HEADER: [&str; 6] = [
    "landscape",
    "crossover",
    "mutation",
    "run",
    "generation",
    "cost",
];

/// A cost for each checkpoint of each run, in the order of [`Settings::run_id`].
#[derive(Clone, Debug)]
pub(crate) struct Runs {
    pub(crate) settings: Settings,
    pub(crate) checkpoints: Vec<u64>,
    /// Not a number where a cost is missing.
    costs: Vec<f64>,
}

impl Runs {
    pub(crate) fn new(settings: Settings) -> Self {
        let checkpoints = settings.checkpoints();
        Self::with_checkpoints(settings, checkpoints)
    }

    pub(crate) fn with_checkpoints(settings: Settings, checkpoints: Vec<u64>) -> Self {
        Self {
            costs: vec![f64::NAN; settings.total() * checkpoints.len()],
            settings,
            checkpoints,
        }
    }

    pub(crate) fn get(&self, index: usize) -> Option<&[f64]> {
        let costs = &self.costs[index * self.checkpoints.len()..][..self.checkpoints.len()];
        costs.iter().all(|cost| !cost.is_nan()).then_some(costs)
    }

    pub(crate) fn set(&mut self, index: usize, costs: &[f64]) {
        self.costs[index * costs.len()..][..costs.len()].copy_from_slice(costs);
    }

    pub(super) fn write(&self, output: impl Write) -> std::io::Result<()> {
        let (mut writer, settings) = (csv::Writer::from_writer(output), &self.settings);
        writer.write_record(HEADER)?;
        for (index, costs) in settings
            .own_runs()
            .filter_map(|index| Some((index, self.get(index)?)))
        {
            let (id, run) = (
                settings.run_id(index),
                (settings.run_id(index).run + 1).to_string(),
            );
            let (landscape, crossover) = (
                &settings.landscapes[id.landscape],
                &settings.crossovers[id.crossover],
            );
            for (generation, cost) in self.checkpoints.iter().zip(costs) {
                let mutation = &settings.mutations[id.mutation];
                writer.write_record([
                    landscape,
                    crossover,
                    mutation,
                    &run,
                    &generation.to_string(),
                    &cost.to_string(),
                ])?;
            }
        }
        writer.flush()
    }

    /// Reads rows in any order, and checks that they are exactly those of `settings`.
    pub(super) fn read(settings: Settings, input: impl Read) -> Result<Self, String> {
        let (mut runs, mut reader) = (Self::new(settings.clone()), csv::Reader::from_reader(input));
        if reader.headers().map_err(|error| error.to_string())? != HEADER.as_slice() {
            return Err(format!("line 1: the header must be {}", HEADER.join(",")));
        }
        let numbered =
            |names: Vec<String>| names.into_iter().zip(0..).collect::<HashMap<_, usize>>();
        let generations = runs.checkpoints.iter().map(u64::to_string).collect();
        let run_numbers = (1..=settings.runs).map(|run| run.to_string()).collect();
        let lists = [
            settings.landscapes.clone(),
            settings.crossovers.clone(),
            settings.mutations.clone(),
            run_numbers,
            generations,
        ];
        let columns = lists.map(|names| (names.len(), numbered(names)));
        for record in reader.records() {
            let record = record.map_err(|error| error.to_string())?;
            let line = record.position().map_or(0, csv::Position::line);
            let mut slot = 0;
            for (column, (count, known)) in columns.iter().enumerate() {
                let (name, value) = (HEADER[column], &record[column]);
                let unknown =
                    || format!("line {line}: the study has no {name} `{}`", abridged(value));
                slot = slot * count + known.get(value).ok_or_else(unknown)?;
            }
            let cost = record[5]
                .parse()
                .ok()
                .filter(|cost: &f64| cost.abs() < 1e30);
            let cost = cost.ok_or_else(|| {
                format!(
                    "line {line}: the cost `{}` is not a number",
                    abridged(&record[5])
                )
            })?;
            if !std::mem::replace(&mut runs.costs[slot], cost).is_nan() {
                return Err(format!("line {line}: this run and generation are repeated"));
            }
        }
        let Some(id) = settings
            .own_runs()
            .find(|&index| runs.get(index).is_none())
            .map(|index| settings.run_id(index))
        else {
            return Ok(runs);
        };
        let (crossover, mutation) = (
            &settings.crossovers[id.crossover],
            &settings.mutations[id.mutation],
        );
        Err(format!(
            "rows are missing for run {} of {crossover} with {mutation} on {}",
            id.run + 1,
            settings.landscapes[id.landscape]
        ))
    }
}
