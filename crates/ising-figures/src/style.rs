//! Sizes, colours, markers and dashes.

use plotters::style::RGBColor;

/// The look of a whole figure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// A plot is one journal column wide, in colours that colour-blind readers can tell apart.
    /// Series also differ in marker and dash.
    #[default]
    Journal,
    /// The same size in black and grey.
    Monochrome,
    /// Wider, with larger text and heavier lines.
    Slides,
}

/// The pattern of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dash {
    /// Unbroken.
    Solid,
    /// Dashes.
    Dashed,
    /// Dots.
    Dotted,
    /// Dashes and dots in turn.
    DashDot,
    /// Two dots after each dash.
    DashDotDot,
}

impl Dash {
    /// Lengths drawn and skipped in turn, in line widths.
    pub(crate) fn pattern(self) -> &'static [f64] {
        match self {
            Self::Solid => &[],
            Self::Dashed => &[4.5, 2.5],
            Self::Dotted => &[1.2, 1.8],
            Self::DashDot => &[6.0, 2.0, 1.2, 2.0],
            Self::DashDotDot => &[6.0, 1.6, 1.2, 1.6, 1.2, 1.6],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Marker {
    Circle,
    Square,
    Triangle,
    Diamond,
    Nabla,
}

pub(crate) const INK: RGBColor = RGBColor(0, 0, 0);
pub(crate) const PAPER: RGBColor = RGBColor(255, 255, 255);
pub(crate) const GREY: RGBColor = RGBColor(90, 90, 90);

/// `colour` as it would look on white paper at the given opacity.
pub(crate) fn tint(colour: RGBColor, opacity: f64) -> RGBColor {
    let mix = |channel: u8| (255.0 - opacity * f64::from(255 - channel)).round() as u8;
    RGBColor(mix(colour.0), mix(colour.1), mix(colour.2))
}

/// A style in numbers. Lengths are in points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Theme {
    pub frame_width: f64,
    pub frame_height: f64,
    /// The size of axis labels and titles.
    pub font: f64,
    /// The width of a curve.
    pub line: f64,
    pub marker_radius: f64,
    pub monochrome: bool,
}

impl Theme {
    pub fn of(style: Style) -> Self {
        match style {
            Style::Journal | Style::Monochrome => Self {
                frame_width: 204.0,
                frame_height: 150.0,
                font: 9.0,
                line: 0.9,
                marker_radius: 2.0,
                monochrome: style == Style::Monochrome,
            },
            Style::Slides => Self {
                frame_width: 340.0,
                frame_height: 212.0,
                font: 15.0,
                line: 1.8,
                marker_radius: 3.6,
                monochrome: false,
            },
        }
    }

    /// The theme of a plot that sits inside another.
    pub fn inset(&self) -> Self {
        Self {
            frame_width: 0.38 * self.frame_width,
            frame_height: 0.34 * self.frame_height,
            font: 0.78 * self.font,
            line: 0.8 * self.line,
            marker_radius: 0.75 * self.marker_radius,
            ..*self
        }
    }

    /// The size of tick labels.
    pub fn tick_font(&self) -> f64 {
        self.font * 8.0 / 9.0
    }

    /// The size of legends and footnotes.
    pub fn small_font(&self) -> f64 {
        self.font * 7.0 / 9.0
    }

    /// The width of frames, ticks and error bars.
    pub fn hairline(&self) -> f64 {
        self.line * 2.0 / 3.0
    }

    pub fn colour(&self, series: usize) -> RGBColor {
        const COLOURS: [RGBColor; 8] = [
            RGBColor(0, 98, 172),
            RGBColor(208, 62, 20),
            RGBColor(0, 140, 100),
            RGBColor(178, 72, 158),
            RGBColor(222, 148, 0),
            RGBColor(70, 168, 224),
            RGBColor(40, 40, 40),
            RGBColor(134, 94, 54),
        ];
        const GREYS: [RGBColor; 2] = [INK, RGBColor(105, 105, 105)];
        if self.monochrome {
            GREYS[series % GREYS.len()]
        } else {
            COLOURS[series % COLOURS.len()]
        }
    }

    /// Markers repeat with another period than colours, so that the pair seldom does.
    pub fn marker(&self, series: usize) -> Marker {
        use Marker::{Circle, Diamond, Nabla, Square, Triangle};
        [Circle, Square, Triangle, Diamond, Nabla][series % 5]
    }

    /// Lines differ in pattern as well as in colour, so that a grey copy can be read.
    pub fn dash(&self, series: usize) -> Dash {
        use Dash::{DashDot, DashDotDot, Dashed, Dotted, Solid};
        [Solid, Dashed, DashDot, Dotted, DashDotDot][series % 5]
    }
}
