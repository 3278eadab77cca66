//! What a problem keeps of where it came from.

use std::fmt::Debug;
use std::io::{self, Write};
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

use permevo_engine::text::Listed;
use permevo_problems::setting::{Choice, Setting};

use super::{Problem, Solution, Time, Unit};
use crate::Error;

/// A format's file for a solution.
pub(crate) trait SolutionFile: Debug + Send + Sync + RefUnwindSafe {
    fn write(
        &self,
        problem: &Problem,
        solution: &Solution,
        output: &mut dyn Write,
    ) -> io::Result<()>;

    fn read(&self, problem: &Problem, text: &str) -> Result<Solution, Error>;
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    /// How the file was read, in one line.
    pub(crate) reading: String,
    /// The same for any sheet of rules.
    pub(crate) rules_readings: Vec<String>,
    /// What was guessed, dropped or suspicious.
    pub(crate) notes: Vec<String>,
    /// The settings that would give a sheet this very reading, with nothing left to decide.
    pub(crate) choices: Vec<Choice>,
    /// None for a problem that no format gave, whose solution is a plain list.
    pub(crate) solution_file: Option<Arc<dyn SolutionFile>>,
    pub(crate) cost_unit: Unit,
    pub(crate) sheet: Option<OwnSheet>,
    /// Set them with [`set_unused_rules`](Self::set_unused_rules).
    pub(crate) unused_rules: Vec<UnusedRule>,
    /// Which of the notes is on them.
    pub(crate) unused_rules_note: Option<usize>,
}

/// Where a problem's stops are in its sheet, which may hold its rules too. Rows and columns count from 0.
#[derive(Clone, Debug)]
pub(crate) struct OwnSheet {
    pub(crate) digest: u64,
    pub(crate) header: Option<usize>,
    pub(crate) rows: Range<usize>,
    /// Those of the names and the coordinates.
    pub(crate) columns: Vec<usize>,
}

/// A column of a problem's own sheet that looks like a rule.
#[derive(Clone, Debug)]
pub(crate) struct UnusedRule {
    pub(crate) column: usize,
    pub(crate) description: String,
    /// None for precedences.
    pub(crate) time: Option<Time>,
}

impl Source {
    /// Keeps the note on them true.
    pub(crate) fn set_unused_rules(&mut self, rules: Vec<UnusedRule>) {
        if let Some(old) = self.unused_rules_note.take() {
            self.notes.remove(old);
        }
        if !rules.is_empty() {
            let columns: Listed<_> = rules.iter().map(|it| &it.description).collect();
            self.unused_rules_note = Some(self.notes.len());
            self.notes.push(format!(
                "the rules in {columns} are ignored, unless this sheet is also given with {}",
                Setting::Rules
            ));
        }
        self.unused_rules = rules;
    }
}

/// What a study records of its problem, to know it again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub(crate) fingerprint: u64,
    pub(crate) path: Option<PathBuf>,
    /// How the file was read: each flag's name and value.
    pub(crate) flags: Vec<(String, String)>,
}
