//! The one reader of users' tables: Parquet, NumPy arrays, or text as people really save it.
//! Any of them may be compressed with gzip.
//!
//! [`Reader::open`] looks at the top of a file to learn its columns. The caller picks some, and
//! [`Reader::read`] streams the rows and keeps only those. No row is dropped or guessed at in
//! silence: damage and ambiguity are errors, and whatever was passed over is in [`Data::notes`].

mod array;
mod columns;
mod data;
mod decode;
mod error;
mod filter;
mod format;
mod limits;
mod number;
mod options;
mod parquet;
pub mod sheet;
mod source;
mod text;
mod typed;
mod whole;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use columns::Origin;
pub use columns::{Column, Request};
pub use data::Data;
pub use decode::plain_text;
use error::{Fault, quote};
pub use error::{Place, ReadError};
use filter::Filters;
use limits::MAX_FILE_BYTES;
pub use options::{Decimal, Delimiter, ReadOptions};
use source::Source;

use crate::table::ParquetFile;

/// An open table whose columns are known and whose rows are still to be read.
pub struct Reader {
    name: String,
    source: Box<dyn Source>,
    filters: Filters,
    notes: Vec<String>,
}

impl Reader {
    /// Opens the file at `path`. Its content tells its format, not its name.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self, ReadError> {
        let source = || {
            let file = File::open(path)?;
            let metadata = file.metadata()?;
            if metadata.is_dir() {
                return Err(Fault::new("this is a folder, not a file"));
            }
            if metadata.len() > MAX_FILE_BYTES {
                return Err(Fault::too_large());
            }
            let on_disk = metadata.is_file().then(|| file.try_clone()).transpose()?;
            format::open(Box::new(file), on_disk, options)
        };
        Self::new(path.display().to_string(), source())
    }

    /// Opens a stream, such as standard input, which messages will call `name`.
    pub fn from_stream(
        name: &str,
        stream: impl Read + 'static,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        Self::new(
            name.to_owned(),
            format::open(Box::new(stream), None, options),
        )
    }

    fn new(name: String, source: Result<Box<dyn Source>, Fault>) -> Result<Self, ReadError> {
        match source {
            Ok(source) => Ok(Self {
                name,
                source,
                filters: Filters::default(),
                notes: Vec::new(),
            }),
            Err(fault) => Err(ReadError { file: name, fault }),
        }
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

    /// Leaves out the rows in which `column` does not have `value`, as a number or else as text.
    /// A second value for the same column lets its rows in too.
    pub fn keep(&mut self, column: &Column, value: &str) {
        self.filters.add(column, value);
    }

    /// Whether [`Reader::keep`] was called for this column.
    pub fn is_filtered_by(&self, column: &Column) -> bool {
        (self.filters.0.iter()).any(|filter| filter.column.index == column.index)
    }

    /// The file with its types and metadata, if it is Parquet.
    pub fn parquet(&self) -> Option<&ParquetFile> {
        self.source.parquet()
    }

    /// The column that a user means by `wanted`: a name, a number from 1, or else a setting.
    pub fn column(&mut self, wanted: &str) -> Result<Column, ReadError> {
        let number = wanted.trim().parse::<usize>().ok();
        let numbered = number
            .and_then(|number| self.columns().get(number.checked_sub(1)?))
            .cloned();
        match (self.named(wanted), numbered) {
            (Ok(Some(named)), Some(numbered)) if named.index != numbered.index => {
                self.notes.push(format!(
                    "{wanted} is taken as a column's number, not as the name of {named}"
                ));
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
                let notes = outline.notes.iter().map(|note| format!("; {note}"));
                fault.cause.extend(notes);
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
                self.notes.push(format!(
                    "{} is taken to be column {}, after line {}",
                    quote(name.as_bytes()),
                    index + 1,
                    header.line
                ));
                return Ok(Some(Column {
                    name: Some(names[index].to_owned()),
                    ..column.clone()
                }));
            }
        }
        Ok(None)
    }

    /// The file's one column of numbers. If it has several, the error names `option`.
    pub fn only_column(&self, option: &str) -> Result<Column, ReadError> {
        if let [only] = self.columns() {
            return Ok(only.clone());
        }
        match &self.numeric_columns()[..] {
            [only] => Ok(only.clone()),
            _ => Err(self.choice_needed(&format!("choose a column with {option}"))),
        }
    }

    /// An error that makes `demand` of the user, and lists the columns to choose from.
    pub fn choice_needed(&self, demand: &str) -> ReadError {
        self.error(Fault::new(format!(
            "{demand}: {}",
            columns::listing(self.columns())
        )))
    }

    /// Reads every row of the requested columns.
    pub fn read(mut self, requests: &[Request]) -> Result<Data, ReadError> {
        let data = self.source.read(requests, &mut self.filters);
        let data = data.and_then(|data| self.filters.check(data.rows).map(|()| data));
        let mut data = data.map_err(|fault| ReadError {
            file: self.name.clone(),
            fault,
        })?;
        data.file.clone_from(&self.name);
        data.notes.extend(self.notes);
        for note in &mut data.notes {
            *note = format!("{}: {note}", self.name);
        }
        Ok(data)
    }

    fn error(&self, fault: Fault) -> ReadError {
        ReadError {
            file: self.name.clone(),
            fault,
        }
    }
}
