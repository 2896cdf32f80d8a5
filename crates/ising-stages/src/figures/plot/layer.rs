//! The layers of a `Plot`, as a spec gives them.

use ising_figures::{Label, Plot};
use ising_pipeline::{Context, Invalid, Need, Result};
use serde::{Deserialize, Serialize};

use super::columns::Columns;
use super::dash::{Pattern, dashed};
use super::fits::Fits;
use super::heat_map::HeatMap;
use super::level::Level;
use super::series::Legend;
use crate::figures::page::Page;

/// One thing that a panel shows.
#[derive(Serialize, Deserialize)]
pub(super) enum Layer {
    /// Markers, with error bars.
    Points(Columns),
    /// A line in order of x, with its error as a band.
    Line(Columns),
    /// The curves of a table of fits, with their parameters in the legend.
    Fit(Fits),
    /// A line at one y.
    Horizontal(Reference),
    /// A line at one x.
    Vertical(Reference),
    /// Coloured cells, with a colour bar.
    HeatMap(HeatMap),
    /// A line at a y that a table gives, with its error as a band and its value in the legend.
    Level(Level),
    /// Words inside the panel, such as the name of a phase.
    Text(Words),
}

/// Words inside a panel.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Words {
    /// The x of their centre.
    x: f64,
    /// The y of their centre.
    y: f64,
    /// The words.
    text: String,
}

/// A line across the panel.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Reference {
    /// Where it lies.
    at: f64,
    /// The legend's entry.
    label: Option<String>,
    /// The pattern of the line.
    dash: Option<Pattern>,
}

impl Layer {
    pub fn draw(
        &self,
        plot: Plot,
        cx: &Context,
        page: &mut Page,
        legend: &mut Legend,
        log_y: bool,
    ) -> Result<Plot> {
        let layers = match self {
            Self::Points(columns) => columns.points(cx, page, legend, log_y)?,
            Self::Line(columns) => columns.lines(cx, page, legend)?,
            Self::Level(level) => level.draw(cx, page, legend)?,
            Self::Text(Words { x, y, text }) => {
                vec![ising_figures::Layer::text(*x, *y, Label::markup(text))]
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

    pub fn points_or_line(&self) -> Option<&Columns> {
        match self {
            Self::Points(columns) | Self::Line(columns) => Some(columns),
            _ => None,
        }
    }

    /// The names of the columns along x and y, if the layer has such.
    pub fn columns(&self) -> Option<(&str, &str)> {
        match self {
            Self::Points(Columns { x, y, .. })
            | Self::Line(Columns { x, y, .. })
            | Self::HeatMap(HeatMap { x, y, .. }) => Some((x, y)),
            _ => None,
        }
    }

    pub fn validate(&self, field: &str) -> Result<(), Invalid> {
        match self {
            Self::HeatMap(heat_map) => heat_map.bar.validate(&format!("{field}.bar")),
            _ => Ok(()),
        }
    }

    pub fn needs(&self, field: &str) -> Vec<Need> {
        match self {
            Self::Points(columns) | Self::Line(columns) => columns.needs(field),
            Self::HeatMap(heat_map) => heat_map.needs(field),
            Self::Fit(fits) => fits.needs(field),
            Self::Level(level) => level.needs(field),
            Self::Horizontal(_) | Self::Vertical(_) | Self::Text(_) => Vec::new(),
        }
    }
}

fn markup(label: &Option<String>) -> Label {
    Label::markup(label.as_deref().unwrap_or_default())
}
