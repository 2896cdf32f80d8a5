//! Lets the reader of users' files, which knows nothing of polars, take Parquet.

use ising_data::reader::{ParquetContent, ParquetDecoder, ReadError, ReadOptions, Reader, Typed};
use ising_data::{Account, Cells};

use crate::table::{Metadata, ParquetFile};
use crate::{Result, Table};

/// The default options for reading a user's file, with which Parquet is read too.
pub fn read_options() -> ReadOptions {
    with_parquet(&ReadOptions::default())
}

pub(crate) fn with_parquet(options: &ReadOptions) -> ReadOptions {
    let mut options = *options;
    options.parquet = Some(ParquetDecoder(|content| {
        // The reader puts the file's name before every message.
        Ok(Box::new(match content {
            ParquetContent::File(file) => ParquetFile::from_file(file, "it"),
            ParquetContent::Bytes(bytes) => ParquetFile::from_bytes(bytes, "it"),
        }?))
    }));
    options
}

/// Every column of a user's file, as [`Reader::all_columns`] gives them.
pub fn read_table(reader: Reader, account: &mut Account) -> Result<Table, ReadError> {
    let name = reader.name().to_owned();
    Table::new(reader.all_columns(account)?)
        .map_err(|error| ReadError::of(&name, error.text().clone()))
}

/// The metadata of a user's file, if it is Parquet.
pub fn stored_metadata(reader: &Reader) -> Option<&Metadata> {
    parquet_file(reader).map(ParquetFile::metadata)
}

pub(crate) fn parquet_file(reader: &Reader) -> Option<&ParquetFile> {
    let typed: &dyn std::any::Any = reader.typed()?;
    typed.downcast_ref()
}

impl Typed for ParquetFile {
    fn names(&self) -> Vec<Option<String>> {
        self.names().iter().cloned().map(Some).collect()
    }

    fn holds_numbers(&self, column: usize) -> bool {
        self.holds_numbers(column)
    }

    /// pandas stores its index beside the columns, and lists those that it named itself.
    fn index(&self) -> Vec<usize> {
        let pandas = self.metadata().get("pandas");
        let pandas = pandas.and_then(|json| serde_json::from_str::<serde_json::Value>(json).ok());
        let listed = (pandas.as_ref()).and_then(|pandas| pandas["index_columns"].as_array());
        let is_index = |&column: &usize| {
            let name = &self.names()[column];
            name.starts_with("__index_level_")
                || listed.is_some_and(|listed| listed.iter().any(|entry| entry == name))
        };
        (0..self.names().len()).filter(is_index).collect()
    }

    fn rows(&self) -> usize {
        self.rows()
    }

    fn cells(&self, column: usize, rows: usize) -> Result<Cells> {
        // Arrow's array, and our cells.
        let bytes = if self.holds_numbers(column) { 24 } else { 96 };
        ising_data::memory::claim(rows.min(self.rows()), bytes)?;
        self.first_cells(column, rows)
    }
}
