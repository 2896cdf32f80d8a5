//! The one reader of users' tables: data frames, Parquet, NumPy arrays, or text as people really save it.
//! Any of them may be compressed with gzip.
//!
//! [`Reader::open`] looks at the top of a file to learn its columns. The caller picks some, and
//! [`Reader::read`] streams the rows and keeps only those. No row is dropped or guessed at in
//! silence: damage and ambiguity are errors, and whatever was passed over is in [`Data::diagnostics`].

mod array;
mod coded;
pub(crate) mod columns;
mod data;
pub(crate) mod decode;
pub(crate) mod error;
pub(crate) mod filter;
pub(crate) mod format;
pub(crate) mod limits;
pub(crate) mod number;
mod options;
mod parquet;
pub mod sheet;
mod source;
pub(crate) mod text;
mod typed;
mod whole;

use std::io::Read;
use std::path::Path;

pub(crate) use coded::Coded;
use columns::Origin;
pub use columns::{Column, Request};
pub use data::Data;
pub use decode::plain_text;
use error::quote;
pub(crate) use error::{Fault, count};
pub use error::{Place, ReadError};
use filter::Filters;
use format::Opened;
use ising_diagnostics::{Diagnostic, Text, text};
pub use options::{Decimal, Delimiter, ReadOptions};
#[doc(hidden)]
pub use parquet::{ParquetContent, ParquetDecoder};
use source::Source;
#[doc(hidden)]
pub use typed::Typed;

use crate::{ColumnType, Input, codes};

/// An open table whose columns are known and whose rows are still to be read.
pub struct Reader {
    name: String,
    source: Box<dyn Source>,
    filters: Filters,
    notes: Vec<Diagnostic>,
}

