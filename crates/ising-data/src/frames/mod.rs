//! Observations of a lattice or a graph in time, in the forms that people have.
//!
//! | form | module |
//! |---|---|
//! | one array [t, y, x] | `array` |
//! | a file for each frame | `matrices` |
//! | a long table, with a row for each time and place, or a list of events | `table::long` |
//! | a wide table, with the times down or across | `table::wide` |
//!
//! A [`PanelReader`] gives any of them a frame at a time, with NaN for what was not seen. Its
//! [`Panel`] keeps the user's labels, and says what was understood.

mod array;
mod census;
mod codebook;
mod fitting;
mod matrices;
mod panel;
mod released;
mod selection;
mod table;
mod times;

pub use fitting::{ArrayFit, fit};
pub use panel::Panel;
pub use released::{Frames, open};
pub use selection::{Selection, Shape};
use table::Labelling;
pub use times::DateOrder;
use times::Step;

use crate::input::Holder;
use crate::reader::Reader;
use crate::{Error, Input, Result};

/// Where the frames come from.
trait FrameSource {
    /// Moves on to the next frame, and gives its time.
    fn advance(&mut self, panel: &mut Panel) -> Result<Option<u64>>;

    /// The same with its values, if they are signed bytes that need no decoding.
    fn advance_i8(&mut self, _: &Panel) -> Result<Option<(u64, &[i8])>> {
        Ok(None)
    }

    /// Its values, with the codes among them replaced.
    fn frame(&self) -> &[f64];

    fn place(&self, time: u64, site: usize) -> String;
}

/// Frames of one shape, in order of time.
pub struct PanelReader {
    /// Their labels, and what has been found in them so far.
    pub panel: Panel,
    source: Box<dyn FrameSource>,
}

impl PanelReader {
    /// Opens an array, a table, or several files.
    ///
    /// # Errors
    /// If they hold no frames, are damaged, or can be read in two ways.
    pub fn open(inputs: &[Input], selection: &Selection) -> Result<Self> {
        Self::open_with(inputs, selection, &|input| {
            table::open(&inputs[input], selection)
        })
    }

    /// `open` opens the input with that index as a table.
    fn open_with(
        inputs: &[Input],
        selection: &Selection,
        open: &dyn Fn(usize) -> Result<Reader>,
    ) -> Result<Self> {
        let first = (inputs.first()).ok_or_else(|| Error::bad_input("no file is given"))?;
        let mut panel = Panel::new(first.name(), selection)?;
        panel.file = first.file_name().map(|name| match inputs.len() {
            1 => name.to_owned(),
            count => format!("{name} and {} more", count - 1),
        });
        let is_table = selection.needs_table() || !first.conditions.is_empty();
        let source = match inputs {
            [only] if !is_table => match array::open(only, selection, &mut panel)? {
                Some(array) => array,
                None => table::read(inputs, open, open(0)?, selection, &mut panel)?,
            },
            _ if is_table => table::read(inputs, open, open(0)?, selection, &mut panel)?,
            _ => {
                // A pipe could not be read again, and a matrix need not pass for a table.
                let is_file = matches!(&first.holder, Holder::File(path) if path.is_file());
                let reader = is_file.then(|| open(0).ok()).flatten();
                match reader.map(|mut reader| (table::labels_in(&mut reader, selection), reader)) {
                    Some((Some(Labelling::Rows), reader)) => {
                        table::read(inputs, open, reader, selection, &mut panel)?
                    }
                    Some((Some(Labelling::Columns), _)) => {
                        matrices::open(inputs, selection, true, &mut panel)?
                    }
                    _ => matrices::open(inputs, selection, false, &mut panel)?,
                }
            }
        };
        Ok(Self { panel, source })
    }

    /// The next frame, row by row, and its time. Times count from 0, and pass over missing frames.
    pub fn next_frame(&mut self) -> Result<Option<(u64, &[f64])>> {
        let Some(time) = self.source.advance(&mut self.panel)? else {
            return Ok(None);
        };
        self.panel.census.add(time, self.source.frame());
        Ok(Some((time, self.source.frame())))
    }

    /// The same without floats, which is faster, or none if the frames are not held so.
    fn next_i8(&mut self) -> Result<Option<(u64, &[i8])>> {
        let frame = self.source.advance_i8(&self.panel)?;
        Ok(frame.inspect(|&(time, values)| self.panel.census.add_bytes(time, values)))
    }

    /// The file and the place in it where a value stands, for a message.
    pub fn place(&self, time: u64, site: usize) -> String {
        self.source.place(time, site)
    }
}
