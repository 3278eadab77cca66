//! Problems, from files and from arrays.

use std::path::PathBuf;

use numpy::{Element, PyReadonlyArray2, PyUntypedArrayMethods};
use permevo::PermutationView;
use permevo_runner::cli::binding;
use permevo_runner::{self as runner, Ends, Error, Job, Rules, Solution};
use pyo3::prelude::*;

use crate::background::{self, ALL_CORES};
use crate::error::{exception, value_error};
use crate::solve::Answer;

#[pyclass(frozen, module = "permevo._native")]
pub(crate) struct Problem(pub(crate) runner::Problem);

/// What is asked of a tour. Stops go by their indexes.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Trip {
    open: bool,
    start: Option<usize>,
    end: Option<usize>,
    revisit: bool,
    rules: Option<PathBuf>,
    earliest: Vec<(usize, f64)>,
    latest: Vec<(usize, f64)>,
    service: Vec<(usize, f64)>,
    before: Vec<(usize, usize)>,
    speed: Option<f64>,
}

impl Trip {
    fn put_on(self, mut problem: runner::Problem) -> Result<runner::Problem, Error> {
        let ends = self.ends(&problem);
        if ends != Ends::new() {
            problem = problem.with_ends(&ends)?;
        }
        if self.revisit {
            problem = problem.revisiting()?;
        }
        let rules = self.rules(&problem)?;
        if rules == Rules::new() {
            return Ok(problem);
        }
        problem.with_rules(&rules)
    }

    fn ends(&self, problem: &runner::Problem) -> Ends {
        let mut ends = Ends::new();
        if self.open {
            ends = ends.open();
        }
        if let Some(stop) = self.start {
            ends = ends.start(label(problem, stop));
        }
        if let Some(stop) = self.end {
            ends = ends.end(label(problem, stop));
        }
        ends
    }

    fn rules(&self, problem: &runner::Problem) -> Result<Rules, Error> {
        let mut rules = match &self.rules {
            Some(path) => problem.read_rules(path)?,
            None => Rules::new(),
        };
        for &(stop, time) in &self.earliest {
            rules = rules.earliest(label(problem, stop), time);
        }
        for &(stop, time) in &self.latest {
            rules = rules.latest(label(problem, stop), time);
        }
        for &(stop, duration) in &self.service {
            rules = rules.service(label(problem, stop), duration);
        }
        for &(first, second) in &self.before {
            rules = rules.before(label(problem, first), label(problem, second));
        }
        Ok(self.speed.into_iter().fold(rules, Rules::speed))
    }
}

fn label(problem: &runner::Problem, item: usize) -> String {
    problem.label(item).unwrap_or_default()
}

/// A copy, which other threads can read while Python goes on.
fn rows<T: Element + Copy>(array: &PyReadonlyArray2<'_, T>) -> Vec<Vec<T>> {
    let view = array.as_array();
    view.rows().into_iter().map(|row| row.to_vec()).collect()
}

fn points<const AXES: usize>(array: &PyReadonlyArray2<'_, f64>) -> PyResult<Vec<[f64; AXES]>> {
    let found = array.shape()[1];
    if found != AXES {
        return Err(value_error(format!(
            "a point needs {AXES} coordinates, and has {found}"
        )));
    }
    let view = array.as_array();
    let point = |row| std::array::from_fn(|axis| view[[row, axis]]);
    Ok((0..view.nrows()).map(point).collect())
}

fn build(
    py: Python<'_>,
    work: impl FnOnce() -> Result<runner::Problem, Error> + Send + 'static,
) -> PyResult<Problem> {
    let problem = background::run(py, ALL_CORES, work)?;
    problem.map(Problem).map_err(exception)
}

impl Problem {
    fn solution(&self, indices: &[u32]) -> PyResult<Solution> {
        let order = PermutationView::new(indices).map_err(value_error)?;
        self.0.evaluate(order).map_err(exception)
    }
}

