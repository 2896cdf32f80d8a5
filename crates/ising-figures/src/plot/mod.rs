//! A plot: two axes and the layers drawn against them.

mod axis;
mod contour;
mod frame;
mod heat;
mod layer;
mod legend;
mod marks;
mod room;
mod thin;
mod ticks;

pub use axis::Axis;
pub use layer::{Layer, Point};

use crate::sheet::{Anchor, Sheet};
use crate::style::Theme;
use crate::{Error, Label};
use frame::PlotFrame;
use heat::HeatMap;
use layer::LayerShape;
use marks::Look;
use room::Room;

const MAX_LAYERS: usize = 200;
const MAX_CONTOURS: usize = 40;

/// Fractions of the y range that may be added above the data to make room for a legend.
const HEADROOMS: [f64; 5] = [0.0, 0.1, 0.2, 0.35, 0.5];

/// Two axes and the [`Layer`]s drawn against them.
///
/// Layers that have a label make up the legend. It goes where it covers no data, or else under
/// the plot. A plot with nothing to show says so in its frame.
#[derive(Clone, Debug)]
#[must_use]
pub struct Plot {
    x: Axis,
    y: Axis,
    layers: Vec<Layer>,
    heat_map: Option<HeatMap>,
    contours: Vec<f64>,
    inset: Option<Box<Plot>>,
    title: Label,
}

