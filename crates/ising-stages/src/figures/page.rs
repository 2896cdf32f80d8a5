//! What every figure stage does: make layers, keep the data in them, and publish both.

use ising_figures::{Axis, Figure, Format, Label, Layer};
use ising_pipeline::{BadInput, Context, Result, Table};
use serde::{Deserialize, Serialize};

use super::caption::Caption;
use super::datum::Datum;
use super::fitted::Fitted;
use crate::tables::{Drawn, FitParameter};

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

/// A figure in the making. Layers are made here so that the stage's table holds what was drawn.
///
/// A layer with nothing in it is `None`, and so stays out of the legend.
#[derive(Default)]
pub(super) struct Page {
    style: Style,
    caption: Caption,
    rows: Vec<Drawn>,
    finished_panels: u8,
    /// The power of x by which this panel divides every y.
    reduction: Option<f64>,
    /// The label of this panel's x axis, in markup.
    abscissa: String,
}

impl Page {
    /// A page whose abscissa is K.
    pub fn new(style: Style, description: &str) -> Self {
        let mut page = Self {
            style,
            abscissa: "$K$".to_owned(),
            ..Self::default()
        };
        page.remark(description);
        page
    }

    pub fn points(&mut self, label: Label, data: impl IntoIterator<Item = Datum>) -> Option<Layer> {
        let data = self.reduced(data);
        self.record_data(&label, "point", &data);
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
    pub fn banded_curve(&mut self, label: Label, data: Vec<Datum>) -> Vec<Layer> {
        let mut data = self.reduced(data);
        data.sort_by(|a, b| a.x.total_cmp(&b.x));
        self.record_data(&label, "line", &data);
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
            let y = fit.at(x) / self.divisor(x);
            self.record(&label, "line", x, y).warning = fit.warning().cloned();
            y
        });
        let misfit = fit.on_misfit();
        let is_doubted = misfit.is_none() && fit.warning().is_some();
        self.caption.count_fit(self.finished_panels, is_doubted);
        self.remark(misfit.unwrap_or_default());
        curve.label(label)
    }

    pub fn horizontal(&mut self, label: Label, y: f64) -> Layer {
        self.record(&label, "line", 0.0, y).x = None;
        Layer::horizontal(y).label(label)
    }

    /// A horizontal line, and its error as a band.
    pub fn level(&mut self, label: Label, y: f64, error: Option<f64>) -> Vec<Layer> {
        let row = self.record(&label, "line", 0.0, y);
        (row.x, row.error) = (None, error);
        let band = error.map(|error| Layer::stripe(y - error, y + error));
        let layers = band.into_iter().chain([Layer::horizontal(y)]);
        layers.map(|layer| layer.label(label.clone())).collect()
    }

    pub fn vertical(&mut self, label: Label, x: f64) -> Layer {
        self.record(&label, "line", x, 0.0).y = None;
        Layer::vertical(x).label(label)
    }

    /// Adds a row to the table, for the caller to complete.
    pub fn record(&mut self, series: &Label, mark: &str, x: f64, y: f64) -> &mut Drawn {
        self.rows.push_mut(Drawn {
            panel: i64::from(self.finished_panels) + 1,
            series: series.to_string(),
            mark: mark.to_owned(),
            x: Some(x),
            y: Some(y),
            error: None,
            value: None,
            warning: None,
        })
    }

    fn record_data(&mut self, series: &Label, mark: &str, data: &[Datum]) {
        for datum in data {
            let row = self.record(series, mark, datum.x, datum.y);
            (row.error, row.warning) = (datum.error, datum.warning.clone());
            if datum.warning.is_some() && !datum.is_explained {
                (self.caption).doubt_point(self.finished_panels, &self.abscissa, datum.x);
            }
        }
    }

    /// From here on, the caption calls x so.
    pub fn name_abscissa(&mut self, markup: &str) {
        markup.clone_into(&mut self.abscissa);
    }

    pub fn next_panel(&mut self) {
        self.finished_panels = self.finished_panels.saturating_add(1);
    }

    /// From here on, points and curves are drawn as y/x^`power`.
    pub fn reduce_by(&mut self, power: Option<f64>) {
        self.reduction = power;
    }

    fn divisor(&self, x: f64) -> f64 {
        self.reduction.map_or(1.0, |power| libm::pow(x, power))
    }

    fn reduced(&self, data: impl IntoIterator<Item = Datum>) -> Vec<Datum> {
        let reduced = |datum: Datum| Datum {
            y: datum.y / self.divisor(datum.x),
            error: (datum.error).map(|error| error / self.divisor(datum.x).abs()),
            ..datum
        };
        data.into_iter().map(reduced).collect()
    }

    /// Adds a sentence in markup to the caption, once.
    pub fn remark(&mut self, sentence: impl Into<String>) {
        self.caption.add(sentence);
    }

    /// Says in the caption what the errors of these fitted parameters hold.
    pub fn explain_errors<'a>(&mut self, parameters: impl IntoIterator<Item = &'a FitParameter>) {
        self.caption.explain_errors(parameters);
    }

    /// Writes the figure in every format, and its caption. The image holds no small print but the
    /// pipeline's note, which keeps a reduced run from passing for a full one.
    pub fn publish(mut self, cx: &Context, figure: Figure) -> Result<Table> {
        let style = match self.style {
            Style::Journal => ising_figures::Style::Journal,
            Style::Monochrome => ising_figures::Style::Monochrome,
            Style::Slides => ising_figures::Style::Slides,
        };
        if let Some(omissions) = figure.omissions() {
            self.remark(omissions.to_string());
        }
        let caption = self.caption.text(self.finished_panels > 0);
        let figure = figure.style(style).captioned();
        let drawing = (cx.note().into_iter())
            .fold(figure, Figure::footnote)
            .draw()
            .bad_input()?;
        for format in [Format::Svg, Format::Pdf, Format::Png] {
            cx.write(format.extension(), drawing.bytes(format)?)?;
        }
        if !caption.is_empty() {
            cx.write(CAPTION_EXTENSION, caption + "\n")?;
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
