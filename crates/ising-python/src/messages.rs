//! The libraries' errors as exceptions.

use std::fmt::Display;

use ising_diagnostics::Text;
use ising_sampling::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::spelling;

/// What the command calls bad input is a `ValueError`, and any other failure a `RuntimeError`.
pub fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = match &error {
        Error::Invalid(invalid) => Text::from(invalid.clone()).spelled(spelling::keyword),
        _ => error.to_string(),
    };
    match error {
        Error::Invalid(_) | Error::BadInput(_) => PyValueError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

pub fn bad_input(reason: impl Display) -> Error {
    Error::BadInput(reason.to_string())
}

/// Bad input, with the keywords that would help.
pub fn refused(reason: Text) -> Error {
    Error::BadInput(reason.spelled(spelling::keyword))
}

/// An error of the reading of data, with the keywords that would help.
pub fn data_error(error: ising_data::Error) -> Error {
    let message = error.text().spelled(spelling::keyword);
    match error.kind() {
        ising_data::ErrorKind::BadInput => Error::BadInput(message),
        _ => Error::Failed(message),
    }
}

/// Refuses work that would not fit in memory, where the system would end the interpreter.
pub fn check_memory(bytes: u64) -> Result<(), Error> {
    // Finding the limit takes longer than a small call.
    if bytes < 1 << 24 {
        return Ok(());
    }
    let available = ising_core::memory::available();
    if bytes <= available {
        return Ok(());
    }
    let [needed, available] = [bytes, available].map(|bytes| bytes as f64 / 1e9);
    Err(bad_input(format!(
        "this needs {needed:.2} GB of memory, and the most that can be had here is {available:.2} GB"
    )))
}
