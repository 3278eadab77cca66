//! `permevo solve` and `evaluate`.

use std::cmp::Ordering;
use std::path::Path;
use std::time::Instant;

use permevo_engine::text::{abridged, printable};
use permevo_problems::setting::spelt;
use serde_json::{Value, json};

use super::arguments::Solve;
use super::binding::{self, SpeltOperation};
use super::{STOP, in_pool, outputs, print, spinner, tell_notes};
use crate::{Error, Problem, Solution, SolutionCost, Solver, Stop, Visit};

/// A longer order would scroll the cost off the screen, so it is left to `--out` and `--json`.
const LONGEST_PRINTED: usize = 200;

fn number(cost: SolutionCost) -> Value {
    cost.to_i64().map_or(json!(cost.to_f64()), Value::from)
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
    if let Some(evaluations) = options.evaluations {
        solver = solver.evaluations(evaluations);
    }
    solver.named_operators(options.crossover.as_deref(), options.mutation.as_deref())
}

pub(super) fn solve(options: &Solve) -> Result<(), Error> {
    let began = Instant::now();
    outputs::check(options)?;
    let mut solver = solver(options);
    let problem = options
        .reading
        .read_stoppably(&options.file, solver.effective_time_limit())?;
    let start = options
        .from
        .as_ref()
        .map(|path| problem.read_solution(path))
        .transpose()?;
    if let Some(start) = &start {
        tell_notes(&start_notes(start));
        solver = solver.starting_from_solution(start);
    }
    let file_order = problem
        .has_names()
        .then(|| problem.in_given_order())
        .flatten();
    if let Some(limit) = solver.effective_time_limit() {
        // The limit is for the whole command, and writing takes about as long as reading did.
        solver = solver.time_limit(limit.saturating_sub(3 * began.elapsed()).max(limit / 2));
    }
    let method = solver.describe(&problem)?;
    if !options.json {
        let name = abridged(problem.name());
        print(format!(
            "{name}: {}\nmethod: {method}\n",
            problem.description()
        ))?;
    }

    let (solution, stop) = search(&solver, &problem, options.threads)?;
    let outcome = Outcome {
        problem: &problem,
        solution,
        stop,
        seconds: began.elapsed().as_secs_f64(),
        start,
        file_order: file_order.as_ref().map(Solution::cost),
    };
    // The result is printed even if a file cannot be written.
    let saved = outputs::write_solution(options, &problem, &outcome.solution);
    let drawn = outputs::write_plot(options, &problem, &outcome.solution);
    tell_notes(outcome.solution.notes());
    if options.json {
        print(format!("{}\n", outcome.json(&method)))?;
    } else {
        print(outcome.text(options.out.as_deref(), &saved))?;
    }
    saved.and(drawn)
}

fn search(
    solver: &Solver,
    problem: &Problem,
    threads: Option<u16>,
) -> Result<(Solution, Stop), Error> {
    let spinner = spinner();
    let mut show = |cost| spinner.set_message(format!("best cost {cost}"));
    let found = in_pool(threads, || solver.run(problem, &STOP, &mut show));
    spinner.finish_and_clear();
    found
}

struct Outcome<'a> {
    problem: &'a Problem,
    solution: Solution,
    stop: Stop,
    seconds: f64,
    start: Option<Solution>,
    /// The cost of a sheet's rows as they stand.
    file_order: Option<SolutionCost>,
}

impl Outcome<'_> {
    fn labels(&self) -> impl Iterator<Item = String> {
        let items = self.solution.order().indexes();
        items.filter_map(|item| self.problem.label(item))
    }

    /// Every stop that is passed, if that is not just the order.
    fn walk(&self) -> Option<Vec<String>> {
        let walk = self.problem.kind.trip()?.walk(self.solution.order())?;
        walk.iter().map(|step| self.problem.label(step.0)).collect()
    }

    fn json(&self, method: &str) -> Value {
        let label = |label: String| json_label(self.problem, label);
        let mut notes = notes(self.problem, &self.solution);
        notes.extend(self.start.iter().flat_map(start_notes));
        let mut object = json!({
            "cost": number(self.solution.cost()),
            "method": method,
            "stopped": self.stop.to_string(),
            "seconds": self.seconds,
            "order": self.labels().map(label).collect::<Vec<_>>(),
            "notes": notes,
        });
        if let Some(walk) = self.walk() {
            object["walk"] = walk.into_iter().map(label).collect();
        }
        let timetable = self.problem.timetable(&self.solution).unwrap_or_default();
        if !timetable.is_empty() {
            let visit = |it: &Visit| json!({ "arrival": it.arrival(), "wait": it.wait(), "departure": it.departure() });
            object["timetable"] = timetable.iter().map(visit).collect();
        }
        add_plan(&mut object, self.problem, &self.solution);
        if !self.problem.source.choices.is_empty() {
            object["read_with"] = spelt(&self.problem.source.choices).into();
        }
        if let Some(start) = &self.start {
            object["from_cost"] = number(start.cost());
        }
        if let Some(cost) = self.file_order {
            object["file_order_cost"] = number(cost);
        }
        object
    }

    fn text(&self, out: Option<&Path>, saved: &Result<(), Error>) -> String {
        let cost = self.solution.cost();
        let gap = if self.problem.has_names() { ", " } else { " " };
        let list = |spelling: fn(&str) -> String| {
            let labels: Vec<_> = self.labels().map(|label| spelling(&label)).collect();
            labels.join(gap)
        };
        let order = match out {
            // This is then the only copy.
            _ if saved.is_err() => list(printable),
            _ if self.problem.length() <= LONGEST_PRINTED => list(abridged),
            Some(out) => format!("see {}", out.display()),
            None => "too long to show; use --out FILE or --json".into(),
        };
        let mut text = format!("stopped: {}, after {:.2} s\n", self.stop, self.seconds);
        if let Some(before) = self.file_order {
            text += &format!("file's order: {}\n", comparison(before, cost));
        }
        if let Some(start) = &self.start {
            text += &format!("from: {}\n", comparison(start.cost(), cost));
        }
        if self.problem.length() <= LONGEST_PRINTED
            && let Some(walk) = self.walk()
        {
            text += &format!(
                "walk: {}\n",
                Vec::from_iter(walk.iter().map(|it| abridged(it))).join(gap)
            );
        }
        if self.problem.length() <= LONGEST_PRINTED {
            text += &machine_lines(self.problem, &self.solution, gap);
        }
        text += &figure_lines(self.problem, &self.solution);
        text + &format!("order: {order}\ncost: {cost}\n")
    }
}

