//! Frames along the first axis of one array.

use std::io::BufRead;

use ising_diagnostics::text;

use super::{FrameSource, Panel, Selection};
use crate::input::Holder;
use crate::npy::{self, Slices};
use crate::reader::format::Opened;
use crate::{Error, Input, Result};

struct ArrayFrames {
    name: String,
    axes: Vec<usize>,
    slices: Slices,
    time: u64,
}

/// `None` if the input is no array.
pub(super) fn open(
    input: &Input,
    selection: &Selection,
    panel: &mut Panel,
) -> Result<Option<Box<dyn FrameSource>>> {
    // What can be read only once is left to the reader of tables, unless it is seen to be an array.
    let can_look = match &input.holder {
        Holder::File(path) => path.is_file(),
        Holder::StandardInput => npy::begins(std::io::stdin().lock().fill_buf()?),
        _ => true,
    };
    let opened = can_look.then(|| Opened::input(input)).transpose();
    let Some(Opened::Array(array)) = opened.map_err(|fault| fault.of(input.name()))? else {
        return Ok(None);
    };
    let axes = array.shape().to_vec();
    if axes.contains(&0) {
        return Err(panel.refuse(format!("the array of the shape {axes:?} is empty")));
    }
    panel.take_array(axes.get(1..).unwrap_or_default(), selection)?;
    Ok(Some(Box::new(ArrayFrames {
        name: input.name().to_owned(),
        axes,
        slices: array.slices(),
        time: 0,
    })))
}

impl FrameSource for ArrayFrames {
    fn advance(&mut self, panel: &mut Panel) -> Result<Option<u64>> {
        let slice = self.slices.next_slice();
        if slice
            .map_err(|error| panel.refuse(error.to_string()))?
            .is_none()
        {
            return Ok(None);
        }
        let decoded = panel.codebook.numbers(self.slices.last_slice_mut());
        decoded.map_err(|(site, cause)| {
            Error::refused(text![self.place(self.time, site), " ", cause])
        })?;
        self.time += 1;
        Ok(Some(self.time - 1))
    }

    fn advance_i8(&mut self, panel: &Panel) -> Result<Option<(u64, &[i8])>> {
        if !panel.codebook.is_empty() {
            return Ok(None);
        }
        let slice = self.slices.next_i8();
        let slice = slice.map_err(|error| panel.refuse(error.to_string()))?;
        self.time += u64::from(slice.is_some());
        Ok(slice.map(|values| (self.time - 1, values)))
    }

    fn frame(&self) -> &[f64] {
        self.slices.last_slice()
    }

    fn place(&self, time: u64, site: usize) -> String {
        let flat = time as usize * self.axes[1..].iter().product::<usize>() + site;
        format!("{}, element {}", self.name, indices(&self.axes, flat))
    }
}

/// The indices of an array's element, as `[3, 0, 7]`.
pub(super) fn indices(axes: &[usize], mut flat: usize) -> String {
    let mut indices = vec![0; axes.len()];
    for (index, axis) in indices.iter_mut().zip(axes).rev() {
        (*index, flat) = (flat % axis, flat / axis);
    }
    format!("{indices:?}")
}
