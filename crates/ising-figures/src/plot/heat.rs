//! A heat map behind a plot's layers, and its colour bar.

use std::collections::BTreeMap;

use plotters::style::RGBColor;
use plotters::style::colors::colormaps::ViridisRGB;

use super::axis::{Axis, Scale, stretch, unstretch};
use super::contour;
use super::frame::{self, PlotFrame};
use crate::Error;
use crate::geometry::Rect;
use crate::sheet::{Anchor, LEADING, Mark, Pen, Sheet};
use crate::style::{INK, PAPER, Theme, tint};

const MAX_CELLS: usize = 40_000;
/// Cells overlap by this many points, or viewers would show hairlines between them.
const OVERLAP: f64 = 0.15;

#[derive(Clone, Debug)]
pub(super) struct HeatMap {
    cells: Vec<(f64, f64, f64)>,
    colour: Axis,
}

impl HeatMap {
    pub fn new(cells: Vec<(f64, f64, f64)>, colour: Axis) -> Self {
        Self { cells, colour }
    }

    /// The scales that the cells fill exactly.
    pub fn scales(&self, x: &Axis, y: &Axis) -> Result<(Scale, Scale), Error> {
        Error::check_count("cells of a heat map", self.cells.len(), MAX_CELLS)?;
        let (columns, rows) = self.grid(x.log, y.log);
        Ok((
            x.fit(columns.edges.into_iter(), [0.0; 2])?,
            y.fit(rows.edges.into_iter(), [0.0; 2])?,
        ))
    }

    pub fn draw_cells(
        &self,
        sheet: &mut Sheet,
        frame: &PlotFrame,
        theme: &Theme,
    ) -> Result<(), Error> {
        let scale = self.colour_scale()?;
        let (columns, rows) = self.grid(frame.x.log, frame.y.log);
        let cell = |&(x, y, value): &(f64, f64, f64)| {
            let ([left, right], [bottom, top]) = (columns.around(x)?, rows.around(y)?);
            let rect = Rect::spanning(frame.place(left, top)?, frame.place(right, bottom)?);
            let outline = frame.rect.clip_polygon(rect.grown(OVERLAP).corners());
            let colour = colour(scale.fraction(value)?, theme);
            (!outline.is_empty()).then_some(Mark::Polygon(outline, colour))
        };
        self.cells
            .iter()
            .filter_map(cell)
            .for_each(|mark| sheet.push(mark));
        Ok(())
    }

    pub fn draw_contours(
        &self,
        sheet: &mut Sheet,
        frame: &PlotFrame,
        levels: &[f64],
        theme: &Theme,
    ) -> Result<(), Error> {
        let scale = self.colour_scale()?;
        let (columns, rows) = self.grid(frame.x.log, frame.y.log);
        let node = |&(x, y, value): &(f64, f64, f64)| {
            let index = (columns.index(x)?, rows.index(y)?);
            Some((index, (frame.place(x, y)?, scale.fraction(value)?)))
        };
        let nodes: BTreeMap<_, _> = self.cells.iter().filter_map(node).collect();
        for level in levels.iter().filter_map(|&level| scale.fraction(level)) {
            for [from, to] in contour::segments(&nodes, level) {
                if let Some(segment) = frame.rect.clip_segment(from, to) {
                    sheet.line(&segment, contour_pen(level, theme));
                }
            }
        }
        Ok(())
    }

