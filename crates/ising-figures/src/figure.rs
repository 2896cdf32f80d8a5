//! A figure: a grid of panels, with footnotes under it.

use crate::geometry::Rect;
use crate::sheet::{Anchor, LEADING, Mark, Sheet, Text};
use crate::style::{GREY, Theme};
use crate::{Clusters, Drawing, Error, Label, Plot, Snapshot, Style, svg};

/// A grid of panels, with footnotes under it.
///
/// A panel's size is set by the style, and the figure grows round its panels and their labels.
/// Where there are several panels, they are lettered (a), (b) and so on.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure {
    panels: Vec<Panel>,
    columns: usize,
    style: Style,
    footnotes: Vec<Label>,
    captioned: bool,
}

/// One cell of a [`Figure`]: a [`Plot`], a diagram of [`Clusters`] or a [`Snapshot`].
#[derive(Clone, Debug)]
pub struct Panel(PanelContent);

#[derive(Clone, Debug)]
enum PanelContent {
    Plot(Box<Plot>),
    Clusters(Clusters),
    Snapshot(Snapshot),
}

impl Figure {
    /// The most panels that a figure can hold.
    pub const MAX_PANELS: usize = 24;

    /// A figure of one panel.
    pub fn new(panel: impl Into<Panel>) -> Self {
        Self {
            panels: vec![panel.into()],
            columns: 1,
            style: Style::default(),
            footnotes: Vec::new(),
            captioned: false,
        }
    }

    /// Adds a panel. Panels fill the grid row by row.
    pub fn panel(mut self, panel: impl Into<Panel>) -> Self {
        self.panels.push(panel.into());
        self
    }

    /// Sets how many panels stand side by side. The default is one.
    pub fn columns(mut self, columns: usize) -> Self {
        self.columns = columns.clamp(1, Self::MAX_PANELS);
        self
    }

    /// Sets the look.
    pub fn style(mut self, style: Style) -> Self {
        self.style = style;
        self
    }

    /// Adds a paragraph of small print under the panels.
    pub fn footnote(mut self, text: impl Into<Label>) -> Self {
        self.footnotes.push(text.into());
        self
    }

    /// Leaves the [`omissions`](Self::omissions) out of the small print, for a caller who puts
    /// them in a caption.
    pub fn captioned(mut self) -> Self {
        self.captioned = true;
        self
    }

    /// Lays the figure out.
    ///
    /// # Errors
    /// If an axis was given an impossible range, or there is more to draw than a page can show.
    pub fn draw(&self) -> Result<Drawing, Error> {
        Error::check_count("panels", self.panels.len(), Self::MAX_PANELS)?;
        let theme = Theme::of(self.style);
        let sheets = self.panels.iter().map(|panel| match &panel.0 {
            PanelContent::Plot(plot) => plot.sheet(&theme),
            PanelContent::Clusters(clusters) => clusters.sheet(&theme),
            PanelContent::Snapshot(snapshot) => snapshot.sheet(&theme),
        });
        let mut sheets = sheets.collect::<Result<Vec<_>, _>>()?;
        if sheets.len() > 1 {
            for ((sheet, panel), letter) in sheets.iter_mut().zip(&self.panels).zip('a'..) {
                panel.write_letter(letter, sheet, &theme);
            }
        }
        let mut page = grid(sheets, self.columns, 1.5 * theme.font);
        self.write_footnotes(&mut page, &theme);
        Ok(Drawing::new(svg::write(page)?))
    }

    fn write_footnotes(&self, page: &mut Sheet, theme: &Theme) {
        let bounds = page.bounds();
        let size = theme.small_font();
        let width = bounds.width().max(theme.frame_width);
        let omissions = self.omissions().filter(|_| !self.captioned);
        let lines =
            (omissions.iter().chain(&self.footnotes)).flat_map(|note| note.wrap_to(size, width, 8));
        for (row, label) in (1..).zip(lines) {
            page.push(Mark::Text(Text {
                label,
                at: (
                    bounds.left,
                    bounds.bottom + (0.2 + f64::from(row) * LEADING) * size,
                ),
                anchor: Anchor::Start,
                size,
                colour: GREY,
            }));
        }
    }

    /// A sentence on the measurements that no choice of range could show, if there are any.
    pub fn omissions(&self) -> Option<Label> {
        let count = self.panels.iter().map(|panel| match &panel.0 {
            PanelContent::Plot(plot) => plot.unplaceable_points(),
            PanelContent::Clusters(_) | PanelContent::Snapshot(_) => 0,
        });
        let subject = match count.sum() {
            0_usize => return None,
            1 => "1 point is".to_owned(),
            many => format!("{many} points are"),
        };
        Some(format!("{subject} not shown: not finite, or not positive on a log axis.").into())
    }
}

impl Panel {
    fn write_letter(&self, letter: char, sheet: &mut Sheet, theme: &Theme) {
        let Rect { left, top, .. } = sheet.bounds();
        let (at, anchor) = match self.0 {
            // Above the label of the y axis, where a plot has room to spare.
            PanelContent::Plot(_) => ((left, -0.7 * theme.font), Anchor::Start),
            PanelContent::Clusters(_) | PanelContent::Snapshot(_) => {
                ((left - 0.3 * theme.font, top + theme.font), Anchor::End)
            }
        };
        sheet.text(format!("({letter})").into(), at, anchor, theme.font);
    }
}

/// Sets sheets in rows, with their origins lined up across and down.
pub(crate) fn grid(sheets: Vec<Sheet>, columns: usize, gap: f64) -> Sheet {
    let bounds: Vec<_> = sheets.iter().map(Sheet::bounds).collect();
    let mut page = Sheet::default();
    let mut sheets = sheets.into_iter();
    let mut top = 0.0;
    for row in bounds.chunks(columns) {
        let row_bounds = row.iter().copied().fold(row[0], Rect::union);
        let mut left = 0.0;
        for (column, sheet) in sheets.by_ref().take(columns).enumerate() {
            let in_column = bounds[column..].iter().step_by(columns).copied();
            let column_bounds = in_column.fold(bounds[column], Rect::union);
            page.place(sheet, (left - column_bounds.left, top - row_bounds.top));
            left += column_bounds.width() + gap;
        }
        top += row_bounds.height() + gap;
    }
    page
}

impl From<Plot> for Panel {
    fn from(plot: Plot) -> Self {
        Self(PanelContent::Plot(Box::new(plot)))
    }
}

impl From<Clusters> for Panel {
    fn from(clusters: Clusters) -> Self {
        Self(PanelContent::Clusters(clusters))
    }
}

impl From<Snapshot> for Panel {
    fn from(snapshot: Snapshot) -> Self {
        Self(PanelContent::Snapshot(snapshot))
    }
}
