//! Reads the requested columns of a Parquet file by the same rules as those of a text file.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use super::columns::{Column, Content, Data, Request};
use super::error::{Fault, Place};
use super::number::{Notation, is_missing};
use super::options::Decimal;
use super::{MAX_FILE_BYTES, MAX_LINES};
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
) -> Result<(ParquetFile, Vec<Column>), Fault> {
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
    let file = file.map_err(fault)?;
    if file.rows() > MAX_LINES {
        return Err(Fault::too_many_lines());
    }
    let column = |(index, name): (usize, &String)| Column {
        index,
        name: Some(name.clone()),
    };
    let columns = file.names().iter().enumerate().map(column).collect();
    Ok((file, columns))
}

/// Whether a column holds numbers, and is not the index that pandas stores beside them.
pub(super) fn holds_numbers(file: &ParquetFile, column: &Column) -> bool {
    let is_index = column
        .name
        .as_ref()
        .is_some_and(|name| name.starts_with("__index_level_"));
    !is_index
        && matches!(
            cells(file, column),
            Ok(table::Column::Float(_) | table::Column::Int(_))
        )
}

pub(super) fn read(file: &ParquetFile, requests: &[Request]) -> Result<Data, Fault> {
    let mut data = Data {
        rows: file.rows(),
        ..Data::default()
    };
    for request in requests {
        let cells = cells(file, &request.column)?;
        if cells.len() != data.rows {
            return Err(Fault::new(format!(
                "the file is damaged: {} has {} of {} rows",
                request.column,
                cells.len(),
                data.rows
            )));
        }
        match request.content {
            Content::Text => data.texts.push(texts(cells, request)?),
            _ => data.numbers.push(numbers(cells, request)?),
        }
    }
    Ok(data)
}

fn cells(file: &ParquetFile, column: &Column) -> Result<table::Column, Fault> {
    let name = file
        .names()
        .get(column.index)
        .ok_or_else(|| Fault::new(format!("there is no {column}")))?;
    file.column(name).map_err(fault)
}

fn numbers(cells: table::Column, request: &Request) -> Result<Vec<f64>, Fault> {
    let may_be_missing = request.content == Content::NumbersOrMissing;
    let refuse =
        |row: usize, why: &str| Fault::at(Place::Row(row + 1), format!("{} {why}", request.column));
    let check = |(row, cell): (usize, Option<f64>)| match cell {
        Some(value) if value.is_finite() || (may_be_missing && value.is_nan()) => Ok(value),
        Some(value) => Err(refuse(
            row,
            &format!("holds {value}, which is not a finite number"),
        )),
        None if may_be_missing => Ok(f64::NAN),
        None => Err(refuse(row, "is empty")),
    };
    let notation = Notation::guessed(Decimal::Point);
    let parse = |(row, cell): (usize, Option<String>)| {
        let cell = cell.as_deref().unwrap_or("").trim().as_bytes();
        let missing = (may_be_missing && is_missing(cell)).then_some(f64::NAN);
        notation
            .parse(cell)
            .or(missing)
            .ok_or_else(|| refuse(row, &notation.objection(cell)))
    };
    let mut numbers: Vec<f64> = match cells {
        table::Column::Float(cells) => cells
            .into_iter()
            .enumerate()
            .map(check)
            .collect::<Result<_, _>>()?,
        table::Column::Int(cells) => cells
            .into_iter()
            .map(|cell| cell.map(|n| n as f64))
            .enumerate()
            .map(check)
            .collect::<Result<_, _>>()?,
        table::Column::Text(cells) => cells
            .into_iter()
            .enumerate()
            .map(parse)
            .collect::<Result<_, _>>()?,
        other => return Err(wrong_type(request, &other, "numbers")),
    };
    // Collected in place, the numbers keep the room of the cells, which are twice their size.
    numbers.shrink_to_fit();
    Ok(numbers)
}

fn texts(cells: table::Column, request: &Request) -> Result<Vec<String>, Fault> {
    fn written<T: ToString>(cells: Vec<Option<T>>) -> Vec<String> {
        cells
            .into_iter()
            .map(|cell| cell.map(|value| value.to_string()).unwrap_or_default())
            .collect()
    }
    match cells {
        table::Column::Text(cells) => Ok(written(cells)),
        table::Column::Float(cells) => Ok(written(cells)),
        table::Column::Int(cells) => Ok(written(cells)),
        table::Column::Bool(cells) => Ok(written(cells)),
        other => Err(wrong_type(request, &other, "text")),
    }
}

fn wrong_type(request: &Request, cells: &table::Column, wanted: &str) -> Fault {
    Fault::new(format!(
        "{} is of type {}, where {wanted} must stand",
        request.column,
        cells.column_type()
    ))
}

/// The file's name comes first in every message, so [`ParquetFile`] knows it only as "it".
pub(super) fn fault(error: crate::Error) -> Fault {
    let message = error.to_string();
    Fault::new(message.strip_prefix("it: ").unwrap_or(&message))
}
