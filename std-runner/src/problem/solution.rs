//! Solutions, and each format's file for one.

use std::io::Write;
use std::path::Path;

use super::tokens::Tokens;
use super::{Kind, Parsed, Problem, SolutionCost, decode, plot};
use crate::Error;
use crate::error::InFile;
use crate::text::abridged;

/// An order of a problem's items, and its cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    order: Vec<u32>,
    cost: SolutionCost,
    notes: Vec<String>,
}

impl Solution {
    pub(crate) fn new(problem: &Problem, order: Vec<u32>) -> Self {
        Self {
            cost: problem.cost(&order),
            order,
            notes: Vec::new(),
        }
    }

    /// The items, counting from 0.
    pub fn order(&self) -> &permevo::PermutationView<u32> {
        permevo::internal::trusted(&self.order)
    }

    /// The cost.
    pub fn cost(&self) -> SolutionCost {
        self.cost
    }

    /// What was unusual about the file that this came from.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// Numbers, each with its line.
type Numbers = Vec<(i64, usize)>;

impl Problem {
    /// Reads a solution file of this problem's format, or a plain list of its items.
    ///
    /// # Errors
    /// If the file cannot be read, or does not name every item exactly once.
    pub fn read_solution(&self, path: impl AsRef<Path>) -> Result<Solution, Error> {
        self.solution_in(&decode::read_text(path.as_ref())?)
            .in_file(path.as_ref())
    }

    /// As [`read_solution`](Self::read_solution), from the bytes of a file.
    ///
    /// # Errors
    /// If they do not name every item exactly once.
    pub fn parse_solution(&self, bytes: &[u8]) -> Result<Solution, Error> {
        decode::decode(bytes)
            .and_then(|text| self.solution_in(&text))
            .map_err(Error::failure)
    }

    /// Writes this format's solution file.
    ///
    /// # Errors
    /// If the write fails, or the solution is of another size.
    pub fn write_solution(
        &self,
        solution: &Solution,
        mut output: impl Write,
    ) -> std::io::Result<()> {
        let Solution { order, cost, .. } = self
            .evaluate(solution.order())
            .map_err(std::io::Error::other)?;
        let (len, name) = (order.len(), abridged(self.name()));
        let listed = |gap| {
            order
                .iter()
                .filter_map(|&item| self.label(item as usize))
                .collect::<Vec<_>>()
                .join(gap)
        };
        match (&self.sheet, &self.kind) {
            (Some(sheet), _) => sheet.write(&order, &mut output),
            (_, Kind::Tour(_)) => writeln!(
                output,
                "NAME : {name}.tour\nCOMMENT : Length {cost}\nTYPE : TOUR\nDIMENSION : {len}\nTOUR_SECTION\n{}\n-1\nEOF",
                listed("\n")
            ),
            (_, Kind::Assignment(_)) => writeln!(output, "{len} {cost}\n{}", listed(" ")),
            (_, Kind::Schedule(schedule)) => {
                writeln!(output, "{},{cost},{}", schedule.number, listed(","))
            }
        }
    }

    /// Draws a tour, an assignment or a schedule as SVG.
    ///
    /// # Errors
    /// If the solution is of another size.
    pub fn plot(&self, solution: &Solution) -> Result<String, Error> {
        plot::draw(self, &self.evaluate(solution.order())?)
    }

