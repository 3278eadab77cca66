//! The results of a study's runs.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Settings;
use crate::Error;

/// The square of a cost up to this is finite, as a deviation needs.
pub(super) const MAX_COST: f64 = 1e120;

/// A run of a format before 3 has only its costs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Run {
    /// The best so far at each checkpoint. Empty, or not a number, where one is missing.
    #[serde(skip)]
    pub(crate) costs: Vec<f64>,
    /// The evaluations by each checkpoint, if those count generations.
    pub(crate) evaluations: Vec<u64>,
    pub(crate) ending: Option<Ending>,
    pub(crate) cpu_seconds: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ending {
    pub(crate) evaluations: u64,
    pub(crate) evaluations_to_target: Option<u64>,
    /// The best order, with spaces between its items.
    pub(crate) order: String,
}

impl Run {
    pub(crate) fn with_costs(costs: Vec<f64>) -> Self {
        Self {
            costs,
            ..Self::default()
        }
    }

    fn is_whole(&self) -> bool {
        !self.costs.is_empty() && self.costs.iter().all(|cost| !cost.is_nan())
    }

    pub(crate) fn final_cost(&self) -> f64 {
        self.costs.last().copied().unwrap_or(f64::NAN)
    }
}

/// How many per cent `cost` is above the best known. None if that is 0 and the cost is not.
pub(crate) fn gap(cost: f64, best_known: f64) -> Option<f64> {
    if cost == best_known {
        return Some(0.0);
    }
    Some(100.0 * (cost - best_known) / best_known.abs()).filter(|gap| gap.is_finite())
}

#[derive(Clone, Debug)]
pub(crate) struct Runs {
    pub(crate) settings: Settings,
    pub(crate) checkpoints: Vec<u64>,
    /// Cell by cell.
    pub(super) all: Vec<Run>,
}

impl Runs {
    pub(crate) fn new(settings: Settings) -> Self {
        let checkpoints = settings.checkpoints();
        Self::with_checkpoints(settings, checkpoints)
    }

    pub(crate) fn with_checkpoints(settings: Settings, checkpoints: Vec<u64>) -> Self {
        Self {
            all: vec![Run::default(); settings.total()],
            settings,
            checkpoints,
        }
    }

    pub(crate) fn get(&self, index: usize) -> Option<&Run> {
        Some(&self.all[index]).filter(|run| run.is_whole())
    }

    pub(crate) fn set(&mut self, index: usize, run: Run) {
        self.all[index] = run;
    }

    /// What a reader of the results should know.
    pub(crate) fn notes(&self) -> Vec<String> {
        let mut notes = self.settings.notes();
        let bare = self.saved().filter(|(_, run)| run.ending.is_none()).count();
        if bare > 0 && bare < self.saved().count() {
            notes.push(format!("{bare} of the runs are from an earlier format, which recorded no orders or evaluations"));
        }
        notes
    }

    /// Changes the best known costs for a report. The runs' exact counts were to the former ones.
    pub(crate) fn replace_best_known(&mut self, costs: BTreeMap<String, f64>) -> Result<(), Error> {
        if costs != self.settings.best_known {
            self.settings.best_known = costs;
            for ending in self.all.iter_mut().flat_map(|run| &mut run.ending) {
                ending.evaluations_to_target = None;
            }
        }
        self.settings.check()
    }

    /// The positions of the runs that can be made now, and are not here.
    pub(super) fn waiting(&self) -> Vec<usize> {
        let settings = &self.settings;
        let mut due: Vec<_> = if settings.is_staged() {
            self.cells_due()
                .into_iter()
                .flat_map(|cell| settings.runs_of(cell))
                .collect()
        } else {
            settings.own_runs().collect()
        };
        due.retain(|&index| self.get(index).is_none());
        due
    }

    fn cells_due(&self) -> Vec<usize> {
        let final_mean = |cell| {
            let runs = &self.all[self.settings.runs_of(cell)];
            runs.iter().map(Run::final_cost).sum::<f64>() / runs.len() as f64
        };
        self.settings.grid().cells_due(final_mean)
    }

    /// Drops the cells of a whole grid that screening would have passed over.
    pub(super) fn keep_screened(&mut self) {
        let due = self.cells_due();
        for (cell, runs) in self.all.chunks_mut(self.settings.runs).enumerate() {
            if !due.contains(&cell) {
                runs.fill(Run::default());
            }
        }
    }

    /// A run that a finished study lacks. Past screening's first stage, any whole cells will do.
    pub(super) fn first_missing(&self) -> Option<usize> {
        let settings = &self.settings;
        let is_missing = |&index: &usize| self.get(index).is_none();
        if !settings.is_staged() {
            return settings.own_runs().find(is_missing);
        }
        let is_begun = |&cell: &usize| {
            settings
                .runs_of(cell)
                .any(|it| !self.all[it].costs.is_empty())
        };
        let begun = (0..settings.algorithm_count()).filter(is_begun);
        let cells = settings.grid().first_cells().chain(begun);
        cells
            .flat_map(|cell| settings.runs_of(cell))
            .find(is_missing)
    }

    /// Each run that is here, with its position.
    pub(crate) fn saved(&self) -> impl Iterator<Item = (usize, &Run)> {
        self.settings
            .own_runs()
            .filter_map(|index| Some((index, self.get(index)?)))
    }
}
