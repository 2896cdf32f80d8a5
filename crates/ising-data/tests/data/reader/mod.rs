//! The reader of users' tables.

mod damaged;
mod fuzz;
mod ordinary;
mod packed;
mod properties;
mod selection;

use std::io::Cursor;

use ising_data::reader::{Data, ReadError, ReadOptions, Reader};

/// Reads these columns as numbers; with none given, the file's only column.
fn read_with(
    bytes: impl AsRef<[u8]>,
    columns: &[&str],
    options: &ReadOptions,
) -> Result<Data, ReadError> {
    let mut reader = Reader::from_stream("f", Cursor::new(bytes.as_ref().to_vec()), options)?;
    let mut requests = Vec::new();
    for column in columns {
        requests.push(reader.column(column)?.numbers());
    }
    if columns.is_empty() {
        requests.push(reader.only_column("--column")?.numbers());
    }
    reader.read(&requests)
}

fn read(bytes: impl AsRef<[u8]>, columns: &[&str]) -> Result<Data, ReadError> {
    read_with(bytes, columns, &ReadOptions::default())
}

fn options(set: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    set(&mut options);
    options
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}
