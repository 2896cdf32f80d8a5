//! What every figure stage does: make layers, keep the data in them, and publish both.

use ising_figures::{Axis, Figure, Format, Label, Layer};
use ising_pipeline::{BadInput, Context, Result, Table};
use serde::{Deserialize, Serialize};

use super::fitted::Fitted;
use super::number;
use crate::tables::Drawn;

/// The extension of the file that holds a figure's caption.
pub(super) const CAPTION_EXTENSION: &str = "txt";

/// The look of a figure, as a spec names it.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Style {
    /// In colour, for print.
    #[default]
    Journal,
    /// Without colour.
    Monochrome,
    /// For a projector.
    Slides,
}

/// A measured point.
pub(super) struct Datum {
    pub x: f64,
    pub y: f64,
    pub error: Option<f64>,
    /// Whether its row carries a warning.
    pub doubtful: bool,
}

impl Datum {
    /// The point of a row, unless its value is null.
    pub fn of(
        x: f64,
        y: Option<f64>,
        error: Option<f64>,
        warning: &Option<String>,
    ) -> Option<Self> {
        let doubtful = warning.is_some();
        Some(Self {
            x,
            y: y?,
            error,
            doubtful,
        })
    }
}

/// A figure in the making. Layers are made here so that the stage's table holds what was drawn.
///
/// A layer with nothing in it is `None`, and so stays out of the legend.
#[derive(Default)]
pub(super) struct Page {
    style: Style,
    caption: String,
    rows: Vec<Drawn>,
    finished_panels: i64,
    footnotes: Vec<Label>,
    doubts: Vec<Label>,
}

impl Page {
    pub fn new(style: Style, caption: &str) -> Self {
        Self {
            style,
            caption: caption.to_owned(),
            ..Self::default()
        }
    }

    pub fn points(&mut self, label: Label, data: impl IntoIterator<Item = Datum>) -> Option<Layer> {
        let data: Vec<_> = data.into_iter().collect();
        for datum in &data {
            let row = self.record(&label, "point", datum.x, datum.y);
            row.error = datum.error;
        }
        let doubtful = data.iter().filter(|datum| datum.doubtful);
        let places: Vec<_> = doubtful.map(|datum| number::short(datum.x)).collect();
        if !places.is_empty() {
            let series = if label.is_empty() {
                "points".into()
            } else {
                label.clone()
            };
            self.doubts.push(match places.len() == data.len() {
                true => series + " (all)",
                false => series + Label::markup(&format!(" at ${}$", places.join(", "))),
            });
        }
        let points = data.iter().map(|datum| (datum.x, datum.y, datum.error));
        (!data.is_empty()).then(|| Layer::points(points).label(label))
    }

    /// A line through the points in order of x.
    pub fn curve(
        &mut self,
        label: Label,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Option<Layer> {
        let data = points
            .into_iter()
            .filter_map(|(x, y)| Datum::of(x, Some(y), None, &None));
        self.banded_curve(label, data.collect()).pop()
    }

    /// A line through the data in order of x, and their errors as a band.
    pub fn banded_curve(&mut self, label: Label, mut data: Vec<Datum>) -> Vec<Layer> {
        data.sort_by(|a, b| a.x.total_cmp(&b.x));
        for datum in &data {
            self.record(&label, "line", datum.x, datum.y).error = datum.error;
        }
        let edges: Vec<_> = (data.iter())
            .filter_map(|d| Some((d.x, d.y - d.error?, d.y + d.error?)))
            .collect();
        let band = (!edges.is_empty()).then(|| Layer::band(edges));
        let curve = (!data.is_empty()).then(|| Layer::curve(data.iter().map(|d| (d.x, d.y))));
        band.into_iter()
            .chain(curve)
            .map(|layer| layer.label(label.clone()))
            .collect()
    }

    /// A fit's curve, over the range that was fitted.
    pub fn fit(&mut self, label: Label, fit: &Fitted) -> Layer {
        let curve = Layer::function(fit.range(), |x| {
            let y = fit.at(x);
            self.record(&label, "line", x, y);
            y
        });
        self.doubts.extend(fit.doubt());
        if fit.is_widened() {
            self.footnote("Fit errors include the spread over fit ranges.".into());
        }
        curve.label(label)
    }

    pub fn horizontal(&mut self, label: Label, y: f64) -> Layer {
        self.record(&label, "line", 0.0, y).x = None;
        Layer::horizontal(y).label(label)
    }

    pub fn vertical(&mut self, label: Label, x: f64) -> Layer {
        self.record(&label, "line", x, 0.0).y = None;
        Layer::vertical(x).label(label)
    }

    /// Adds a row to the table, for the caller to complete.
    pub fn record(&mut self, series: &Label, mark: &str, x: f64, y: f64) -> &mut Drawn {
        self.rows.push_mut(Drawn {
            panel: self.finished_panels + 1,
            series: series.to_string(),
            mark: mark.to_owned(),
            x: Some(x),
            y: Some(y),
            error: None,
            value: None,
        })
    }

    pub fn next_panel(&mut self) {
        self.finished_panels += 1;
    }

    pub fn footnote(&mut self, text: Label) {
        if !self.footnotes.contains(&text) {
            self.footnotes.push(text);
        }
    }

    /// Writes the figure in every format, with the pipeline's note under it, and its caption.
    pub fn publish(self, cx: &Context, figure: Figure) -> Result<Table> {
        let style = match self.style {
            Style::Journal => ising_figures::Style::Journal,
            Style::Monochrome => ising_figures::Style::Monochrome,
            Style::Slides => ising_figures::Style::Slides,
        };
        let doubts = (self
            .doubts
            .into_iter()
            .reduce(|list, doubt| list + "; " + doubt))
        .map(|list| Label::from("See the tables for warnings on ") + list + ".");
        let small_print = self
            .footnotes
            .into_iter()
            .chain(doubts)
            .reduce(|text, next| text + " " + next);
        let footnotes = small_print.into_iter().chain(cx.note().map(Label::from));
        let drawing = footnotes
            .fold(figure.style(style), Figure::footnote)
            .draw()
            .bad_input()?;
        for format in [Format::Svg, Format::Pdf, Format::Png] {
            cx.write(format.extension(), drawing.bytes(format)?)?;
        }
        if !self.caption.is_empty() {
            cx.write(CAPTION_EXTENSION, self.caption + "\n")?;
        }
        Ok(Table::from_rows(&self.rows))
    }
}

/// A linear axis with a label in markup.
pub(super) fn linear(label: &str) -> Axis {
    Axis::linear(Label::markup(label))
}

/// A log axis with a label in markup.
pub(super) fn log(label: &str) -> Axis {
    Axis::log(Label::markup(label))
}

/// The distinct items, in the order in which they first come.
pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}
