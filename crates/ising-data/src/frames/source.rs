//! What the three forms of frames have in common.

use std::fmt;
use std::str::FromStr;

use crate::error::Result;
use crate::reader::ReadOptions;

/// What the user says about the files. Whatever is left open is found from them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// The shape of a frame whose values come in one run, row by row.
    pub shape: Option<Shape>,
    /// A long table's column of times, by name or by number from 1.
    pub time: Option<String>,
    /// Its column of x, or of a graph's sites.
    pub x: Option<String>,
    /// Its column of y.
    pub y: Option<String>,
    /// Its column of values.
    pub value: Option<String>,
    /// The labels of a graph's sites, in order. A frame is then one row, with a value for each.
    pub sites: Option<Vec<String>>,
    /// Whether several files are successive frames as they are listed, whatever their names say.
    pub as_listed: bool,
    /// Whether only some rows are to be kept, which only a long table allows.
    pub is_filtered: bool,
    /// How to read a frame that is a matrix in text.
    pub reading: ReadOptions,
}

impl Selection {
    /// Whether the user has said something that only fits a long table.
    pub(super) fn needs_table(&self) -> bool {
        self.is_filtered
            || [&self.time, &self.x, &self.y, &self.value]
                .iter()
                .any(|column| column.is_some())
    }

    /// The shape of the frame that values of the shape `axes` make.
    pub(super) fn shape_of(&self, axes: &[usize]) -> Result<Shape, String> {
        let count: usize = axes.iter().product();
        if count == 0 {
            return Err(format!("a frame of the shape {axes:?} is empty"));
        }
        let is_one_run = axes.contains(&count);
        match (&self.sites, self.shape, axes) {
            (Some(sites), ..) if sites.len() == count => Ok(Shape {
                rows: 1,
                columns: count,
            }),
            (Some(sites), ..) => Err(format!(
                "a frame has {count} values, but --graph has {} sites",
                sites.len()
            )),
            (_, Some(shape), _) if axes == [shape.rows, shape.columns] => Ok(shape),
            (_, Some(shape), _)
                if is_one_run && shape.rows.checked_mul(shape.columns) == Some(count) =>
            {
                Ok(shape)
            }
            (_, Some(shape), _) if is_one_run => Err(format!(
                "a frame has {count} values, which do not fill --shape {shape}"
            )),
            (_, Some(shape), _) => Err(format!(
                "a frame has the shape {axes:?}, but --shape is {shape}"
            )),
            (_, None, &[rows, columns]) if columns > 1 => Ok(Shape { rows, columns }),
            _ if is_one_run => Err(format!(
                "a frame is one run of {count} values; give its rows and columns with --shape RxC \
                 (1x{count} for a chain), or its sites with --graph"
            )),
            _ => Err(format!(
                "a frame has the shape {axes:?}; give an array [t, y, x] as the only file, or the \
                 neighbours of a frame's sites with --graph"
            )),
        }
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

/// Rows × columns, written as `20x30`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The number of values of y.
    pub rows: usize,
    /// The number of values of x.
    pub columns: usize,
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.rows, self.columns)
    }
}

impl FromStr for Shape {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let length = |text: &str| text.trim().parse().ok().filter(|&length| length > 0);
        let shape = text
            .split_once(['x', 'X', '×', ','])
            .and_then(|(rows, columns)| {
                Some(Self {
                    rows: length(rows)?,
                    columns: length(columns)?,
                })
            });
        shape.ok_or("expected rows x columns, such as 20x30")
    }
}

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
