//! Tables as text.
//!
//! | step | module |
//! |---|---|
//! | a series along a row is turned into a column | `turn` |
//! | the stream is cut into lines, and the first are kept | `lines`, `sample` |
//! | those give the delimiter, the first row and the names | `layout`, with `dialect`, `start`, `header`, `keyed` and `words` |
//! | each later line is a row, a comment, a setting or text | `rows`, with `prose`, `pairs` and `passed` |

pub(crate) mod cells;
pub(crate) mod dialect;
mod first_row;
pub(crate) mod header;
mod keyed;
mod layout;
pub(crate) mod lines;
mod pairs;
mod passed;
mod prose;
mod record;
mod rows;
mod sample;
mod start;
mod turn;
mod words;

use std::io::Read;

use super::columns::{Column, Request};
use super::data::Data;
use super::error::{Fault, Place};
use super::filter::Filters;
use super::options::ReadOptions;
use super::source::{Outline, Source};
use layout::Layout;
use lines::Lines;
use rows::Rows;
use sample::{Row, Sample};

/// A text file whose layout is known and whose rows are still to be read.
pub(crate) struct TextFile {
    layout: Layout,
    sample: Sample,
    rest: Lines,
    /// What a line of the text is in the user's file.
    place: fn(usize) -> Place,
}

impl TextFile {
    pub fn open(source: Box<dyn Read>, options: &ReadOptions) -> Result<Self, Fault> {
        let (source, is_turned) = turn::if_due(source, options)?;
        if !is_turned {
            return Self::new(source, options, Place::Line);
        }
        let file = Self::new(source, &turn::options_after(options), Place::Column);
        let mut file = file.map_err(|fault| fault.placed(Place::Column))?;
        let note = crate::codes::READ_AS.says("each row of the file is read as a column");
        file.layout.outline.notes.insert(0, note);
        Ok(file)
    }

    fn new(
        source: Box<dyn Read>,
        options: &ReadOptions,
        place: fn(usize) -> Place,
    ) -> Result<Self, Fault> {
        let mut rest = Lines::new(source);
        let sample = Sample::take(&mut rest, options.skip_lines)?;
        Ok(Self {
            layout: Layout::detect(&sample, options)?,
            sample,
            rest,
            place,
        })
    }
}

impl Source for TextFile {
    fn outline(&self) -> &Outline {
        &self.layout.outline
    }

    fn preview(&self, column: &Column) -> Vec<f64> {
        let (requests, mut none) = ([column.numbers_where_used()], Filters::default());
        let rows = Rows::start(&self.layout, &self.sample, &requests, &mut none, self.place);
        let numbers = rows.map(|rows| rows.finish().numbers.concat());
        let numbers = numbers.unwrap_or_default().into_iter();
        numbers.filter(|value| !value.is_nan()).collect()
    }

    fn preview_text(&self, column: &Column) -> Vec<String> {
        let (requests, mut none) = ([column.text()], Filters::default());
        let rows = Rows::start(&self.layout, &self.sample, &requests, &mut none, self.place);
        rows.map_or_else(|_| Vec::new(), |rows| rows.finish().texts.concat())
    }

    fn first_row(&self) -> Vec<String> {
        let first = self.sample.split_at(self.layout.first_row).1.first();
        let first = first.filter(|_| self.layout.keys.is_none());
        first.map_or_else(Vec::new, |line| {
            Row::new(0, &line.bytes, self.layout.delimiter).texts()
        })
    }

    fn name_columns_by_first_row(&mut self) {
        let names = self.first_row();
        self.layout.take_header(&names);
    }

    fn read(
        mut self: Box<Self>,
        requests: &[Request],
        filters: &mut Filters,
    ) -> Result<Data, Fault> {
        let place = self.place;
        let mut read = || {
            let mut rows = Rows::start(&self.layout, &self.sample, requests, filters, place)?;
            while let Some(line) = self.rest.advance()? {
                rows.take(line)?;
            }
            match rows.rows_met {
                0 => Err(Fault::new("the file has a header but no rows")),
                _ => Ok(rows.finish()),
            }
        };
        read().map_err(|fault: Fault| fault.placed(place))
    }
}