    fn solution_in(&self, text: &str) -> Parsed<Solution> {
        if let Some(sheet) = &self.sheet {
            return Ok(Solution::new(self, self.checked(sheet.read_order(text)?)?));
        }
        let (len, text) = (self.length(), text.replace([',', ';'], " "));
        let (stated, numbers) = match &self.kind {
            Kind::Tour(_) => (None, tour_numbers(&text)?),
            Kind::Assignment(_) => {
                without_heading(numbers(&mut Tokens::new(&text), None)?, len, len as i64)?
            }
            Kind::Schedule(schedule) => without_heading(
                numbers(&mut Tokens::new(&text), None)?,
                len,
                schedule.number,
            )?,
        };
        let (usual, mut notes) = (
            i64::from(!matches!(self.kind, Kind::Schedule(_))),
            Vec::new(),
        );
        let has = |value: i64| numbers.iter().any(|number| number.0 == value);
        let base = if has(0) == has(len as i64) {
            usual
        } else {
            i64::from(!has(0))
        };
        if base != usual {
            notes.push(format!("the file counts from {base}"));
        }
        let item =
            |&(number, line): &(i64, usize)| match usize::try_from(number.saturating_sub(base)) {
                Ok(item) if item < len => Ok((item, line)),
                _ => Err(format!(
                    "line {line}: {number} is outside {base} to {}",
                    len as i64 - 1 + base
                )),
            };
        let mut order = self.checked(numbers.iter().map(item).collect::<Parsed<_>>()?)?;
        if let Some(stated) = stated.filter(|&stated| stated != self.search_cost(&order)) {
            let mut inverse = order.clone();
            order
                .iter()
                .zip(0..)
                .for_each(|(&item, place)| inverse[item as usize] = place);
            if matches!(self.kind, Kind::Assignment(_)) && self.search_cost(&inverse) == stated {
                notes.push(format!(
                    "the file holds the inverse permutation; as written it costs {}",
                    self.search_cost(&order)
                ));
                order = inverse;
            } else {
                notes.push(format!("the file misstates the cost as {stated}"));
            }
        }
        Ok(Solution {
            notes,
            ..Solution::new(self, order)
        })
    }

    /// The items, if each is there once. A tour may end by naming its first city again.
    fn checked(&self, mut items: Vec<(usize, usize)>) -> Parsed<Vec<u32>> {
        if matches!(self.kind, Kind::Tour(_))
            && items.len() == self.length() + 1
            && items[0].0 == items[self.length()].0
        {
            items.pop();
        }
        let (mut lines, label) = (vec![None; self.length()], |item| {
            abridged(&self.label(item).unwrap_or_default())
        });
        for &(item, line) in &items {
            if let Some(first) = lines[item].replace(line) {
                return Err(format!(
                    "line {line}: {} is repeated from line {first}",
                    label(item)
                ));
            }
        }
        match lines.iter().position(Option::is_none) {
            Some(item) => Err(format!(
                "{} is missing: the solution has {} of {} items",
                label(item),
                items.len(),
                self.length()
            )),
            None => Ok(items.iter().map(|&(item, _)| item as u32).collect()),
        }
    }
}

/// Reads to the end of the file, or to `terminator`.
fn numbers(tokens: &mut Tokens<'_>, terminator: Option<i64>) -> Parsed<Numbers> {
    let mut numbers = Vec::new();
    while tokens
        .peek()
        .is_some_and(|word| !word.eq_ignore_ascii_case("EOF"))
    {
        match tokens.expect("a whole number", |word| word.parse().ok())? {
            number if Some(number) == terminator => break,
            number => numbers.push((number, tokens.line())),
        }
    }
    Ok(numbers)
}

fn tour_numbers(text: &str) -> Parsed<Numbers> {
    let mut tokens = Tokens::new(text);
    if tokens
        .find(|word| word.eq_ignore_ascii_case("TOUR_SECTION"))
        .is_none()
    {
        tokens = Tokens::new(text);
    }
    numbers(&mut tokens, Some(-1))
}

/// Takes off the `key` and the cost that may come before the order. A table may have a row for each
/// of several problems.
fn without_heading(numbers: Numbers, len: usize, key: i64) -> Parsed<(Option<i64>, Numbers)> {
    let is_own = |row: &&[(i64, usize)]| row.len() == len + 2 && row[0].0 == key;
    if let Some(row) = numbers.chunk_by(|a, b| a.1 == b.1).find(is_own) {
        return Ok((Some(row[1].0), row[2..].into()));
    }
    let first_line = numbers
        .iter()
        .take_while(|number| number.1 == numbers[0].1)
        .count();
    match numbers[..] {
        _ if numbers.len() == len => Ok((None, numbers)),
        [(found, _), (cost, _), ..] if found == key && (first_line == 2 || numbers.len() > len) => {
            Ok((Some(cost), numbers[2..].into()))
        }
        [(found, line), ..] if first_line == len + 2 || (first_line == 2 && numbers.len() > 2) => {
            Err(format!(
                "line {line}: this solves another problem: it starts with {found}, not {key}"
            ))
        }
        _ => Ok((None, numbers)),
    }
}
