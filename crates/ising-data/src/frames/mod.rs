//! Frames of a lattice or a graph in time, from the files that people have.
//!
//! They are one `.npy` array [t, y, x], a long table with a row for each time and place, or one
//! file for each frame. Arrays and files are read a frame at a time. A missing value is NaN.

mod array;
mod axis;
mod long;
mod matrices;
mod source;

use std::path::{Path, PathBuf};

pub use source::{Frames, Selection, Shape};

use crate::error::{Error, Result};
use crate::reader::Reader;

/// Opens `files`, of which `-` is standard input. `open` opens one that is a table.
///
/// # Errors
/// If they are none of the three forms, or are damaged.
pub fn open(
    files: &[PathBuf],
    selection: &Selection,
    open: &dyn Fn(&Path) -> Result<Reader>,
) -> Result<Box<dyn Frames>> {
    let first = files
        .first()
        .ok_or_else(|| Error::bad_input("no file is given"))?;
    if let [only] = files
        && let Some(array) = array::Slices::open(only, selection)?
    {
        return Ok(Box::new(array));
    }
    let table = if files.len() == 1 || selection.needs_table() {
        Some(open(first)?)
    } else {
        // A pipe could not be read again, and a matrix need not pass for a table.
        let reader = first.is_file().then(|| open(first).ok()).flatten();
        reader.and_then(|mut reader| long::has_places(&mut reader, selection).then_some(reader))
    };
    Ok(match table {
        Some(first) => Box::new(long::Long::read(files, first, selection, open)?),
        None => Box::new(matrices::Matrices::open(files, selection)?),
    })
}
