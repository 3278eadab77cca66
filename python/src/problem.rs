//! Problems, from files and from arrays.

use std::path::PathBuf;

use numpy::{PyReadonlyArray2, PyUntypedArrayMethods};
use permevo_runner::cli::binding::{self, Posing, Sheet};
use permevo_runner::{self as runner, Error, Solution};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::background::{self, ALL_CORES};
use crate::error::{exception, value_error};
use crate::frame::{Frame, FrameItems};
use crate::posing::{Reading, Trip, label, read_options};

#[pyclass(frozen, module = "permevo._native")]
pub(crate) struct Problem(pub(crate) runner::Problem);

/// A copy, which other threads can read while Python goes on.
fn rows(array: &PyReadonlyArray2<'_, f64>) -> Vec<Vec<f64>> {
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
    pub(crate) fn solution(&self, indices: &[u32]) -> PyResult<Solution> {
        binding::solution_of(&self.0, indices.into()).map_err(exception)
    }
}

#[pymethods]
impl Problem {
    /// The options may be meant for the `rules`.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        reading: Reading,
        rules: Option<PathBuf>,
    ) -> PyResult<Self> {
        let posing = Posing {
            options: read_options(&reading)?,
            sheets: rules.map(Sheet::File).into_iter().collect(),
            ..Posing::default()
        };
        build(py, move || {
            runner::Problem::read_with(path, &posing.reading_options())
        })
    }

    #[staticmethod]
    fn of_frame(
        py: Python<'_>,
        name: String,
        frame: Frame<'_>,
        reading: Reading,
    ) -> PyResult<(Self, FrameItems)> {
        let options = read_options(&reading)?;
        let frame = frame.into();
        let read = background::run(py, 1, move || binding::from_frame(&name, &frame, &options))?;
        let (problem, items) = read.map_err(exception)?;
        Ok((Self(problem), items.into()))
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
        flows: PyReadonlyArray2<'_, f64>,
        distances: PyReadonlyArray2<'_, f64>,
    ) -> PyResult<Self> {
        let py = flows.py();
        let flows = rows(&flows);
        let distances = rows(&distances);
        build(py, move || {
            runner::Problem::from_flows(&name, &flows, &distances)
        })
    }

    /// `setups` has a last row for the start.
    #[staticmethod]
    fn schedule(
        name: String,
        durations: Vec<f64>,
        due: Vec<f64>,
        weights: Vec<f64>,
        setups: PyReadonlyArray2<'_, f64>,
    ) -> PyResult<Self> {
        let count = durations.len();
        if setups.shape() != [count + 1, count] {
            return Err(value_error("the setups do not fit the jobs"));
        }
        let rows = rows(&setups);
        let setup = move |before: Option<usize>, job: usize| rows[before.unwrap_or(count)][job];
        build(setups.py(), move || {
            runner::Problem::from_durations(&name, &durations, &due, &weights, setup)
        })
    }

    #[staticmethod]
    fn flow_shop(name: String, times: PyReadonlyArray2<'_, f64>) -> PyResult<Self> {
        let rows = rows(&times);
        build(times.py(), move || {
            runner::Problem::from_flow_shop(&name, &rows)
        })
    }

    #[staticmethod]
    fn ordering(name: String, gains: PyReadonlyArray2<'_, f64>) -> PyResult<Self> {
        let rows = rows(&gains);
        build(gains.py(), move || {
            runner::Problem::from_ordering(&name, &rows)
        })
    }

    fn with_changeovers(
        &self,
        labels: Vec<String>,
        times: PyReadonlyArray2<'_, f64>,
    ) -> PyResult<Self> {
        let problem = self.0.clone();
        let rows = rows(&times);
        build(times.py(), move || problem.with_changeovers(&labels, &rows))
    }

    fn with_changeover_sheet(
        &self,
        py: Python<'_>,
        path: Option<PathBuf>,
        frame: Option<Frame<'_>>,
    ) -> PyResult<Self> {
        let problem = self.0.clone();
        let posing = Posing {
            changeovers: path
                .map(Sheet::File)
                .or(frame.map(|it| Sheet::Frame(it.into()))),
            ..Posing::default()
        };
        build(py, move || posing.apply(problem, None, None))
    }

    fn with_objective(&self, py: Python<'_>, objective: &str) -> PyResult<Self> {
        let problem = self.0.clone();
        let objective = objective.parse().map_err(value_error)?;
        build(py, move || problem.with_objective(objective))
    }

    fn with_labels(&self, labels: Vec<String>) -> PyResult<Self> {
        let problem = self.0.clone().with_labels(labels);
        problem.map(Self).map_err(exception)
    }

    fn with_trip(&self, py: Python<'_>, trip: Trip<'_>) -> PyResult<Self> {
        let problem = self.0.clone();
        let limit = trip.time_limit();
        let posing = trip.posing(&problem)?;
        build(py, move || posing.apply(problem, limit, None))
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
