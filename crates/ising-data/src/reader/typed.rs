//! Reads the formats whose columns have types, by the same rules as text.

use ising_diagnostics::text;

use super::columns::{Column, Content, Request};
use super::data::Data;
use super::error::{Fault, Place};
use super::filter::Filters;
use super::limits::{MAX_LINES, SAMPLE_ROWS};
use super::number::{Notation, is_missing};
use super::options::Decimal;
use super::source::{Outline, Source, Whole};
use crate::{Cells, codes, memory};

/// Columns that have types, of which one is decoded at a time: an array, a data frame or Parquet.
#[doc(hidden)]
pub trait Typed: std::any::Any {
    fn names(&self) -> Vec<Option<String>>;

    fn holds_numbers(&self, column: usize) -> bool;

    /// The columns that label the rows.
    fn index(&self) -> Vec<usize> {
        Vec::new()
    }

    fn rows(&self) -> usize;

    /// The cells of a column: at least the first `rows`, if it has so many.
    fn cells(&self, column: usize, rows: usize) -> crate::Result<Cells>;
}

pub(crate) struct TypedFile {
    file: Box<dyn Typed>,
    outline: Outline,
    first_place: Place,
}

impl TypedFile {
    pub fn new(file: Box<dyn Typed>, first_place: Place) -> Result<Self, Fault> {
        if file.rows() > MAX_LINES {
            return Err(Fault::too_many_lines());
        }
        let (names, index) = (file.names(), file.index());
        // An index with a name of its own, such as the temperature, is data.
        let is_numeric = |&column: &usize| {
            let is_nameless = |name: &String| name.starts_with("__index_level_");
            file.holds_numbers(column)
                && !(index.contains(&column) && names[column].as_ref().is_none_or(is_nameless))
        };
        let outline = Outline {
            numeric: (0..names.len()).filter(is_numeric).collect(),
            columns: (names.into_iter().enumerate())
                .map(|(column, name)| Column::new(column, name))
                .collect(),
            index,
            ..Outline::default()
        };
        Ok(Self {
            file,
            outline,
            first_place,
        })
    }

    /// The cells of the rows that are `kept`, or of all.
    fn cells(&self, column: &Column, kept: Option<&[usize]>) -> Result<Cells, Fault> {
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

impl Source for TypedFile {
    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn preview(&self, column: &Column) -> Vec<f64> {
        let exists = column.index < self.outline.columns.len();
        let cells = exists.then(|| self.file.cells(column.index, SAMPLE_ROWS).ok());
        let numbers = |cells: Cells| {
            let rows = 0..cells.len().min(SAMPLE_ROWS);
            rows.filter_map(|row| number(&cells, row).ok()).collect()
        };
        cells.flatten().map_or_else(Vec::new, numbers)
    }

    fn preview_text(&self, column: &Column) -> Vec<String> {
        let exists = column.index < self.outline.columns.len();
        let cells = exists.then(|| self.file.cells(column.index, SAMPLE_ROWS).ok());
        let texts = |cells: Cells| {
            let rows = 0..cells.len().min(SAMPLE_ROWS);
            rows.filter_map(|row| cells.text(row)).collect()
        };
        cells.flatten().map_or_else(Vec::new, texts)
    }

    fn read(self: Box<Self>, requests: &[Request], filters: &mut Filters) -> Result<Data, Fault> {
        let kept = self.kept(filters)?;
        let mut data = Data::new(requests);
        match &kept {
            Some(kept) => (kept.iter()).for_each(|row| data.add_row(self.first_place.after(*row))),
            None => data.add_rows(self.first_place, self.file.rows()),
        }
        let (mut numbers, mut texts, mut labels) = (0, 0, 0);
        for Request { column, content } in requests {
            let cells = self.cells(column, kept.as_deref())?;
            if *content == Content::Text {
                memory::claim(data.rows, 64)?;
                let all = (0..data.rows).map(|row| text(&cells, row, column));
                data.texts[texts] = all.collect::<Result<_, _>>()?;
                texts += 1;
                continue;
            }
            if *content == Content::Labels {
                for row in 0..data.rows {
                    let label = text(&cells, row, column)?;
                    data.coded[labels].push(label.trim(), || number(&cells, row).ok())?;
                }
                labels += 1;
                continue;
            }
            if *content != Content::Values && matches!(cells, Cells::Bool(_) | Cells::Floats(_)) {
                return Err(wrong_type(column, &cells, "numbers"));
            }
            memory::reserve(&mut data.numbers[numbers], data.rows)?;
            for row in 0..data.rows {
                match number(&cells, row) {
                    Ok(value) => data.numbers[numbers].push(value),
                    Err(_) if *content == Content::Values => {
                        let value = data.value_of_word(text(&cells, row, column)?.trim())?;
                        data.numbers[numbers].push(value);
                    }
                    Err(cell) if *content == Content::NumbersOrMissing && is_missing(&cell) => {
                        data.numbers[numbers].push(f64::NAN);
                    }
                    Err(cell) => {
                        let why = Notation::guessed(Decimal::Point).objection(&cell);
                        let flaw =
                            data.add_flaw(numbers, *content, text![format!("{column} "), why]);
                        flaw.map_err(|cause| Fault::at(data.place(row), cause))?;
                    }
                }
            }
            numbers += 1;
        }
        Ok(data)
    }

    fn typed_columns(&self, filters: &mut Filters) -> Option<Result<Whole, Fault>> {
        let whole = |kept: Option<Vec<usize>>| {
            let (mut columns, mut faults) = (Vec::new(), Vec::new());
            for column in &self.outline.columns {
                match self.cells(column, kept.as_deref()) {
                    Ok(cells) => columns.push((column.table_name(), cells)),
                    Err(fault) => faults.push(fault),
                }
            }
            if columns.is_empty() && !faults.is_empty() {
                return Err(faults.remove(0));
            }
            let left_out =
                |fault: Fault| codes::COLUMN_UNUSED.says(text![fault.cause, "; it is left out"]);
            Ok((columns, faults.into_iter().map(left_out).collect()))
        };
        Some(self.kept(filters).and_then(whole))
    }

    fn typed(&self) -> Option<&dyn Typed> {
        Some(&*self.file)
    }
}

/// The finite number in a cell, or else the cell's text.
fn number(cells: &Cells, row: usize) -> Result<f64, Vec<u8>> {
    match cells {
        Cells::Float(cells) => match cells[row] {
            Some(value) if !value.is_finite() => Err(value.to_string().into_bytes()),
            cell => cell.ok_or_else(Vec::new),
        },
        Cells::Int(cells) => cells[row].map(|n| n as f64).ok_or_else(Vec::new),
        Cells::Text(cells) => {
            let cell = cells[row].as_deref().unwrap_or("").trim().as_bytes();
            (Notation::guessed(Decimal::Point).parse(cell)).ok_or_else(|| cell.to_vec())
        }
        _ => Err(Vec::new()),
    }
}

fn text(cells: &Cells, row: usize, column: &Column) -> Result<String, Fault> {
    (cells.text(row)).ok_or_else(|| wrong_type(column, cells, "text"))
}

fn wrong_type(column: &Column, cells: &Cells, wanted: &str) -> Fault {
    let found = cells.column_type();
    Fault::new(format!(
        "{column} is of type {found}, where {wanted} must stand"
    ))
}
