//! The bundled font, and the widths of text set in it.

use std::sync::{Arc, LazyLock, Once};

use plotters::style::{FontDesc, FontFamily, FontStyle, register_font};
use resvg::usvg::fontdb::{Database, Source};

/// What an SVG asks for. Where the bundled font is missing, the others are about as wide.
pub(crate) const FAMILIES: &str = "'DejaVu Sans Condensed',Helvetica,Arial,sans-serif";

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
        database.set_sans_serif_family("DejaVu Sans");
        Arc::new(database)
    });
    Arc::clone(&DATABASE)
}

fn faces() -> [(FontStyle, &'static [u8]); 2] {
    [
        (FontStyle::Normal, dejavu::sans_condensed::regular()),
        (FontStyle::Italic, dejavu::sans_condensed::oblique()),
    ]
}

#[cfg(test)]
mod tests {
    #[test]
    fn digits_are_about_as_wide_as_in_helvetica() {
        let helvetica = 0.556;
        assert!((super::width("0123456789", false) / 10.0 - helvetica).abs() < 0.02);
    }
}
