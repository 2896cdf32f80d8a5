//! Takes the requested cells out of one row.

use std::borrow::Cow;

use ising_diagnostics::{Text, text};

use super::cells::{self, Cell};
use super::layout::Layout;
use super::pairs;
use crate::memory::OutOfMemory;
use crate::reader::columns::{Column, Content, Origin, Request};
use crate::reader::data::Data;
use crate::reader::decode;
use crate::reader::error::{count, quote};
use crate::reader::filter::Filters;
use crate::reader::number::is_missing;

/// The present row: its cells, and the settings that it stands under.
pub(super) struct Record<'a> {
    layout: &'a Layout,
    pub cells: Vec<Cell>,
    /// The value of each of the outline's settings.
    settings: Vec<Vec<u8>>,
    /// Whether every quote is closed; or, with keys, whether the line has enough of them.
    pub is_whole: bool,
}

impl<'a> Record<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            cells: Vec::new(),
            settings: vec![Vec::new(); layout.outline.settings.len()],
            is_whole: true,
        }
    }

    pub fn cut(&mut self, line: &[u8]) {
        self.is_whole = match &self.layout.keys {
            Some(keys) => keys.split(line, &mut self.cells),
            None => cells::split(line, self.layout.delimiter, &mut self.cells),
        };
    }

    /// Takes the new values from a line that is no row. Returns whether it has any.
    pub fn set(&mut self, text: &[u8]) -> bool {
        let names = &self.layout.outline.settings;
        if names.is_empty() {
            return false;
        }
        let mut has_any = false;
        for (name, value) in pairs::settings(text) {
            if let Some(index) = names.iter().position(|known| *known == name) {
                self.settings[index] = value.to_vec();
                has_any = true;
            }
        }
        has_any
    }

    /// A row may have or lack a trailing separator, as long as no cell can have shifted.
    pub fn is_regular(&self) -> bool {
        let (columns, width) = (self.layout.outline.columns.len(), self.layout.width);
        let is_full = self.cells.len() == width;
        let fits = |filled| filled == columns || (filled < columns && is_full);
        self.is_whole && ((is_full && columns == width) || fits(cells::filled_width(&self.cells)))
    }

    /// What is wrong with a row that is not regular.
    pub fn irregularity(&self, line: &[u8]) -> String {
        if !self.is_whole {
            return "a quote is opened and not closed on the same line".to_owned();
        }
        format!(
            "the row {} has {}, but the table has {}",
            quote(line),
            count(cells::filled_width(&self.cells), "cell"),
            count(self.layout.outline.columns.len(), "column")
        )
    }

    /// Whether a regular row is to be kept.
    pub fn passes(&self, line: &[u8], filters: &mut Filters) -> Result<bool, Text> {
        let mut passes = true;
        for filter in &mut filters.0 {
            let cell = self.cell(line, &filter.column)?;
            passes &= filter.passes(cell, self.number(cell, &filter.column));
        }
        Ok(passes)
    }

    /// Adds the cells of a regular row to `data`. The cause of a flaw is followed by `advice`.
    pub fn add_to(
        &self,
        data: &mut Data,
        line: &[u8],
        requests: &[Request],
        advice: &dyn Fn() -> Text,
    ) -> Result<(), Text> {
        let (mut numbers, mut texts, mut labels) = (0, 0, 0);
        let too_large = |error: OutOfMemory| Text::from(error.to_string());
        for Request { column, content } in requests {
            let cell = self.cell(line, column)?;
            if *content == Content::Text {
                data.texts[texts].push(self.text(line, cell, column).into_owned());
                texts += 1;
                continue;
            }
            if *content == Content::Labels {
                let (label, number) = (self.text(line, cell, column), || self.number(cell, column));
                data.coded[labels].push(&label, number).map_err(too_large)?;
                labels += 1;
                continue;
            }
            match self.number(cell, column) {
                Some(value) => data.numbers[numbers].push(value),
                None if *content == Content::Values => {
                    let value = data.value_of_word(&self.text(line, cell, column));
                    data.numbers[numbers].push(value.map_err(too_large)?);
                }
                None if *content == Content::NumbersOrMissing && self.is_missing(cell, column) => {
                    data.numbers[numbers].push(f64::NAN);
                }
                None => {
                    let why = match self.layout.notation.parse(cell) {
                        Some(_) => format!("is missing from {}", quote(cell)).into(),
                        None => self.layout.notation.objection(cell),
                    };
                    data.add_flaw(
                        numbers,
                        *content,
                        text![format!("{column} "), why, advice()],
                    )?;
                }
            }
            numbers += 1;
        }
        Ok(())
    }

    fn cell<'b>(&'b self, line: &'b [u8], column: &Column) -> Result<&'b [u8], String> {
        let cell = match column.origin {
            Origin::Cell => self.cells.get(column.index).map(|cell| cell.of(line)),
            Origin::ErrorIn(index) => self.cells.get(index).map(|cell| cell.of(line)),
            Origin::Setting(index) => self.settings.get(index).map(Vec::as_slice),
        };
        cell.ok_or_else(|| format!("there is no {column}"))
    }

    fn text<'b>(&self, line: &[u8], cell: &'b [u8], column: &Column) -> Cow<'b, str> {
        let is_plain = cell.is_ascii() && !cell.contains(&b'"');
        match column.origin {
            Origin::Cell if !is_plain => self.cells[column.index].text(line).into(),
            _ => decode::text(cell.trim_ascii()),
        }
    }

    fn number(&self, cell: &[u8], column: &Column) -> Option<f64> {
        match column.origin {
            Origin::ErrorIn(_) => Some(self.layout.notation.parse_with_error(cell)?.1),
            _ => self.layout.notation.parse(cell),
        }
    }

    /// A number without brackets has no error to give.
    fn is_missing(&self, cell: &[u8], column: &Column) -> bool {
        let is_error = matches!(column.origin, Origin::ErrorIn(_));
        is_missing(cell) || (is_error && self.layout.notation.parse(cell).is_some())
    }
}
