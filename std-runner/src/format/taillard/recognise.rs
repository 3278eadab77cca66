//! Tells a flow shop benchmark from the other files that are rows of numbers.

use super::instance::{Layout, MOST_IN_HEADER, is_numbers, skip_captions};
use crate::format::tokens::{Tokens, whole_number};

/// The first line of numbers is among this many.
const MOST_PROSE: usize = 500;
const CAPTIONS: [&str; 2] = ["number of jobs", "nb of jobs"];

/// The first line of numbers, if it can be an instance's sizes, and what stands round it.
struct Opening<'a> {
    jobs: usize,
    machines: usize,
    header_width: usize,
    has_caption: bool,
    times: Tokens<'a>,
}

impl<'a> Opening<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let mut tokens = Tokens::new(text);
        let mut lines =
            std::iter::repeat_with(|| tokens.skip_empty_lines().rest_of_line()).take(MOST_PROSE);
        let mut has_caption = false;
        let header = lines.find(|line| {
            has_caption |= CAPTIONS.iter().any(|caption| {
                line.get(..caption.len())
                    .is_some_and(|start| start.eq_ignore_ascii_case(caption))
            });
            is_numbers(line)
        })?;
        let size = |word| {
            usize::try_from(u32::try_from(whole_number(word)?).ok()?)
                .ok()
                .filter(|&size| size > 0)
        };
        let mut words = Tokens::new(header);
        let jobs = size(words.next()?)?;
        let machines = size(words.next()?)?;
        let header_width = 2 + words.count();
        jobs.checked_mul(machines)?.checked_mul(2)?;
        skip_captions(&mut tokens);
        (header_width <= MOST_IN_HEADER).then_some(Self {
            jobs,
            machines,
            header_width,
            has_caption,
            times: tokens,
        })
    }

    /// The rows from the first that have `width` words, and whether more numbers follow them.
    fn even_rows(&self, width: usize) -> (Vec<&'a str>, bool) {
        let mut tokens = self.times.clone();
        let mut rows = Vec::new();
        while tokens.skip_empty_lines().is_at_number() && tokens.left_on_line() == width {
            rows.push(tokens.rest_of_line());
        }
        (rows, tokens.is_at_number())
    }

    /// Whether the rows are just those of a flow shop whose rows wrap.
    fn has_wrapped_rows(&self) -> bool {
        let width = self.times.left_on_line();
        width > MOST_IN_HEADER
            && self.jobs > width
            && self.machines > 1
            && self.times.clone().count() == self.jobs * self.machines
            && width != self.machines
    }
}

/// Whether the sizes stand apart from the rows, by being of another width.
pub(super) fn starts_with_sizes(text: &str) -> bool {
    let is_first_line = text
        .lines()
        .find(|line| !line.trim().is_empty())
        .is_some_and(is_numbers);
    Opening::of(text).is_some_and(|opening| {
        opening.header_width != opening.times.left_on_line()
            || (is_first_line
                && opening.header_width > 2
                && opening.header_width != opening.machines)
    })
}

/// A file whose later rows are cut off or spoilt is still taken for one, so that its error is apt.
pub(super) fn is_one(text: &str) -> bool {
    let Some(opening) = Opening::of(text) else {
        return false;
    };
    let Opening {
        jobs,
        machines,
        header_width,
        ..
    } = opening;
    let layout = Layout::of(jobs, machines, opening.times.clone());
    let width = layout.width(jobs, machines);
    // A row for each job is also what a list of points under its count and dimension looks like.
    if opening.has_caption || width == header_width || layout == Layout::JobRows {
        return opening.has_caption;
    }
    let (rows, has_more) = opening.even_rows(width);
    if layout == Layout::Pairs {
        return rows.len() == jobs || jobs.min(2) * machines > 3;
    }
    let has_zero_diagonal = rows
        .iter()
        .enumerate()
        .all(|(index, row)| Tokens::new(row).nth(index).and_then(whole_number) == Some(0));
    let is_cost_matrix = rows.len() == jobs && has_zero_diagonal;
    let is_labelled_matrix = width == header_width + 1
        && rows.len() == header_width
        && opening.times.peek().and_then(whole_number) == Some(jobs as i64);
    // Three stops and their three roads, under a line with those two numbers.
    let ends = |row: &&str| {
        let mut ends: Vec<_> = Tokens::new(row).take(2).filter_map(whole_number).collect();
        ends.sort_unstable();
        ends
    };
    if (jobs, machines, header_width) == (3, 3, 2) {
        let mut roads: Vec<_> = rows.iter().map(ends).collect();
        roads.sort();
        let triangle = |first: i64| {
            [
                [first, first + 1],
                [first, first + 2],
                [first + 1, first + 2],
            ]
        };
        if roads == triangle(0) || roads == triangle(1) {
            return false;
        }
    }
    let is_whole = rows.len() == machines && (machines > 1 || !has_more);
    let is_assignment = || !is_whole && opening.times.clone().count() / jobs / jobs == 2;
    let is_begun = rows.len() > 1 || (rows.len() == 1 && width > MOST_IN_HEADER + 1);
    ((is_whole || is_begun) && !is_cost_matrix && !is_labelled_matrix && !is_assignment())
        || opening.has_wrapped_rows()
}
