//! The key to a plot's labelled layers.

use super::layer::{Layer, LayerShape};
use super::marks::Look;
use crate::Label;
use crate::figure::grid;
use crate::geometry::Rect;
use crate::sheet::{Anchor, LEADING, Mark, Pen, Sheet};
use crate::style::{INK, Theme, tint};

/// A legend with more entries than this takes more columns, if they fit across the frame.
const TALLEST: usize = 5;

/// The legend, unless no layer has a label.
pub(super) fn sheet(layers: &[Layer], looks: &[Look], theme: &Theme) -> Option<Sheet> {
    let mut labels: Vec<&Label> = Vec::new();
    for layer in layers {
        if !layer.label.is_empty() && !labels.contains(&&layer.label) {
            labels.push(&layer.label);
        }
    }
    let is_short =
        |layer: &Layer| layer.label.is_empty() || matches!(layer.shape, LayerShape::Points(_));
    let sample_length = theme.small_font()
        * if layers.iter().all(is_short) {
            1.0
        } else {
            2.2
        };
    let entry = |label: &Label| {
        let sharing = layers
            .iter()
            .zip(looks)
            .filter(|(layer, _)| layer.label == *label);
        entry(label, sharing.collect(), sample_length, theme)
    };
    let entries: Vec<_> = labels.into_iter().map(entry).collect();
    let widest = entries
        .iter()
        .map(|entry| entry.bounds().right)
        .reduce(f64::max)?;
    let gap = theme.small_font();
    let fitting = (theme.frame_width / (widest + 2.0 * gap)) as usize;
    let columns = entries.len().div_ceil(TALLEST).min(fitting).max(1);

    let mut legend = Sheet::default();
    for (column, entries) in entries.chunks(entries.len().div_ceil(columns)).enumerate() {
        let stack = grid(entries.to_vec(), 1, 0.2 * gap);
        legend.place(stack, (column as f64 * (widest + gap), 0.0));
    }
    // Without a border a sample marker could pass for a measurement.
    let border = Pen {
        colour: tint(INK, 0.3),
        width: 0.7 * theme.hairline(),
    };
    let bounds = legend.bounds().grown(0.3 * gap);
    legend.outline(
        Rect {
            left: bounds.left - 0.3 * gap,
            right: bounds.right + 0.2 * gap,
            ..bounds
        },
        border,
    );
    Some(legend)
}

/// A sample of each layer, and the label beside them.
fn entry(label: &Label, mut layers: Vec<(&Layer, &Look)>, length: f64, theme: &Theme) -> Sheet {
    let size = theme.small_font();
    let indent = length + 0.6 * size;
    let mut sheet = Sheet::default();
    layers.sort_by_key(|(layer, _)| layer.depth());
    for (layer, look) in layers {
        match layer.shape {
            LayerShape::Points(_) => look.draw_marker(&mut sheet, (length / 2.0, 0.0)),
            LayerShape::Text(..) => {}
            LayerShape::Band(_) | LayerShape::Stripe(..) => {
                let swatch = Rect::spanning((0.0, -0.4 * size), (length, 0.4 * size));
                sheet.push(Mark::Polygon(swatch.corners(), look.shade));
            }
            LayerShape::Curve(_) | LayerShape::Horizontal(_) | LayerShape::Vertical(_) => {
                sheet.dashed_line(&[(0.0, 0.0), (length, 0.0)], look.line, look.dash);
            }
        }
    }
    let lines = label.wrap_to(size, theme.frame_width - indent - 3.4 * size, 3);
    for (row, line) in (0..).zip(lines) {
        let baseline = (0.34 + f64::from(row) * LEADING) * size;
        sheet.text(line, (indent, baseline), Anchor::Start, size);
    }
    sheet
}
