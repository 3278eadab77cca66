//! The costs of a study's runs, and their form in `runs.csv`.

use std::collections::HashMap;
use std::io::Write;

use super::Settings;
use crate::Error;
use crate::text::{Quoted, inert_in_spreadsheet, quoted};

const HEADER: [&str; 6] = [
    "landscape",
    "crossover",
    "mutation",
    "run",
    "generation",
    "cost",
];
const COST_COLUMN: usize = 5;
/// The square of a cost up to this is finite, as a deviation needs.
pub(super) const MAX_COST: f64 = 1e120;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("the header must be {}", HEADER.join(","))]
    Header,
    #[error("the file is cut short, since its last row has no line break; copy it again")]
    CutShort,
    #[error("the study has no {column} {value}")]
    Unknown { column: &'static str, value: Quoted },
    #[error("the cost {0} is not a number")]
    NotCost(Quoted),
    #[error("this run and generation are repeated")]
    Repeated,
    #[error("rows are missing for run {run} of {crossover} with {mutation} on {landscape}")]
    Missing {
        run: usize,
        crossover: String,
        mutation: String,
        landscape: String,
    },
}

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
        let count = self.checkpoints.len();
        let costs = &self.costs[index * count..][..count];
        costs.iter().all(|cost| !cost.is_nan()).then_some(costs)
    }

    pub(crate) fn set(&mut self, index: usize, costs: &[f64]) {
        self.costs[index * costs.len()..][..costs.len()].copy_from_slice(costs);
    }

    /// The mean of a cell's last costs, or NaN if a run is missing.
    pub(super) fn final_mean(&self, cell: usize) -> f64 {
        let last = |index: usize| self.costs[(index + 1) * self.checkpoints.len() - 1];
        self.settings.runs_of(cell).map(last).sum::<f64>() / self.settings.runs as f64
    }

    /// The positions of the runs that can be made now, and are not here.
    pub(super) fn waiting(&self) -> Vec<usize> {
        let mut due: Vec<_> = match self.settings.is_staged() {
            true => self
                .cells_due()
                .into_iter()
                .flat_map(|cell| self.settings.runs_of(cell))
                .collect(),
            false => self.settings.own_runs().collect(),
        };
        due.retain(|&index| self.get(index).is_none());
        due
    }

    fn cells_due(&self) -> Vec<usize> {
        self.settings.grid().cells_due(|cell| self.final_mean(cell))
    }

    /// Drops the cells of a whole grid that screening would have passed over.
    pub(super) fn keep_screened(&mut self) {
        let due = self.cells_due();
        let cells = self
            .costs
            .chunks_mut(self.settings.runs * self.checkpoints.len());
        for (_, costs) in cells.enumerate().filter(|(cell, _)| !due.contains(cell)) {
            costs.fill(f64::NAN);
        }
    }

    /// A run that a finished study lacks. Past screening's first stage, any whole cells will do.
    fn first_missing(&self) -> Option<usize> {
        let settings = &self.settings;
        let is_missing = |&index: &usize| self.get(index).is_none();
        if !settings.is_staged() {
            return settings.own_runs().find(is_missing);
        }
        let cells = self
            .costs
            .chunks(settings.runs * self.checkpoints.len())
            .enumerate();
        let begun = cells
            .filter(|(_, costs)| costs.iter().any(|cost| !cost.is_nan()))
            .map(|(cell, _)| cell);
        settings
            .grid()
            .first_cells()
            .chain(begun)
            .flat_map(|cell| settings.runs_of(cell))
            .find(is_missing)
    }

    /// The position and the costs of each run that is here.
    pub(super) fn saved(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.settings
            .own_runs()
            .filter_map(|index| Some((index, self.get(index)?)))
    }

    pub(super) fn write(&self, output: impl Write) -> std::io::Result<()> {
        let mut writer = csv::Writer::from_writer(output);
        writer.write_record(HEADER)?;
        for (index, costs) in self.saved() {
            let id = self.settings.run_id(index);
            let [landscape, crossover, mutation] =
                self.settings.names(id).map(inert_in_spreadsheet);
            let run = (id.run + 1).to_string();
            for (generation, cost) in self.checkpoints.iter().zip(costs) {
                let generation = generation.to_string();
                let cost = cost.to_string();
                writer.write_record([
                    &*landscape,
                    &crossover,
                    &mutation,
                    &run,
                    &generation,
                    &cost,
                ])?;
            }
        }
        writer.flush()
    }

    /// Reads rows in any order, and checks that they are exactly those of `settings`.
    pub(super) fn read(settings: Settings, input: &[u8]) -> Result<Self, Error> {
        // A number that has lost its last digits is still a number.
        if !matches!(input.last(), Some(b'\n' | b'\r')) {
            return Err(Error::failure(Fault::CutShort));
        }
        let mut reader = csv::Reader::from_reader(input);
        if reader.headers().map_err(Error::failure)? != HEADER.as_slice() {
            return Err(Error::on_line(1, Fault::Header));
        }
        let mut runs = Self::new(settings);
        let keys = runs.keys();
        for record in reader.records() {
            let record = record.map_err(Error::failure)?;
            let line = record.position().map_or(0, |at| at.line() as usize);
            runs.add(&record, &keys)
                .map_err(|fault| Error::on_line(line, fault))?;
        }
        let Some(index) = runs.first_missing() else {
            return Ok(runs);
        };
        let id = runs.settings.run_id(index);
        let [landscape, crossover, mutation] = runs.settings.names(id).map(String::from);
        Err(Error::failure(Fault::Missing {
            run: id.run + 1,
            crossover,
            mutation,
            landscape,
        }))
    }

    /// For each column before the cost, the texts that it may hold, and their places in order.
    fn keys(&self) -> [HashMap<String, usize>; COST_COLUMN] {
        let settings = &self.settings;
        let written = |names: &[String]| {
            names
                .iter()
                .map(|name| inert_in_spreadsheet(name).into())
                .zip(0..)
                .collect()
        };
        [
            written(&settings.landscapes),
            written(&settings.crossovers),
            written(&settings.mutations),
            (1..=settings.runs)
                .map(|run| run.to_string())
                .zip(0..)
                .collect(),
            self.checkpoints
                .iter()
                .map(u64::to_string)
                .zip(0..)
                .collect(),
        ]
    }

    fn add(
        &mut self,
        record: &csv::StringRecord,
        keys: &[HashMap<String, usize>],
    ) -> Result<(), Fault> {
        let mut slot = 0;
        for ((column, value), known) in HEADER.into_iter().zip(record).zip(keys) {
            let place = known.get(value).ok_or_else(|| Fault::Unknown {
                column,
                value: quoted(value),
            })?;
            slot = slot * known.len() + place;
        }
        let text = &record[COST_COLUMN];
        let cost = text
            .parse()
            .ok()
            .filter(|cost: &f64| cost.abs() <= MAX_COST);
        let cost = cost.ok_or_else(|| Fault::NotCost(quoted(text)))?;
        match std::mem::replace(&mut self.costs[slot], cost).is_nan() {
            true => Ok(()),
            false => Err(Fault::Repeated),
        }
    }
}