#[pymethods]
impl Problem {
    /// `flags` are those of the command, such as `--as=points`.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, flags: Vec<String>) -> PyResult<Self> {
        let options = binding::read_options(&flags).map_err(exception)?;
        build(py, move || runner::Problem::read_with(path, &options))
    }

    #[staticmethod]
    fn tour(name: String, matrix: PyReadonlyArray2<'_, f64>) -> PyResult<Self> {
        let rows = rows(&matrix);
        build(matrix.py(), move || {
            runner::Problem::from_matrix(&name, &rows)
        })
    }

    #[staticmethod]
    fn points(name: String, coordinates: PyReadonlyArray2<'_, f64>) -> PyResult<Self> {
        let points = points::<3>(&coordinates)?;
        build(coordinates.py(), move || {
            runner::Problem::from_points(&name, &points)
        })
    }

    #[staticmethod]
    fn places(name: String, degrees: PyReadonlyArray2<'_, f64>) -> PyResult<Self> {
        let places = points(&degrees)?;
        build(degrees.py(), move || {
            runner::Problem::from_latitudes_longitudes(&name, &places)
        })
    }

    #[staticmethod]
    fn assignment(
        name: String,
        flows: PyReadonlyArray2<'_, i64>,
        distances: PyReadonlyArray2<'_, i64>,
    ) -> PyResult<Self> {
        let py = flows.py();
        let flows = rows(&flows);
        let distances = rows(&distances);
        build(py, move || {
            runner::Problem::from_assignment(&name, &flows, &distances)
        })
    }

    /// A job is its duration, due time and weight. `setups` has a last row for the start.
    #[staticmethod]
    fn schedule(
        name: String,
        jobs: Vec<(i64, i64, i64)>,
        setups: PyReadonlyArray2<'_, i64>,
    ) -> PyResult<Self> {
        let count = jobs.len();
        if setups.shape() != [count + 1, count] {
            return Err(value_error("the setups do not fit the jobs"));
        }
        let job = |(duration, due, weight)| Job::lasting(duration).due(due).weight(weight);
        let jobs: Vec<_> = jobs.into_iter().map(job).collect();
        let rows = rows(&setups);
        let setup = move |before: Option<usize>, job: usize| rows[before.unwrap_or(count)][job];
        build(setups.py(), move || {
            runner::Problem::from_jobs(&name, &jobs, setup)
        })
    }

    #[staticmethod]
    fn flow_shop(name: String, times: PyReadonlyArray2<'_, f64>) -> PyResult<Self> {
        let rows = rows(&times);
        build(times.py(), move || {
            runner::Problem::from_flow_shop(&name, &rows)
        })
    }

    fn with_labels(&self, labels: Vec<String>) -> PyResult<Self> {
        let problem = self.0.clone().with_labels(labels);
        problem.map(Self).map_err(exception)
    }

    fn with_trip(&self, py: Python<'_>, trip: Trip) -> PyResult<Self> {
        let problem = self.0.clone();
        build(py, move || trip.put_on(problem))
    }

    fn is_assignment(&self) -> bool {
        binding::is_assignment(&self.0)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn reading(&self) -> &str {
        self.0.reading()
    }

    fn notes(&self) -> &[String] {
        self.0.notes()
    }

    fn labels(&self) -> Vec<String> {
        (0..self.0.length())
            .map(|item| label(&self.0, item))
            .collect()
    }

    fn evaluate(&self, py: Python<'_>, indices: Vec<u32>) -> PyResult<Answer> {
        let answer = py.detach(|| Ok::<_, PyErr>(Answer::new(&self.0, &self.solution(&indices)?)));
        answer?.map_err(exception)
    }

    fn read_solution(&self, py: Python<'_>, path: PathBuf) -> PyResult<Answer> {
        let problem = self.0.clone();
        let read = move || Answer::new(&problem, &problem.read_solution(path)?);
        background::run(py, 1, read)?.map_err(exception)
    }

    fn plot(&self, py: Python<'_>, indices: Vec<u32>) -> PyResult<String> {
        let problem = self.0.clone();
        let solution = self.solution(&indices)?;
        background::run(py, 1, move || problem.plot(&solution))?.map_err(exception)
    }
}
