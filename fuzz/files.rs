//! Reads any bytes as a problem and a solution. Whatever is accepted must survive being written out.
//!
//! `FUZZ_MARK` keeps a run on one parser: only inputs that start with it are tried.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_target};
use permevo::PermutationView;
use permevo_runner::Problem;

/// What follows this is the solution.
const SEPARATOR: &[u8] = b"\n====\n";

static MARK: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_MARK").unwrap_or_default());

fuzz_target!(|bytes: &[u8]| -> Corpus {
    if !bytes.starts_with(MARK.as_bytes()) {
        return Corpus::Reject;
    }
    let end = bytes
        .windows(SEPARATOR.len())
        .position(|it| it == SEPARATOR)
        .unwrap_or(bytes.len());
    if let Ok(problem) = Problem::parse("fuzz", &bytes[..end]) {
        let order: Vec<u32> = (0..problem.length() as u32).rev().collect();
        let reversed = || {
            problem
                .evaluate(PermutationView::new(&order).unwrap())
                .unwrap()
        };
        let given = problem.parse_solution(bytes.get(end + SEPARATOR.len()..).unwrap_or_default());
        let (solution, mut written) = (given.unwrap_or_else(|_| reversed()), Vec::new());
        problem.write_solution(&solution, &mut written).unwrap();
        assert_eq!(
            problem.parse_solution(&written).unwrap().cost(),
            solution.cost()
        );
    }
    Corpus::Keep
});
