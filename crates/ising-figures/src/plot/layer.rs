//! The things that a plot can show.

use std::ops::RangeInclusive;

use super::thin;
use crate::{Dash, Label};

/// One set of points, one line or one band of a [`Plot`](crate::Plot).
///
/// What lies outside the axes is clipped. A value that is not finite, or not positive on a log
/// axis, leaves a gap; if it belongs to a point, a footnote says so.
#[derive(Clone, Debug)]
#[must_use]
pub struct Layer {
    pub(super) shape: LayerShape,
    pub(super) label: Label,
    pub(super) series: Option<usize>,
    pub(super) dash: Option<Dash>,
    pub(super) faint: bool,
    pub(super) ringed: bool,
    /// How many markers' widths its points are moved to the right.
    pub(super) shift: f64,
    pub(super) upper_limits: bool,
}

/// A measurement, made from `(x, y)`, `(x, y, error)` or `(x, y, Option<error>)`.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
    /// Half the length of the error bar: finite, and 0 for none.
    pub(super) error: f64,
}

#[derive(Clone, Debug)]
pub(super) enum LayerShape {
    Points(Vec<Point>),
    Curve(Vec<(f64, f64)>),
    Band(Vec<(f64, f64, f64)>),
    Horizontal(f64),
    Vertical(f64),
    /// A band across the plot, between two heights.
    Stripe(f64, f64),
    Text(f64, f64, Label),
}

impl Layer {
    /// Markers, with error bars where finite errors are given.
    pub fn points<P: Into<Point>>(points: impl IntoIterator<Item = P>) -> Self {
        Self::of(LayerShape::Points(
            points.into_iter().map(Into::into).collect(),
        ))
    }

    /// A line through `(x, y)` in the order given.
    pub fn curve(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::of(LayerShape::Curve(points.into_iter().collect()))
    }

    /// The graph of `f`, sampled finely enough for linear and for log axes.
    pub fn function(range: RangeInclusive<f64>, mut f: impl FnMut(f64) -> f64) -> Self {
        Self::curve(samples(range).into_iter().map(|x| (x, f(x))))
    }

    /// A time series of any length, with `values[i]` at `x = first + i`. A long one is thinned to
    /// the least and the greatest value of each short stretch, so that no spike is lost.
    pub fn trace(first: f64, values: &[f64]) -> Self {
        let kept = thin::extremes(values).into_iter();
        Self::curve(kept.map(|index| (first + index as f64, values[index])))
    }

    /// The shaded area between two lines, given as `(x, lower, upper)` in order of x.
    pub fn band(edges: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        Self::of(LayerShape::Band(edges.into_iter().collect()))
    }

    /// A reference line across the plot at height `y`, grey and dashed unless told otherwise.
    pub fn horizontal(y: f64) -> Self {
        Self::of(LayerShape::Horizontal(y))
    }

    /// A reference line up the plot at `x`, grey and dashed unless told otherwise.
    pub fn vertical(x: f64) -> Self {
        Self::of(LayerShape::Vertical(x))
    }

    /// A shaded band across the plot between two heights, such as a known value's error.
    pub fn stripe(lower: f64, upper: f64) -> Self {
        Self::of(LayerShape::Stripe(lower, upper))
    }

    /// Words centred on `(x, y)`, such as the name of a phase.
    pub fn text(x: f64, y: f64, text: impl Into<Label>) -> Self {
        Self::of(LayerShape::Text(x, y, text.into()))
    }

    /// Names the layer in the legend. Layers with the same label share an entry.
    pub fn label(mut self, label: impl Into<Label>) -> Self {
        self.label = label.into();
        self
    }

    /// Picks the colour and the marker by number, from 0, so that a fit can match its points.
    /// Without this a layer takes the lowest number that is free.
    pub fn series(mut self, number: usize) -> Self {
        self.series = Some(number);
        self
    }

    /// Sets the pattern of a line.
    pub fn dash(mut self, dash: Dash) -> Self {
        self.dash = Some(dash);
        self
    }

    /// Plays the layer down: open markers and thin pale lines, behind others of its kind.
    pub fn faint(mut self) -> Self {
        self.faint = true;
        self
    }

