//! The layer that colours a cell for each row of a table.

use std::collections::HashSet;

use ising_figures::{Label, Plot};
use ising_pipeline::{AnyTable, Context, Error, Input, Need, Result};
use serde::{Deserialize, Serialize};

use super::Axis;
use super::series::selected;
use crate::figures::page::Page;
use crate::selection::Selection;

/// A coloured cell for each row of a table.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct HeatMap {
    /// The stage whose table is drawn.
    table: Input<AnyTable>,
    /// The column of x.
    pub x: String,
    /// The column of y.
    pub y: String,
    /// The column that gives the colour.
    value: String,
    /// Only rows with these values are drawn.
    #[serde(default)]
    select: Selection,
    /// The axis of the colour bar.
    #[serde(default)]
    pub bar: Axis,
    /// The values at which to draw contour lines.
    #[serde(default)]
    contours: Vec<f64>,
}

impl HeatMap {
    pub fn draw(&self, plot: Plot, cx: &Context, page: &mut Page) -> Result<Plot> {
        let rows = selected(cx, &self.table, &self.select)?;
        let (xs, ys, values) = (
            rows.floats(&self.x)?,
            rows.floats(&self.y)?,
            rows.floats(&self.value)?,
        );
        let cell = |row: usize| Some((xs[row]?, ys[row]?, values[row]?));
        let cells: Vec<_> = (0..rows.len()).filter_map(cell).collect();
        let name = Label::from(self.value.as_str());
        let mut filled = HashSet::new();
        for &(x, y, value) in &cells {
            if !filled.insert([x, y].map(f64::to_bits)) {
                return Err(Error::bad_input(format!(
                    "a HeatMap has two rows at {} = {x}, {} = {y}; `select` one",
                    self.x, self.y
                )));
            }
            page.record(&name, "cell", x, y).value = Some(value);
        }
        let plot = plot.contours(self.contours.iter().copied());
        Ok(plot.heat_map(cells, self.bar.axis(&self.value)))
    }

    pub fn needs(&self, field: &str) -> Vec<Need> {
        let path = |name: &str| format!("{field}.{name}");
        [("x", &self.x), ("y", &self.y), ("value", &self.value)]
            .into_iter()
            .map(|(name, column)| Need::numbers(&self.table, &path(name), column))
            .chain(self.select.needs(&self.table, &path("select")))
            .collect()
    }
}
