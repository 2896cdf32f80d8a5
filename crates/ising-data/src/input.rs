//! A file, an array or a data frame, which from here on are read by the same rules.

use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ising_diagnostics::{Invalid, text};

use crate::npy::{Array, NpyError};
use crate::reader::error::Fault;
use crate::reader::{Place, ReadError, ReadOptions, Reader, Typed};
use crate::{Cells, Error, Result};

/// Something that a user gave to be read.
#[derive(Clone)]
pub struct Input {
    name: String,
    pub(crate) holder: Holder,
    /// What the user says about it, if it is text.
    pub options: ReadOptions,
    /// Only the rows are read in which each of these columns has one of its values.
    pub conditions: Vec<(String, String)>,
    /// What stands for a missing value in a matrix or a schedule, beside an empty cell and `NA`.
    pub missing: Vec<String>,
    /// What messages call the row of an array with this index.
    #[doc(hidden)]
    pub row_names: Option<Arc<dyn Fn(usize) -> String + Send + Sync>>,
}

#[derive(Clone)]
pub(crate) enum Holder {
    File(PathBuf),
    StandardInput,
    Array(Buffer),
    DataFrame(Arc<DataFrame>),
}

/// An array in memory.
#[derive(Clone)]
pub(crate) struct Buffer {
    element: String,
    shape: Vec<usize>,
    bytes: Arc<dyn AsRef<[u8]> + Send + Sync>,
}

impl AsRef<[u8]> for Buffer {
    fn as_ref(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }
}

impl Buffer {
    pub fn open(&self) -> Result<Array, NpyError> {
        Array::from_values(&self.element, self.shape.clone(), Cursor::new(self.clone()))
    }
}

impl std::fmt::Debug for Input {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Input").field(&self.name).finish()
    }
}

impl Input {
    /// The file at `path`, or standard input for `-`. Its content tells its format, not its name.
    pub fn file(path: &Path, options: &ReadOptions) -> Self {
        let mut input = match path.as_os_str() == "-" {
            true => Self::new("standard input", Holder::StandardInput),
            false => Self::new(&path.display().to_string(), Holder::File(path.to_owned())),
        };
        input.options = *options;
        input
    }

    /// An array that messages call `name`. `element` is NumPy's word for its type, such as `<f8`
    /// or `|i1`, and the last index runs fastest in `bytes`.
    pub fn array(
        name: &str,
        element: &str,
        shape: Vec<usize>,
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
    ) -> Self {
        let buffer = Buffer {
            element: element.to_owned(),
            shape,
            bytes: Arc::new(bytes),
        };
        Self::new(name, Holder::Array(buffer))
    }

    /// Columns that messages call `name`.
    pub fn data_frame(name: &str, columns: DataFrame) -> Self {
        Self::new(name, Holder::DataFrame(Arc::new(columns)))
    }

    fn new(name: &str, holder: Holder) -> Self {
        Self {
            name: name.to_owned(),
            holder,
            options: ReadOptions::default(),
            conditions: Vec::new(),
            missing: Vec::new(),
            row_names: None,
        }
    }

    /// The same input, which messages call `name`.
    pub fn called(self, name: impl Into<String>) -> Self {
        let name = name.into();
        Self { name, ..self }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same, unless it is an array or a data frame.
    pub fn file_name(&self) -> Option<&str> {
        matches!(self.holder, Holder::File(_) | Holder::StandardInput).then_some(&self.name)
    }

    /// Where its first row stands, unless it is text.
    pub(crate) fn first_place(&self) -> Place {
        self.file_name().map_or(Place::Index(0), |_| Place::Row(1))
    }

    /// A `fault` in it, as a refusal of the setting `field` that gave it.
    pub(crate) fn refusal(&self, field: &str, fault: Fault) -> Invalid {
        let place = fault.place.map(|place| match (place, &self.row_names) {
            (Place::Index(row), Some(name)) => name(row),
            _ => place.to_string(),
        });
        let within = self.file_name().map(str::to_owned).into_iter();
        let within = Vec::from_iter(within.chain(place));
        let colon = if within.is_empty() { "" } else { ": " };
        Invalid::because(field, text![within.join(", "), colon, fault.cause])
    }

    /// Opens it as a table, of which the reader gives only the rows that meet the conditions.
    pub fn reader(&self) -> Result<Reader, ReadError> {
        self.filtered(Reader::of(self)?)
    }

    pub(crate) fn filtered(&self, mut reader: Reader) -> Result<Reader, ReadError> {
        for (wanted, value) in &self.conditions {
            let column = reader.column(wanted)?;
            reader.keep(&column, value);
        }
        Ok(reader)
    }
}

/// Columns in memory, of one length, as a data frame, a dict or a list of rows has them.
#[derive(Clone, Debug, Default)]
pub struct DataFrame {
    columns: Vec<(Option<String>, Cells)>,
    /// So many of the first columns are the index.
    index_levels: usize,
}

impl DataFrame {
    /// `index` labels the rows; pandas' default 0, 1, 2 is no label, and is to be left out. A column
    /// that pandas numbers in that way has no name.
    pub fn new(
        index: Vec<(Option<String>, Cells)>,
        columns: Vec<(Option<String>, Cells)>,
    ) -> Result<Self> {
        let index_levels = index.len();
        let columns = Vec::from_iter(index.into_iter().chain(columns));
        if columns
            .windows(2)
            .any(|two| two[0].1.len() != two[1].1.len())
        {
            return Err(Error::bad_input("the columns are not all of one length"));
        }
        Ok(Self {
            columns,
            index_levels,
        })
    }
}

impl Typed for Arc<DataFrame> {
    fn names(&self) -> Vec<Option<String>> {
        self.columns.iter().map(|(name, _)| name.clone()).collect()
    }

    fn holds_numbers(&self, column: usize) -> bool {
        matches!(self.columns[column].1, Cells::Float(_) | Cells::Int(_))
    }

    fn index(&self) -> Vec<usize> {
        (0..self.index_levels).collect()
    }

    fn rows(&self) -> usize {
        self.columns.first().map_or(0, |(_, cells)| cells.len())
    }

    fn cells(&self, column: usize, rows: usize) -> Result<Cells> {
        Ok(self.columns[column].1.first(rows)?)
    }
}
