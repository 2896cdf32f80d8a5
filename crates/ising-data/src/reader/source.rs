//! What every format gives the reader.

use ising_diagnostics::Diagnostic;

use super::columns::{Column, Request};
use super::data::Data;
use super::error::Fault;
use super::filter::Filters;
use super::typed::Typed;
use crate::Cells;

/// An open file whose columns are known.
pub(crate) trait Source {
    fn outline(&self) -> &Outline;

    /// The numbers among the first rows of a column.
    fn preview(&self, column: &Column) -> Vec<f64>;

    fn preview_text(&self, column: &Column) -> Vec<String>;

    fn first_row(&self) -> Vec<String> {
        Vec::new()
    }

    fn name_columns_by_first_row(&mut self) {}

    /// The requested columns of the rows that pass the filters.
    fn read(self: Box<Self>, requests: &[Request], filters: &mut Filters) -> Result<Data, Fault>;

    /// Those rows of every column and the notes on them, if the format has types of its own.
    fn typed_columns(&self, _: &mut Filters) -> Option<Result<Whole, Fault>> {
        None
    }

    fn typed(&self) -> Option<&dyn Typed> {
        None
    }
}

/// Every column with its name, and what there is to say of them.
pub(crate) type Whole = (Vec<(String, Cells)>, Vec<Diagnostic>);

/// What is known of a file before its rows are read.
#[derive(Default)]
pub(crate) struct Outline {
    pub columns: Vec<Column>,
    /// The indices of the columns that hold numbers, but for the row labels of pandas and R.
    pub numeric: Vec<usize>,
    /// The indices of the columns that label the rows, as the index of a data frame does.
    pub index: Vec<usize>,
    /// The indices of the columns whose numbers come with an error, as in `1.234(5)`.
    pub with_errors: Vec<usize>,
    /// The names that lines such as `# L = 32` give a value to, above the first row.
    pub settings: Vec<String>,
    /// Other lines above the table that might be its header, nearest first.
    pub other_headers: Vec<Header>,
    /// The line of a header that is one bare word, and so is a damaged row if another is the header.
    pub lone_word: Option<usize>,
    /// What the user must be told of how the file was taken.
    pub notes: Vec<Diagnostic>,
}

/// A line that has a name for each column.
#[derive(Clone)]
pub(crate) struct Header {
    pub line: usize,
    pub names: Vec<String>,
}
