//! QAPLIB problems and solutions (Burkard, Karisch and Rendl 1997).

use std::io::{self, Write};
use std::sync::Arc;

use permevo_engine::text::quoted;
use permevo_problems::assignment::{Assignment, MAX_ENTRY, MAX_LEN, total_size};
use permevo_problems::setting::Setting;

use super::order::{Stated, write_stated};
use super::tokens::Tokens;
use super::{Content, Format, ReadOptions, Reader};
use crate::problem::{MAX_INTEGER_COST, Names, SolutionFile, Source};
use crate::{Error, Problem, Solution};

pub(super) const READER: Reader = Reader {
    format: Format::Qaplib,
    is_one,
    read,
};

/// Some copies give bounds or a cost, after the size or after the matrices.
const MAX_EXTRAS: usize = 3;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("with the entry {0}, a cost could overflow: the limit is {MAX_INTEGER_COST}")]
    Overflow(i64),
    #[error("there are more numbers than two matrices of size {0} hold")]
    TooMany(usize),
    #[error(
        "the file ends after one matrix, and an assignment needs two; for a tour, use {}, and for a linear ordering, {}", Setting::Format.to(Format::Matrix), Setting::Format.to(Format::Ordering)
    )]
    OneMatrix,
}

/// It starts with a size, and is not a table with that many rows or with rows all alike.
fn is_one(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    let Some(len @ 1..) = tokens.next().and_then(|word| word.parse::<usize>().ok()) else {
        return false;
    };
    if text.contains([',', ';', '|']) {
        return false;
    }
    let beside_size = tokens.left_on_line();
    let spare = match len {
        ..=MAX_LEN => tokens.count().checked_sub(2 * len * len),
        _ => None,
    };
    let lines = text.lines().filter(|line| !line.trim().is_empty());
    let rows = lines.clone().count() - 1;
    if beside_size == 0 {
        let has_words =
            text.contains(|letter: char| letter.is_alphabetic() && !"eE".contains(letter));
        let is_triangle = lines
            .zip(1..)
            .all(|(line, width)| Tokens::new(line).count() <= width);
        let is_table = rows == len
            || (rows.abs_diff(len) == 1 && has_words)
            || (is_triangle && rows > 1 && spare.is_none());
        return spare == Some(0) || !is_table;
    }
    let is_even = rows > 0
        && lines
            .into_iter()
            .all(|line| Tokens::new(line).count() == 1 + beside_size);
    let is_table = is_even && (1 + beside_size != len || rows != 2 * len);
    spare.is_some_and(|spare| spare <= beside_size.min(MAX_EXTRAS) + 1)
        && !is_table
        && (len > 1 || spare == Some(0))
}

fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    options.allow(&[], "a QAPLIB file")?;
    let tokens = &mut Tokens::new(text);
    let len = tokens.whole("the size", 1..=MAX_LEN as i64)? as usize;
    let mut notes = Vec::new();
    let beside_size = tokens.left_on_line();
    if (1..=MAX_EXTRAS).contains(&beside_size)
        && tokens.clone().count() >= beside_size + 2 * len * len
    {
        let extras = quoted(tokens.rest_of_line());
        notes.push(format!(
            "took {extras}, after the size, for known costs, and left it out"
        ));
    }

    let first = read_matrix(tokens, len, "A", 0)?;
    if tokens.peek().is_none() {
        return Err(tokens.error(Fault::OneMatrix));
    }

    let second = read_matrix(tokens, len, "B", total_size(&first))?;

    // A stray number inside the matrices would push their last one along its own line.
    let is_on_last_row = tokens.left_on_line() > 0;
    let extras: Vec<_> = tokens.take(MAX_EXTRAS).collect();
    if is_on_last_row || extras.len() >= len.clamp(2, MAX_EXTRAS) {
        return Err(tokens.error(Fault::TooMany(len)));
    }
    if !extras.is_empty() {
        let extras = quoted(&extras.join(" "));
        notes.push(format!(
            "took {extras}, after the matrices, for a known cost, and left it out"
        ));
    }
    Ok(Content {
        kind: Arc::new(Assignment::of_wholes(len, first, second)),
        names: Names::FROM_1,
        source: Source {
            reading: format!(
                "a QAPLIB assignment of size {len}, with costs in the file's whole units"
            ),
            notes,
            solution_file: Some(Arc::new(Sln)),
            ..Source::default()
        },
    })
}

/// Each entry may be multiplied by up to `partner_total` in a cost.
fn read_matrix(
    tokens: &mut Tokens<'_>,
    len: usize,
    name: &str,
    partner_total: i128,
) -> Result<Vec<i64>, Error> {
    let mut matrix = Vec::new();
    for row in 1..=len {
        for column in 1..=len {
            let what = format_args!("row {row} of {len}, column {column} of matrix {name}");
            let entry = tokens.whole(what, -MAX_ENTRY..=MAX_ENTRY)?;
            if partner_total.saturating_mul(entry.abs().into()) > MAX_INTEGER_COST {
                return Err(tokens.error(Fault::Overflow(entry)));
            }
            matrix.push(entry);
        }
    }
    Ok(matrix)
}

/// The size, the cost, and the order from 1.
#[derive(Debug)]
struct Sln;

impl SolutionFile for Sln {
    fn write(
        &self,
        problem: &Problem,
        solution: &Solution,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        write_stated(problem, solution, output)
    }

    fn read(&self, problem: &Problem, text: &str) -> Result<Solution, Error> {
        let stated = Stated::read(problem, text, problem.length() as i64)?;
        let Some(cost) = stated.wrong_cost() else {
            return Ok(stated.solution);
        };
        let written = &stated.solution;
        let mut places = vec![0; problem.length()];
        for (item, place) in written.order().indexes().zip(0..) {
            places[item] = place;
        }
        let inverse = problem.solution(places)?;
        if inverse.cost().to_i64() != Some(cost) {
            return Ok(stated.into_solution());
        }
        let note = format!(
            "the file holds the inverse permutation; as written it costs {}",
            written.cost()
        );
        Ok(inverse.with_notes(written.notes().iter().cloned().chain([note])))
    }
}