fn json_label(problem: &Problem, label: String) -> Value {
    match label.parse::<u32>() {
        Ok(number) if !problem.has_names() => json!(number),
        _ => json!(label),
    }
}

/// Adds the figures of a solution, and any timetable of its jobs.
fn add_plan(object: &mut Value, problem: &Problem, solution: &Solution) {
    for (name, figure) in problem.kind.figures(solution.entries()) {
        object[name.replace(' ', "_")] = number(figure);
    }
    let row = |(operation, machine, starts_at, ends_at): SpeltOperation| {
        let mut row = json!({
            "job": json_label(problem, problem.names.get(operation.job()).into()),
            "machine": machine.parse::<u32>().map_or(json!(machine), Value::from),
            "start": operation.start(),
            "end": operation.end(),
        });
        let optional = [
            ("lateness", operation.lateness().map(Value::from)),
            ("starts_at", starts_at.map(Value::from)),
            ("ends_at", ends_at.map(Value::from)),
        ];
        for (key, value) in optional
            .into_iter()
            .filter_map(|(key, value)| Some((key, value?)))
        {
            row[key] = value;
        }
        row
    };
    let operations = binding::operations(problem, solution);
    if !operations.is_empty() {
        object["timetable"] = operations.into_iter().map(row).collect();
    }
}

fn figure_lines(problem: &Problem, solution: &Solution) -> String {
    let figures = problem.kind.figures(solution.entries()).into_iter();
    figures
        .map(|(name, figure)| format!("{name}: {figure}\n"))
        .collect()
}

/// Each machine's jobs, where a job sheet has several.
fn machine_lines(problem: &Problem, solution: &Solution, gap: &str) -> String {
    let count = problem
        .kind
        .job_sheet()
        .map(|it| it.machines)
        .filter(|&it| it > 1);
    let operations = problem.operations(solution).unwrap_or_default();
    let line = |machine: usize| {
        let own = operations.iter().filter(|it| it.machine() == machine);
        let names = Vec::from_iter(own.map(|it| abridged(&problem.names.get(it.job()))));
        format!("machine {}: {}\n", machine + 1, names.join(gap))
    };
    (0..count.unwrap_or(0).min(problem.length()))
        .map(line)
        .collect()
}

/// Such as `120; gained 30 (25.00%)`.
fn comparison(before: SolutionCost, after: SolutionCost) -> String {
    let (verb, gap) = match after.partial_cmp(&before) {
        Some(Ordering::Less) => ("gained", before.minus(after)),
        Some(Ordering::Greater) => ("lost", after.minus(before)),
        _ => return format!("{before}; gained nothing"),
    };
    match 100.0 * gap.to_f64() / before.to_f64().abs() {
        share if share.is_finite() => format!("{before}; {verb} {gap} ({share:.2}%)"),
        _ => format!("{before}; {verb} {gap}"),
    }
}

fn start_notes(start: &Solution) -> Vec<String> {
    start
        .notes()
        .iter()
        .map(|note| format!("--from: {note}"))
        .collect()
}

/// The notes on the problem, and then those on its solution.
fn notes(problem: &Problem, solution: &Solution) -> Vec<String> {
    [problem.notes(), solution.notes()].concat()
}

pub(super) fn evaluate(problem: &Problem, solution: &Path, is_json: bool) -> Result<(), Error> {
    let solution = problem.read_solution(solution)?;
    tell_notes(solution.notes());
    if is_json {
        let mut object =
            json!({ "cost": number(solution.cost()), "notes": notes(problem, &solution) });
        add_plan(&mut object, problem, &solution);
        return print(format!("{object}\n"));
    }
    print(format!(
        "{}cost: {}\n",
        figure_lines(problem, &solution),
        solution.cost()
    ))
}
