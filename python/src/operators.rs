//! Crossovers, mutations and distances, on orders of indexes.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use permevo::catalog::AnyMutation;
use permevo::mutation::Mutation;
use permevo::rand_core::SeedableRng;
use permevo::{PermutationView, ScratchView};
use permevo_runner::cli::binding;
use permevo_runner::{Backend, DistanceMeasure, Error, Population};
use pyo3::prelude::*;
use rand_pcg::Pcg64Mcg;

use crate::background::{self, ALL_CORES};
use crate::error::{exception, value_error};
use crate::problem::Problem;

/// With fewer elements than this, a distance is over sooner than a thread could start.
const MOST_IN_FOREGROUND: usize = 2000;

/// Crosses each pair.
#[pyfunction]
pub(crate) fn cross(
    py: Python<'_>,
    name: &str,
    mut pairs: Vec<[Vec<u32>; 2]>,
    seed: u64,
    problem: Option<&Problem>,
) -> PyResult<Vec<[Vec<u32>; 2]>> {
    let problem = problem.map(|problem| &problem.0);
    let crossed = py.detach(|| binding::cross(name, problem, &mut pairs, seed));
    crossed.map_err(exception)?;
    Ok(pairs)
}

/// Mutates each order.
#[pyfunction]
pub(crate) fn mutate(
    py: Python<'_>,
    name: &str,
    mut orders: Vec<Vec<u32>>,
    seed: u64,
) -> PyResult<Vec<Vec<u32>>> {
    let unknown = |cause| value_error(format!("mutation {name:?}: {cause}"));
    let mutation: AnyMutation = name.parse().map_err(unknown)?;
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let mutated = py.detach(|| {
        orders.iter_mut().try_for_each(|order| {
            let mut scratch = vec![0; ScratchView::<u32>::required(order.len())];
            let order = PermutationView::new_mut(order)?;
            mutation
                .mutate(order, ScratchView::new(&mut scratch), rng)
                .map(drop)
        })
    });
    mutated.map_err(value_error)?;
    Ok(orders)
}

#[pyfunction]
pub(crate) fn distance(py: Python<'_>, name: &str, a: Vec<u32>, b: Vec<u32>) -> PyResult<f64> {
    let measure: DistanceMeasure = name.parse().map_err(exception)?;
    let is_short = a.len() <= MOST_IN_FOREGROUND;
    let work = move || measure.between(PermutationView::new(&a)?, PermutationView::new(&b)?);
    let distance = if is_short {
        py.detach(work)
    } else {
        background::run(py, 1, work)?
    };
    distance.map_err(exception)
}

#[pyfunction]
pub(crate) fn distances<'py>(
    name: &str,
    orders: PyReadonlyArray2<'py, u32>,
    target: Vec<u32>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    measure_all(name, &orders, 1, move |population, measure| {
        population.distances(measure, PermutationView::new(&target)?, Backend::default())
    })
}

#[pyfunction]
pub(crate) fn pairwise_distances<'py>(
    name: &str,
    orders: PyReadonlyArray2<'py, u32>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    measure_all(name, &orders, ALL_CORES, |population, measure| {
        population.pairwise(measure, Backend::default())
    })
}

fn measure_all<'py>(
    name: &str,
    orders: &PyReadonlyArray2<'py, u32>,
    threads: usize,
    work: impl FnOnce(Population, DistanceMeasure) -> Result<Vec<f64>, Error> + Send + 'static,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let py = orders.py();
    let measure = name.parse().map_err(exception)?;
    let length = orders.shape()[1];
    let elements = orders.as_slice()?.to_vec();
    let measured = move || work(Population::from_flat(length, &elements)?, measure);
    let distances = background::run(py, threads, measured)?.map_err(exception)?;
    Ok(distances.into_pyarray(py))
}
