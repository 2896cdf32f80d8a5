//! A picture of one state of a lattice.

use crate::drawing::encode_png;
use crate::geometry::Rect;
use crate::sheet::{Mark, Pen, Sheet};
use crate::style::{INK, Theme};
use crate::{Error, Label};

const MAX_SIDE: usize = 16_384;
/// Beyond this a site is smaller than print can show, and the SVG takes megabytes.
const MAX_SIDE_IN_FIGURE: usize = 1024;
/// A small lattice is magnified to about this many pixels a side.
const PNG_SIDE: usize = 800;

/// One state of a lattice, with up spins black and down spins white.
///
/// It can be a panel of a [`Figure`](crate::Figure), up to 1024 sites a side, or a bare PNG.
///
/// ```
/// let checkerboard = ising_figures::Snapshot::new(8, 8, |x, y| (x + y) % 2 == 0)?;
/// assert!(checkerboard.png()?.starts_with(b"\x89PNG"));
/// # Ok::<(), ising_figures::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Snapshot {
    width: usize,
    height: usize,
    /// One bit for each site, row by row.
    up: Vec<u64>,
    title: Label,
}

impl Snapshot {
    /// Asks `is_up(x, y)` of every site. Row 0 is at the top.
    ///
    /// # Errors
    /// If a side is 0 or more than 16384.
    pub fn new(
        width: usize,
        height: usize,
        mut is_up: impl FnMut(usize, usize) -> bool,
    ) -> Result<Self, Error> {
        Self::sample(width, height, &mut is_up)
    }

    /// Not generic, so that the loop is compiled with this crate's optimization.
    fn sample(
        width: usize,
        height: usize,
        is_up: &mut dyn FnMut(usize, usize) -> bool,
    ) -> Result<Self, Error> {
        if width == 0 || height == 0 {
            return Err(Error::EmptyLattice);
        }
        Error::check_count("sites along a side", width.max(height), MAX_SIDE)?;
        let mut up = vec![0; (width * height).div_ceil(64)];
        for y in 0..height {
            for x in 0..width {
                let site = y * width + x;
                up[site / 64] |= u64::from(is_up(x, y)) << (site % 64);
            }
        }
        Ok(Self {
            width,
            height,
            up,
            title: Label::default(),
        })
    }

    /// Sets the line above the lattice in a figure.
    pub fn title(mut self, title: impl Into<Label>) -> Self {
        self.title = title.into();
        self
    }

    /// A PNG of the spins alone, with a whole number of pixels to a site.
    pub fn png(&self) -> Result<Vec<u8>, Error> {
        let zoom = (PNG_SIDE / self.width.max(self.height)).max(1);
        let (width, height) = (self.width * zoom, self.height * zoom);
        let mut rows = Vec::with_capacity(width.div_ceil(8) * height);
        for y in 0..self.height {
            let mut row = vec![0_u8; width.div_ceil(8)];
            for x in 0..self.width {
                let white = u8::from(!self.is_up(x, y));
                for pixel in x * zoom..(x + 1) * zoom {
                    row[pixel / 8] |= white << (7 - pixel % 8);
                }
            }
            rows.extend(row.repeat(zoom));
        }
        let size = (width as u32, height as u32);
        encode_png(size, png::ColorType::Grayscale, png::BitDepth::One, &rows)
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn height(&self) -> usize {
        self.height
    }

    pub(crate) fn is_up(&self, x: usize, y: usize) -> bool {
        let site = y * self.width + x;
        self.up[site / 64] >> (site % 64) & 1 == 1
    }

    pub(crate) fn sheet(&self, theme: &Theme) -> Result<Sheet, Error> {
        let side = self.width.max(self.height);
        Error::check_count("sites along a side", side, MAX_SIDE_IN_FIGURE)?;
        let site = theme.frame_width / side as f64;
        let corner = (site * self.width as f64, site * self.height as f64);
        let lattice = Rect::spanning((0.0, 0.0), corner);
        let pen = Pen {
            colour: INK,
            width: theme.hairline(),
        };
        let mut sheet = Sheet::default();
        sheet.push(Mark::Spins(self.clone(), lattice));
        sheet.outline(lattice.grown(pen.width / 2.0), pen);
        let title_room = Rect::around((corner.0 / 2.0, 0.0), theme.frame_width / 2.0);
        sheet.title(&self.title, title_room, theme.font);
        Ok(sheet)
    }
}
