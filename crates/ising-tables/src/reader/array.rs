//! A NumPy array of one or two axes, as a table without names.

use std::fs::File;
use std::io::Read;

use super::columns::Column;
use super::error::Fault;
use super::limits::{MAX_FILE_BYTES, MAX_LINE_BYTES, MAX_LINES};
use super::options::ReadOptions;
use super::source::Outline;
use super::typed::Typed;
use crate::npy::{Array, NpyError};
use crate::table;

pub(super) struct Matrix {
    values: Vec<f64>,
    /// The numbers of rows and of columns.
    shape: [usize; 2],
    /// How far apart in `values` the next row and the next column are.
    strides: [usize; 2],
}

pub(super) fn open(
    stream: Box<dyn Read>,
    on_disk: Option<File>,
    options: &ReadOptions,
) -> Result<Matrix, Fault> {
    let fault = |why: NpyError| Fault::new(why.to_string());
    let array = on_disk.map_or_else(|| Array::from_stream(stream), Array::from_file);
    let array = array.map_err(fault)?;
    let (rows, columns) = match *array.shape() {
        ref shape if shape.contains(&0) => return Err(Fault::new("the array is empty")),
        [] => (1, 1),
        [rows] => (rows, 1),
        [rows, columns] => (rows, columns),
        ref shape => {
            let cause =
                format!("the array has the shape {shape:?}, but a table has one or two axes");
            return Err(Fault::new(cause));
        }
    };
    let (shape, strides) = match options.transpose || (options.series && rows == 1) {
        true => ([columns, rows], [1, columns]),
        false => ([rows, columns], [columns, 1]),
    };
    if shape[0] > MAX_LINES {
        return Err(Fault::too_many_lines());
    }
    if shape[1] > MAX_LINE_BYTES {
        let cause = format!(
            "the array has {} columns; if they are its rows, pass --transpose",
            shape[1]
        );
        return Err(Fault::new(cause));
    }
    if (rows * columns) as u64 > MAX_FILE_BYTES / size_of::<f64>() as u64 {
        return Err(Fault::new(format!(
            "as 64-bit floats, {}",
            Fault::too_large().cause
        )));
    }
    Ok(Matrix {
        values: array.values().map_err(fault)?,
        shape,
        strides,
    })
}

impl Typed for Matrix {
    fn outline(&self) -> Outline {
        let indices = 0..self.shape[1];
        Outline {
            columns: indices
                .clone()
                .map(|index| Column::new(index, None))
                .collect(),
            numeric: indices.collect(),
            ..Outline::default()
        }
    }

    fn rows(&self) -> usize {
        self.shape[0]
    }

    fn cells(&self, index: usize, rows: usize) -> Result<table::Column, Fault> {
        let [down, across] = self.strides;
        let cell = |row| Some(self.values[row * down + index * across]);
        Ok(table::Column::Float(
            (0..rows.min(self.shape[0])).map(cell).collect(),
        ))
    }
}
