//! Calls a Python function in a way that survives the interpreter's exit.
//!
//! Before Python 3.14, a thread that wants the GIL while the interpreter exits is ended with
//! `pthread_exit`. That unwinds its stack, and aborts the process when it meets Rust's frames. So the
//! thread is parked for ever instead, as Python 3.14 does.

#![expect(unsafe_code, reason = "PyO3 declares that Python never unwinds")]

use pyo3::ffi::PyObject;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

#[cfg(unix)]
unsafe extern "C-unwind" {
    fn PyObject_CallObject(function: *mut PyObject, arguments: *mut PyObject) -> *mut PyObject;
}

struct ParkOnUnwinding;

impl Drop for ParkOnUnwinding {
    fn drop(&mut self) {
        loop {
            std::thread::park();
        }
    }
}

pub(crate) fn call<'py>(
    function: &Bound<'py, PyAny>,
    arguments: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>, Error = PyErr>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = function.py();
    let arguments = arguments.into_pyobject(py)?;
    #[cfg(not(unix))]
    return function.call1(arguments);
    #[cfg(unix)]
    {
        let guard = ParkOnUnwinding;
        // SAFETY: the GIL is held, both pointers are to live objects, and the second is a tuple.
        let result = unsafe { PyObject_CallObject(function.as_ptr(), arguments.as_ptr()) };
        std::mem::forget(guard);
        // SAFETY: the call returns a new reference, or null with an exception set.
        unsafe { Bound::from_owned_ptr_or_err(py, result) }
    }
}
