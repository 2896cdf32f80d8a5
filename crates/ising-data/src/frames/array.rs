//! Frames along the first axis of one `.npy` array.

use std::fs::File;
use std::io::{BufRead, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::source::{self, Frames, Selection, Shape};
use crate::error::{Error, Result};
use crate::npy::{self, Array, NpyError};

pub(super) struct Slices {
    name: String,
    /// The shape of the array.
    axes: Vec<usize>,
    shape: Shape,
    slices: npy::Slices,
    time: u64,
}

impl Slices {
    /// `None` if the file is no array, or is one that the selection reads as a table.
    pub fn open(path: &Path, selection: &Selection) -> Result<Option<Self>> {
        let is_stdin = path.as_os_str() == "-";
        let name = if is_stdin {
            "standard input".to_owned()
        } else {
            path.display().to_string()
        };
        let blame = |cause: String| Error::bad_input(format!("{name}: {cause}"));
        if selection.needs_table() {
            return Ok(None);
        }
        let array = if is_stdin { on_stdin() } else { in_file(path) };
        let Some(array) = array.map_err(|error| blame(error.to_string()))? else {
            return Ok(None);
        };
        let is_told = selection.shape.is_some() || selection.sites.is_some();
        let axes = match array.shape() {
            whole if whole.contains(&0) => {
                return Err(blame(format!("the array of the shape {whole:?} is empty")));
            }
            [_, axes @ ..] if axes.len() > 1 || (is_told && !axes.is_empty()) => axes.to_vec(),
            whole => {
                return Err(blame(format!(
                    "an array of the shape {whole:?} is a single frame, and a fit needs several; give \
                     an array [t, y, x], one file for each frame, or --shape or --graph for an array [t, site]"
                )));
            }
        };
        let shape = selection.shape_of(&axes).map_err(blame)?;
        let axes = array.shape().to_vec();
        Ok(Some(Self {
            name,
            axes,
            shape,
            slices: array.slices(),
            time: 0,
        }))
    }
}

fn on_stdin() -> Result<Option<Array>, NpyError> {
    // Looking into the buffer leaves the bytes for whoever reads next.
    let is_array = npy::begins(std::io::stdin().lock().fill_buf()?);
    is_array
        .then(|| Array::from_stream(std::io::stdin()))
        .transpose()
}

/// A pipe can be read only once, and is left to the reader of tables, as a missing file is.
fn in_file(path: &Path) -> Result<Option<Array>, NpyError> {
    let begins = |stream: &mut dyn Read| {
        let mut head = [0; 8];
        stream.read_exact(&mut head).is_ok() && npy::begins(&head)
    };
    if !path.is_file() {
        return Ok(None);
    }
    if begins(&mut File::open(path)?) {
        return Array::open(path).map(Some);
    }
    let unpacked = || File::open(path).map(MultiGzDecoder::new);
    begins(&mut unpacked()?)
        .then(|| Array::from_stream(unpacked()?))
        .transpose()
}

impl Frames for Slices {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn next_frame(&mut self) -> Result<Option<(u64, &[f64])>> {
        let slice = self.slices.next_slice();
        let slice = slice.map_err(|error| Error::bad_input(format!("{}: {error}", self.name)))?;
        self.time += 1;
        Ok(slice.map(|values| (self.time - 1, values)))
    }

    fn place(&self, time: u64, site: usize) -> String {
        let flat = time as usize * self.shape.rows * self.shape.columns + site;
        format!(
            "{}, element {}",
            self.name,
            source::indices(&self.axes, flat)
        )
    }
}