impl Plot {
    /// An empty plot.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            x,
            y,
            layers: Vec::new(),
            heat_map: None,
            contours: Vec::new(),
            inset: None,
            title: Label::default(),
        }
    }

    /// Adds a layer. Bands lie under lines and lines under points; otherwise the later is on top.
    pub fn layer(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }

    /// Adds several layers.
    pub fn layers(mut self, layers: impl IntoIterator<Item = Layer>) -> Self {
        self.layers.extend(layers);
        self
    }

    /// Colours the background by `(x, y, value)` on a grid, which may be uneven and have holes.
    /// `colour` is the axis of the colour bar.
    pub fn heat_map(
        mut self,
        cells: impl IntoIterator<Item = (f64, f64, f64)>,
        colour: Axis,
    ) -> Self {
        self.heat_map = Some(HeatMap::new(cells.into_iter().collect(), colour));
        self
    }

    /// Draws lines on the heat map where its value is one of `levels`, and marks them on its bar.
    pub fn contours(mut self, levels: impl IntoIterator<Item = f64>) -> Self {
        self.contours = levels.into_iter().collect();
        self
    }

    /// Sets a small plot inside this one, placed like the legend. Its own inset, if any, is dropped.
    pub fn inset(mut self, mut inset: Plot) -> Self {
        inset.inset = None;
        self.inset = Some(Box::new(inset));
        self
    }

    /// Sets the line above the frame.
    pub fn title(mut self, title: impl Into<Label>) -> Self {
        self.title = title.into();
        self
    }

    /// Draws the plot with the top left corner of its frame at the origin.
    pub(crate) fn sheet(&self, theme: &Theme) -> Result<Sheet, Error> {
        Error::check_count("layers", self.layers.len(), MAX_LAYERS)?;
        Error::check_count("contours", self.contours.len(), MAX_CONTOURS)?;
        let looks = Look::of_layers(&self.layers, theme);
        let inset = self.inset.as_ref().map(|inset| inset.sheet(&theme.inset()));
        let boxes: Vec<_> = (inset.transpose()?.into_iter())
            .chain(legend::sheet(&self.layers, &looks, theme))
            .collect();

        let mut best = self.attempt(0.0, &looks, &boxes, theme)?;
        for headroom in &HEADROOMS[1..] {
            if best.left_over.is_empty() {
                break;
            }
            // A range that is too wide to stretch is still good as it is.
            if let Ok(next) = self.attempt(*headroom, &looks, &boxes, theme)
                && next.left_over.len() < best.left_over.len()
            {
                best = next;
            }
        }

        let Attempt {
            frame,
            mut sheet,
            left_over,
        } = best;
        if sheet.marks.is_empty() {
            let middle = (frame.rect.right / 2.0, frame.rect.bottom / 2.0);
            sheet.text("no data to show".into(), middle, Anchor::Middle, theme.font);
        }
        frame.draw(&mut sheet, &self.x.label, &self.y.label, theme);
        if let Some(heat_map) = &self.heat_map {
            heat_map.draw_bar(&mut sheet, &frame, &self.contours, theme)?;
        }
        sheet.title(&self.title, frame.rect, theme.font);
        for extra in left_over {
            let (below, bounds) = (sheet.bounds().bottom + 0.4 * theme.font, extra.bounds());
            sheet.place(extra, (-bounds.left, below - bounds.top));
        }
        Ok(sheet)
    }

    /// Draws the data with the given headroom, and those `boxes` that find room beside them.
    fn attempt(
        &self,
        headroom: f64,
        looks: &[Look],
        boxes: &[Sheet],
        theme: &Theme,
    ) -> Result<Attempt, Error> {
        let frame = self.frame(headroom, theme)?;
        let mut sheet = Sheet::default();
        if let Some(heat_map) = &self.heat_map {
            heat_map.draw_cells(&mut sheet, &frame, theme)?;
            heat_map.draw_contours(&mut sheet, &frame, &self.contours, theme)?;
        }
        let mut layers: Vec<_> = self.layers.iter().zip(looks).collect();
        layers.sort_by_key(|(layer, _)| layer.depth());
        let mut points = Vec::new();
        for (layer, look) in layers {
            let first = sheet.marks.len();
            marks::draw(&mut sheet, &layer.shape, look, &frame)?;
            if matches!(layer.shape, LayerShape::Points(_) | LayerShape::Text(..)) {
                points.push(first..sheet.marks.len());
            }
        }

        let mut room = Room::new(frame.rect, &sheet, theme);
        room.keep_away(points.into_iter().flatten().map(|at| &sheet.marks[at].1));
        let mut left_over = Vec::new();
        for extra in boxes.iter().cloned() {
            match room.take(extra.bounds()) {
                Some(origin) => sheet.place(extra, origin),
                None => left_over.push(extra),
            }
        }
        Ok(Attempt {
            frame,
            sheet,
            left_over,
        })
    }

    fn frame(&self, headroom: f64, theme: &Theme) -> Result<PlotFrame, Error> {
        if let Some(heat_map) = &self.heat_map {
            let (x, y) = heat_map.scales(&self.x, &self.y)?;
            // With its colour bar, the panel is as wide as any other.
            let narrower = Theme {
                frame_width: theme.frame_width - 5.5 * theme.font,
                ..*theme
            };
            return Ok(PlotFrame::new(x, y, &narrower));
        }
        // An axis fits only the data that the other axis shows.
        let reach = || self.layers.iter().flat_map(|layer| layer.shape.reach());
        let xs = reach().filter(|(_, y)| y.is_none_or(|y| self.y.shows(y)));
        let ys = reach().filter(|(x, _)| x.is_none_or(|x| self.x.shows(x)));
        let margin = |side: f64| {
            let is_moved = self.layers.iter().any(|layer| side * layer.shift > 0.0);
            if is_moved { 0.07 } else { 0.04 }
        };
        let has_arrows = self.layers.iter().any(|layer| layer.upper_limits);
        let x = self
            .x
            .fit(xs.filter_map(|(x, _)| x), [margin(-1.0), margin(1.0)])?;
        let y = self.y.fit(
            ys.filter_map(|(_, y)| y),
            [if has_arrows { 0.1 } else { 0.06 }, 0.06 + headroom],
        )?;
        Ok(PlotFrame::new(x, y, theme))
    }

    /// How many measurements have no place on these axes, whatever their range.
    pub(crate) fn unplaceable_points(&self) -> usize {
        let unplaceable = |point: &&Point| !self.x.admits(point.x) || !self.y.admits(point.y);
        let counts = self.layers.iter().map(|layer| match &layer.shape {
            LayerShape::Points(points) => points.iter().filter(unplaceable).count(),
            _ => 0,
        });
        let insets = self.inset.iter().map(|inset| inset.unplaceable_points());
        counts.chain(insets).sum()
    }
}

struct Attempt {
    frame: PlotFrame,
    sheet: Sheet,
    /// The legend or the inset, if it found no room in the frame.
    left_over: Vec<Sheet>,
}
