//! What a Python cost returns, as a number.

use std::cell::Cell;

use numpy::PyUntypedArray;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyTuple};

/// The violations and the cost. A plain number has [`NO_VIOLATIONS`].
pub(crate) type Score = (f64, f64);

/// Its sign tells a plain cost from a pair, even after it has been in a checkpoint.
pub(crate) const NO_VIOLATIONS: f64 = -0.0;

/// Every whole number up to this is a float too.
const MAX_EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// Reads scores, and notes their form so that results can be given back in it.
#[derive(Default)]
pub(crate) struct Scores {
    has_pairs: Cell<bool>,
    has_float_violations: Cell<bool>,
    has_float_costs: Cell<bool>,
}

impl Scores {
    pub(crate) fn read(&self, value: &Bound<'_, PyAny>) -> PyResult<Score> {
        if value.is_instance_of::<PyFloat>() || value.is_instance_of::<PyInt>() {
            return Ok((NO_VIOLATIONS, number(value, &self.has_float_costs)?));
        }
        if value.is_instance_of::<PyUntypedArray>() {
            return self.read(&value.call_method0("tolist")?);
        }
        if !value.is_instance_of::<PyTuple>() && !value.is_instance_of::<PyList>() {
            return Ok((NO_VIOLATIONS, number(value, &self.has_float_costs)?));
        }
        match value.len()? {
            // DEAP's costs are tuples of one.
            1 => Ok((
                NO_VIOLATIONS,
                number(&value.get_item(0)?, &self.has_float_costs)?,
            )),
            2 => {
                self.has_pairs.set(true);
                let violations = number(&value.get_item(0)?, &self.has_float_violations)?;
                Ok((
                    violations,
                    number(&value.get_item(1)?, &self.has_float_costs)?,
                ))
            }
            _ => Err(not_a_number(value)),
        }
    }

    pub(crate) fn expect_floats(&self) {
        self.has_float_costs.set(true);
    }

    pub(crate) fn has_pairs(&self) -> bool {
        self.has_pairs.get()
    }

    pub(crate) fn write(&self, py: Python<'_>, (violations, cost): Score) -> PyResult<Py<PyAny>> {
        let cost = number_in_form(py, cost, &self.has_float_costs)?;
        if !self.has_pairs.get() && violations.to_bits() == NO_VIOLATIONS.to_bits() {
            return Ok(cost.unbind());
        }
        let violations = number_in_form(py, violations, &self.has_float_violations)?;
        Ok(PyTuple::new(py, [violations, cost])?.into_any().unbind())
    }
}

fn number(value: &Bound<'_, PyAny>, has_floats: &Cell<bool>) -> PyResult<f64> {
    if !value.is_instance_of::<PyFloat>()
        && !value.is_instance_of::<PyInt>()
        && value.is_instance_of::<PyUntypedArray>()
    {
        return number(&value.call_method0("tolist")?, has_floats);
    }
    let float = match value.extract::<f64>() {
        Ok(float) => float,
        Err(cause) if cause.is_instance_of::<PyTypeError>(value.py()) => {
            return Err(not_a_number(value));
        }
        Err(_) if value.is_instance_of::<PyInt>() => return Err(inexact(value)),
        Err(cause) => return Err(cause),
    };
    let is_integer = !value.is_instance_of::<PyFloat>()
        && (value.is_instance_of::<PyInt>()
            || value.hasattr(pyo3::intern!(value.py(), "__index__"))?);
    if !is_integer {
        // An infinity among integers only marks an order that is not allowed.
        has_floats.set(has_floats.get() || float.is_finite());
    } else if float.abs() >= MAX_EXACT && !value.call_method0("__index__")?.eq(float)? {
        return Err(inexact(value));
    }
    Ok(float)
}

fn number_in_form<'py>(
    py: Python<'py>,
    value: f64,
    has_floats: &Cell<bool>,
) -> PyResult<Bound<'py, PyAny>> {
    let float = PyFloat::new(py, value).into_any();
    if has_floats.get() || value.fract() != 0.0 {
        return Ok(float);
    }
    py.get_type::<PyInt>().call1((float,))
}

#[cold]
fn not_a_number(value: &Bound<'_, PyAny>) -> PyErr {
    PyTypeError::new_err(format!(
        "a cost must be a number or a (violations, cost) pair, not {:.80}",
        format!("{value:?}")
    ))
}

#[cold]
fn inexact(value: &Bound<'_, PyAny>) -> PyErr {
    PyValueError::new_err(format!(
        "the cost {:.80} is past 2**53, so costs near it could not be told apart; return a float if that \
         does not matter, or a (violations, cost) pair in place of a large penalty",
        format!("{value:?}")
    ))
}
