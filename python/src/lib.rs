//! The native half of the Python package. It converts values and keeps Python responsive; the
//! Python half checks and arranges the arguments, and `permevo-runner` does every search.

mod answer;
mod background;
mod call;
mod costs;
mod error;
mod frame;
mod minimize;
mod minimizer;
mod operators;
mod options;
mod posing;
mod problem;
mod score;
mod solve;
mod study;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use permevo_runner::cli::binding;
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        minimize::minimize,
        minimizer::Minimizer,
        operators::{cross, distance, distances, mutate, pairwise_distances},
        problem::Problem,
        solve::solve,
        study::{report, study},
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }

    /// Runs the `permevo` command, and returns its exit code.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| binding::run_command(arguments))
    }
}
