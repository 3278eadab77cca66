//! TSPLIB's `.tour` files.

use std::io::{self, Write};

use crate::format::order::{drop_return, listed, numbered, numbers, spaced};
use crate::format::tokens::Tokens;
use crate::problem::SolutionFile;
use crate::text::abridged;
use crate::{Error, Problem, Solution};

/// Ends each tour, and then the section.
const END: i64 = -1;

#[derive(Debug)]
pub(super) struct TourFile;

impl SolutionFile for TourFile {
    fn write(
        &self,
        problem: &Problem,
        solution: &Solution,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        writeln!(output, "NAME : {}.tour", abridged(problem.name()))?;
        writeln!(output, "COMMENT : Length {}", solution.cost())?;
        writeln!(output, "TYPE : TOUR\nDIMENSION : {}", problem.length())?;
        writeln!(output, "TOUR_SECTION\n{}", listed(problem, solution, "\n"))?;
        writeln!(output, "{END}\n{END}\nEOF")
    }

    fn read(&self, problem: &Problem, text: &str) -> Result<Solution, Error> {
        let text = spaced(text);
        let mut tokens = Tokens::new(&text);
        let mut ahead = tokens.clone();
        while let Some(word) = ahead.next() {
            if word.eq_ignore_ascii_case("TOUR_SECTION") {
                tokens = ahead;
                break;
            }
            ahead.rest_of_line();
        }
        // Whatever follows the last tour is no part of it.
        let is_ended =
            |tokens: &mut Tokens<'_>| tokens.any(|word| word == "-1") && !tokens.is_at_number();
        let mut rest = tokens.clone();
        while !is_ended(&mut rest) && rest.peek().is_some() {}
        let numbers = numbers(&mut tokens.before(&rest))?;

        let mut tours = numbers
            .split(|number| number.value == END)
            .filter(|tour| !tour.is_empty());
        let mut first = tours.next().unwrap_or_default().to_vec();
        drop_return(&mut first, problem.length());
        let count = 1 + tours.count();
        let note =
            (count > 1).then(|| format!("the file holds {count} tours, and this is the first"));
        Ok(numbered(problem, &first)?.with_notes(note))
    }
}
