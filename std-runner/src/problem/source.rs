//! What a problem keeps of the file that it came from.

use std::fmt::Debug;
use std::io::{self, Write};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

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

#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// How the file was read, in one line.
    pub(crate) reading: String,
    /// What was guessed, dropped or suspicious.
    pub(crate) notes: Vec<String>,
    pub(crate) solution_file: Arc<dyn SolutionFile>,
}
