//! Turns a layer into marks, clipped to the frame.

use std::collections::HashSet;

use plotters::style::RGBColor;

use super::frame::PlotFrame;
use super::layer::{Layer, LayerShape, Point};
use super::thin;
use crate::Error;
use crate::geometry::{Position, Rect};
use crate::sheet::{Anchor, Mark, Pen, Sheet};
use crate::style::{Dash, GREY, Marker, Theme, tint};

/// Beyond this many points, markers shrink and lose the caps of their error bars.
const CROWD: usize = 200;
/// What one layer may leave on the page after thinning.
const MAX_VERTICES: usize = 50_000;
/// A line with more vertices than this is a noisy trace, which dashes would only obscure.
const MAX_DASHED_VERTICES: usize = 800;

/// How one layer is drawn.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub line: Pen,
    pub dash: Dash,
    pub shade: RGBColor,
    bar: Pen,
    caps: bool,
    marker: Marker,
    radius: f64,
    open: bool,
    ringed: bool,
    nudge: f64,
    upper_limits: bool,
    font: f64,
}

impl Look {
    pub fn of_layers(layers: &[Layer], theme: &Theme) -> Vec<Self> {
        let mut free =
            (0..).filter(|&number| layers.iter().all(|layer| layer.series != Some(number)));
        let look = |layer: &Layer| {
            let takes_a_number = layer.series.is_none() && !layer.shape.is_reference();
            let series = if takes_a_number {
                free.next()
            } else {
                layer.series
            };
            Self::new(layer, series, theme)
        };
        layers.iter().map(look).collect()
    }

    fn new(layer: &Layer, series: Option<usize>, theme: &Theme) -> Self {
        let full = series.map_or(GREY, |series| theme.colour(series));
        let colour = if layer.faint { tint(full, 0.7) } else { full };
        let count = match &layer.shape {
            LayerShape::Points(points) => points.len(),
            LayerShape::Curve(points) => points.len() / 3,
            _ => 0,
        };
        let crowded = count > CROWD;
        let radius = theme.marker_radius * if crowded { 0.5 } else { 1.0 };
        let thin = layer.faint || crowded || layer.shape.is_reference();
        let usual_dash = match series {
            Some(series) if !layer.shape.is_reference() => theme.dash(series),
            _ => Dash::Dashed,
        };
        Self {
            line: Pen {
                colour,
                width: if thin { theme.hairline() } else { theme.line },
            },
            dash: layer.dash.unwrap_or(usual_dash),
            shade: tint(colour, 0.2),
            bar: Pen {
                colour,
                width: theme.hairline(),
            },
            caps: !crowded,
            marker: theme.marker(series.unwrap_or(0)),
            radius: if layer.ringed { 1.75 * radius } else { radius },
            open: layer.faint,
            ringed: layer.ringed,
            nudge: 2.0 * radius * layer.shift,
            upper_limits: layer.upper_limits,
            font: theme.tick_font(),
        }
    }

    pub fn draw_marker(&self, sheet: &mut Sheet, at: Position) {
        if self.ringed {
            sheet.ring(self.marker, at, self.radius, self.bar);
        } else if self.open {
            sheet.open_marker(self.marker, at, self.radius, self.bar);
        } else {
            sheet.marker(self.marker, at, self.radius, self.bar.colour);
        }
    }

    /// An arrow that points down from a marker.
    fn draw_arrow(&self, sheet: &mut Sheet, (x, y): Position) {
        let (tip, barb) = (y + 4.0 * self.radius, 0.8 * self.radius);
        sheet.line(&[(x, y), (x, tip)], self.bar);
        let head = [
            (x - barb, tip - 1.5 * barb),
            (x, tip),
            (x + barb, tip - 1.5 * barb),
        ];
        sheet.line(&head, self.bar);
    }
}

pub(super) fn draw(
    sheet: &mut Sheet,
    shape: &LayerShape,
    look: &Look,
    frame: &PlotFrame,
) -> Result<(), Error> {
    let rect = frame.rect;
    match shape {
        LayerShape::Points(points) => draw_points(sheet, points, look, frame),
        LayerShape::Curve(points) => {
            let places = points.iter().map(|&(x, y)| frame.place(x, y));
            draw_line(sheet, &places.collect::<Vec<_>>(), look, frame)
        }
        LayerShape::Band(edges) => draw_band(sheet, edges, look, frame),
        LayerShape::Stripe(low, high) => {
            let [low, high] = [low, high].map(|&y| frame.up(frame.y.fraction_of_bound(y)));
            let stripe = Rect::spanning((rect.left, low), (rect.right, high));
            let outline = rect.clip_polygon(stripe.corners());
            if outline.len() > 2 {
                sheet.push(Mark::Polygon(outline, look.shade));
            }
            Ok(())
        }
        LayerShape::Text(x, y, text) => {
            if let Some((x, y)) = frame.place(*x, *y).filter(|&at| rect.contains(at)) {
                let lines = text.wrap_to(look.font, rect.width(), 1);
                for line in lines {
                    sheet.text(line, (x, y + 0.3 * look.font), Anchor::Middle, look.font);
                }
            }
            Ok(())
        }
        LayerShape::Horizontal(y) => {
            let y = frame.y.fraction(*y).map(|fraction| frame.up(fraction));
            draw_line(
                sheet,
                &[rect.left, rect.right].map(|x| Some((x, y?))),
                look,
                frame,
            )
        }
        LayerShape::Vertical(x) => {
            let x = frame.x.fraction(*x).map(|fraction| frame.across(fraction));
            draw_line(
                sheet,
                &[rect.bottom, rect.top].map(|y| Some((x?, y))),
                look,
                frame,
            )
        }
    }
}

