//! A user's Parquet file.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use super::columns::Column;
use super::error::Fault;
use super::limits::MAX_FILE_BYTES;
use super::options::ReadOptions;
use super::source::Outline;
use super::typed::Typed;
use crate::table::{self, ParquetFile};

/// Whether a file that starts with `head` is Parquet, and not text under a column named PAR1.
pub(super) fn begins(head: &[u8]) -> bool {
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    head.starts_with(b"PAR1") && head.iter().any(is_binary)
}

/// Opens the file on disk if there is one. A stream is taken in whole, since Parquet is read from its end.
pub(super) fn open(
    stream: impl Read,
    mut on_disk: Option<File>,
    options: &ReadOptions,
) -> Result<ParquetFile, Fault> {
    if options.transpose {
        return Err(Fault::new(
            "--transpose is for text and .npy files, not for Parquet",
        ));
    }
    let mut bytes = Vec::new();
    match &mut on_disk {
        Some(file) => {
            file.seek(SeekFrom::End(-4))?;
            file.read_to_end(&mut bytes)?
        }
        None => stream.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?,
    };
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Fault::too_large());
    }
    if !bytes.ends_with(b"PAR1") {
        return Err(Fault::new(
            "this Parquet file has been cut off: its end is missing",
        ));
    }
    let file = match on_disk {
        Some(file) => ParquetFile::from_file(file, "it"),
        None => ParquetFile::from_bytes(bytes, "it"),
    };
    Ok(file?)
}

impl Typed for ParquetFile {
    fn outline(&self) -> Outline {
        let names = self.names();
        let column = |(index, name): (usize, &String)| Column::new(index, Some(name.clone()));
        // pandas stores its index beside the columns.
        let is_numeric = |&index: &usize| {
            self.holds_numbers(index) && !names[index].starts_with("__index_level_")
        };
        Outline {
            columns: names.iter().enumerate().map(column).collect(),
            numeric: (0..names.len()).filter(is_numeric).collect(),
            ..Outline::default()
        }
    }

    fn rows(&self) -> usize {
        self.rows()
    }

    fn cells(&self, index: usize, rows: usize) -> Result<table::Column, Fault> {
        Ok(self.first_cells(index, rows)?)
    }

    fn parquet(&self) -> Option<&ParquetFile> {
        Some(self)
    }
}
