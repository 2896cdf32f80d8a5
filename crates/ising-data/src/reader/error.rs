//! Why a file could not be read: the place, the cause, and the option that settles it.

use std::fmt;

use ising_diagnostics::{Text, text};

use super::limits::{MAX_FILE_BYTES, MAX_LINES};
use crate::error::Refusal;
use crate::memory::OutOfMemory;

/// A file that is damaged, ambiguous, too large or not a table.
///
/// `?` turns it into bad input, and keeps the settings that it names.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    fault: Box<Fault>,
    #[source]
    message: Refusal,
}

impl ReadError {
    /// A fault of the input called `name`, as a whole.
    pub fn of(name: &str, cause: impl Into<Text>) -> Self {
        Fault::new(cause).of(name)
    }

    /// Where in the file the fault lies, if it lies in one place.
    pub fn place(&self) -> Option<Place> {
        self.fault.place
    }

    pub(crate) fn into_fault(self) -> Fault {
        *self.fault
    }
}

/// A place in a file, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// A line of a text file, as an editor counts them.
    Line(usize),
    /// A row of a Parquet table or an array.
    Row(usize),
    /// A column of a text file whose rows are read as columns.
    Column(usize),
    /// A row of an array or a data frame in memory, which is counted from 0.
    Index(usize),
    /// The names of the columns, which a data frame or Parquet keeps apart from the rows.
    Names,
}

impl Place {
    /// The place that is so many `steps` further on.
    pub(crate) fn after(self, steps: usize) -> Self {
        match self {
            Self::Line(number) => Self::Line(number + steps),
            Self::Row(number) => Self::Row(number + steps),
            Self::Column(number) => Self::Column(number + steps),
            Self::Index(number) => Self::Index(number + steps),
            Self::Names => self,
        }
    }

    pub(crate) fn number(self) -> usize {
        match self {
            Self::Line(number) | Self::Row(number) | Self::Column(number) | Self::Index(number) => {
                number
            }
            Self::Names => 0,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Row(number) => write!(f, "row {number}"),
            Self::Column(number) => write!(f, "cell {number} of the row"),
            Self::Index(number) => write!(f, "row {number} (counted from 0)"),
            Self::Names => f.write_str("the names of the columns"),
        }
    }
}

/// A [`ReadError`] that has yet to learn the name of its file.
#[derive(Debug)]
pub(crate) struct Fault {
    pub place: Option<Place>,
    pub cause: Text,
}

impl Fault {
    pub fn new(cause: impl Into<Text>) -> Self {
        Self {
            place: None,
            cause: cause.into(),
        }
    }

    pub fn at(place: Place, cause: impl Into<Text>) -> Self {
        Self {
            place: Some(place),
            cause: cause.into(),
        }
    }

    pub fn on_line(line: usize, cause: impl Into<Text>) -> Self {
        Self::at(Place::Line(line), cause)
    }

    /// The error of the input called `name`.
    pub fn of(self, name: &str) -> ReadError {
        let at = self.place.map(|place| format!(", {place}"));
        let message = text![name, at.unwrap_or_default(), ": ", self.cause.clone()];
        ReadError {
            fault: Box::new(self),
            message: Refusal(message),
        }
    }

    /// The same fault in a text whose lines stand for other places.
    pub fn placed(mut self, place: fn(usize) -> Place) -> Self {
        if let Some(Place::Line(number)) = self.place {
            self.place = Some(place(number));
        }
        self
    }

    pub fn too_large() -> Self {
        Self::new(format!(
            "the file is larger than the limit of {} GiB",
            MAX_FILE_BYTES >> 30
        ))
    }

    pub fn too_many_lines() -> Self {
        let millions = MAX_LINES / 1_000_000;
        Self::new(format!(
            "the file is longer than the limit of {millions} million lines or rows"
        ))
    }

    pub fn line_too_long(line: usize, longest: usize) -> Self {
        let limit = longest >> 20;
        Self::on_line(
            line,
            format!(
                "the line is longer than the limit of {limit} MiB; a table has one row on each line"
            ),
        )
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        Self::new(format!("cannot be read: {error}"))
    }
}

impl From<OutOfMemory> for Fault {
    fn from(error: OutOfMemory) -> Self {
        Self::new(error.to_string())
    }
}

impl From<crate::npy::NpyError> for Fault {
    fn from(error: crate::npy::NpyError) -> Self {
        Self::new(error.to_string())
    }
}

/// The file's name comes first in every message, so a Parquet file knows it only as "it".
impl From<crate::Error> for Fault {
    fn from(error: crate::Error) -> Self {
        let message = error.to_string();
        Self::new(message.strip_prefix("it: ").unwrap_or(&message))
    }
}

/// A piece of the user's file, in quotes, short, and safe to print on a terminal.
pub(crate) fn quote(bytes: &[u8]) -> String {
    const LONGEST: usize = 60;
    let text = super::decode::text(bytes.trim_ascii());
    let mut shown = String::from('"');
    for character in text.chars().take(LONGEST) {
        match character {
            '\t' => shown.push(' '),
            control if control.is_control() => shown.extend(control.escape_default()),
            other => shown.push(other),
        }
    }
    if text.chars().nth(LONGEST).is_some() {
        shown.push('…');
    }
    shown + "\""
}

/// "1 cell", "2 cells".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