fn draw_points(
    sheet: &mut Sheet,
    points: &[Point],
    look: &Look,
    frame: &PlotFrame,
) -> Result<(), Error> {
    // In a crowd, a marker or a bar that all but covers an earlier one adds nothing.
    let grain = if points.len() > 10 * CROWD {
        look.radius
    } else {
        0.01
    };
    let cell = |length: f64| (length / grain).round() as i64;
    let (mut markers, mut marker_cells) = (Vec::new(), HashSet::new());
    let (mut bars, mut bar_cells) = (Vec::new(), HashSet::new());
    let mut arrows = Vec::new();
    for point in points {
        let Some((x, y)) = frame.place(point.x, point.y) else {
            continue;
        };
        let x = x + look.nudge;
        let is_limit = look.upper_limits && frame.y.log && point.error >= point.y;
        if frame.rect.contains((x, y)) && marker_cells.insert([x, y].map(cell)) {
            markers.push((x, y));
            arrows.extend(is_limit.then_some((x, y)));
        }
        let [low, high] = [-point.error, point.error]
            .map(|offset| frame.up(frame.y.fraction_of_bound(point.y + offset)));
        let low = if is_limit { y } else { low };
        if point.error > 0.0 && bar_cells.insert([x, low, high].map(cell)) {
            bars.push([(x, low), (x, high)]);
        }
    }
    Error::check_count("points", markers.len().max(bars.len()), MAX_VERTICES)?;

    for ends in bars {
        let Some(bar) = frame.rect.clip_segment(ends[0], ends[1]) else {
            continue;
        };
        // A bar that the marker hides would only blur its outline.
        if bar == ends && ends[0].1 - ends[1].1 < 1.4 * look.radius {
            continue;
        }
        sheet.line(&bar, look.bar);
        // A cap says that the bar ends here, so a clipped end has none.
        for (x, y) in ends
            .into_iter()
            .filter(|&end| look.caps && frame.rect.contains(end))
        {
            sheet.line(
                &[(x - 0.8 * look.radius, y), (x + 0.8 * look.radius, y)],
                look.bar,
            );
        }
    }
    for at in arrows {
        look.draw_arrow(sheet, at);
    }
    for at in markers {
        look.draw_marker(sheet, at);
    }
    Ok(())
}

/// Draws a line that breaks wherever a place is missing.
fn draw_line(
    sheet: &mut Sheet,
    places: &[Option<Position>],
    look: &Look,
    frame: &PlotFrame,
) -> Result<(), Error> {
    let mut pieces = Vec::new();
    for unbroken in places.split(Option::is_none) {
        let line: Vec<_> = unbroken.iter().flatten().copied().collect();
        match line[..] {
            [alone] if frame.rect.contains(alone) => pieces.push(line),
            _ => pieces.extend(
                frame
                    .rect
                    .clip_line(&line)
                    .iter()
                    .map(|piece| thin::curve(piece)),
            ),
        }
    }
    let vertices = pieces.iter().map(Vec::len).sum();
    Error::check_count("turns of a line", vertices, MAX_VERTICES)?;
    let dash = if vertices > MAX_DASHED_VERTICES {
        Dash::Solid
    } else {
        look.dash
    };
    for piece in pieces {
        match piece[..] {
            [alone] => sheet.push(Mark::Disc(alone, look.line.width, look.line.colour)),
            _ => sheet.dashed_line(&piece, look.line, dash),
        }
    }
    Ok(())
}

fn draw_band(
    sheet: &mut Sheet,
    edges: &[(f64, f64, f64)],
    look: &Look,
    frame: &PlotFrame,
) -> Result<(), Error> {
    let place = |&(x, low, high): &(f64, f64, f64)| {
        let x = frame.across(frame.x.fraction(x)?);
        let known = !low.is_nan() && !high.is_nan();
        known.then(|| [low, high].map(|y| (x, frame.up(frame.y.fraction_of_bound(y)))))
    };
    let places: Vec<_> = edges.iter().map(place).collect();
    let mut vertices = 0;
    for unbroken in places.split(Option::is_none) {
        let lower = unbroken.iter().flatten().map(|pair| pair[0]);
        let upper = unbroken.iter().flatten().map(|pair| pair[1]);
        let outline = thin::line(&frame.rect.clip_polygon(lower.chain(upper.rev()).collect()));
        vertices += outline.len();
        if outline.len() > 2 {
            sheet.push(Mark::Polygon(outline, look.shade));
        }
    }
    Error::check_count("turns of a band", vertices, MAX_VERTICES)
}
