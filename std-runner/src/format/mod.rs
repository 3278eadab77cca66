//! Bytes to a problem, and a solution to bytes.

#[cfg(feature = "study")]
pub(crate) mod best_known;
mod choices;
mod decode;
mod dumas;
mod foreign;
mod lolib;
mod options;
mod order;
mod pick;
mod posing;
mod qaplib;
mod sheet;
mod taillard;
mod tokens;
mod tsplib;
mod tsptw;
mod wtsds;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

pub use choices::{
    DateOrder, DecimalMark, Direction, Format, HiddenRows, Labels, Orientation, Role,
};
pub(crate) use decode::read_text;
use decode::{decode, read_bytes};
pub use options::ReadOptions;
use permevo_engine::error::InFile;
use permevo_problems::setting::Setting;
pub use posing::{Posing, Sheet};
pub use sheet::{Column, DataFrame, FrameItems, NamedBy};

use crate::problem::{Kind, Names, Origin, SolutionFile, Source};
use crate::{Error, Problem, Rules, Solution, hash};

/// What a reader makes of a file.
struct Content {
    kind: Arc<dyn Kind>,
    names: Names,
    source: Source,
}

/// A format that is not a sheet.
struct Reader {
    format: Format,
    is_one: fn(&str) -> bool,
    read: fn(&str, &ReadOptions) -> Result<Content, Error>,
}

/// The first that knows a text reads it. Whatever none knows is a sheet.
const READERS: &[Reader] = &[
    tsplib::READER,
    wtsds::READER,
    dumas::READER,
    tsptw::READER,
    taillard::READER,
    qaplib::READER,
    lolib::READER,
];

#[derive(Debug, thiserror::Error)]
#[error("the file is empty")]
struct Empty;

impl Problem {
    /// Reads a sheet or a workbook, or a TSPLIB, QAPLIB, LOLIB, weighted tardiness or flow shop file, telling which
    /// from its content. [`reading`](Self::reading) and [`notes`](Self::notes) say what it was taken for.
    ///
    /// # Errors
    /// If the file cannot be read, is not valid, is ambiguous, or is past a size limit.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_with(path, &ReadOptions::new())
    }

    /// As [`read`](Self::read), with some of the reading settled by `options`.
    ///
    /// # Errors
    /// As [`read`](Self::read), or if an option does not apply to the file.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut problem = from_bytes(&name, &read_bytes(path)?, options).in_file(path)?;
        problem.origin.path = Some(path.into());
        Ok(problem)
    }

    /// As [`read`](Self::read), from the bytes of a file.
    ///
    /// # Errors
    /// If they are not valid, are ambiguous, or are past a size limit.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Error> {
        Self::parse_with(name, bytes, &ReadOptions::new())
    }

    /// As [`read_with`](Self::read_with), from the bytes of a file.
    ///
    /// # Errors
    /// As [`parse`](Self::parse), or if an option does not apply to them.
    pub fn parse_with(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self, Error> {
        from_bytes(name, bytes, options).in_file(Path::new(name))
    }

    /// Reads a solution file of this problem's format, or a plain list of its items.
    ///
    /// # Errors
    /// If the file cannot be read, does not name every item exactly once, or takes a missing road.
    pub fn read_solution(&self, path: impl AsRef<Path>) -> Result<Solution, Error> {
        let path = path.as_ref();
        let text = read_text(path)?.content;
        self.solution_from(&text).in_file(path)
    }

    /// As [`read_solution`](Self::read_solution), from the bytes of a file.
    ///
    /// # Errors
    /// If they do not name every item exactly once, or take a missing road.
    pub fn parse_solution(&self, bytes: &[u8]) -> Result<Solution, Error> {
        self.solution_from(&decode(bytes)?.content)
    }

    fn solution_from(&self, text: &str) -> Result<Solution, Error> {
        if self.needs_sheet() && text.trim_start_matches('\u{feff}').starts_with("name") {
            return sheet::plain_list().read(self, text);
        }
        let by_format = self.solution_file().read(self, text);
        by_format.or_else(|error| order::by_row_numbers(self, text).ok_or(error))
    }

    /// Whether a solution has times or a walk, which a benchmark's own file has no room for.
    fn needs_sheet(&self) -> bool {
        let has_times = self.kind.with_rules().is_some_and(|it| it.has_times());
        !self.has_names() && (has_times || self.kind.trip().is_some_and(|trip| trip.may_revisit()))
    }

    /// Reads the [`Rules`] for this tour from a sheet or a workbook, which may be the problem's own. It has a
    /// row for each stop that has a rule, and columns such as `earliest`, `latest`, `service` and `after`.
    ///
    /// # Errors
    /// If the file cannot be read, has no such column or one whose rule is not clear, or names an unknown stop.
    pub fn read_rules(&self, path: impl AsRef<Path>) -> Result<Rules, Error> {
        self.read_rules_with(path, &ReadOptions::new())
    }

    /// As [`read_rules`](Self::read_rules), with some of the reading settled by `options`. They may be
    /// those that the problem was read with.
    ///
    /// # Errors
    /// As [`read_rules`](Self::read_rules), or if the options name a column that it lacks.
    pub fn read_rules_with(
        &self,
        path: impl AsRef<Path>,
        options: &ReadOptions,
    ) -> Result<Rules, Error> {
        let path = path.as_ref();
        let mut rules = self
            .parse_rules_with(&read_bytes(path)?, options)
            .in_file(path)?;
        rules.source.paths = vec![path.display().to_string()];
        Ok(rules)
    }

    /// As [`read_rules`](Self::read_rules), from the bytes of a file.
    ///
    /// # Errors
    /// As [`read_rules`](Self::read_rules).
    pub fn parse_rules(&self, bytes: &[u8]) -> Result<Rules, Error> {
        self.parse_rules_with(bytes, &ReadOptions::new())
    }

    /// As [`read_rules_with`](Self::read_rules_with), from the bytes of a file.
    ///
    /// ```
    /// use permevo_runner::{Problem, ReadOptions, Role, Solver};
    ///
    /// let sheet = b"name,x,y,limit\nhome,0,0,\nshop,3,0,\npark,3,4,5\n";
    /// let problem = Problem::parse("errands", sheet)?;
    /// let rules = problem.parse_rules_with(sheet, &ReadOptions::new().column(Role::Latest, "limit"))?;
    /// assert_eq!(Solver::new().solve(&problem.with_rules(&rules)?)?.order().as_slice(), [0, 2, 1]);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`read_rules_with`](Self::read_rules_with).
    pub fn parse_rules_with(&self, bytes: &[u8], options: &ReadOptions) -> Result<Rules, Error> {
        self.trip_for_rules()?;
        sheet::read_rules(bytes, self, options)
    }

    /// As [`with_changeovers`](Self::with_changeovers), from a sheet or a workbook that holds a labelled matrix or a list of pairs.
    ///
    /// # Errors
    /// As that, or if the file cannot be read.
    pub fn with_changeovers_from(mut self, path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        self.job_sheet(Setting::Changeovers)?;
        let table =
            sheet::changeovers::read(&read_bytes(path)?, &mut self.source.notes).in_file(path)?;
        self.with_changeover_table(table, Some(path)).in_file(path)
    }

    /// Writes this format's solution file, or a list of the items for a problem built in memory.
    ///
    /// # Errors
    /// If the write fails, or the solution is of another size.
    pub fn write_solution(&self, solution: &Solution, mut output: impl Write) -> io::Result<()> {
        let mut solution = self.own_solution(solution).map_err(io::Error::other)?;
        if self.kind.with_rules().is_some() {
            let mut order = solution.order().to_vec();
            self.kind.tidy(&mut order);
            solution = self.solution(order).map_err(io::Error::other)?;
        }
        let file = if self.needs_sheet() {
            sheet::plain_list()
        } else {
            self.solution_file()
        };
        file.write(self, &solution, &mut output)
    }

    fn solution_file(&self) -> Arc<dyn SolutionFile> {
        self.source
            .solution_file
            .clone()
            .unwrap_or_else(sheet::plain_list)
    }
}