    /// Draws large open markers, which still show round another layer's in the same place.
    pub fn ringed(mut self) -> Self {
        self.ringed = true;
        self
    }

    /// Moves the points a marker's width to the right, so that their error bars do not hide
    /// another layer's at the same x. The caption should say so.
    pub fn nudged(self) -> Self {
        self.shifted(1.0)
    }

    /// As [`nudged`](Self::nudged), by any number of widths. A negative one moves them left.
    pub fn shifted(mut self, widths: f64) -> Self {
        self.shift = if widths.is_finite() { widths } else { 0.0 };
        self
    }

    /// Where an error bar reaches zero on a log axis, ends it in a short arrow under the marker,
    /// and not at the frame. The caption should say so.
    pub fn upper_limits(mut self) -> Self {
        self.upper_limits = true;
        self
    }

    fn of(shape: LayerShape) -> Self {
        Self {
            shape,
            label: Label::default(),
            series: None,
            dash: None,
            faint: false,
            ringed: false,
            shift: 0.0,
            upper_limits: false,
        }
    }

    /// Layers are drawn in increasing order of this.
    pub(super) fn depth(&self) -> impl Ord + use<> {
        let kind = match self.shape {
            LayerShape::Band(_) | LayerShape::Stripe(..) => 0,
            LayerShape::Curve(_) => 1,
            // Above curves, or a dense trace would hide it.
            LayerShape::Horizontal(_) | LayerShape::Vertical(_) => 2,
            LayerShape::Points(_) | LayerShape::Text(..) => 3,
        };
        (kind, !self.faint)
    }
}

/// Even steps, with ever finer ones towards the start, where power laws bend and log axes stretch.
fn samples(range: RangeInclusive<f64>) -> Vec<f64> {
    const STEPS: u32 = 160;
    let (start, end) = range.into_inner();
    let fractions = (1..STEPS).map(|step| f64::from(step) / f64::from(STEPS));
    let even = fractions.clone().map(|t| start + t * (end - start));
    let graded = fractions.map(|t| {
        if start > 0.0 {
            start * libm::pow(end / start, t)
        } else {
            start + t * t * t * (end - start)
        }
    });
    let mut samples: Vec<_> = even.chain(graded).chain([start, end]).collect();
    samples.retain(|x| x.is_finite());
    samples.sort_by(f64::total_cmp);
    samples
}

impl LayerShape {
    /// Whether it is a guide to the eye, which takes no series' colour unless it is given one.
    pub fn is_reference(&self) -> bool {
        !matches!(self, Self::Points(_) | Self::Curve(_) | Self::Band(_))
    }

    /// The places that the axes should take in. A reference line has only one coordinate.
    pub fn reach(&self) -> Box<dyn Iterator<Item = (Option<f64>, Option<f64>)> + '_> {
        let at = |x: f64, y: f64| (Some(x), Some(y));
        match self {
            Self::Points(points) => Box::new(points.iter().flat_map(move |point| {
                [0.0, -point.error, point.error].map(|offset| at(point.x, point.y + offset))
            })),
            Self::Curve(points) => Box::new(points.iter().map(move |&(x, y)| at(x, y))),
            Self::Band(edges) => Box::new(
                edges
                    .iter()
                    .flat_map(move |&(x, low, high)| [at(x, low), at(x, high)]),
            ),
            Self::Horizontal(y) => Box::new(std::iter::once((None, Some(*y)))),
            Self::Vertical(x) => Box::new(std::iter::once((Some(*x), None))),
            Self::Stripe(low, high) => Box::new([low, high].into_iter().map(|&y| (None, Some(y)))),
            Self::Text(x, y, _) => Box::new(std::iter::once(at(*x, *y))),
        }
    }
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y, error: 0.0 }
    }
}

impl From<(f64, f64, f64)> for Point {
    fn from((x, y, error): (f64, f64, f64)) -> Self {
        let error = if error.is_finite() { error.abs() } else { 0.0 };
        Self { x, y, error }
    }
}

impl From<(f64, f64, Option<f64>)> for Point {
    fn from((x, y, error): (f64, f64, Option<f64>)) -> Self {
        (x, y, error.unwrap_or(0.0)).into()
    }
}
