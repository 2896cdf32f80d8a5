//! The bundled font, and the widths of text set in it.

use std::sync::{Arc, LazyLock, Once};

use plotters::style::{FontDesc, FontFamily, FontStyle, register_font};
use resvg::usvg::fontdb::{Database, Source};

/// What an SVG asks for. Where the bundled font is missing, the others are narrower, so text still fits.
pub(crate) const FAMILIES: &str = "'DejaVu Serif Condensed',Times,'Times New Roman',serif";

/// A name of our own, since a program shares plotters' fonts among all its users.
const REGISTERED_NAME: &str = "ising-figures";

/// plotters sizes a font by its line height, which in DejaVu is this many ems.
const LINE_HEIGHT: f64 = 2384.0 / 2048.0;

/// The width of `text` in ems.
pub(crate) fn width(text: &str, italic: bool) -> f64 {
    // plotters measures in whole pixels, so make them small.
    const EM: f64 = 2048.0;
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        for (style, bytes) in faces() {
            assert!(
                register_font(REGISTERED_NAME, style, bytes).is_ok(),
                "the bundled font is valid"
            );
        }
    });
    let style = if italic {
        FontStyle::Italic
    } else {
        FontStyle::Normal
    };
    let font = FontDesc::new(FontFamily::Name(REGISTERED_NAME), EM * LINE_HEIGHT, style);
    let (width, _) = font.box_size(text).expect("the font is registered");
    f64::from(width) / EM
}

/// The only fonts that PDF and PNG see, so that they do not depend on what is installed.
pub(crate) fn database() -> Arc<Database> {
    static DATABASE: LazyLock<Arc<Database>> = LazyLock::new(|| {
        let mut database = Database::new();
        for (_, bytes) in faces() {
            database.load_font_source(Source::Binary(Arc::new(bytes)));
        }
        // The condensed faces name themselves as members of this family.
        database.set_serif_family("DejaVu Serif");
        Arc::new(database)
    });
    Arc::clone(&DATABASE)
}

fn faces() -> [(FontStyle, &'static [u8]); 2] {
    [
        (FontStyle::Normal, dejavu::serif_condensed::regular()),
        (FontStyle::Italic, dejavu::serif_condensed::italic()),
    ]
}

#[cfg(test)]
mod tests {
    use resvg::usvg;

    #[test]
    fn measured_widths_are_those_that_get_drawn() {
        let text = "J = 0.4407(2), τ = 16";
        for (style, italic) in [("normal", false), ("italic", true)] {
            let svg = format!(
                "<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1'>\
                 <text font-family=\"{}\" font-style='{style}' font-size='100'>{text}</text></svg>",
                super::FAMILIES
            );
            let options = usvg::Options {
                fontdb: super::database(),
                ..Default::default()
            };
            let tree = usvg::Tree::from_str(&svg, &options).unwrap();
            let drawn = f64::from(tree.root().bounding_box().width()) / 100.0;
            assert!(
                (super::width(text, italic) / drawn - 1.0).abs() < 0.005,
                "{style}"
            );
        }
    }
}
