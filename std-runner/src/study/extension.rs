//! A finished study, grown by more runs, methods or operators.
//!
//! A run's seeds depend on what it is and not on where it stands, so those that were made are the larger study's too.

use std::collections::HashMap;

use super::{Runs, Settings};

impl Settings {
    /// These settings with the runs and the lists of `smaller`, if they have all of those and more.
    pub(super) fn narrowed_to(&self, smaller: &Self) -> Option<Self> {
        let has_all =
            |own: &[String], other: &[String]| other.iter().all(|name| own.contains(name));
        let narrowed = Self {
            runs: smaller.runs,
            methods: smaller.methods.clone(),
            crossovers: smaller.crossovers.clone(),
            mutations: smaller.mutations.clone(),
            ..self.clone()
        };
        // More runs would deal every shard other ones.
        let is_larger = self.shard.or(smaller.shard).is_none()
            && self.runs >= smaller.runs
            && self.total() > smaller.total()
            && has_all(&self.methods, &smaller.methods)
            && has_all(&self.crossovers, &smaller.crossovers)
            && has_all(&self.mutations, &smaller.mutations);
        is_larger.then_some(narrowed)
    }
}

impl Runs {
    /// These runs, in their places in a study that has all of them.
    pub(super) fn extended(&self, larger: &Settings) -> Self {
        let mut settings = Settings {
            version: self.settings.version.clone(),
            versions: self.settings.versions.clone(),
            ..larger.clone()
        };
        settings.add_versions(&larger.versions);
        let mut extended = Self::new(settings);
        let mut places: HashMap<_, _> = larger.algorithms().into_iter().zip(0..).collect();
        // Screening may now choose other leaders, so its later cells are made again.
        if larger.is_staged() {
            let first_cells: Vec<_> = larger.grid().first_cells().collect();
            places.retain(|_, place| first_cells.contains(place));
        }
        let algorithms = self.settings.algorithms();
        for (index, run) in self.saved() {
            let cell = index / self.settings.runs;
            let task = cell / algorithms.len();
            if let Some(place) = places.get(&algorithms[cell % algorithms.len()]) {
                let first = larger
                    .runs_of(task * larger.algorithm_count() + place)
                    .start;
                extended.set(first + index % self.settings.runs, run.clone());
            }
        }
        extended
    }
}
