//! A figure of any tables, described in the spec.
//!
//! ```text
//! Plot(panels: [(
//!     x: (label: "$J$"),
//!     y: (label: "$U$", min: 0),
//!     layers: [
//!         Points(table: "scan", x: "j", y: "binder", error: "binder_error", by: "size", label: "$L$"),
//!         Horizontal(at: 0.61069, label: "$U^*$"),
//!     ],
//! )])
//! ```

mod columns;
mod dash;
mod fits;
mod heat_map;
mod layer;
mod level;
mod series;

use ising_figures::{Figure, Label};
use ising_pipeline::{Context, Gives, Invalid, Need, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::markup::verbatim;
use super::page::{Page, Style};
use crate::tables::Drawn;
use layer::Layer;
use series::Legend;

/// Draws columns of any tables, in one panel or several. Labels may hold `$…$`.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plot {
    /// The panels, row by row.
    panels: Vec<Panel>,
    /// How many panels stand side by side; two if not given.
    columns: Option<usize>,
    /// Its look.
    #[serde(default)]
    style: Style,
    /// Its caption.
    caption: Option<String>,
}

/// One pair of axes of a plot.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Panel {
    /// The horizontal axis.
    #[serde(default)]
    x: Axis,
    /// The vertical axis.
    #[serde(default)]
    y: Axis,
    /// What stands above it.
    title: Option<String>,
    /// A power p. Points, lines and fits are then drawn as y/x^p, which makes that power law flat.
    over_power: Option<f64>,
    /// What it shows.
    layers: Vec<Layer>,
}

/// One axis of a panel.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Axis {
    /// The name of the first column drawn, if not given.
    label: Option<String>,
    /// Whether it is logarithmic.
    log: bool,
    /// Its lower end; by default from the data.
    min: Option<f64>,
    /// Its upper end; by default from the data.
    max: Option<f64>,
}

impl Stage for Plot {
    const KIND: &'static str = "Plot";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Drawn>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        Invalid::unless(
            (1..=Figure::MAX_PANELS).contains(&self.panels.len()),
            "panels",
            format!("give from 1 to {} panels", Figure::MAX_PANELS),
        )?;
        Invalid::unless(self.columns != Some(0), "columns", "must be at least 1")?;
        for (index, panel) in self.panels.iter().enumerate() {
            panel.validate(&format!("panels.{index}"))?;
        }
        Ok(())
    }

    fn needs(&self) -> Vec<Need> {
        let mut needs = Vec::new();
        for (panel_index, panel) in self.panels.iter().enumerate() {
            for (index, layer) in panel.layers.iter().enumerate() {
                needs.extend(layer.needs(&format!("panels.{panel_index}.layers.{index}")));
            }
        }
        needs
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut page = Page::new(self.style, self.caption.as_deref().unwrap_or_default());
        let mut figure = Figure::new(self.panels[0].draw(cx, &mut page)?);
        for panel in &self.panels[1..] {
            page.next_panel();
            figure = figure.panel(panel.draw(cx, &mut page)?);
        }
        let figure = figure.columns(self.columns.unwrap_or(2));
        page.publish(cx, figure)
    }
}

impl Panel {
    fn validate(&self, field: &str) -> Result<(), Invalid> {
        self.x.validate(&format!("{field}.x"))?;
        self.y.validate(&format!("{field}.y"))?;
        let layers = format!("{field}.layers");
        Invalid::unless(!self.layers.is_empty(), &layers, "give at least one layer")?;
        let heat_maps = self
            .layers
            .iter()
            .filter(|layer| matches!(layer, Layer::HeatMap(_)));
        Invalid::unless(
            heat_maps.count() <= 1,
            &layers,
            "a panel can hold only one HeatMap",
        )?;
        (self.layers.iter().enumerate())
            .try_for_each(|(index, layer)| layer.validate(&format!("{layers}.{index}")))
    }

    fn draw(&self, cx: &Context, page: &mut Page) -> Result<ising_figures::Plot> {
        let (x, y) = self
            .layers
            .iter()
            .find_map(Layer::columns)
            .unwrap_or_default();
        let mut plot = ising_figures::Plot::new(self.x.axis(x), self.y.axis(y))
            .title(Label::markup(self.title.as_deref().unwrap_or_default()));
        let mut legend = Legend::of(self.layers.iter().filter_map(Layer::points_or_line));
        page.name_abscissa(&self.x.label.clone().unwrap_or_else(|| verbatim(x)));
        page.reduce_by(self.over_power);
        for layer in &self.layers {
            plot = layer.draw(plot, cx, page, &mut legend, self.y.log)?;
        }
        Ok(plot)
    }
}

impl Axis {
    fn validate(&self, field: &str) -> Result<(), Invalid> {
        for (name, end) in [("min", self.min), ("max", self.max)] {
            let field = format!("{field}.{name}");
            let fits_a_log = end.is_none_or(|end| end > 0.0);
            Invalid::unless(
                !self.log || fits_a_log,
                &field,
                "must be positive on a log axis",
            )?;
        }
        let ordered = self.min.zip(self.max).is_none_or(|(min, max)| min < max);
        Invalid::unless(ordered, &format!("{field}.max"), "must be above `min`")
    }

    fn axis(&self, column: &str) -> ising_figures::Axis {
        let label = self.label.as_deref().map_or(column.into(), Label::markup);
        let mut axis = match self.log {
            true => ising_figures::Axis::log(label),
            false => ising_figures::Axis::linear(label),
        };
        if let Some(min) = self.min {
            axis = axis.min(min);
        }
        if let Some(max) = self.max {
            axis = axis.max(max);
        }
        axis
    }
}
