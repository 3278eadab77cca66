//! From what a user asked for to the study that runs, which is the one that its folder has begun.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use permevo::catalog::Kind;

use super::own::{self, Own, Role};
use super::plan::Plan;
use super::{Folder, Settings, Study, execute, folder, operators};
use crate::Error;
use crate::format::best_known;

/// What an earlier release took the same call for.
#[derive(Clone, Copy)]
pub(crate) enum FormerReading {
    /// With no lists, 0.1.0 ran a plain grid.
    Unscreened,
    /// Up to 0.2.0, `all` left out a problem's own crossover.
    WithoutInformedCrossover,
}

impl Study {
    /// The settings, with the lists as they are run.
    fn listed_settings(&self) -> Settings {
        let mut settings = self.settings.clone();
        let has_own_method = self.own.iter().any(|own| own.role() == Role::Method);
        let is_swept = !settings.lengths.is_empty() || !settings.populations.is_empty();
        settings.screened &= !(has_own_method || is_swept || settings.compares_methods());
        if settings.screened {
            settings.mutations = operators::all(Kind::Mutation);
        }
        for own in &self.own {
            let list = match own.role() {
                Role::Crossover => &mut settings.crossovers,
                Role::Mutation => &mut settings.mutations,
                Role::Cost => &mut settings.landscapes,
                Role::Method => &mut settings.methods,
            };
            // A list may name it, to give it a place.
            let label = operators::normalised(&own.name);
            let is_free = self
                .own
                .iter()
                .all(|it| it.name != label || it.name == own.name);
            match list.iter_mut().find(|name| is_free && **name == label) {
                Some(name) => name.clone_from(&own.name),
                None => list.push(own.name.clone()),
            }
        }
        settings
    }

    /// A problem's own crossover is part of `all` only if every problem has it. The first that misses each says so.
    fn note_crossovers_left_out(&self, settings: &mut Settings) {
        let mut known = settings.crossovers.clone();
        if !operators::all(Kind::Crossover)
            .iter()
            .all(|name| known.contains(name))
        {
            return;
        }
        for (problem, instance) in self.problems.iter().zip(&mut settings.instances) {
            if let Some(name) = problem
                .kind
                .informed_crossover()
                .map(|it| it.name.to_string())
                && !known.contains(&name)
            {
                let note = format!(
                    "{name} suits it, but is left out; `all` has it only if it suits every instance"
                );
                instance.note =
                    Some(Vec::from_iter(instance.note.take().into_iter().chain([note])).join("; "));
                known.push(name);
            }
        }
    }

    fn as_formerly_read(&self) -> Option<(Self, FormerReading)> {
        let mut former = self.clone();
        if self.is_screened() {
            former.settings.screened = false;
            return Some((former, FormerReading::Unscreened));
        }
        former.settings.crossovers = former.former_crossovers.take()?;
        Some((former, FormerReading::WithoutInformedCrossover))
    }

    /// The study as an earlier release read it, if that is what `folder` holds.
    pub(crate) fn former_study_in(&self, folder: &Path) -> Option<(Self, FormerReading)> {
        let (former, reading) = self.as_formerly_read()?;
        let found = folder::read_settings(folder).ok()?;
        found
            .differences(&former.listed_settings())
            .is_empty()
            .then_some((former, reading))
    }

    pub(crate) fn is_screened(&self) -> bool {
        self.listed_settings().screened
    }

    pub(crate) fn backend_name(&self) -> &'static str {
        self.backend.name()
    }

    /// Takes the best known costs from a file. Returns a note on any that it lacks.
    pub(crate) fn read_best_known(&mut self, path: &Path) -> Result<Option<String>, Error> {
        let found = best_known::read(path, &Vec::from_iter(self.settings.landscape_titles()))?;
        self.settings.best_known = found.costs;
        self.settings.best_known_file = Some(path.display().to_string());
        Ok(found.note)
    }

    /// A folder that no other study would choose, or the one where an earlier release left it unfinished.
    pub(crate) fn default_folder(&self) -> PathBuf {
        let of = |study: &Self| study.listed_settings().default_folder();
        match self.as_formerly_read().map(|(former, _)| of(&former)) {
            Some(path) if self.former_study_in(&path).is_some() && !folder::is_finished(&path) => {
                path
            }
            _ => of(self),
        }
    }

    /// As [`run_watched`](Self::run_watched). The folder stays locked while the result is kept.
    pub(crate) fn run_locked(
        &self,
        path: &Path,
        stop: &AtomicBool,
        progress: execute::Progress<'_>,
    ) -> Result<Folder, Error> {
        if let Some((former, _)) = self.former_study_in(path) {
            return former.run_locked(path, stop, progress);
        }
        own::check_names(&self.own)?;
        let mut settings = self.listed_settings();
        settings.own = self.own.iter().map(Own::record).collect();
        self.note_crossovers_left_out(&mut settings);
        settings.check()?;
        for (record, own) in settings.own.iter_mut().zip(&self.own) {
            record.fingerprint = own.fingerprint(settings.length);
        }
        let plan = Plan::new(&settings, &self.problems, &self.own, self.backend)?;
        let folder = Folder::claim(path, &settings)?;
        if !folder.is_finished() {
            folder.finish(&execute::execute(&plan, &folder, stop, progress)?)?;
        }
        Ok(folder)
    }
}
