//! Finds a place inside the frame where a legend or an inset covers no data.

use std::ops::Range;

use crate::geometry::{Position, Rect, between, distance};
use crate::sheet::{Mark, Sheet};
use crate::style::Theme;

/// The side of a cell, in points.
const CELL: f64 = 2.0;

/// Which cells of the frame are taken.
pub(super) struct Room {
    /// The frame, less a margin for the ticks.
    inner: Rect,
    taken: Vec<Vec<bool>>,
    clearance: f64,
}

impl Room {
    pub fn new(frame: Rect, data: &Sheet, theme: &Theme) -> Self {
        let cells = |length: f64| (length / CELL) as usize + 1;
        let mut room = Self {
            inner: frame.grown(-0.65 * theme.font),
            taken: vec![vec![false; cells(frame.right)]; cells(frame.bottom)],
            clearance: 0.2 * theme.font,
        };
        for (_, mark) in &data.marks {
            match mark {
                Mark::Line(line, _) => line
                    .windows(2)
                    .for_each(|ends| room.fill_along(ends[0], ends[1])),
                Mark::Polygon(outline, _) => room.fill_polygon(outline),
                other => room.fill(other.bounds()),
            }
        }
        room
    }

    /// Keeps a wider gap round these marks. A marker just outside a legend reads as part of it.
    pub fn keep_away<'a>(&mut self, marks: impl Iterator<Item = &'a Mark>) {
        let margin = 2.0 * self.clearance;
        marks.for_each(|mark| self.fill(mark.bounds().grown(margin)));
    }

    /// Reserves the free place nearest a corner for a sheet with these bounds, and gives the
    /// place of that sheet's origin.
    pub fn take(&mut self, bounds: Rect) -> Option<Position> {
        const STEPS: u32 = 16;
        let slack = (
            self.inner.width() - bounds.width(),
            self.inner.height() - bounds.height(),
        );
        if slack.0 < 0.0 || slack.1 < 0.0 {
            return None;
        }
        // Top before bottom and right before left, among places as near to a corner.
        let mut places: Vec<_> = (0..=STEPS)
            .flat_map(|y| (0..=STEPS).rev().map(move |x| (x, y)))
            .collect();
        places.sort_by_key(|&(x, y)| x.min(STEPS - x) + y.min(STEPS - y));
        let origin = |(x, y): (u32, u32)| {
            (
                self.inner.left - bounds.left + slack.0 * f64::from(x) / f64::from(STEPS),
                self.inner.top - bounds.top + slack.1 * f64::from(y) / f64::from(STEPS),
            )
        };
        let is_free = |&origin: &Position| self.is_free(bounds.moved(origin).grown(self.clearance));
        let found = places.into_iter().map(origin).find(is_free)?;
        self.fill(bounds.moved(found));
        Some(found)
    }

    /// The rows and the columns that `rect` touches.
    fn cells(&self, rect: Rect) -> (Range<usize>, Range<usize>) {
        let range = |from: f64, to: f64, count: usize| {
            ((from / CELL) as usize).min(count)..((to / CELL) as usize + 1).min(count)
        };
        (
            range(rect.top, rect.bottom, self.taken.len()),
            range(rect.left, rect.right, self.taken[0].len()),
        )
    }

    fn is_free(&self, rect: Rect) -> bool {
        let (rows, columns) = self.cells(rect);
        self.taken[rows]
            .iter()
            .all(|row| !row[columns.clone()].contains(&true))
    }

    fn fill(&mut self, rect: Rect) {
        let (rows, columns) = self.cells(rect);
        for row in &mut self.taken[rows] {
            row[columns.clone()].fill(true);
        }
    }

    fn fill_along(&mut self, a: Position, b: Position) {
        for point in steps(a, b) {
            self.fill(Rect::around(point, 0.0));
        }
    }

    /// Fills each column between the polygon's highest and lowest point in it.
    fn fill_polygon(&mut self, outline: &[Position]) {
        let edges = outline.iter().zip(outline.iter().cycle().skip(1));
        let mut points: Vec<_> = edges.flat_map(|(&a, &b)| steps(a, b)).collect();
        let column = |point: &Position| (point.0 / CELL) as usize;
        points.sort_by_key(column);
        for points in points.chunk_by(|a, b| column(a) == column(b)) {
            let each = points.iter().map(|&point| Rect::around(point, 0.0));
            self.fill(each.reduce(Rect::union).unwrap_or_default());
        }
    }
}

/// Points along a segment, less than a cell apart.
fn steps(a: Position, b: Position) -> impl Iterator<Item = Position> {
    let count = (distance(a, b) / CELL) as u32 + 1;
    (0..=count).map(move |step| between(a, b, f64::from(step) / f64::from(count)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sheet::Pen;
    use crate::style::{INK, Style};

    #[test]
    fn boxes_keep_clear_of_the_data_and_of_each_other() {
        let frame = Rect::spanning((0.0, 0.0), (200.0, 150.0));
        let rising = [(0.0, 150.0), (200.0, 0.0)];
        let mut data = Sheet::default();
        data.line(
            &rising,
            Pen {
                colour: INK,
                width: 1.0,
            },
        );
        let mut room = Room::new(frame, &data, &Theme::of(Style::Journal));

        let legend = Rect::spanning((0.0, 0.0), (80.0, 55.0));
        let first = legend.moved(room.take(legend).unwrap());
        let second = legend.moved(room.take(legend).unwrap());
        assert!(first.clip_line(&rising).is_empty() && second.clip_line(&rising).is_empty());
        assert!(first.right < second.left);
        assert_eq!(room.take(legend), None);
    }

    #[test]
    fn a_box_keeps_half_a_letter_away_from_a_marker() {
        let (frame, theme) = (
            Rect::spanning((0.0, 0.0), (200.0, 150.0)),
            Theme::of(Style::Journal),
        );
        let legend = Rect::spanning((0.0, 0.0), (80.0, 55.0));
        for x in 100..125 {
            let marker = Mark::Disc((x.into(), 30.0), 2.0, INK);
            let mut room = Room::new(frame, &Sheet::default(), &theme);
            room.keep_away([&marker].into_iter());
            let placed = legend.moved(room.take(legend).unwrap());
            let near = placed.grown(2.0 + 0.5 * theme.font);
            assert!(
                near.clip_line(&[(x.into(), 29.9), (x.into(), 30.1)])
                    .is_empty()
            );
        }
    }
}