/// Reads a table in memory as its CSV file would be read.
///
/// # Errors
/// As [`Problem::parse_with`].
pub fn from_frame(
    name: &str,
    frame: &DataFrame,
    options: &ReadOptions,
) -> Result<(Problem, FrameItems), Error> {
    let (content, items) = sheet::read_frame(frame, options)?;
    let problem = Problem {
        names: content.names,
        source: content.source,
        ..Problem::in_memory(name, content.kind)
    };
    Ok((
        options
            .objective
            .into_iter()
            .try_fold(problem, Problem::with_objective)?,
        items,
    ))
}

fn from_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Problem, Error> {
    let (content, fingerprint) = if sheet::is_workbook(bytes) {
        (sheet::read_workbook(bytes, options)?, hash::stable(bytes))
    } else {
        let text = decode(bytes)?;
        let mut content = from_text(&text.content, options)?;
        content.source.notes.extend(text.note);
        (content, hash::stable(text.content.as_bytes()))
    };
    let mut choices = options.choices();
    if content.kind.job_sheet().is_some() {
        choices.extend(options.rule_choices());
    }
    let problem = Problem {
        name: name.into(),
        origin: Origin {
            fingerprint,
            path: None,
            flags: choices
                .into_iter()
                .map(|it| (it.setting.key().into(), it.value))
                .collect(),
        },
        kind: content.kind,
        names: content.names,
        source: content.source,
    };
    options
        .objective
        .into_iter()
        .try_fold(problem, Problem::with_objective)
}

fn from_text(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    if text.trim().is_empty() {
        return Err(Error::failure(Empty));
    }
    foreign::refuse(text)?;
    let reader = READERS.iter().find(|reader| match options.format {
        Some(format) => format == reader.format,
        None => !options.describe_sheet() && (reader.is_one)(text),
    });
    match reader {
        Some(reader) => (reader.read)(text, options),
        None => sheet::read(text, options),
    }
}
