//! `permevo solve` and `evaluate`.

use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use super::arguments::Solve;
use super::{STOP, in_pool, print, tell_notes};
use crate::output::write_whole;
use crate::text::abridged;
use crate::{Error, Problem, Solution, SolutionCost, Solver};

/// A longer order would scroll the cost off the screen, so it is left to `--out` and `--json`.
const LONGEST_PRINTED: usize = 200;

fn number(cost: SolutionCost) -> Value {
    cost.to_i64().map_or(json!(cost.to_f64()), Value::from)
}

/// Refuses an output that cannot be written, or that would replace another file of this call,
/// before any time is spent.
fn check_outputs(options: &Solve) -> Result<(), Error> {
    let is_other_image = |ending: &std::ffi::OsStr| {
        ["png", "jpg", "jpeg", "pdf"]
            .iter()
            .any(|it| ending.eq_ignore_ascii_case(it))
    };
    if options
        .plot
        .as_ref()
        .and_then(|path| path.extension())
        .is_some_and(is_other_image)
    {
        return Err(Error::usage(
            "--plot writes SVG; name a file that ends in .svg",
        ));
    }
    let mut taken = vec![options.file.canonicalize().unwrap_or_default()];
    for path in options.out.iter().chain(&options.plot) {
        let folder = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let (Ok(folder), Some(name), false) =
            (folder.canonicalize(), path.file_name(), path.is_dir())
        else {
            return Err(Error::usage(format!(
                "{}: name a file in a folder that exists",
                path.display()
            )));
        };
        let full = path.canonicalize().unwrap_or(folder.join(name));
        if taken.contains(&full) {
            return Err(Error::usage(format!(
                "{}: the problem, --out and --plot must be different files",
                path.display()
            )));
        }
        taken.push(full);
    }
    Ok(())
}

fn solver(options: &Solve) -> Solver {
    let mut solver = Solver::new().seed(options.seed).backend(options.backend);
    if let Some(limit) = options.time_limit {
        solver = solver.time_limit(limit);
    }
    if let Some(generations) = options.generations {
        solver = solver.generations(generations);
    }
    if let Some(target) = options.target {
        solver = solver.target(target);
    }
    if let Some(method) = options.method {
        solver = solver.method(method);
    }
    if let Some(moves) = options.moves {
        solver = solver.moves(moves);
    }
    solver.named_operators(options.crossover.as_deref(), options.mutation.as_deref())
}

pub(super) fn solve(options: &Solve) -> Result<(), Error> {
    let start = Instant::now();
    check_outputs(options)?;
    let problem = options.reading.read_stoppably(&options.file)?;
    let mut solver = solver(options);
    if let Some(limit) = solver.effective_time_limit() {
        // The limit is for the whole command, and writing takes about as long as reading did.
        solver = solver.time_limit(limit.saturating_sub(3 * start.elapsed()).max(limit / 2));
    }
    let method = solver.describe(&problem)?;
    if !options.json {
        print(&format!(
            "{}: {}\nmethod: {method}\n",
            abridged(problem.name()),
            problem.description()
        ))?;
    }

    let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let spinner = ProgressBar::new_spinner().with_style(style);
    spinner.enable_steady_tick(Duration::from_millis(100));
    let found = in_pool(options.threads, || {
        solver.run(&problem, &STOP, &mut |cost| {
            spinner.set_message(format!("best cost {cost}"))
        })
    });
    spinner.finish_and_clear();
    let ((solution, reason), seconds) = (found?, start.elapsed().as_secs_f64());

    // The result is printed even if a file cannot be written.
    let written = write_files(options, &problem, &solution);
    tell_notes(solution.notes());
    let labels = solution
        .order()
        .indexes()
        .filter_map(|item| problem.label(item));
    if options.json {
        let order: Vec<_> = labels
            .map(|label| {
                label
                    .parse::<u32>()
                    .ok()
                    .filter(|_| !problem.has_names())
                    .map_or(json!(label), Value::from)
            })
            .collect();
        let object = json!({ "cost": number(solution.cost()), "method": method, "stopped": reason.to_string(), "seconds": seconds, "order": order, "notes": notes(&problem, &solution) });
        print(&format!("{object}\n"))?;
    } else {
        let order = match problem.length() <= LONGEST_PRINTED {
            true => labels
                .map(|label| abridged(&label))
                .collect::<Vec<_>>()
                .join(if problem.has_names() { ", " } else { " " }),
            false => options
                .out
                .as_ref()
                .map_or("too long to show; use --out FILE or --json".into(), |out| {
                    format!("see {}", out.display())
                }),
        };
        print(&format!(
            "stopped: {reason}, after {seconds:.2} s\norder: {order}\ncost: {}\n",
            solution.cost()
        ))?;
    }
    written
}

fn write_files(options: &Solve, problem: &Problem, solution: &Solution) -> Result<(), Error> {
    if let Some(path) = &options.out {
        write_whole(path, |output| problem.write_solution(solution, output))?;
    }
    let Some(path) = &options.plot else {
        return Ok(());
    };
    let svg = problem.plot(solution)?;
    write_whole(path, |output| output.write_all(svg.as_bytes()))
}

/// The notes on the problem, and then those on its solution.
fn notes(problem: &Problem, solution: &Solution) -> Vec<String> {
    [problem.notes(), solution.notes()].concat()
}

pub(super) fn evaluate(problem: &Problem, solution: &Path, is_json: bool) -> Result<(), Error> {
    let solution = problem.read_solution(solution)?;
    tell_notes(solution.notes());
    if is_json {
        let object = json!({ "cost": number(solution.cost()), "notes": notes(problem, &solution) });
        return print(&format!("{object}\n"));
    }
    print(&format!("cost: {}\n", solution.cost()))
}
