//! A finished figure, and its conversion from SVG to PDF and PNG.

use std::path::Path;

use resvg::{tiny_skia, usvg};

use crate::text::font;
use crate::{Error, pdf};

const PNG_DOTS_PER_INCH: f32 = 300.0;
const POINTS_PER_INCH: f32 = 72.0;

/// A finished figure, from [`Figure::draw`](crate::Figure::draw).
#[derive(Clone, Debug)]
pub struct Drawing {
    svg: String,
    tree: std::sync::OnceLock<usvg::Tree>,
}

/// A kind of image file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Vector graphics whose text can be edited.
    Svg,
    /// Vector graphics with the font embedded.
    Pdf,
    /// Pixels, at 300 to the inch.
    Png,
}

impl Format {
    /// The format that a file's extension names, in either letter case.
    ///
    /// # Errors
    /// If it names none.
    pub fn of(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default();
        [Self::Svg, Self::Pdf, Self::Png]
            .into_iter()
            .find(|format| extension.eq_ignore_ascii_case(format.extension()))
            .ok_or_else(|| Error::UnknownFormat(path.into()))
    }

    /// The extension of such files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Png => "png",
        }
    }
}

impl Drawing {
    pub(crate) fn new(svg: String) -> Self {
        Self {
            svg,
            tree: Default::default(),
        }
    }

    /// Writes the file in the format that its extension names.
    ///
    /// # Errors
    /// As for [`Format::of`] and [`bytes`](Self::bytes), or if the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        std::fs::write(path, self.bytes(Format::of(path)?)?).map_err(|cause| Error::Write {
            path: path.into(),
            cause,
        })
    }

    /// The contents of a file of the given format.
    ///
    /// # Errors
    /// If the SVG cannot be converted, as when the page is too large for a PNG.
    pub fn bytes(&self, format: Format) -> Result<Vec<u8>, Error> {
        match format {
            Format::Svg => Ok(self.svg.clone().into_bytes()),
            Format::Pdf => self.pdf(),
            Format::Png => self.png(),
        }
    }

    /// The SVG document.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// A one-page PDF of the figure's own size.
    pub fn pdf(&self) -> Result<Vec<u8>, Error> {
        pdf::convert(self.tree()?)
    }

    /// A PNG at 300 pixels to the inch.
    pub fn png(&self) -> Result<Vec<u8>, Error> {
        let tree = self.tree()?;
        let scale = PNG_DOTS_PER_INCH / POINTS_PER_INCH;
        let pixels = |points: f32| (points * scale).round() as u32;
        let (width, height) = (pixels(tree.size().width()), pixels(tree.size().height()));
        let mut pixmap = tiny_skia::Pixmap::new(width, height)
            .ok_or_else(|| Error::convert("it is too large for a PNG"))?;
        pixmap.fill(tiny_skia::Color::WHITE);
        let transform = tiny_skia::Transform::from_scale(scale, scale);
        resvg::render(tree, transform, &mut pixmap.as_mut());

        // Journals refuse transparency, and there is none to keep.
        let mut rgb = Vec::with_capacity(pixmap.data().len());
        for pixel in pixmap.data().chunks_exact(4) {
            rgb.extend_from_slice(&pixel[..3]);
        }
        encode_png(
            (width, height),
            png::ColorType::Rgb,
            png::BitDepth::Eight,
            &rgb,
        )
    }

    /// Setting the text is most of the work, so PDF and PNG share the result.
    fn tree(&self) -> Result<&usvg::Tree, Error> {
        if let Some(tree) = self.tree.get() {
            return Ok(tree);
        }
        let options = usvg::Options {
            dpi: POINTS_PER_INCH,
            fontdb: font::database(),
            ..Default::default()
        };
        let tree = usvg::Tree::from_str(&self.svg, &options).map_err(Error::convert)?;
        Ok(self.tree.get_or_init(|| tree))
    }
}

pub(crate) fn encode_png(
    (width, height): (u32, u32),
    colour: png::ColorType,
    depth: png::BitDepth,
    rows: &[u8],
) -> Result<Vec<u8>, Error> {
    let per_metre = (PNG_DOTS_PER_INCH / 0.0254).round() as u32;
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    encoder.set_compression(png::Compression::Default);
    // Line art repeats exact pixels, which filtering would hide from the compressor.
    encoder.set_filter(png::FilterType::NoFilter);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header().map_err(Error::convert)?;
    writer.write_image_data(rows).map_err(Error::convert)?;
    writer.finish().map_err(Error::convert)?;
    Ok(file)
}
