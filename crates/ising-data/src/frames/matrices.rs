//! One file for each frame: a matrix, one run of values, or one row under the names of the sites.

use ising_diagnostics::{Diagnostic, Setting, text};

use super::{FrameSource, Panel, Selection, array, table, times};
use crate::reader::sheet::Matrix;
use crate::{Error, Input, Result};

struct Matrices {
    /// With their times, in order.
    files: Vec<(u64, Input)>,
    selection: Selection,
    /// Whether each is a wide table of one row.
    are_named: bool,
    given: usize,
    frame: Vec<f64>,
}

pub(super) fn open(
    inputs: &[Input],
    selection: &Selection,
    are_named: bool,
    panel: &mut Panel,
) -> Result<Box<dyn FrameSource>> {
    let axis;
    (axis, panel.times) = times::of_files(inputs, selection, &mut panel.said)?;
    let mut files = Vec::from_iter(axis.indices.into_iter().zip(inputs.iter().cloned()));
    (files.iter_mut()).for_each(|(_, file)| file.missing.clone_from(&selection.missing));
    files.sort_by_key(|&(time, _)| time);
    let mut matrices = Matrices {
        files,
        selection: selection.clone(),
        are_named,
        given: 0,
        frame: Vec::new(),
    };
    matrices.read(panel)?;
    Ok(Box::new(matrices))
}

impl Matrices {
    /// Reads the next file.
    fn read(&mut self, panel: &mut Panel) -> Result<()> {
        let (shape, known) = (panel.shape, std::mem::take(&mut panel.said));
        let input = self.files[self.given].1.clone();
        panel.name = input.name().to_owned();
        self.frame = Vec::new();
        self.frame = match self.are_named {
            true => self.named_row(&input, panel)?,
            false => self.matrix(&input, panel)?,
        };
        if self.given > 0 && panel.shape != shape {
            let (found, first) = (panel.shape, self.files[0].1.name());
            return Err(panel.refuse(text![
                format!(
                    "this frame has the shape {found}, but {first} has {shape}; fill the smaller \
                    with NA, or give a long table with "
                ),
                Setting::named("time")
            ]));
        }
        // What holds for every file is said of the first alone.
        for said in std::mem::replace(&mut panel.said, known) {
            let text = said.to_string();
            let remark = text.strip_prefix(input.name()).unwrap_or(&text);
            let is_alike = |old: &Diagnostic| old.to_string().ends_with(remark);
            if !panel.said.iter().any(is_alike) {
                panel.said.push(said);
            }
        }
        let order = if self.are_named { ", by name" } else { "" };
        panel.form = format!("a file for each frame{order}");
        Ok(())
    }

    fn matrix(&self, input: &Input, panel: &mut Panel) -> Result<Vec<f64>> {
        let mut matrix = Matrix::read(input)?;
        panel.shape =
            (self.selection.shape_of(&matrix.shape)).map_err(|cause| panel.refuse(cause))?;
        panel.said.extend(matrix.diagnostics.iter().cloned());
        let decoded = panel.codebook.numbers(&mut matrix.values);
        decoded.map_err(|(site, cause)| {
            Error::refused(text![input.name(), within(&matrix, site), " ", cause])
        })?;
        Ok(matrix.values)
    }

    fn named_row(&mut self, input: &Input, panel: &mut Panel) -> Result<Vec<f64>> {
        let (times, inputs) = (
            std::mem::take(&mut panel.times),
            std::slice::from_ref(input),
        );
        let open = |_| table::open(input, &self.selection);
        let mut rows = table::read(inputs, &open, open(0)?, &self.selection, panel)?;
        rows.advance(panel)?;
        let frame = rows.frame().to_vec();
        if rows.advance(panel)?.is_some() {
            return Err(panel.refuse("of several files, each must be one frame; join the tables"));
        }
        panel.times = times;
        // The sites that the first file added are the graph's from now on.
        self.selection.sites.clone_from(&panel.sites);
        Ok(frame)
    }
}

/// Where in its file a value stands.
fn within(matrix: &Matrix, site: usize) -> String {
    let width = matrix.shape.last().map_or(1, |&width| width);
    match matrix.places.get(site / width) {
        Some(row) => format!(", {row}, value {}", site % width + 1),
        None => format!(", element {}", array::indices(&matrix.shape, site)),
    }
}

impl FrameSource for Matrices {
    fn advance(&mut self, panel: &mut Panel) -> Result<Option<u64>> {
        let Some(&(time, _)) = self.files.get(self.given) else {
            return Ok(None);
        };
        if self.given > 0 {
            self.read(panel)?;
        }
        self.given += 1;
        Ok(Some(time))
    }

    fn frame(&self) -> &[f64] {
        &self.frame
    }

    fn place(&self, time: u64, site: usize) -> String {
        let (_, input) = &self.files[self.files.partition_point(|&(at, _)| at < time)];
        let within = match &self.selection.sites {
            Some(labels) if self.are_named => format!(", site {:?}", labels[site]),
            _ => Matrix::read(input).map_or_else(|_| String::new(), |matrix| within(&matrix, site)),
        };
        format!("{}{within}", input.name())
    }
}
