//! Writes a sheet as SVG: shapes through plotters, then text, for which plotters has no scripts.

use plotters::prelude::{Circle, Color, IntoDrawingArea, PathElement, Polygon, SVGBackend};

use crate::Error;
use crate::geometry::{Position, Rect};
use crate::sheet::{Anchor, Mark, Sheet, Text};
use crate::style::{INK, PAPER};
use crate::text::{Script, font};

/// plotters takes whole coordinates, so they are made this much finer than a point.
const UNITS_PER_POINT: f64 = 20.0;
const MARGIN: f64 = 3.0;

pub(crate) fn write(sheet: Sheet) -> Result<String, Error> {
    let bounds = sheet.bounds().grown(MARGIN);
    let (width, height) = (bounds.width().ceil(), bounds.height().ceil());
    let mut page = Sheet::default();
    page.place(sheet, (-bounds.left, -bounds.top));

    let size = (units(width) as u32, units(height) as u32);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}pt\" height=\"{height}pt\" \
         viewBox=\"0 0 {} {}\" font-family=\"{}\" stroke-linejoin=\"round\" \
         text-rendering=\"geometricPrecision\">\n",
        size.0,
        size.1,
        font::FAMILIES
    );
    svg += &shapes(&page, size)?;
    for (origin, mark) in &page.marks {
        match mark {
            Mark::Text(text) => svg += &text_element(text, *origin),
            Mark::Spins(spins, rect) => svg += &spins_element(spins, rect.moved(*origin)),
            Mark::Line(..) | Mark::Polygon(..) | Mark::Disc(..) => {}
        }
    }
    Ok(svg + "</svg>\n")
}

fn units(points: f64) -> i32 {
    (points * UNITS_PER_POINT).round() as i32
}

/// The elements that plotters writes, without its root element, which has no physical size.
fn shapes(page: &Sheet, size: (u32, u32)) -> Result<String, Error> {
    let mut document = String::new();
    let area = SVGBackend::with_string(&mut document, size).into_drawing_area();
    area.fill(&PAPER).map_err(Error::convert)?;
    for (origin, mark) in &page.marks {
        let place = |&(x, y): &Position| (units(origin.0 + x), units(origin.1 + y));
        let path = |points: &[Position]| {
            let mut path: Vec<_> = points.iter().map(place).collect();
            path.dedup();
            path
        };
        match mark {
            Mark::Line(points, pen) => {
                let stroke = pen.colour.stroke_width(units(pen.width) as u32);
                area.draw(&PathElement::new(path(points), stroke))
            }
            Mark::Polygon(points, colour) => area.draw(&Polygon::new(path(points), colour)),
            Mark::Disc(centre, radius, colour) => {
                area.draw(&Circle::new(place(centre), units(*radius), colour.filled()))
            }
            Mark::Text(_) | Mark::Spins(..) => Ok(()),
        }
        .map_err(Error::convert)?;
    }
    area.present().map_err(Error::convert)?;
    drop(area);
    let elements = (document.split_inclusive('\n'))
        .filter(|line| !line.starts_with("<svg") && !line.starts_with("</svg"));
    Ok(elements.collect::<String>().replace(" opacity=\"1\"", ""))
}

fn text_element(text: &Text, origin: Position) -> String {
    let (x, y) = (units(origin.0 + text.at.0), units(origin.1 + text.at.1));
    let mut element = format!(
        "<text x=\"{x}\" y=\"{y}\" font-size=\"{}\"",
        units(text.size)
    );
    element += &match text.anchor {
        Anchor::Start => String::new(),
        Anchor::Middle => " text-anchor=\"middle\"".into(),
        Anchor::End => " text-anchor=\"end\"".into(),
        Anchor::Upward => format!(" text-anchor=\"middle\" transform=\"rotate(-90 {x} {y})\""),
    };
    if text.colour != INK {
        let (red, green, blue) = text.colour.rgb();
        element += &format!(" fill=\"#{red:02X}{green:02X}{blue:02X}\"");
    }
    element += " xml:space=\"preserve\">";

    // Scripts move by `dy`, since not every browser knows `baseline-shift`.
    let mut previous_drop = 0;
    for run in text.label.runs() {
        let mut attributes = String::new();
        if run.face.italic {
            attributes += " font-style=\"italic\"";
        }
        if run.face.script != Script::None {
            attributes += &format!(
                " font-size=\"{}\"",
                units(text.size * run.face.script.size())
            );
        }
        let drop = units(text.size * run.face.script.drop());
        if drop != previous_drop {
            attributes += &format!(" dy=\"{}\"", drop - previous_drop);
            previous_drop = drop;
        }
        let escaped = run.escaped();
        if attributes.is_empty() {
            element += &escaped;
        } else {
            element += &format!("<tspan{attributes}>{escaped}</tspan>");
        }
    }
    element + "</text>\n"
}

/// One path, in which each run of up spins along a row is a stroke one site thick.
fn spins_element(spins: &crate::Snapshot, rect: Rect) -> String {
    let mut path = String::new();
    for y in 0..spins.height() {
        path += &format!("M0 {y}.5");
        let row: Vec<_> = (0..spins.width()).map(|x| spins.is_up(x, y)).collect();
        let mut gap = 0;
        for run in row.chunk_by(|a, b| a == b) {
            if run[0] {
                path += &format!("m{gap} 0h{}", run.len());
            } else {
                gap = run.len();
            }
        }
        path.push('\n');
    }
    format!(
        "<path transform=\"translate({} {}) scale({:.4})\" fill=\"none\" stroke=\"#000\" d=\"{path}\"/>\n",
        units(rect.left),
        units(rect.top),
        rect.width() * UNITS_PER_POINT / spins.width() as f64,
    )
}
