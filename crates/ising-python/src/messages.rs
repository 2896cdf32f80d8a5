//! The libraries' errors as exceptions, and the command's options as keywords.

use std::fmt::Display;

use ising_diagnostics::Text;
use ising_infer::{Dynamics, Edges, Field, Spins};
use ising_sampling::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::spelling;

/// What the messages say of files and plots, and what stands for it here.
const PHRASES: [(&str, &str); 3] = [
    ("see --plot", "see the table `flips`"),
    ("NaN or NA", "NaN"),
    (
        "one file for each frame, an array [t, y, x], or a long table with --time, --x, --y and --value",
        "an array [t, y, x]",
    ),
];

/// A message with each option as a keyword: `--spins sign` becomes `spins="sign"`.
#[pyfunction]
pub fn in_python_names(message: &str) -> String {
    let message = PHRASES.iter().fold(message.to_owned(), |text, (from, to)| {
        text.replace(from, to)
    });
    let (mut text, mut rest) = (String::new(), message.as_str());
    while let Some((before, after)) = rest.split_once("--") {
        text += before;
        let (name, after_name) = word(after);
        // Anything else is the user's own text, such as a label.
        if name.is_empty() || !(text.is_empty() || text.ends_with([' ', '('])) {
            text += "--";
            rest = after;
            continue;
        }
        text += &name.replace('-', "_");
        let (value, after_value) = word(after_name.strip_prefix(' ').unwrap_or_default());
        rest = match literal(name, value) {
            Some(literal) => {
                text += &format!("={literal}");
                after_value
            }
            None => after_name,
        };
    }
    text + rest
}

fn word(text: &str) -> (&str, &str) {
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '-');
    text.split_at(end.unwrap_or(text.len()))
}

/// The `word` after an option as Python writes it, if it is a value of that option.
fn literal(option: &str, word: &str) -> Option<String> {
    let is_choice = match option {
        "skip" | "gap" => return word.parse::<u64>().ok().map(|count| count.to_string()),
        "dynamics" => word.parse::<Dynamics>().is_ok(),
        "edges" => word.parse::<Edges>().is_ok(),
        "field" => word.parse::<Field>().is_ok(),
        "spins" => word.parse::<Spins>().is_ok(),
        _ => false,
    };
    is_choice.then(|| format!("{word:?}"))
}

/// What the command calls bad input is a `ValueError`, and any other failure a `RuntimeError`.
pub fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = match &error {
        Error::Invalid(invalid) => Text::from(invalid.clone()).spelled(spelling::keyword),
        _ => error.to_string(),
    };
    let message = in_python_names(&message);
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
