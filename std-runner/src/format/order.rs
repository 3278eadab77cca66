//! The order in a solution file: a list that must name every item once.

use std::io::{self, Write};

use permevo_engine::text::Quoted;

use super::tokens::{Tokens, whole_number};
use crate::problem::{Names, SolutionFile};
use crate::{Error, Problem, Solution};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{} is repeated from line {first}", item.text())]
    Repeated { item: Quoted, first: usize },
    #[error("{} is missing: the solution has {found} of {len} items", item.text())]
    Missing {
        item: Quoted,
        found: usize,
        len: usize,
    },
    #[error("{number} is outside {first} to {last}")]
    Outside { number: i64, first: i64, last: i64 },
    #[error("this solves another problem: it starts with {found}, not {key}")]
    OtherProblem { found: i64, key: i64 },
}

/// Something in a file, and its line.
#[derive(Clone, Copy, Debug)]
pub(super) struct OnLine<T> {
    pub(super) value: T,
    pub(super) line: usize,
}

/// Takes off the last entry of a tour that ends by naming its first stop again.
pub(super) fn drop_return<T: PartialEq>(entries: &mut Vec<OnLine<T>>, len: usize) {
    if entries.len() == len + 1 && entries[0].value == entries[len].value {
        entries.pop();
    }
}

/// The items, if each is there once.
pub(super) fn checked(problem: &Problem, items: &[OnLine<usize>]) -> Result<Vec<u32>, Error> {
    let len = problem.length();
    let mut lines = vec![None; len];
    for &OnLine { value, line } in items {
        if let Some(first) = lines[value].replace(line) {
            let item = problem.names.quoted(value);
            return Err(Error::on_line(line, Fault::Repeated { item, first }));
        }
    }
    if let Some(item) = lines.iter().position(Option::is_none) {
        let item = problem.names.quoted(item);
        let found = items.len();
        return Err(Error::failure(Fault::Missing { item, found, len }));
    }
    Ok(items.iter().map(|item| item.value as u32).collect())
}

/// The text with spaces for whatever else a spreadsheet puts between numbers.
pub(super) fn spaced(text: &str) -> String {
    text.replace([',', ';', '"', '[', ']'], " ")
}

/// Reads whole numbers to the end of the file, or to `EOF`.
pub(super) fn numbers(tokens: &mut Tokens<'_>) -> Result<Vec<OnLine<i64>>, Error> {
    let mut numbers = Vec::new();
    while tokens
        .peek()
        .is_some_and(|word| !word.eq_ignore_ascii_case("EOF"))
    {
        let value = tokens.expect("a whole number", whole_number)?;
        numbers.push(OnLine {
            value,
            line: tokens.line(),
        });
    }
    Ok(numbers)
}

/// The solution whose items have these numbers, counted from 0 or from 1.
pub(super) fn numbered(problem: &Problem, numbers: &[OnLine<i64>]) -> Result<Solution, Error> {
    let len = problem.length() as i64;
    let usual = match problem.names {
        Names::Numbers { first } => first as i64,
        Names::Given(_) => 1,
    };
    let has = |wanted: i64| numbers.iter().any(|number| number.value == wanted);
    let first = match (has(0), has(len)) {
        (true, false) => 0,
        (false, true) => 1,
        _ => usual,
    };
    let last = first + len - 1;
    let item = |&OnLine {
                    value: number,
                    line,
                }| {
        if !(first..=last).contains(&number) {
            return Err(Error::on_line(
                line,
                Fault::Outside {
                    number,
                    first,
                    last,
                },
            ));
        }
        let value = (number - first) as usize;
        Ok(OnLine { value, line })
    };
    let items: Vec<_> = numbers.iter().map(item).collect::<Result<_, _>>()?;
    let note = (first != usual).then(|| format!("the file counts from {first}"));
    Ok(problem
        .solution(checked(problem, &items)?)?
        .with_notes(note))
}

/// Reads an order as a study writes it where the names are not single words.
pub(super) fn by_row_numbers(problem: &Problem, text: &str) -> Option<Solution> {
    if problem.names.are_words() {
        return None;
    }
    let solution = numbered(problem, &numbers(&mut Tokens::new(text)).ok()?).ok()?;
    Some(solution.with_notes([
        "the solution's numbers are taken as the items' places in the problem's file".into(),
    ]))
}

/// A list of numbers, and the cost that its file states.
pub(super) struct Stated {
    pub(super) solution: Solution,
    pub(super) cost: Option<i64>,
}

impl Stated {
    /// Reads an order that may come after `key` and a cost. A table may have a row for each of
    /// several problems.
    pub(super) fn read(problem: &Problem, text: &str, key: i64) -> Result<Self, Error> {
        let len = problem.length();
        let numbers = numbers(&mut Tokens::new(&spaced(text)))?;
        let mut rows = numbers.chunk_by(|a, b| a.line == b.line);
        let first_row = rows.clone().next().map_or(0, <[_]>::len);
        let own_row = rows.find(|row| row.len() == len + 2 && row[0].value == key);
        let (cost, order) = match own_row.unwrap_or(&numbers) {
            all if all.len() == len => (None, all),
            all @ [found, cost, order @ ..]
                if found.value == key && (first_row == 2 || all.len() > len) =>
            {
                (Some(cost.value), order)
            }
            [found, _, _, ..] if first_row == 2 || first_row == len + 2 => {
                let fault = Fault::OtherProblem {
                    found: found.value,
                    key,
                };
                return Err(Error::on_line(found.line, fault));
            }
            all => (None, all),
        };
        let solution = numbered(problem, order)?;
        Ok(Self { solution, cost })
    }

    /// The stated cost, if it is not the true one.
    pub(super) fn wrong_cost(&self) -> Option<i64> {
        self.cost
            .filter(|&stated| Some(stated) != self.solution.cost().to_i64())
    }

    /// The solution, with a note if the stated cost is wrong.
    pub(super) fn into_solution(self) -> Solution {
        let wrong = self.wrong_cost();
        let note = wrong.map(|stated| format!("the file misstates the cost as {stated}"));
        self.solution.with_notes(note)
    }
}

/// The size and the cost on one line, and the items on the next.
pub(super) fn write_stated(
    problem: &Problem,
    solution: &Solution,
    output: &mut dyn Write,
) -> io::Result<()> {
    writeln!(output, "{} {}", problem.length(), solution.cost())?;
    writeln!(output, "{}", listed(problem, solution, " "))
}

/// The items' names, with `gap` between them.
pub(super) fn listed(problem: &Problem, solution: &Solution, gap: &str) -> String {
    let names = solution
        .order()
        .indexes()
        .map(|item| problem.names.get(item));
    names.collect::<Vec<_>>().join(gap)
}

/// The number of items, the cost, and the items from 1.
#[derive(Debug)]
pub(super) struct CostAndOrder;

impl SolutionFile for CostAndOrder {
    fn write(
        &self,
        problem: &Problem,
        solution: &Solution,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        write_stated(problem, solution, output)
    }

    fn read(&self, problem: &Problem, text: &str) -> Result<Solution, Error> {
        Ok(Stated::read(problem, text, problem.length() as i64)?.into_solution())
    }
}
