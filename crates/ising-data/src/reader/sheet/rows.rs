//! The rows of an input as cells of text, with no guess at what they mean.

use std::collections::VecDeque;

use ising_diagnostics::{Diagnostic, Text, text};

use super::names::{is_word, truth};
use super::text::TextRows;
use crate::npy::{Array, Slices};
use crate::reader::error::{Fault, Place, count};
use crate::reader::format::Opened;
use crate::reader::number::{Notation, is_missing};
use crate::reader::{Decimal, Delimiter, Typed};
use crate::{Cells, Input, codes, memory};

/// What an input holds is judged from so many rows.
pub(super) const SAMPLE_ROWS: usize = 200;

/// What an input turns out to be.
pub(crate) enum Sheet {
    Array(Array),
    Rows(Box<Rows>),
}

/// One row. A row of separators alone has only empty cells.
#[derive(Clone)]
pub(crate) struct Row {
    pub place: Place,
    pub cells: Vec<String>,
}

/// The rows of an input, but for comments and blank lines.
pub(crate) struct Rows {
    /// The rows that are read and not yet handed out.
    pub ahead: VecDeque<Row>,
    /// Whether the first row names the columns, if the user or the format says.
    pub header: Option<bool>,
    /// Whether the format says that the first column labels the rows.
    pub has_index: bool,
    /// Whether `ahead` had all the rows.
    pub is_whole: bool,
    pub(super) rest: Rest,
    pub(super) notation: Notation,
    missing: Vec<String>,
}

/// Where the rows after those `ahead` come from.
pub(super) enum Rest {
    Text(TextRows),
    /// With the place of the next row.
    Array(Slices, Place),
    /// With the index of the next row, and the place of the first.
    Columns(Vec<Cells>, usize, Place),
}

impl Sheet {
    pub fn of(opened: Opened, input: &Input) -> Result<Self, Fault> {
        let rows = match opened {
            Opened::Array(array) if !input.options.transpose => return Ok(Self::Array(array)),
            Opened::Array(array) => Rows::of_array(array, input)?,
            Opened::Typed(typed) => Rows::of_columns(&*typed, input)?,
            Opened::Text(stream) => TextRows::open(stream, input)?,
        };
        Ok(Self::Rows(Box::new(match input.options.transpose {
            true => rows.transposed()?,
            false => rows,
        })))
    }

    pub fn into_rows(self, input: &Input) -> Result<Rows, Fault> {
        match self {
            Self::Rows(rows) => Ok(*rows),
            Self::Array(array) => Rows::of_array(array, input),
        }
    }
}

impl Rows {
    pub(super) fn new(rest: Rest, header: Option<bool>, input: &Input) -> Self {
        Self {
            ahead: VecDeque::new(),
            header,
            has_index: false,
            is_whole: false,
            rest,
            notation: Notation::guessed(Decimal::Point),
            missing: input.missing.clone(),
        }
    }

    fn sampled(mut self) -> Result<Self, Fault> {
        while self.ahead.len() < SAMPLE_ROWS && !self.is_whole {
            let row = self.rest.next_row()?;
            self.is_whole = row.is_none();
            self.ahead.extend(row);
        }
        Ok(self)
    }

    fn of_array(array: Array, input: &Input) -> Result<Self, Fault> {
        let &[_, 1..=usize::MAX] = array.shape() else {
            return Err(Fault::new(format!(
                "an array of the shape {:?} has no rows and columns",
                array.shape()
            )));
        };
        let rest = Rest::Array(array.slices(), input.first_place());
        Self::new(rest, Some(false), input).sampled()
    }

    /// As pandas would write them as text, with the index first.
    fn of_columns(table: &dyn Typed, input: &Input) -> Result<Self, Fault> {
        let (names, index) = (table.names(), table.index());
        let others = (0..names.len()).filter(|column| !index.contains(column));
        let order = Vec::from_iter(index.iter().copied().chain(others));
        let columns = order.iter().map(|&column| table.cells(column, usize::MAX));
        let rest = Rest::Columns(columns.collect::<Result<_, _>>()?, 0, input.first_place());
        let has_header = index.len() == 1 || names.iter().any(Option::is_some);
        let mut rows = Self::new(rest, Some(has_header), input);
        rows.has_index = index.len() == 1;
        let name = |(position, &column): (usize, &usize)| match &names[column] {
            Some(name) if !name.starts_with("__index_level_") => name.clone(),
            _ if position >= index.len() => (position - index.len()).to_string(),
            _ if rows.has_index => String::new(),
            _ => format!("level_{position}"),
        };
        let cells = order.iter().enumerate().map(name).collect();
        let place = Place::Names;
        rows.ahead
            .extend(has_header.then_some(Row { place, cells }));
        rows.sampled()
    }

