//! What the user says about observations.

use std::fmt;
use std::str::FromStr;

use ising_diagnostics::{Setting, Text, text};

use super::DateOrder;
use crate::graph::LabelledGraph;
use crate::reader::ReadOptions;

/// What the user says about the observations. Whatever is left open is found from them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// The shape of a frame whose values come in one run, row by row.
    pub shape: Option<Shape>,
    /// A table's column of times, by name or by number from 1.
    pub time: Option<String>,
    /// Its column of x, or of a graph's sites.
    pub x: Option<String>,
    /// Its column of y.
    pub y: Option<String>,
    /// Its column of values.
    pub value: Option<String>,
    /// The labels of a graph's sites, in order. A frame is then one row, with a value for each.
    pub sites: Option<Vec<String>>,
    /// Whether those only number the rows of a matrix, and so cannot be matched to names.
    pub are_numbered: bool,
    /// Whether an observed site that is not among those is added after them, and not refused.
    pub keep_isolated: bool,
    /// The codes that stand for a value that was not seen.
    pub missing: Vec<String>,
    /// Which of two codes is +1. The other is −1.
    pub up: Option<String>,
    /// Whether a table lists only the times and places that are +1.
    pub events: bool,
    /// The length of time that makes one frame of such events.
    pub bin: Option<f64>,
    /// How dates are written, where they do not show it.
    pub dates: Option<DateOrder>,
    /// Whether times in uneven steps are taken one after another, for a model that allows for the
    /// length of each step.
    pub takes_uneven_times: bool,
    /// Whether several files are successive frames as they are listed, whatever their names say.
    pub as_listed: bool,
    /// For [`open`](super::open): whether only some rows are to be kept, which only a table allows.
    pub is_filtered: bool,
    /// For [`open`](super::open): how to read a frame that is a matrix in text.
    pub reading: ReadOptions,
}

impl Selection {
    /// Takes the sites of `graph`.
    pub fn set_sites(&mut self, graph: &LabelledGraph) -> crate::Result<()> {
        crate::memory::claim(graph.labels.len(), 64)?;
        self.sites = Some(graph.labels.iter().map(str::to_owned).collect());
        self.are_numbered = !graph.is_named;
        Ok(())
    }

    /// Refuses settings that cannot be meant.
    pub(super) fn check(&self) -> Result<(), Text> {
        let [x, y, graph, bin] = ["x", "y", "graph", "bin"].map(Setting::named);
        if self.sites.is_some() && self.y.is_some() {
            return Err(text![
                "with ",
                graph,
                ", ",
                x,
                " names the column of sites, and ",
                y,
                " has no use"
            ]);
        }
        match self.bin {
            Some(_) if !self.events => Err(text![bin, " needs ", Setting::switch("events", true)]),
            Some(length) if !(length > 0.0 && length.is_finite()) => {
                Err(text![bin, " must be above 0"])
            }
            _ => Ok(()),
        }
    }

    /// The columns that the user chose.
    pub(super) fn columns(&self) -> impl Iterator<Item = &str> {
        let chosen = [&self.time, &self.x, &self.y, &self.value];
        chosen.into_iter().filter_map(Option::as_deref)
    }

    /// Whether the user has said something that only fits a table.
    pub(super) fn needs_table(&self) -> bool {
        self.is_filtered || self.events || self.columns().next().is_some()
    }

    /// The shape of the frame that values of the shape `axes` make.
    pub(super) fn shape_of(&self, axes: &[usize]) -> Result<Shape, Text> {
        let count: usize = axes.iter().product();
        if count == 0 {
            return Err(format!("a frame of the shape {axes:?} is empty").into());
        }
        let is_one_run = axes.contains(&count);
        let [graph, shape] = ["graph", "shape"].map(Setting::named);
        Err(match (&self.sites, self.shape, axes) {
            (Some(sites), ..) if sites.len() == count => return Ok(Shape::row(count)),
            (Some(sites), ..) => text![
                format!(
                    "a frame has {count} values, but there are {} sites in ",
                    sites.len()
                ),
                graph
            ],
            (_, Some(given), _) if axes == [given.rows, given.columns] => return Ok(given),
            (_, Some(given), _) if is_one_run && given.sites() == count => return Ok(given),
            (_, Some(given), _) if is_one_run => text![
                format!(
                    "a frame has {count} values, but there are {} sites in ",
                    given.sites()
                ),
                shape,
                format!(" {given}")
            ],
            (_, Some(given), _) => text![
                format!("a frame has the shape {axes:?}, but "),
                shape,
                format!(" is {given}")
            ],
            (_, None, &[rows, columns]) if columns > 1 => return Ok(Shape { rows, columns }),
            _ if is_one_run => text![
                format!("a frame is one run of {count} values; give its rows and columns with "),
                shape,
                format!(" (1 and {count} for a chain), or its sites with "),
                graph
            ],
            _ => text![
                format!(
                    "a frame has the shape {axes:?}; give one array [t, y, x], or the neighbours of a frame's sites with "
                ),
                graph
            ],
        })
    }
}

/// Rows × columns, written as `20x30`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The number of values of y.
    pub rows: usize,
    /// The number of values of x.
    pub columns: usize,
}

impl Shape {
    pub(super) fn row(columns: usize) -> Self {
        Self { rows: 1, columns }
    }

    pub(super) fn sites(self) -> usize {
        self.rows.saturating_mul(self.columns)
    }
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
