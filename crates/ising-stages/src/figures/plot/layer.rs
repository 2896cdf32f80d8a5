//! The layers of a `Plot`, as a spec gives them.

use std::collections::{BTreeMap, HashSet};

use ising_figures::{Dash, Label, Plot};
use ising_pipeline::{AnyTable, Column, Context, Error, Input, Invalid, Need, Result, Table};
use serde::{Deserialize, Serialize};

use super::Axis;
use super::series::{Legend, split};
use crate::figures::fitted::Fitted;
use crate::figures::page::{Datum, Page};
use crate::selection::{Cell, Selection};
use crate::tables::FitParameter;

#[derive(Serialize, Deserialize)]
pub(super) enum Layer {
    /// Markers, with error bars.
    Points(Columns),
    /// A line in order of x, with its error as a band.
    Line(Columns),
    /// The curves of a table of fits, with their parameters in the legend.
    Fit(Fits),
    Horizontal(Reference),
    Vertical(Reference),
    HeatMap(HeatMap),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Columns {
    table: Input<AnyTable>,
    x: String,
    y: String,
    error: Option<String>,
    /// A column with one series for each of its values.
    by: Option<String>,
    #[serde(default)]
    select: Selection,
    /// The legend's entry, or with `by` the name of the quantity, as in `$L$` = 16.
    label: Option<String>,
    /// The number of the colour and marker, from 0.
    series: Option<usize>,
    dash: Option<Pattern>,
    #[serde(default)]
    faint: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Fits {
    table: Input<FitParameter>,
    #[serde(default)]
    select: Selection,
    /// What the legend puts before the parameters, in place of the form's name.
    label: Option<String>,
    /// What the legend calls the parameters, such as `{"exponent": "z"}`.
    #[serde(default)]
    symbols: BTreeMap<String, String>,
    series: Option<usize>,
    dash: Option<Pattern>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Reference {
    at: f64,
    label: Option<String>,
    dash: Option<Pattern>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct HeatMap {
    table: Input<AnyTable>,
    x: String,
    y: String,
    value: String,
    #[serde(default)]
    select: Selection,
    /// The axis of the colour bar.
    #[serde(default)]
    bar: Axis,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Pattern {
    Solid,
    Dashed,
    Dotted,
    DashDot,
}

impl Layer {
    pub fn draw(
        &self,
        plot: Plot,
        cx: &Context,
        page: &mut Page,
        legend: &mut Legend,
    ) -> Result<Plot> {
        let layers = match self {
            Self::Points(columns) => columns.draw(cx, legend, |label, data| {
                Vec::from_iter(page.points(label, data))
            })?,
            Self::Line(columns) => {
                columns.draw(cx, legend, |label, data| page.banded_curve(label, data))?
            }
            Self::Fit(fits) => fits.draw(cx, page, legend)?,
            Self::Horizontal(line) => vec![dashed(
                page.horizontal(markup(&line.label), line.at),
                line.dash,
            )],
            Self::Vertical(line) => vec![dashed(
                page.vertical(markup(&line.label), line.at),
                line.dash,
            )],
            Self::HeatMap(heat_map) => return heat_map.draw(plot, cx, page),
        };
        Ok(plot.layers(layers))
    }

    /// The names of the columns along x and y, if the layer has such.
    pub fn columns(&self) -> Option<(&str, &str)> {
        match self {
            Self::Points(Columns { x, y, .. })
            | Self::Line(Columns { x, y, .. })
            | Self::HeatMap(HeatMap { x, y, .. }) => Some((x, y)),
            Self::Fit(_) | Self::Horizontal(_) | Self::Vertical(_) => None,
        }
    }

    pub fn validate(&self, field: &str) -> Result<(), Invalid> {
        match self {
            Self::Horizontal(line) | Self::Vertical(line) => Invalid::unless(
                line.at.is_finite(),
                &format!("{field}.at"),
                "must be finite",
            ),
            Self::HeatMap(heat_map) => heat_map.bar.validate(&format!("{field}.bar")),
            Self::Points(_) | Self::Line(_) | Self::Fit(_) => Ok(()),
        }
    }

    pub fn needs(&self, field: &str) -> Vec<Need> {
        let path = |name: &str| format!("{field}.{name}");
        match self {
            Self::Points(layer) | Self::Line(layer) => {
                let numbers = [
                    ("x", Some(&layer.x)),
                    ("y", Some(&layer.y)),
                    ("error", layer.error.as_ref()),
                ];
                (numbers.into_iter())
                    .filter_map(|(name, column)| {
                        Some(Need::numbers(&layer.table, &path(name), column?))
                    })
                    .chain(
                        layer
                            .by
                            .iter()
                            .map(|by| Need::column(&layer.table, &path("by"), by)),
                    )
                    .chain(layer.select.needs(&layer.table, &path("select")))
                    .collect()
            }
            Self::HeatMap(layer) => [("x", &layer.x), ("y", &layer.y), ("value", &layer.value)]
                .into_iter()
                .map(|(name, column)| Need::numbers(&layer.table, &path(name), column))
                .chain(layer.select.needs(&layer.table, &path("select")))
                .collect(),
            Self::Fit(layer) => layer.select.needs(&layer.table, &path("select")),
            Self::Horizontal(_) | Self::Vertical(_) => Vec::new(),
        }
    }
}

impl Columns {
    fn draw(
        &self,
        cx: &Context,
        legend: &mut Legend,
        mut make: impl FnMut(Label, Vec<Datum>) -> Vec<ising_figures::Layer>,
    ) -> Result<Vec<ising_figures::Layer>> {
        let mut layers = Vec::new();
        for (value, rows) in split(selected(cx, &self.table, &self.select)?, self.by.as_deref())? {
            let label = match (&value, &self.label, &self.by) {
                (Some(value), Some(name), _) => Label::markup(name) + " = " + value.label(),
                (Some(value @ Cell::Text(_)), None, _) => value.label(),
                (Some(value), None, Some(by)) => Label::from(format!("{by} = ")) + value.label(),
                _ => markup(&self.label),
            };
            let series = legend.series(self.series, value);
            for layer in make(label, self.data(&rows)?) {
                let layer = dashed(layer.series(series), self.dash);
                layers.push(if self.faint { layer.faint() } else { layer });
            }
        }
        Ok(layers)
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

impl Fits {
    fn draw(
        &self,
        cx: &Context,
        page: &mut Page,
        legend: &Legend,
    ) -> Result<Vec<ising_figures::Layer>> {
        let fits = Fitted::all(&selected(cx, &self.table, &self.select)?.rows()?)?;
        let symbols: Vec<_> = (self.symbols.iter())
            .map(|(name, symbol)| (name.as_str(), symbol.as_str()))
            .collect();
        let layer = |fit: &Fitted| {
            let name = self
                .label
                .as_deref()
                .map_or(format!("{} fit", fit.model()).into(), Label::markup);
            let group = fit.group().map(Cell::Number);
            let name = match &group {
                Some(group) => name + " at " + group.label(),
                None => name,
            };
            let layer = dashed(page.fit(name + ": " + fit.values(&symbols), fit), self.dash);
            match self.series.or(legend.fitted(&group)) {
                Some(series) => layer.series(series),
                None => layer,
            }
        };
        Ok(fits.iter().map(layer).collect())
    }
}

impl HeatMap {
    fn draw(&self, plot: Plot, cx: &Context, page: &mut Page) -> Result<Plot> {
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
        Ok(plot.heat_map(cells, self.bar.axis(&self.value)))
    }
}

fn selected<R>(cx: &Context, input: &Input<R>, selection: &Selection) -> Result<Table> {
    let table = cx.table(input)?;
    let rows = table.take(&selection.rows(&table)?);
    if rows.is_empty() && !table.is_empty() {
        cx.warn(format!(
            "`select` keeps no row of {input:?}, so that layer is empty"
        ));
    }
    Ok(rows)
}

fn markup(label: &Option<String>) -> Label {
    Label::markup(label.as_deref().unwrap_or_default())
}

fn dashed(layer: ising_figures::Layer, dash: Option<Pattern>) -> ising_figures::Layer {
    match dash {
        None => layer,
        Some(Pattern::Solid) => layer.dash(Dash::Solid),
        Some(Pattern::Dashed) => layer.dash(Dash::Dashed),
        Some(Pattern::Dotted) => layer.dash(Dash::Dotted),
        Some(Pattern::DashDot) => layer.dash(Dash::DashDot),
    }
}
