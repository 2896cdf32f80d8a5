//! The one reader of users' tables: Parquet, or text as people really save it.
//!
//! [`Reader::open`] looks at the top of a file to learn its columns. The caller picks some, and
//! [`Reader::read`] streams the rows and keeps only those. No row is dropped or guessed at in
//! silence: damage and ambiguity are errors, and whatever was passed over is in [`Data::notes`].

mod cells;
mod columns;
mod decode;
mod dialect;
mod error;
mod header;
mod layout;
mod lines;
mod number;
mod options;
mod parquet;
mod sample;
pub mod sheet;
mod text;
mod whole;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use columns::{Column, Data, Request};
use error::{Fault, quote};
pub use error::{Place, ReadError};
pub use options::{Decimal, Delimiter, ReadOptions};
use text::TextFile;

use crate::table::ParquetFile;

/// The size of the largest file that is read.
const MAX_FILE_BYTES: u64 = 4 << 30;
/// The length of the longest line that is read.
const MAX_LINE_BYTES: usize = 1 << 20;
/// The most lines of text, or rows of Parquet, that are read.
const MAX_LINES: usize = 50_000_000;

/// Enough of a file to tell its format and encoding.
const HEAD_BYTES: u64 = 512;

/// An open table whose columns are known and whose rows are still to be read.
pub struct Reader {
    name: String,
    format: Format,
    notes: Vec<String>,
}

enum Format {
    Text(Box<TextFile>),
    Parquet(ParquetFile, Vec<Column>),
}

impl Reader {
    /// Opens the file at `path`. Its content tells its format, not its name.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self, ReadError> {
        let format = || {
            let file = File::open(path)?;
            let metadata = file.metadata()?;
            if metadata.is_dir() {
                return Err(Fault::new("this is a folder, not a file"));
            }
            if metadata.len() > MAX_FILE_BYTES {
                return Err(Fault::too_large());
            }
            let on_disk = metadata.is_file().then(|| file.try_clone()).transpose()?;
            Format::detect(Box::new(file), on_disk, options)
        };
        Self::new(path.display().to_string(), format())
    }

    /// Opens a stream, such as standard input, which messages will call `name`.
    pub fn from_stream(
        name: &str,
        stream: impl Read + 'static,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        Self::new(
            name.to_owned(),
            Format::detect(Box::new(stream), None, options),
        )
    }

    fn new(name: String, format: Result<Format, Fault>) -> Result<Self, ReadError> {
        match format {
            Ok(format) => Ok(Self {
                name,
                format,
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
        match &self.format {
            Format::Text(file) => &file.layout.columns,
            Format::Parquet(_, columns) => columns,
        }
    }

    /// The columns that hold numbers, but for the row labels of pandas and R.
    pub fn numeric_columns(&self) -> Vec<Column> {
        let is_numeric = |column: &&Column| match &self.format {
            Format::Text(file) => file.layout.numeric.binary_search(&column.index).is_ok(),
            Format::Parquet(file, _) => parquet::holds_numbers(file, column),
        };
        self.columns().iter().filter(is_numeric).cloned().collect()
    }

    /// The file with its types and metadata, if it is Parquet.
    pub fn parquet(&self) -> Option<&ParquetFile> {
        match &self.format {
            Format::Text(_) => None,
            Format::Parquet(file, _) => Some(file),
        }
    }

    /// The column that a user means by `wanted`: a name, or a number from 1.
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
                let mut fault = columns::not_found(self.columns(), wanted);
                // The header may be among the skipped lines, for having too many words.
                if let Format::Text(file) = &self.format {
                    fault
                        .cause
                        .extend(file.layout.notes.iter().map(|note| format!("; {note}")));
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
        let Format::Text(file) = &self.format else {
            return Ok(None);
        };
        // The line taken for the header may have held units, or a remark with as many words.
        for header in &file.layout.other_headers {
            let names: Vec<&str> = header.names.iter().map(String::as_str).collect();
            if let Ok(Some(index)) = columns::position(&names, name)
                && let Some(column) = file.layout.columns.get(index)
            {
                if let Some(line) = file.layout.lone_word.filter(|&line| line > header.line) {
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
    pub fn read(self, requests: &[Request]) -> Result<Data, ReadError> {
        let data = match self.format {
            Format::Text(file) => file.read(requests),
            Format::Parquet(file, _) => parquet::read(&file, requests),
        };
        let mut data = data.map_err(|fault| ReadError {
            file: self.name.clone(),
            fault,
        })?;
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

impl Format {
    fn detect(
        mut stream: Box<dyn Read>,
        on_disk: Option<File>,
        options: &ReadOptions,
    ) -> Result<Self, Fault> {
        let mut head = Vec::new();
        stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        if (head.len() as u64) < HEAD_BYTES {
            // A terminal would wait for more input if it were asked again.
            stream = Box::new(std::io::empty());
        }
        if !parquet::begins(&head) {
            return Ok(Self::Text(Box::new(TextFile::open(
                decode::stream(head, stream)?,
                options,
            )?)));
        }
        let (file, columns) = parquet::open(head.as_slice().chain(stream), on_disk)?;
        Ok(Self::Parquet(file, columns))
    }
}
