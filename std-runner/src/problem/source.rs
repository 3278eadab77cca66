//! What a problem keeps of where it came from.

use std::fmt::Debug;
use std::io::{self, Write};
use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

use permevo_problems::setting::Choice;

use super::{Problem, Solution};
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
    /// What was guessed, dropped or suspicious.
    pub(crate) notes: Vec<String>,
    /// The settings that would give a sheet this very reading, with nothing left to decide.
    pub(crate) choices: Vec<Choice>,
    /// None for a problem that no format gave, whose solution is a plain list.
    pub(crate) solution_file: Option<Arc<dyn SolutionFile>>,
}

/// What a study records of its problem, to know it again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub(crate) fingerprint: u64,
    pub(crate) path: Option<PathBuf>,
    /// How the file was read: each flag's name and value.
    pub(crate) flags: Vec<(String, String)>,
}