    pub fn draw_bar(
        &self,
        sheet: &mut Sheet,
        frame: &PlotFrame,
        levels: &[f64],
        theme: &Theme,
    ) -> Result<(), Error> {
        const SHADES: u32 = 64;
        let left = frame.rect.right + theme.font;
        let bar = Rect::spanning((left, 0.0), (left + theme.font, frame.rect.bottom));
        for shade in 0..SHADES {
            let from = f64::from(shade) / f64::from(SHADES);
            let to_the_top = Rect {
                bottom: frame.up(from),
                ..bar
            };
            let colour = colour(from + 0.5 / f64::from(SHADES), theme);
            sheet.push(Mark::Polygon(to_the_top.corners(), colour));
        }
        let scale = self.colour_scale()?;
        let levels = levels.iter().filter_map(|&level| scale.fraction(level));
        for level in levels.filter(|level| (0.0..=1.0).contains(level)) {
            let ends = [bar.left, bar.right].map(|x| (x, frame.up(level)));
            sheet.line(&ends, contour_pen(level, theme));
        }
        sheet.outline(bar, frame::pen(theme));

        let size = theme.tick_font();
        let ticks = frame.upright_ticks(&scale, theme);
        for (fraction, length) in frame::strokes(&ticks, theme) {
            let y = frame.up(fraction);
            sheet.line(
                &[(bar.right, y), (bar.right + 0.7 * length, y)],
                frame::pen(theme),
            );
        }
        for (fraction, label) in ticks.major {
            let at = (bar.right + 0.6 * size, frame.up(fraction) + 0.36 * size);
            sheet.text(label, at, Anchor::Start, size);
        }
        let mut baseline = sheet.bounds().right;
        for line in self.colour.label.wrap_to(theme.font, bar.height(), 2) {
            baseline += LEADING * theme.font;
            sheet.text(
                line,
                (baseline, bar.bottom / 2.0),
                Anchor::Upward,
                theme.font,
            );
        }
        if !ticks.factor.is_empty() {
            sheet.text(ticks.factor, (bar.left, -0.6 * size), Anchor::Start, size);
        }
        Ok(())
    }

    fn colour_scale(&self) -> Result<Scale, Error> {
        self.colour
            .fit(self.cells.iter().map(|cell| cell.2), [0.0; 2])
    }

    fn grid(&self, log_x: bool, log_y: bool) -> (HeatBins, HeatBins) {
        (
            HeatBins::new(self.cells.iter().map(|cell| cell.0), log_x),
            HeatBins::new(self.cells.iter().map(|cell| cell.1), log_y),
        )
    }
}

/// Values beyond the ends of the bar take the colour of the end.
fn colour(fraction: f64, theme: &Theme) -> RGBColor {
    let fraction = fraction.clamp(0.0, 1.0);
    if theme.monochrome {
        tint(INK, 0.85 - 0.8 * fraction)
    } else {
        ViridisRGB::get_color(fraction)
    }
}

/// White on the dark end of the colours, and black on the light end.
fn contour_pen(fraction: f64, theme: &Theme) -> Pen {
    Pen {
        colour: if fraction < 0.7 { PAPER } else { INK },
        width: 0.7 * theme.hairline(),
    }
}

/// The distinct values of one coordinate, and the edges halfway between them.
struct HeatBins {
    centres: Vec<f64>,
    edges: Vec<f64>,
}

impl HeatBins {
    fn new(values: impl Iterator<Item = f64>, log: bool) -> Self {
        let mut centres: Vec<_> = values
            .filter(|&value| stretch(value, log).is_finite())
            .collect();
        centres.sort_by(f64::total_cmp);
        centres.dedup();
        let along: Vec<_> = centres.iter().map(|&centre| stretch(centre, log)).collect();
        let mut edges: Vec<_> = along
            .windows(2)
            .map(|pair| pair[0].midpoint(pair[1]))
            .collect();
        match along[..] {
            [] => {}
            [only] => edges = vec![only - 0.5, only + 0.5],
            [first, .., last] => {
                edges.push(2.0 * last - edges[edges.len() - 1]);
                edges.insert(0, 2.0 * first - edges[0]);
            }
        }
        let edges = edges.into_iter().map(|edge| unstretch(edge, log)).collect();
        Self { centres, edges }
    }

    fn index(&self, centre: f64) -> Option<usize> {
        let index = self.centres.partition_point(|&other| other < centre);
        (self.centres.get(index) == Some(&centre)).then_some(index)
    }

    fn around(&self, centre: f64) -> Option<[f64; 2]> {
        let index = self.index(centre)?;
        Some([self.edges[index], self.edges[index + 1]])
    }
}