    /// The columns as rows.
    fn transposed(mut self) -> Result<Self, Fault> {
        let mut columns = Vec::<Row>::new();
        while let Some(row) = self.next_row()? {
            if columns.is_empty() {
                let column = |number| Row {
                    place: Place::Column(number),
                    cells: Vec::new(),
                };
                memory::claim(row.cells.len(), size_of::<Row>())?;
                columns = (1..=row.cells.len()).map(column).collect();
            }
            row.check_width(row.cells.len(), columns.len())?;
            for (column, cell) in columns.iter_mut().zip(row.cells) {
                memory::push(&mut column.cells, cell)?;
            }
        }
        (self.ahead, self.is_whole) = (columns.into(), true);
        Ok(self)
    }

    pub fn next_row(&mut self) -> Result<Option<Row>, Fault> {
        match self.ahead.pop_front() {
            None if !self.is_whole => self.rest.next_row(),
            row => Ok(row),
        }
    }

    /// What stands between the cells, if it is text.
    pub fn delimiter(&self) -> Option<Delimiter> {
        match &self.rest {
            Rest::Text(text) => Some(text.delimiter),
            _ => None,
        }
    }

    /// Drops the lines above the table that hold one cell of words, and gives a note if any do.
    pub fn skip_titles(&mut self) -> Option<Diagnostic> {
        let is_title = |row: &&Row| {
            let is_prose = self.delimiter() != Some(Delimiter::Space) && row.filled().len() == 1;
            is_prose && is_word(&row.cells[0]) && truth(&row.cells[0]).is_none()
        };
        let above = self.ahead.iter();
        let above = above.take_while(|row| is_title(row) || row.filled().is_empty());
        let titles = above.clone().count();
        let has_title = above.into_iter().any(|row| is_title(&row));
        if !has_title || titles == self.ahead.len() || self.header.is_some() {
            return None;
        }
        self.ahead.drain(..titles);
        let lines = count(titles, "line");
        Some(codes::LINES_SKIPPED.says(format!("skipped {lines} above the table")))
    }

    /// The number in a cell, none if it is missing, or else the objection to it.
    pub fn number(&self, cell: &str) -> Result<Option<f64>, Text> {
        let number = self.notation.parse(cell.as_bytes());
        if is_code(&self.missing, cell, number) {
            return Ok(None);
        }
        match number.or_else(|| truth(cell)) {
            None if !is_missing(cell.as_bytes()) => Err(self.notation.objection(cell.as_bytes())),
            number => Ok(number),
        }
    }

    /// The number in one of a row's cells, or none if it is missing.
    pub fn number_in(&self, row: &Row, column: usize) -> Result<Option<f64>, Fault> {
        let refuse = |objection| row.fault(text![format!("column {} ", column + 1), objection]);
        self.number(row.cell(column)).map_err(refuse)
    }

    /// The cells of one column of the rows `ahead`, from the row `first` on.
    pub fn column(&self, column: usize, first: usize) -> impl Iterator<Item = &str> + Clone {
        (self.ahead.iter().skip(first)).map(move |row| row.cell(column))
    }
}

/// Whether a cell, which may spell a `number`, is one of the `codes` for a missing value.
pub(super) fn is_code(codes: &[String], cell: &str, number: Option<f64>) -> bool {
    codes
        .iter()
        .any(|code| match (code.parse::<f64>(), number) {
            // A raster of 32-bit floats rounds its code.
            (Ok(code), Some(number)) => code == number || f64::from(code as f32) == number,
            _ => code == cell,
        })
}

impl Rest {
    fn next_row(&mut self) -> Result<Option<Row>, Fault> {
        match self {
            Self::Text(text) => text.next_row(),
            Self::Array(slices, next) => {
                let place = std::mem::replace(next, next.after(1));
                Ok(slices.next_texts()?.map(|cells| Row { place, cells }))
            }
            Self::Columns(columns, next, first) => {
                if columns.first().is_none_or(|cells| *next == cells.len()) {
                    return Ok(None);
                }
                memory::claim(columns.len(), 64)?;
                let place = first.after(*next);
                let cells: Option<_> = columns.iter().map(|cells| cells.text(*next)).collect();
                let cells = cells.ok_or_else(|| Fault::at(place, "a cell holds a list"))?;
                *next += 1;
                Ok(Some(Row { place, cells }))
            }
        }
    }
}

impl Row {
    /// The cells up to the last that is not empty.
    pub fn filled(&self) -> &[String] {
        let last = self.cells.iter().rposition(|cell| !cell.is_empty());
        &self.cells[..last.map_or(0, |last| last + 1)]
    }

    /// One cell, which is empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn check_width(&self, cells: usize, width: usize) -> Result<(), Fault> {
        if cells == width {
            return Ok(());
        }
        Err(self.fault(format!(
            "the row has {}, but the first row has {width}",
            count(cells, "cell")
        )))
    }

    pub fn fault(&self, cause: impl Into<Text>) -> Fault {
        Fault::at(self.place, cause)
    }
}
