//! One file for each frame: a matrix, or one run of values.

use std::path::{Path, PathBuf};

use super::axis::Axis;
use super::source::{self, Frames, Selection, Shape};
use crate::error::{Error, Result};
use crate::reader::sheet::Matrix;

pub(super) struct Matrices {
    /// With their times, in order.
    files: Vec<(u64, PathBuf)>,
    spacing: Option<u64>,
    selection: Selection,
    shape: Shape,
    /// The last file that was read, and how many have been handed on.
    last: Matrix,
    given: usize,
    notes: Vec<String>,
}

impl Matrices {
    pub fn open(files: &[PathBuf], selection: &Selection) -> Result<Self> {
        let axis = Axis::of_files(files, selection.as_listed)?;
        let mut files: Vec<_> = axis
            .indices
            .into_iter()
            .zip(files.iter().cloned())
            .collect();
        files.sort();
        let (last, shape) = read(&files[0].1, selection)?;
        Ok(Self {
            notes: last.notes.clone(),
            files,
            spacing: axis.spacing,
            selection: selection.clone(),
            shape,
            last,
            given: 0,
        })
    }
}

impl Frames for Matrices {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn next_frame(&mut self) -> Result<Option<(u64, &[f64])>> {
        let Some((time, file)) = self.files.get(self.given) else {
            return Ok(None);
        };
        if self.given > 0 {
            let (name, (matrix, shape)) =
                (file.display().to_string(), read(file, &self.selection)?);
            if shape != self.shape {
                return Err(Error::bad_input(format!(
                    "{name}: this frame has the shape {shape}, but {} has {}; fill the smaller with \
                     NA, or give a long table with --time, --x, --y and --value",
                    self.files[0].1.display(),
                    self.shape
                )));
            }
            // What holds for every file is said of the first alone.
            for note in &matrix.notes {
                let remark = note.strip_prefix(&name).unwrap_or(note);
                if !self.notes.iter().any(|old| old.ends_with(remark)) {
                    self.notes.push(note.clone());
                }
            }
            self.last = matrix;
        }
        self.given += 1;
        Ok(Some((*time, &self.last.values)))
    }

    fn place(&self, time: u64, site: usize) -> String {
        let (_, file) = &self.files[self.files.partition_point(|&(at, _)| at < time)];
        let within = read(file, &self.selection).map(|(matrix, _)| {
            let width = matrix.shape.last().map_or(1, |&width| width);
            match matrix.places.get(site / width) {
                Some(row) => format!(", {row}, value {}", site % width + 1),
                None => format!(", element {}", source::indices(&matrix.shape, site)),
            }
        });
        format!("{}{}", file.display(), within.unwrap_or_default())
    }

    fn spacing(&self) -> Option<u64> {
        self.spacing
    }

    fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }
}

/// A file's values, and the shape of the frame that they make.
fn read(file: &Path, selection: &Selection) -> Result<(Matrix, Shape)> {
    let matrix = Matrix::read(&crate::Input::file(file, &selection.reading))?;
    let shape = selection.shape_of(&matrix.shape);
    let shape = shape.map_err(|cause| Error::bad_input(format!("{}: {cause}", file.display())))?;
    Ok((matrix, shape))
}
