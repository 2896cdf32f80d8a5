//! Matrices, such as masks and states, whose empty cells and rows keep their places.

use ising_diagnostics::{Diagnostic, Diagnostics};

use super::margins::Margins;
use super::names::count_from;
use super::rows::{Row, Rows, Sheet, is_code};
use crate::reader::error::Fault;
use crate::reader::format::Opened;
use crate::reader::{Place, ReadError};
use crate::{Input, codes, memory};

/// The numbers of an input that holds nothing else.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Matrix<T = f64> {
    /// The length of each axis, the slowest first. Text has two.
    pub shape: Vec<usize>,
    /// The cells, row by row, with NaN for one that is empty.
    pub values: Vec<T>,
    /// Where each row stands. It is empty for an array.
    pub places: Vec<Place>,
    /// What the user must be told.
    pub diagnostics: Diagnostics,
    /// The texts of those.
    pub notes: Vec<String>,
    /// The rows and columns up to the last that hold a value, unless it is an array.
    pub(crate) filled: Option<[usize; 2]>,
    /// Whether the first row reads 0, 1 and so on, as pandas' names of columns do.
    pub(crate) begins_with_count: bool,
}

impl Matrix {
    /// Reads an input as a matrix.
    ///
    /// The names that pandas and R give to rows and columns are dropped. True and false are 1 and 0.
    /// Rows of the digits 0 and 1 need no separators.
    pub fn read(input: &Input) -> Result<Self, ReadError> {
        let mut notes = Vec::new();
        let sheet = Opened::input(input).and_then(|opened| Sheet::of(opened, input));
        let matrix = sheet.and_then(|sheet| Self::of(sheet, input, None, &mut notes, &mut |x| x));
        let mut matrix = matrix.map_err(|fault| fault.of(input.name()))?;
        let notes = notes
            .into_iter()
            .chain(matrix.empty_end().map(Diagnostic::into_note));
        matrix.diagnostics = notes.map(|note| note.about(input.name())).collect();
        matrix.notes = matrix.diagnostics.iter().map(ToString::to_string).collect();
        Ok(matrix)
    }
}

impl<T: Copy> Matrix<T> {
    /// Keeps only what `convert` makes of each number, so that a large state takes a byte a site.
    /// `shape` is the rows and columns that are expected, if any.
    pub(crate) fn of(
        sheet: Sheet,
        input: &Input,
        shape: Option<[usize; 2]>,
        notes: &mut Vec<Diagnostic>,
        convert: &mut impl FnMut(f64) -> T,
    ) -> Result<Self, Fault> {
        let mut matrix = Self {
            shape: Vec::new(),
            values: Vec::new(),
            places: Vec::new(),
            diagnostics: Diagnostics::new(),
            notes: Vec::new(),
            filled: None,
            begins_with_count: false,
        };
        match sheet {
            Sheet::Rows(rows) => matrix.fill(*rows, shape, notes, convert)?,
            Sheet::Array(array) => {
                matrix.shape = array.shape().to_vec();
                let mut pieces = array.pieces();
                while let Some(piece) = pieces.next_slice()? {
                    memory::reserve(&mut matrix.values, piece.len())?;
                    matrix.values.extend(piece.iter().map(|&value| {
                        let is_missing = is_code(&input.missing, "", Some(value));
                        convert(if is_missing { f64::NAN } else { value })
                    }));
                }
            }
        }
        Ok(matrix)
    }

    fn fill(
        &mut self,
        mut rows: Rows,
        shape: Option<[usize; 2]>,
        notes: &mut Vec<Diagnostic>,
        convert: &mut impl FnMut(f64) -> T,
    ) -> Result<(), Fault> {
        notes.extend(rows.skip_titles());
        let margins = Margins::take(&mut rows, shape, notes);
        let is_packed = rows.delimiter().is_some() && rows.ahead.iter().all(|row| {
            matches!(&row.cells[..], [cell] if cell.len() > 1 && cell.chars().all(|c| "01".contains(c)))
        });
        self.begins_with_count = (margins.header.is_none() && rows.header.is_none())
            && rows
                .ahead
                .front()
                .and_then(|row| count_from(Row::filled(row)))
                == Some(0);
        let (mut width, mut filled) = (None, [0; 2]);
        while let Some(mut row) = rows.next_row()? {
            if is_packed {
                memory::claim(row.cell(0).len(), 64)?;
                row.cells = row.cells.concat().chars().map(String::from).collect();
            }
            let cells = row.cells.get(usize::from(margins.has_row_names)..);
            let Some(cells @ [_, ..]) = cells else {
                continue;
            };
            row.check_width(cells.len(), *width.get_or_insert(cells.len()))?;
            memory::reserve(&mut self.values, cells.len())?;
            memory::push(&mut self.places, row.place)?;
            for column in 1..=cells.len() {
                let value =
                    rows.number_in(&row, column - 1 + usize::from(margins.has_row_names))?;
                if value.is_some() {
                    filled = [self.places.len(), filled[1].max(column)];
                }
                self.values.push(convert(value.unwrap_or(f64::NAN)));
            }
        }
        let width = width.ok_or_else(|| Fault::new("there are no rows"))?;
        (self.shape, self.filled) = (vec![self.places.len(), width], Some(filled));
        Ok(())
    }

    /// The note for a last row or column that a spreadsheet may have left behind.
    pub(crate) fn empty_end(&self) -> Option<Diagnostic> {
        self.filled.filter(|filled| *filled != self.shape[..])?;
        Some(codes::FORMAT_IN_DOUBT.says(format!(
            "the last row or column is empty; in a mask it counts, and makes the shape {}×{}",
            self.shape[0], self.shape[1]
        )))
    }

    /// Keeps only some rows of a matrix of two axes, and so many of its first `columns`.
    pub(crate) fn crop(&mut self, rows: std::ops::Range<usize>, columns: usize) {
        let (width, mut cell) = (self.shape[1], 0..);
        let is_kept = |cell: usize| rows.contains(&(cell / width)) && cell % width < columns;
        self.values.retain(|_| cell.next().is_some_and(is_kept));
        self.places.truncate(rows.end);
        self.places.drain(..rows.start);
        self.shape = vec![rows.len(), columns];
    }
}
