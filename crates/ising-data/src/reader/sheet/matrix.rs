//! Matrices, such as masks and states, whose empty cells and rows keep their places.

use ising_diagnostics::{Diagnostics, text};

use super::rows::{Row, Rows, Source, is_word, truth};
use crate::reader::error::Fault;
use crate::reader::text::header::counts_from_zero;
use crate::reader::{Place, ReadError};
use crate::{Input, codes};

/// The numbers of a file that holds nothing else.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Matrix {
    /// The length of each axis, the slowest first. Text has two.
    pub shape: Vec<usize>,
    /// The cells, row by row, with NaN for one that is empty.
    pub values: Vec<f64>,
    /// Where each row stands. It is empty for an array.
    pub places: Vec<Place>,
    /// What the user must be told.
    pub diagnostics: Diagnostics,
    /// The texts of those.
    pub notes: Vec<String>,
}

impl Matrix {
    /// Reads an input as a matrix.
    ///
    /// The names that pandas and R give to rows and columns are dropped. True and false are 1 and 0.
    /// Rows of the digits 0 and 1 need no separators.
    pub fn read(input: &Input) -> Result<Self, ReadError> {
        let matrix = Source::open(input).and_then(|source| match source {
            Source::Rows(rows) => of_rows(*rows),
            Source::Array(array) => Ok(Self {
                shape: array.shape().to_vec(),
                values: array.values()?,
                places: Vec::new(),
                diagnostics: Diagnostics::new(),
                notes: Vec::new(),
            }),
        });
        let mut matrix = matrix.map_err(|fault| fault.of(input.name()))?;
        (matrix.notes.iter_mut()).for_each(|note| *note = format!("{}: {note}", input.name()));
        let notes = matrix.notes.iter();
        matrix.diagnostics = notes.map(|note| codes::READ_AS.says(&**note)).collect();
        Ok(matrix)
    }
}

fn of_rows(mut rows: Rows) -> Result<Matrix, Fault> {
    let mut notes = Vec::from_iter(rows.skip_titles());
    let has_header = rows.header.unwrap_or_else(|| begins_with_header(&rows));
    let header = has_header.then(|| rows.ahead.pop_front()).flatten();
    let has_row_names = header.as_ref().is_some_and(|header| {
        let is_wider = |row: &Row| row.cells.len() == header.cells.len() + 1;
        header.cells.first().is_some_and(String::is_empty) || rows.ahead.iter().all(is_wider)
    });
    if let Some(header) = header.filter(|_| rows.header.is_none()) {
        notes.push(format!(
            "{} is taken as the names of the columns",
            header.place
        ));
    }
    let is_packed = rows.ahead.iter().all(|row| {
        matches!(&row.cells[..], [cell] if cell.len() > 1 && cell.chars().all(|c| "01".contains(c)))
    });
    let (mut values, mut places, mut width) = (Vec::new(), Vec::new(), None);
    while let Some(mut row) = rows.next_row()? {
        if is_packed {
            row.cells = row.cells.concat().chars().map(String::from).collect();
        }
        let cells = row.cells.get(usize::from(has_row_names)..).unwrap_or(&[]);
        if cells.is_empty() {
            continue;
        }
        let width = *width.get_or_insert(cells.len());
        row.check_width(cells.len(), width)?;
        if values.try_reserve(width).is_err() {
            return Err(row.fault("the matrix does not fit in memory"));
        }
        for (column, cell) in (1..).zip(cells) {
            let value = rows.number(cell).or_else(|objection| {
                let value = truth(cell).map(Some);
                value.ok_or_else(|| row.fault(text![format!("column {column} "), objection]))
            });
            values.push(value?.unwrap_or(f64::NAN));
        }
        places.push(row.place);
    }
    let width = width.ok_or_else(|| Fault::new("the file has no rows"))?;
    let is_empty = |cell: &f64| cell.is_nan();
    if values[values.len() - width..].iter().all(is_empty)
        || values[width - 1..].iter().step_by(width).all(is_empty)
    {
        notes.push(format!(
            "the last row or column is empty; in a mask it counts, and makes the shape {}×{width}",
            places.len()
        ));
    }
    Ok(Matrix {
        shape: vec![places.len(), width],
        values,
        places,
        diagnostics: Diagnostics::new(),
        notes,
    })
}

/// Whether the first row is names, or pandas' 0, 1, 2 and so on.
fn begins_with_header(rows: &Rows) -> bool {
    let names = match rows.ahead.front().map(Row::filled) {
        Some([corner, names @ ..]) if corner.is_empty() => names,
        Some(names) => names,
        None => return false,
    };
    let are_words = names
        .iter()
        .all(|name| is_word(name) && truth(name).is_none());
    let first_cells = rows
        .ahead
        .iter()
        .skip(1)
        .filter_map(|row| row.cells.first());
    let has_index = rows.ahead.len() > 3 && counts_from_zero(&Vec::from_iter(first_cells.cloned()));
    !names.is_empty() && (are_words || (counts_from_zero(names) && (names.len() > 2 || has_index)))
}