impl Reader {
    /// Opens the file at `path`. Its content tells its format, not its name.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self, ReadError> {
        let opened = Opened::file(path, options);
        Self::new(&path.display().to_string(), opened, options, Place::Row(1))
    }

    /// Opens a stream, such as standard input, which messages will call `name`.
    pub fn from_stream(
        name: &str,
        stream: impl Read + 'static,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let opened = Opened::stream(Box::new(stream), None, options);
        Self::new(name, opened, options, Place::Row(1))
    }

    pub(crate) fn of(input: &Input) -> Result<Self, ReadError> {
        Self::of_opened(input, |opened| opened)
    }

    /// The same, with a `change` to what the input holds.
    pub(crate) fn of_opened(
        input: &Input,
        change: impl FnOnce(Opened) -> Opened,
    ) -> Result<Self, ReadError> {
        let (opened, options) = (Opened::input(input).map(change), &input.options);
        Self::new(input.name(), opened, options, input.first_place())
    }

    fn new(
        name: &str,
        opened: Result<Opened, Fault>,
        options: &ReadOptions,
        first_place: Place,
    ) -> Result<Self, ReadError> {
        let source = opened.and_then(|opened| opened.table(options, first_place));
        Ok(Self {
            name: name.to_owned(),
            source: source.map_err(|fault| fault.of(name))?,
            filters: Filters::default(),
            notes: Vec::new(),
        })
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file's columns, in its order.
    pub fn columns(&self) -> &[Column] {
        &self.source.outline().columns
    }

    /// The columns that hold numbers, but for the row labels of pandas and R.
    pub fn numeric_columns(&self) -> Vec<Column> {
        let numeric = self.source.outline().numeric.iter();
        numeric
            .map(|&index| self.columns()[index].clone())
            .collect()
    }

    /// The names that comments such as `# L = 32` set above the first row. Each can be read as a
    /// column, in which a row has the value that was last set above it.
    pub fn settings(&self) -> Vec<Column> {
        let setting = |(number, name): (usize, &String)| Column {
            index: self.columns().len() + number,
            name: Some(name.clone()),
            origin: Origin::Setting(number),
        };
        let names = self.source.outline().settings.iter();
        names.enumerate().map(setting).collect()
    }

    /// The errors of a column whose cells are like `1.234(5)`, to be read as a column of their own.
    pub fn errors_of(&self, column: &Column) -> Option<Column> {
        let outline = self.source.outline();
        outline
            .with_errors
            .binary_search(&column.index)
            .ok()
            .map(|_| Column {
                index: outline.columns.len() + outline.settings.len() + column.index,
                name: column.name.clone(),
                origin: Origin::ErrorIn(column.index),
            })
    }

    /// The numbers among the first rows of a column, from which to judge what it holds.
    pub fn preview(&self, column: &Column) -> Vec<f64> {
        self.source.preview(column)
    }

    /// The same cells, as text.
    pub(crate) fn preview_text(&self, column: &Column) -> Vec<String> {
        self.source.preview_text(column)
    }

    /// The cells of the first row of a text. Other formats leave no doubt about their names.
    pub(crate) fn first_row(&self) -> Vec<String> {
        self.source.first_row()
    }

    /// Takes that row as the header.
    pub(crate) fn name_columns_by_first_row(&mut self) {
        self.source.name_columns_by_first_row();
    }

    /// Leaves out the rows in which `column` does not have `value`, as a number or else as text.
    /// A second value for the same column lets its rows in too.
    pub fn keep(&mut self, column: &Column, value: &str) {
        self.filters.add(column, value);
    }

    /// Whether [`Reader::keep`] was called for this column.
    pub fn is_filtered_by(&self, column: &Column) -> bool {
        (self.filters.0.iter()).any(|filter| filter.column.index == column.index)
    }

    /// The columns that label the rows: the index of a data frame, or what pandas and R write for it.
    pub fn index_columns(&self) -> Vec<Column> {
        let index = self.source.outline().index.iter();
        index.map(|&index| self.columns()[index].clone()).collect()
    }

    /// What a column holds, if the format has types of its own, as text has not.
    pub fn column_type(&self, column: &Column) -> Option<ColumnType> {
        let typed = self.typed().filter(|_| column.index < self.columns().len());
        Some(typed?.cells(column.index, 1).ok()?.column_type())
    }

    #[doc(hidden)]
    pub fn typed(&self) -> Option<&dyn Typed> {
        self.source.typed()
    }

    /// The column that a user means by `wanted`: a name, a number from 1, or else a setting.
    pub fn column(&mut self, wanted: &str) -> Result<Column, ReadError> {
        let number = wanted.trim().parse::<usize>().ok();
        let numbered = number
            .and_then(|number| self.columns().get(number.checked_sub(1)?))
            .cloned();
        match (self.named(wanted), numbered) {
            (Ok(Some(named)), Some(numbered)) if named.index != numbered.index => {
                self.notes.push(codes::READ_AS.says(format!(
                    "{wanted} is taken as a column's number, not as the name of {named}"
                )));
                Ok(numbered)
            }
            (_, Some(column)) | (Ok(Some(column)), None) => Ok(column),
            (Ok(None), None) => {
                let outline = self.source.outline();
                let settings: Vec<&str> = outline.settings.iter().map(String::as_str).collect();
                if let Ok(Some(number)) = columns::position(&settings, wanted) {
                    return Ok(self.settings().swap_remove(number));
                }
                let mut fault = columns::not_found(self.columns(), wanted);
                // The header may be among the skipped lines, for having too many words.
                for note in &outline.notes {
                    fault.cause.push(text!["; ", note.text.clone()]);
                }
                Err(self.error(fault))
            }
            (Err(error), None) => Err(error),
        }
    }

    /// The column called `name`, if there is one. Case and stray spaces count only between
    /// columns that differ in nothing else.
    pub fn named(&mut self, name: &str) -> Result<Option<Column>, ReadError> {
        let names: Vec<&str> = self
            .columns()
            .iter()
            .map(|column| column.name.as_deref().unwrap_or(""))
            .collect();
        if let Some(index) = columns::position(&names, name).map_err(|fault| self.error(fault))? {
            return Ok(Some(self.columns()[index].clone()));
        }
        let outline = self.source.outline();
        // The line taken for the header may have held units, or a remark with as many words.
        for header in &outline.other_headers {
            let names: Vec<&str> = header.names.iter().map(String::as_str).collect();
            if let Ok(Some(index)) = columns::position(&names, name)
                && let Some(column) = outline.columns.get(index)
            {
                if let Some(line) = outline.lone_word.filter(|&line| line > header.line) {
                    let word = quote(column.name.as_deref().unwrap_or("").as_bytes());
                    return Err(self.error(Fault::on_line(line, format!("{word} is not a number"))));
                }
                self.notes.push(codes::READ_AS.says(format!(
                    "{} is taken to be column {}, after line {}",
                    quote(name.as_bytes()),
                    index + 1,
                    header.line
                )));
                return Ok(Some(Column {
                    name: Some(names[index].to_owned()),
                    ..column.clone()
                }));
            }
        }
        Ok(None)
    }

    /// The file's one column of numbers. If it has several, the error names `option`.
    pub fn only_column(&self, option: impl Into<Text>) -> Result<Column, ReadError> {
        if let [only] = self.columns() {
            return Ok(only.clone());
        }
        match &self.numeric_columns()[..] {
            [only] => Ok(only.clone()),
            _ => Err(self.choice_needed(text!["choose a column with ", option])),
        }
    }

    /// An error that makes `demand` of the user, and lists the columns to choose from.
    pub fn choice_needed(&self, demand: impl Into<Text>) -> ReadError {
        let listing = columns::listing(self.columns());
        self.error(Fault::new(text![demand, ": ", listing]))
    }

    /// Reads every row of the requested columns.
    pub fn read(mut self, requests: &[Request]) -> Result<Data, ReadError> {
        let data = self.source.read(requests, &mut self.filters);
        let data = data.and_then(|data| self.filters.check(data.rows).map(|()| data));
        let mut data = data.map_err(|fault| fault.of(&self.name))?;
        let found = std::mem::take(&mut data.diagnostics)
            .into_iter()
            .chain(self.notes);
        data.diagnostics = found.map(|each| each.about(&self.name)).collect();
        data.notes = data.diagnostics.iter().map(ToString::to_string).collect();
        data.file = self.name;
        Ok(data)
    }

    fn error(&self, fault: Fault) -> ReadError {
        fault.of(&self.name)
    }
}
