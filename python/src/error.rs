//! The runner's errors as Python's exceptions.

use std::error::Error as _;
use std::fmt::Display;
use std::io;

use permevo_runner::cli::binding::Wording;
use permevo_runner::{Error, ErrorKind};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// An exception that passed through the runner comes back as itself.
pub(crate) fn exception(error: Error) -> PyErr {
    if let Some(raised) = error.downcast_ref::<PyErr>() {
        return Python::attach(|py| raised.clone_ref(py));
    }
    if error.kind() != ErrorKind::Io {
        return value_error(error);
    }
    let mut causes = std::iter::successors(error.source(), |&cause| cause.source());
    let kind = causes.find_map(|cause| Some(cause.downcast_ref::<io::Error>()?.kind()));
    let message = KEYWORDS.apply(|| error.to_string());
    io::Error::new(kind.unwrap_or(io::ErrorKind::Other), message).into()
}

pub(crate) fn value_error(cause: impl Display) -> PyErr {
    PyValueError::new_err(KEYWORDS.apply(|| cause.to_string()))
}

/// Messages name each setting by its keyword.
pub(crate) const KEYWORDS: Wording = Wording(keyword);

fn keyword(flag: &str, value: &str) -> String {
    let name = match flag {
        "as" => "kind".into(),
        "out" => "folder".into(),
        "instance" => return "problem=, or in a study problems=".into(),
        _ => flag.replace('-', "_"),
    };
    if value.is_empty() {
        format!("{name}=")
    } else {
        format!("{name}={value:?}")
    }
}
