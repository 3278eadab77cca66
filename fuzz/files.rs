//! Reads any bytes as a problem and a solution. Whatever is accepted must survive being written out.
//!
//! `FUZZ_MARK` keeps a run on one parser: only inputs that start with it are tried.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_target};
use permevo::PermutationView;
use permevo_runner::{
    DateOrder, DecimalMark, Direction, Format, Labels, Objective, Orientation, Problem,
    ReadOptions, Role,
};

/// What follows this is the solution.
const SEPARATOR: &[u8] = b"\n====\n";

static MARK: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_MARK").unwrap_or_default());

/// The last byte picks some options.
fn options(bytes: &[u8]) -> ReadOptions {
    let options = ReadOptions::new();
    match bytes.last() {
        Some(b'P') => options.format(Format::Points),
        Some(b'M') => options.format(Format::Matrix).forbid(0),
        Some(b'E') => options.format(Format::Edges),
        Some(b'N') => options.labels(Labels::None),
        Some(b'R') => options.labels(Labels::Rows),
        Some(b'C') => options.labels(Labels::Columns),
        Some(b'B') => options.labels(Labels::Both).decimal(DecimalMark::Comma),
        Some(b'L') => options.column(Role::Lat, "2").column(Role::Lon, "2"),
        Some(b'X') => options
            .column(Role::X, "1")
            .column(Role::Z, "3")
            .column(Role::Name, "1"),
        Some(b'F') => options.column(Role::From, "2").column(Role::Cost, "1"),
        Some(b'J') => options.format(Format::FlowShop),
        Some(b'K') => options.pick(2),
        Some(b'H') => options.header(2),
        Some(b'W') => options.rows(2..=4),
        Some(b'T') => options.jobs_in(Orientation::Columns).header(1).rows(3..=9),
        Some(b'A') => options.format(Format::Matrix).column(Role::Name, "#2"),
        Some(b'D') => options
            .direction(Direction::OneWay)
            .dates(DateOrder::DayFirst),
        Some(b'I') => options.column(Role::Latest, "4").column(Role::Ignore, "5"),
        Some(b'O') => options.column(Role::Window, "4").column(Role::Before, "5"),
        Some(b'S') => options.format(Format::Jobs).begin("8:00").time_unit("h"),
        Some(b'U') => options
            .begin("2025-05-06")
            .objective(Objective::MaxLateness),
        Some(b'Y') => options
            .format(Format::FlowShop)
            .objective(Objective::Tardiness),
        Some(b'G') => options.format(Format::Ordering),
        _ => options,
    }
}

/// A sheet is also read as its own rules, a job sheet gets some machines, and a last byte `V` allows revisits.
fn posed(mut problem: Problem, bytes: &[u8]) -> Problem {
    if bytes.ends_with(b"V") {
        problem = problem.clone().revisiting().unwrap_or(problem);
    }
    problem = problem
        .clone()
        .with_machines(1 + bytes.len() % 3)
        .unwrap_or(problem);
    let rules = problem.parse_rules_with(bytes, &options(bytes));
    let ruled = rules.and_then(|rules| problem.clone().with_rules(&rules.speed(50.0)));
    ruled.unwrap_or(problem)
}

fuzz_target!(|bytes: &[u8]| -> Corpus {
    if !bytes.starts_with(MARK.as_bytes()) {
        return Corpus::Reject;
    }
    let end = bytes
        .windows(SEPARATOR.len())
        .position(|it| it == SEPARATOR)
        .unwrap_or(bytes.len());
    if let Ok(problem) = Problem::parse_with("fuzz", &bytes[..end], &options(bytes)) {
        let problem = posed(problem, bytes);
        let order: Vec<u32> = (0..problem.length() as u32).rev().collect();
        let given = problem.parse_solution(bytes.get(end + SEPARATOR.len()..).unwrap_or_default());
        // The reversed order may take a missing road.
        if let Ok(solution) =
            given.or_else(|_| problem.evaluate(PermutationView::new(&order).unwrap()))
        {
            let mut written = Vec::new();
            problem.write_solution(&solution, &mut written).unwrap();
            assert_eq!(
                problem.parse_solution(&written).unwrap().cost(),
                solution.cost()
            );
        }
    }
    Corpus::Keep
});
