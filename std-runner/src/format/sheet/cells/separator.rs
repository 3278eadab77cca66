//! Which character parts the cells.
//!
//! A comma may be a decimal mark, and any of them may stand in a name. So each is tried on the
//! first rows, and the one that leaves the numbers whole wins.

use super::table::{Row, SPACE, Table};
use crate::format::sheet::value::{is_coordinate, is_moment, split_pair};

/// In order of preference, where they do equally well.
pub(super) const PUNCTUATION: [u8; 4] = *b"\t;|,";
const SAMPLE_ROWS: usize = 60;
const SAMPLE_CELLS: usize = 60;

/// How the first rows fare under one separator.
struct Trial {
    separator: u8,
    splits_most: bool,
    /// Whether it splits the last row above the numbers.
    splits_header: bool,
    widest: usize,
    numbers: usize,
    /// Cells such as `5;2`, which hold pieces of several numbers.
    mangled: usize,
}

fn has_digit(text: &str) -> bool {
    text.contains(|letter: char| letter.is_ascii_digit())
}

impl Trial {
    fn new(text: &str, separator: u8) -> Self {
        let table = Table::split_head(text, separator, SAMPLE_ROWS);
        // Titles have no digits, and need no separator.
        let has_digits = |row: &Row<'_>| row.filled().any(|cell| has_digit(cell.text));
        let header = table.rows().take_while(|row| !has_digits(row)).last();
        let rows = table.rows().filter(has_digits);
        let split_count = rows.clone().filter(|row| row.len() > 1).count();
        let mut trial = Self {
            separator,
            splits_most: match rows.clone().count() {
                0 => table.rows().any(|row| row.len() > 1),
                all => 2 * split_count >= all,
            },
            splits_header: header.is_some_and(|row| row.len() > 1),
            widest: rows.clone().map(Row::len).max().unwrap_or(0),
            numbers: 0,
            mangled: 0,
        };
        for cell in rows.flat_map(|row| row.filled().take(SAMPLE_CELLS)) {
            trial.count(cell.text);
        }
        trial
    }

    fn count(&mut self, text: &str) {
        let is_bare =
            !text.contains(|letter: char| letter.is_alphabetic() || "°()".contains(letter));
        // Commas cut `1,5 2,5` so as to leave `5 2`, which would pass for an angle or a pair.
        let is_suspect = is_bare
            && self.separator == b','
            && !self.splits_header
            && text.replace(", ", "").contains(' ');
        if (!is_suspect && is_coordinate(text)) || (text.contains(':') && is_moment(text)) {
            self.numbers += 1;
        } else if !is_suspect
            && self.separator != SPACE
            && split_pair(text).is_some_and(|pair| pair.is_plain())
        {
            self.numbers += 2;
        } else if is_bare && has_digit(text) && text.contains([' ', '\t', ';', '|', ',']) {
            self.mangled += 1;
        }
    }

    fn score(&self) -> isize {
        self.numbers as isize - self.mangled as isize
    }

    /// Where nothing is mangled, a comma finds more numbers only by cutting them up.
    fn rank(&self) -> (bool, bool, isize) {
        if self.mangled == 0 && self.numbers > 0 {
            (true, self.splits_header, 0)
        } else {
            (false, false, self.score())
        }
    }

    /// Spaces stand in many names, so they must do plainly better.
    fn yields_to(&self, spaces: &Self) -> bool {
        // A comma that makes only two cells may be inside the one number of each row.
        let is_narrow = self.separator == b',' && self.widest == 2 && spaces.widest > 1;
        let is_outdone = spaces.score() > self.score() && self.mangled > 0;
        !self.splits_header
            && spaces.mangled == 0
            && (is_outdone || (is_narrow && spaces.score() >= self.score()))
    }
}

pub(super) fn of(text: &str) -> u8 {
    let first_line = text.lines().next().unwrap_or_default().trim_matches('"');
    if let [b's', b'e', b'p', b'=', named, ..] = first_line.as_bytes()
        && (PUNCTUATION.contains(named) || b" :~^".contains(named))
    {
        return *named;
    }
    let trials = PUNCTUATION.map(|separator| Trial::new(text, separator));
    let spaces = Trial::new(text, SPACE);
    // Of equal ranks the last is taken, so the order is turned round.
    let splitting = trials.iter().rev().filter(|trial| trial.splits_most);
    match splitting.max_by_key(|trial| trial.rank()) {
        Some(best) if !best.yields_to(&spaces) => best.separator,
        None if !spaces.splits_most || trials.iter().any(|it| it.score() > spaces.score()) => b',',
        _ => SPACE,
    }
}
