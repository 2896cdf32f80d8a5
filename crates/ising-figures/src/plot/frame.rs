//! The box round a plot, with its ticks and labels, and the way from data to the page.

use super::axis::Scale;
use super::ticks::Ticks;
use crate::Label;
use crate::geometry::{Position, Rect};
use crate::sheet::{Anchor, LEADING, Pen, Sheet};
use crate::style::{INK, Theme};

pub(super) struct PlotFrame {
    pub rect: Rect,
    pub x: Scale,
    pub y: Scale,
}

impl PlotFrame {
    pub fn new(x: Scale, y: Scale, theme: &Theme) -> Self {
        let rect = Rect::spanning((0.0, 0.0), (theme.frame_width, theme.frame_height));
        Self { rect, x, y }
    }

    /// Where a data point falls, which may be outside the frame.
    pub fn place(&self, x: f64, y: f64) -> Option<Position> {
        Some((
            self.across(self.x.fraction(x)?),
            self.up(self.y.fraction(y)?),
        ))
    }

    /// The page's x at a fraction of the x axis.
    pub fn across(&self, fraction: f64) -> f64 {
        fraction * self.rect.right
    }

    /// The page's y at a fraction of the y axis.
    pub fn up(&self, fraction: f64) -> f64 {
        (1.0 - fraction) * self.rect.bottom
    }

    pub fn draw(&self, sheet: &mut Sheet, x_label: &Label, y_label: &Label, theme: &Theme) {
        sheet.outline(self.rect, pen(theme));
        self.draw_x_axis(sheet, x_label, theme);
        self.draw_y_axis(sheet, y_label, theme);
    }

    fn draw_x_axis(&self, sheet: &mut Sheet, label: &Label, theme: &Theme) {
        let Rect { right, bottom, .. } = self.rect;
        let size = theme.tick_font();
        let ticks = Ticks::choose(&self.x, |label| (label.width(size) + 1.2 * size) / right);
        for (fraction, length) in strokes(&ticks, theme) {
            let x = self.across(fraction);
            sheet.line(&[(x, 0.0), (x, length)], pen(theme));
            sheet.line(&[(x, bottom), (x, bottom - length)], pen(theme));
        }
        let mut baseline = bottom + 1.3 * size;
        for (fraction, label) in ticks.major {
            sheet.text(
                label,
                (self.across(fraction), baseline),
                Anchor::Middle,
                size,
            );
        }
        let room = right - 2.2 * ticks.factor.width(size);
        if !ticks.factor.is_empty() {
            sheet.text(
                ticks.factor,
                (right, baseline + LEADING * theme.font),
                Anchor::End,
                size,
            );
        }
        for line in label.wrap_to(theme.font, room, 2) {
            baseline += LEADING * theme.font;
            sheet.text(line, (right / 2.0, baseline), Anchor::Middle, theme.font);
        }
    }

    fn draw_y_axis(&self, sheet: &mut Sheet, label: &Label, theme: &Theme) {
        let Rect { right, bottom, .. } = self.rect;
        let size = theme.tick_font();
        let ticks = self.upright_ticks(&self.y, theme);
        for (fraction, length) in strokes(&ticks, theme) {
            let y = self.up(fraction);
            sheet.line(&[(0.0, y), (length, y)], pen(theme));
            sheet.line(&[(right, y), (right - length, y)], pen(theme));
        }
        let mut widest: f64 = 0.0;
        for (fraction, label) in ticks.major {
            widest = widest.max(label.width(size));
            sheet.text(
                label,
                (-0.4 * size, self.up(fraction) + 0.36 * size),
                Anchor::End,
                size,
            );
        }
        if !ticks.factor.is_empty() {
            sheet.text(ticks.factor, (0.0, -0.4 * size), Anchor::Start, size);
        }
        let mut baseline = -widest - 1.15 * theme.font;
        for line in label.wrap_to(theme.font, 1.1 * bottom, 2).into_iter().rev() {
            sheet.text(line, (baseline, bottom / 2.0), Anchor::Upward, theme.font);
            baseline -= LEADING * theme.font;
        }
    }

    /// The ticks of an axis as tall as the frame.
    pub fn upright_ticks(&self, scale: &Scale, theme: &Theme) -> Ticks {
        Ticks::choose(scale, |_| 1.9 * theme.tick_font() / self.rect.bottom)
    }
}

pub(super) fn pen(theme: &Theme) -> Pen {
    Pen {
        colour: INK,
        width: theme.hairline(),
    }
}

/// The fraction and the length of every tick.
pub(super) fn strokes(ticks: &Ticks, theme: &Theme) -> Vec<(f64, f64)> {
    let is_major = |at: f64| {
        ticks
            .major
            .iter()
            .any(|(major, _)| (major - at).abs() < 1e-3)
    };
    let major = ticks.major.iter().map(|&(at, _)| (at, 0.4 * theme.font));
    let minor = (ticks.minor.iter().filter(|&&at| !is_major(at))).map(|&at| (at, 0.2 * theme.font));
    major.chain(minor).collect()
}
