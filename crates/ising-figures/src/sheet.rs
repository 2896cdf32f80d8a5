//! A list of marks on an unbounded page. Panels draw on sheets, and the figure fits round them.

use plotters::style::RGBColor;

use crate::geometry::{Position, Rect, dashes};
use crate::style::{Dash, INK, Marker, PAPER};
use crate::{Label, Snapshot};

/// The distance between baselines, in ems.
pub(crate) const LEADING: f64 = 1.35;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sheet {
    /// Each mark, with the place of the origin that its coordinates count from.
    pub marks: Vec<(Position, Mark)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Mark {
    Line(Vec<Position>, Pen),
    Polygon(Vec<Position>, RGBColor),
    Disc(Position, f64, RGBColor),
    Text(Text),
    Spins(Snapshot, Rect),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub colour: RGBColor,
    pub width: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub label: Label,
    /// A point on the baseline.
    pub at: Position,
    pub anchor: Anchor,
    pub size: f64,
    pub colour: RGBColor,
}

/// Where a text lies from its point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and reading from bottom to top.
    Upward,
}

impl Sheet {
    pub fn push(&mut self, mark: Mark) {
        self.marks.push(((0.0, 0.0), mark));
    }

    /// Lays `other` on top, with its origin at `at`.
    pub fn place(&mut self, other: Self, at: Position) {
        let moved = |((x, y), mark): (Position, Mark)| ((x + at.0, y + at.1), mark);
        self.marks.extend(other.marks.into_iter().map(moved));
    }

    /// The smallest rectangle that holds every mark.
    pub fn bounds(&self) -> Rect {
        (self.marks.iter())
            .map(|(origin, mark)| mark.bounds().moved(*origin))
            .reduce(Rect::union)
            .unwrap_or_default()
    }

    pub fn line(&mut self, line: &[Position], pen: Pen) {
        self.push(Mark::Line(line.to_vec(), pen));
    }

    pub fn dashed_line(&mut self, line: &[Position], pen: Pen, dash: Dash) {
        let pattern: Vec<_> = dash.pattern().iter().map(|part| part * pen.width).collect();
        for piece in dashes(line, &pattern) {
            self.push(Mark::Line(piece, pen));
        }
    }

    pub fn outline(&mut self, rect: Rect, pen: Pen) {
        // Going on past the start joins the last corner too.
        let round: Vec<_> = rect.corners().into_iter().cycle().take(6).collect();
        self.line(&round, pen);
    }

    pub fn text(&mut self, label: Label, at: Position, anchor: Anchor, size: f64) {
        self.push(Mark::Text(Text {
            label,
            at,
            anchor,
            size,
            colour: INK,
        }));
    }

    /// Writes a title, centred above everything else and wrapped to the width of `over`.
    pub fn title(&mut self, title: &Label, over: Rect, size: f64) {
        // Half a tick's label may stand above a frame, and must not lift one title of a row.
        let top = self.bounds().top;
        let is_level = (over.top - 0.6 * size..over.top).contains(&top);
        let mut baseline = if is_level { over.top } else { top } - 0.5 * size;
        for line in title.wrap_to(size, over.width(), 3).into_iter().rev() {
            let at = (over.left.midpoint(over.right), baseline);
            self.text(line, at, Anchor::Middle, size);
            baseline -= LEADING * size;
        }
    }

    pub fn marker(&mut self, marker: Marker, at: Position, radius: f64, colour: RGBColor) {
        self.push(match marker {
            Marker::Circle => Mark::Disc(at, radius, colour),
            _ => Mark::Polygon(corners(marker, at, radius), colour),
        });
    }

    /// A marker's outline alone, through which other marks show.
    pub fn ring(&mut self, marker: Marker, at: Position, radius: f64, pen: Pen) {
        let mut round = corners(marker, at, radius);
        round.extend_from_within(..2);
        self.push(Mark::Line(round, pen));
    }

    pub fn open_marker(&mut self, marker: Marker, at: Position, radius: f64, pen: Pen) {
        self.marker(marker, at, radius, pen.colour);
        self.marker(marker, at, radius - pen.width, PAPER);
    }
}

/// The shapes are scaled to look as heavy as a disc of the given radius.
fn corners(marker: Marker, (x, y): Position, radius: f64) -> Vec<Position> {
    let circle: [Position; 20] =
        std::array::from_fn(|step| libm::sincos(step as f64 * std::f64::consts::TAU / 20.0));
    let corners: &[Position] = match marker {
        Marker::Circle => &circle,
        Marker::Square => &[(-0.88, -0.88), (0.88, -0.88), (0.88, 0.88), (-0.88, 0.88)],
        Marker::Triangle => &[(0.0, -1.4), (1.21, 0.7), (-1.21, 0.7)],
        Marker::Diamond => &[(0.0, -1.3), (1.15, 0.0), (0.0, 1.3), (-1.15, 0.0)],
        Marker::Nabla => &[(0.0, 1.4), (1.21, -0.7), (-1.21, -0.7)],
    };
    let place = |&(dx, dy): &Position| (x + radius * dx, y + radius * dy);
    corners.iter().map(place).collect()
}

impl Mark {
    pub fn bounds(&self) -> Rect {
        let hull = |points: &[Position]| {
            let each = points.iter().map(|&point| Rect::around(point, 0.0));
            each.reduce(Rect::union).unwrap_or_default()
        };
        match self {
            Self::Line(points, pen) => hull(points).grown(pen.width / 2.0),
            Self::Polygon(points, _) => hull(points),
            Self::Disc(centre, radius, _) => Rect::around(*centre, *radius),
            Self::Text(text) => text.bounds(),
            Self::Spins(_, rect) => *rect,
        }
    }
}

impl Text {
    fn bounds(&self) -> Rect {
        let width = self.label.width(self.size);
        let (above, below) = (0.95 * self.size, 0.3 * self.size);
        let (from, to) = match self.anchor {
            Anchor::Start => ((0.0, -above), (width, below)),
            Anchor::Middle => ((-width / 2.0, -above), (width / 2.0, below)),
            Anchor::End => ((-width, -above), (0.0, below)),
            Anchor::Upward => ((-above, -width / 2.0), (below, width / 2.0)),
        };
        Rect::spanning(from, to).moved(self.at)
    }
}
