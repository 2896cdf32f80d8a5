//! The layers that draw one column against another, as points or as a line.

use ising_figures::{Label, Layer};
use ising_pipeline::{AnyTable, Column, Context, Input, Need, Result, Table};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::dash::{Pattern, dashed};
use super::series::{self, Legend, selected, split};
use crate::figures::datum::Datum;
use crate::figures::page::Page;
use crate::selection::{Cell, Selection};

/// One column of a table against another.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Columns {
    /// The stage whose table is drawn.
    table: Input<AnyTable>,
    /// The column of x.
    pub x: String,
    /// The column of y.
    pub y: String,
    /// The column of y's errors.
    error: Option<String>,
    /// A column with one series for each of its values.
    by: Option<String>,
    /// Only rows with these values are drawn.
    #[serde(default)]
    select: Selection,
    /// The legend's entry, or with `by` the name of the quantity, as in `$L$` = 16.
    pub label: Option<String>,
    /// The number of the colour and marker, from 0.
    pub series: Option<usize>,
    /// The pattern of the line.
    dash: Option<Pattern>,
    /// Whether it recedes behind the other layers.
    #[serde(default)]
    faint: bool,
    /// Whether its markers are large rings, which show round another layer's in the same place.
    #[serde(default)]
    ringed: bool,
    /// Whether the series of `by` are drawn side by side at each x. The caption then says so.
    #[serde(default)]
    side_by_side: bool,
}

impl Columns {
    pub fn points(
        &self,
        cx: &Context,
        page: &mut Page,
        legend: &mut Legend,
        log_y: bool,
    ) -> Result<Vec<Layer>> {
        self.draw(cx, legend, |label, data, shift| {
            if shift != 0.0 {
                page.remark("Points that share an abscissa are shifted sideways for clarity.");
            }
            let reaches_zero = |d: &Datum| d.y > 0.0 && d.error.is_some_and(|error| error >= d.y);
            let has_limits = log_y && data.iter().any(reaches_zero);
            let mut layer = page.points(label, data).map(|layer| layer.shifted(shift));
            if has_limits {
                page.remark("An arrow stands for an error bar that reaches zero.");
                layer = layer.map(Layer::upper_limits);
            }
            Vec::from_iter(layer.map(|layer| if self.ringed { layer.ringed() } else { layer }))
        })
    }

    pub fn lines(&self, cx: &Context, page: &mut Page, legend: &mut Legend) -> Result<Vec<Layer>> {
        self.draw(cx, legend, |label, data, _| page.banded_curve(label, data))
    }

    /// `make` gets each series' label, its data, and its sideways shift in markers' widths.
    fn draw(
        &self,
        cx: &Context,
        legend: &mut Legend,
        mut make: impl FnMut(Label, Vec<Datum>, f64) -> Vec<Layer>,
    ) -> Result<Vec<Layer>> {
        let mut layers = Vec::new();
        let groups = split(selected(cx, &self.table, &self.select)?, self.by.as_deref())?;
        let name = legend.label_of(self);
        let middle = (groups.len() as f64 - 1.0) / 2.0;
        for (place, (value, rows)) in groups.into_iter().enumerate() {
            let shift = if self.side_by_side {
                place as f64 - middle
            } else {
                0.0
            };
            let label = match (&value, &name, &self.by) {
                (Some(value), Some(name), _) => Label::markup(name) + " = " + series::label(value),
                (Some(value @ Cell::Text(_)), None, _) => series::label(value),
                (Some(value), None, Some(by)) => {
                    Label::from(format!("{by} = ")) + series::label(value)
                }
                _ => Label::markup(name.as_deref().unwrap_or_default()),
            };
            let series = match value {
                Some(_) => legend.series(self.series, value),
                None => legend.series_of(self),
            };
            for layer in make(label, self.data(&rows)?, shift) {
                let layer = dashed(layer.series(series), self.dash);
                layers.push(if self.faint { layer.faint() } else { layer });
            }
        }
        Ok(layers)
    }

    /// What the legend's entries stand for: the column `by` of a table, or else the very data.
    pub fn subject(&self) -> String {
        match &self.by {
            Some(by) => json!([self.table, by]),
            None => json!([self.table, self.x, self.y, self.select]),
        }
        .to_string()
    }

    pub fn needs(&self, field: &str) -> Vec<Need> {
        let (table, path) = (&self.table, |name: &str| format!("{field}.{name}"));
        let mut needs = vec![
            Need::numbers(table, &path("x"), &self.x),
            Need::numbers(table, &path("y"), &self.y),
        ];
        needs.extend((self.error.iter()).map(|error| Need::numbers(table, &path("error"), error)));
        needs.extend((self.by.iter()).map(|by| Need::column(table, &path("by"), by)));
        needs.extend(self.select.needs(table, &path("select")));
        needs
    }

    /// The rows that have both an x and a y.
    fn data(&self, rows: &Table) -> Result<Vec<Datum>> {
        let (xs, ys) = (rows.floats(&self.x)?, rows.floats(&self.y)?);
        let errors = self
            .error
            .as_ref()
            .map(|name| rows.floats(name))
            .transpose()?;
        let warning = |row: usize| match rows.get("warning") {
            Some(Column::Text(warnings)) => &warnings[row],
            _ => &None,
        };
        let error = |row: usize| errors.as_ref().and_then(|errors| errors[row]);
        let datum = |row| Datum::of(xs[row]?, ys[row], error(row), warning(row));
        Ok((0..rows.len())
            .filter_map(|row: usize| datum(row))
            .collect())
    }
}
