//! A NumPy array of one or two axes, as a table without names.

use ising_diagnostics::{Setting, text};

use super::error::Fault;
use super::limits::{MAX_FILE_BYTES, MAX_LINE_BYTES, MAX_LINES};
use super::options::ReadOptions;
use super::typed::Typed;
use crate::npy::Array;
use crate::{Cells, memory};

pub(crate) struct Matrix {
    values: Vec<f64>,
    /// The numbers of rows and of columns.
    shape: [usize; 2],
    /// How far apart in `values` the next row and the next column are.
    strides: [usize; 2],
}

pub(crate) fn open(array: Array, options: &ReadOptions) -> Result<Matrix, Fault> {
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
        let cause = text![
            format!(
                "the array has {} columns; if they are its rows, pass ",
                shape[1]
            ),
            Setting::switch("transpose", true)
        ];
        return Err(Fault::new(cause));
    }
    if (rows * columns) as u64 > MAX_FILE_BYTES / size_of::<f64>() as u64 {
        return Err(Fault::new(format!(
            "as 64-bit floats, {}",
            Fault::too_large().cause
        )));
    }
    Ok(Matrix {
        values: array.values()?,
        shape,
        strides,
    })
}

impl Typed for Matrix {
    fn names(&self) -> Vec<Option<String>> {
        vec![None; self.shape[1]]
    }

    fn holds_numbers(&self, _: usize) -> bool {
        true
    }

    fn rows(&self) -> usize {
        self.shape[0]
    }

    fn cells(&self, column: usize, rows: usize) -> crate::Result<Cells> {
        let ([down, across], rows) = (self.strides, rows.min(self.shape[0]));
        memory::claim(rows, size_of::<Option<f64>>())?;
        let cell = |row| Some(self.values[row * down + column * across]);
        Ok(Cells::Float((0..rows).map(cell).collect()))
    }
}
