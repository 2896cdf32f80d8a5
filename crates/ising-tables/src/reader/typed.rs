//! Reads the formats whose columns have types, by the same rules as text.

use super::columns::{Column, Content, Request};
use super::data::Data;
use super::error::{Fault, Place};
use super::filter::Filters;
use super::limits::{MAX_LINES, SAMPLE_ROWS};
use super::number::{Notation, is_missing};
use super::options::Decimal;
use super::source::{Outline, Source};
use crate::table::{self, ParquetFile, Table};

/// A binary format, from which a column is decoded at a time.
pub(super) trait Typed {
    fn outline(&self) -> Outline;

    fn rows(&self) -> usize;

    /// The cells of the column with this index: at least the first `rows`, if it has so many.
    fn cells(&self, index: usize, rows: usize) -> Result<table::Column, Fault>;

    fn parquet(&self) -> Option<&ParquetFile> {
        None
    }
}

pub(super) struct TypedFile<T> {
    file: T,
    outline: Outline,
}

impl<T: Typed> TypedFile<T> {
    pub fn new(file: T) -> Result<Self, Fault> {
        if file.rows() > MAX_LINES {
            return Err(Fault::too_many_lines());
        }
        let outline = file.outline();
        Ok(Self { file, outline })
    }

    /// The cells of the rows that are `kept`, or of all.
    fn cells(&self, column: &Column, kept: Option<&[usize]>) -> Result<table::Column, Fault> {
        if column.index >= self.outline.columns.len() {
            return Err(Fault::new(format!("there is no {column}")));
        }
        let rows = self.file.rows();
        let cells = self.file.cells(column.index, usize::MAX)?;
        if cells.len() != rows {
            let found = cells.len();
            let cause = format!("the file is damaged: {column} has {found} of {rows} rows");
            return Err(Fault::new(cause));
        }
        Ok(match kept {
            Some(kept) => cells.take(kept),
            None => cells,
        })
    }

    /// The rows that pass the filters, if there are any filters.
    fn kept(&self, filters: &mut Filters) -> Result<Option<Vec<usize>>, Fault> {
        let mut passes: Option<Vec<bool>> = None;
        for filter in &mut filters.0 {
            let cells = self.cells(&filter.column, None)?;
            let passes = passes.get_or_insert_with(|| vec![true; cells.len()]);
            for (row, passes) in passes.iter_mut().enumerate() {
                let text = text(&cells, row, &filter.column)?;
                *passes &= filter.passes(text.as_bytes(), number(&cells, row).ok());
            }
        }
        Ok(passes.map(|passes| (0..passes.len()).filter(|&row| passes[row]).collect()))
    }
}

impl<T: Typed> Source for TypedFile<T> {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn preview(&self, column: &Column) -> Vec<f64> {
        let exists = column.index < self.outline.columns.len();
        let cells = exists.then(|| self.file.cells(column.index, SAMPLE_ROWS).ok());
        let numbers = |cells: table::Column| {
            let rows = 0..cells.len().min(SAMPLE_ROWS);
            rows.filter_map(|row| number(&cells, row).ok()).collect()
        };
        cells.flatten().map_or_else(Vec::new, numbers)
    }

    fn read(self: Box<Self>, requests: &[Request], filters: &mut Filters) -> Result<Data, Fault> {
        let kept = self.kept(filters)?;
        let mut data = Data::new(requests);
        match &kept {
            Some(kept) => (kept.iter()).for_each(|row| data.add_row(Place::Row(row + 1))),
            None => data.rows = self.file.rows(),
        }
        let (mut numbers, mut texts) = (0, 0);
        for Request { column, content } in requests {
            let cells = self.cells(column, kept.as_deref())?;
            if *content == Content::Text {
                let all = (0..data.rows).map(|row| text(&cells, row, column));
                data.texts[texts] = all.collect::<Result<_, _>>()?;
                texts += 1;
                continue;
            }
            if matches!(cells, table::Column::Bool(_) | table::Column::Floats(_)) {
                return Err(wrong_type(column, &cells, "numbers"));
            }
            data.numbers[numbers].reserve_exact(data.rows);
            for row in 0..data.rows {
                match number(&cells, row) {
                    Ok(value) => data.numbers[numbers].push(value),
                    Err(cell) if *content == Content::NumbersOrMissing && is_missing(&cell) => {
                        data.numbers[numbers].push(f64::NAN);
                    }
                    Err(cell) => {
                        let why = Notation::guessed(Decimal::Point).objection(&cell);
                        let flaw = data.add_flaw(numbers, *content, format!("{column} {why}"));
                        flaw.map_err(|cause| Fault::at(data.place(row), cause))?;
                    }
                }
            }
            numbers += 1;
        }
        data.notes.clone_from(&self.outline.notes);
        Ok(data)
    }

    fn typed_table(&self, filters: &mut Filters) -> Option<Result<(Table, Vec<String>), Fault>> {
        let table = |kept: Option<Vec<usize>>| {
            let (mut table, mut faults) = (Table::default(), Vec::new());
            for column in &self.outline.columns {
                match self.cells(column, kept.as_deref()) {
                    Ok(cells) => table.push(column.table_name(), cells)?,
                    Err(fault) => faults.push(fault),
                }
            }
            if table.columns().len() == 0 && !faults.is_empty() {
                return Err(faults.remove(0));
            }
            let notes = (faults.iter()).map(|fault| format!("{}; it is left out", fault.cause));
            Ok((
                table,
                self.outline.notes.iter().cloned().chain(notes).collect(),
            ))
        };
        Some(self.kept(filters).and_then(table))
    }

    fn parquet(&self) -> Option<&ParquetFile> {
        self.file.parquet()
    }
}

/// The finite number in a cell, or else the cell's text.
fn number(cells: &table::Column, row: usize) -> Result<f64, Vec<u8>> {
    match cells {
        table::Column::Float(cells) => match cells[row] {
            Some(value) if !value.is_finite() => Err(value.to_string().into_bytes()),
            cell => cell.ok_or_else(Vec::new),
        },
        table::Column::Int(cells) => cells[row].map(|n| n as f64).ok_or_else(Vec::new),
        table::Column::Text(cells) => {
            let cell = cells[row].as_deref().unwrap_or("").trim().as_bytes();
            (Notation::guessed(Decimal::Point).parse(cell)).ok_or_else(|| cell.to_vec())
        }
        _ => Err(Vec::new()),
    }
}

fn text(cells: &table::Column, row: usize, column: &Column) -> Result<String, Fault> {
    let cell = match cells {
        table::Column::Text(cells) => cells[row].clone(),
        table::Column::Float(cells) => cells[row].map(|value| value.to_string()),
        table::Column::Int(cells) => cells[row].map(|value| value.to_string()),
        table::Column::Bool(cells) => cells[row].map(|value| value.to_string()),
        table::Column::Floats(_) => return Err(wrong_type(column, cells, "text")),
    };
    Ok(cell.unwrap_or_default())
}

fn wrong_type(column: &Column, cells: &table::Column, wanted: &str) -> Fault {
    let found = cells.column_type();
    Fault::new(format!(
        "{column} is of type {found}, where {wanted} must stand"
    ))
}
