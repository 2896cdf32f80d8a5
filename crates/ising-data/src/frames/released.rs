//! The way in that earlier releases had, on top of [`PanelReader`].

use std::path::{Path, PathBuf};

use super::{PanelReader, Selection, Shape, Step};
use crate::reader::Reader;
use crate::{Input, Result};

/// Frames of one shape, in order of time.
pub trait Frames {
    /// The shape of every frame.
    fn shape(&self) -> Shape;

    /// The next frame, row by row, and its time. Times count from 0, and pass over missing frames.
    fn next_frame(&mut self) -> Result<Option<(u64, &[f64])>>;

    /// The file and the place in it where a value stands, for a message.
    fn place(&self, time: u64, site: usize) -> String;

    /// The difference of the times in the files that makes one step, if they are whole numbers.
    fn spacing(&self) -> Option<u64> {
        None
    }

    /// What the user must be told of the frames that have been read.
    fn notes(&self) -> Vec<String> {
        Vec::new()
    }
}

/// Opens `files`, of which `-` is standard input. `open` opens one that is a table.
///
/// # Errors
/// If they hold no frames, or are damaged.
pub fn open(
    files: &[PathBuf],
    selection: &Selection,
    open: &dyn Fn(&Path) -> Result<Reader>,
) -> Result<Box<dyn Frames>> {
    let inputs = Vec::from_iter(
        files
            .iter()
            .map(|file| Input::file(file, &selection.reading)),
    );
    let frames = PanelReader::open_with(&inputs, selection, &|file| open(&files[file]))?;
    Ok(Box::new(frames))
}

impl Frames for PanelReader {
    fn shape(&self) -> Shape {
        self.panel.shape()
    }

    fn next_frame(&mut self) -> Result<Option<(u64, &[f64])>> {
        self.next_frame()
    }

    fn place(&self, time: u64, site: usize) -> String {
        self.place(time, site)
    }

    fn spacing(&self) -> Option<u64> {
        match self.panel.times.step {
            Step::Whole(spacing) => Some(spacing),
            _ => None,
        }
    }

    fn notes(&self) -> Vec<String> {
        self.panel.said.iter().map(ToString::to_string).collect()
    }
}
