//! States of a lattice or a graph as pictures: a still, or an animated GIF or PNG.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Snapshot};

/// Up, down and a hole, as red, green and blue.
const PALETTE: [u8; 9] = [0, 0, 0, 255, 255, 255, 158, 202, 225];
const UP: u8 = 0;
const DOWN: u8 = 1;
const HOLE: u8 = 2;

const MAX_SIDE: usize = 16_384;

/// A small lattice is magnified to about this many pixels a side.
const MOVIE_SIDE: usize = 400;
const STILL_SIDE: usize = 800;

/// How long a frame is shown, in hundredths of a second.
const DELAY: u16 = 10;

/// The most frames of an animated PNG.
const MAX_FRAMES: u32 = i32::MAX as u32;

/// An animated GIF or PNG that goes to its file frame by frame.
///
/// Up spins are black, down spins white, and holes (0) blue. Of three axes the first layer is shown.
/// Spins along one axis, as those of a chain or an edge list are, fill a square row by row.
///
/// ```
/// let path = std::env::temp_dir().join("blinking.gif");
/// let mut movie = ising_figures::Movie::create(&path, &[2, 2])?;
/// movie.push(&[1, -1, -1, 1])?;
/// movie.push(&[-1, 1, 1, -1])?;
/// movie.finish()?;
/// # assert!(std::fs::read(&path).unwrap().starts_with(b"GIF89a"));
/// # std::fs::remove_file(path).unwrap();
/// # Ok::<(), ising_figures::Error>(())
/// ```
pub struct Movie {
    path: PathBuf,
    screen: Screen,
    encoder: MovieEncoder,
    frames: u32,
}

enum MovieEncoder {
    Gif(gif::Encoder<BufWriter<File>>),
    /// With a second handle, since the number of frames stands at the start of the file.
    Png(png::Writer<BufWriter<File>>, File),
}

impl Movie {
    /// Checks, with nothing written, that `path` ends in .gif or .png and that frames of this
    /// `shape` can be shown.
    pub fn check(path: &Path, shape: &[usize]) -> Result<(), Error> {
        is_gif(path).and(Screen::new(shape, MOVIE_SIDE)).map(drop)
    }

    /// Starts a movie of frames of this `shape`, the slowest axis first.
    pub fn create(path: &Path, shape: &[usize]) -> Result<Self, Error> {
        let (is_gif, screen) = (is_gif(path)?, Screen::new(shape, MOVIE_SIDE)?);
        let begin = || {
            let file = File::create(path)?;
            let buffered = BufWriter::new(file.try_clone()?);
            if !is_gif {
                return Ok(MovieEncoder::Png(
                    screen.png_writer(buffered, Some(MAX_FRAMES))?,
                    file,
                ));
            }
            let (width, height) = screen.size();
            let gif = gif::Encoder::new(buffered, width, height, &PALETTE);
            let mut gif = gif.map_err(io::Error::other)?;
            gif.set_repeat(gif::Repeat::Infinite)
                .map_err(io::Error::other)?;
            Ok(MovieEncoder::Gif(gif))
        };
        Ok(Self {
            encoder: begin().map_err(|cause| unwritten(path, cause))?,
            path: path.to_owned(),
            screen,
            frames: 0,
        })
    }

    /// Adds a frame, whose last index runs fastest.
    pub fn push(&mut self, frame: &[i8]) -> Result<(), Error> {
        Error::check_count("frames", self.frames as usize + 1, MAX_FRAMES as usize)?;
        let (pixels, (width, height)) = (self.screen.pixels(frame), self.screen.size());
        let written = match &mut self.encoder {
            MovieEncoder::Gif(gif) => {
                let mut frame = gif::Frame::from_indexed_pixels(width, height, pixels, None);
                frame.delay = DELAY;
                gif.write_frame(&frame).map_err(io::Error::other)
            }
            MovieEncoder::Png(png, _) => {
                (png.write_image_data(&packed(&pixels, width))).map_err(io::Error::from)
            }
        };
        self.frames += 1;
        written.map_err(|cause| unwritten(&self.path, cause))
    }

    /// Ends the file after the frames so far, of which there must be at least one.
    pub fn finish(self) -> Result<(), Error> {
        let end = || match self.encoder {
            MovieEncoder::Gif(gif) => gif.into_inner().map_err(io::Error::other)?.flush(),
            MovieEncoder::Png(png, mut file) => {
                /// The chunk with which the encoder ends even a file of no frames.
                const END_BYTES: usize = 12;
                png.finish()?;
                let mut header = Vec::new();
                drop(self.screen.png_writer(&mut header, Some(self.frames))?);
                file.rewind()?;
                file.write_all(&header[..header.len() - END_BYTES])
            }
        };
        end().map_err(|cause| unwritten(&self.path, cause))
    }

    /// One frame as a PNG.
    pub fn still(shape: &[usize], frame: &[i8]) -> Result<Vec<u8>, Error> {
        if let &[rows, columns] = shape
            && frame.len() == rows * columns
            && !frame.contains(&0)
        {
            return Snapshot::new(columns, rows, |x, y| frame[y * columns + x] > 0)?.png();
        }
        let (screen, mut file) = (Screen::new(shape, STILL_SIDE)?, Vec::new());
        let mut png = screen.png_writer(&mut file, None).map_err(Error::convert)?;
        let rows = packed(&screen.pixels(frame), screen.size().0);
        (png.write_image_data(&rows).and_then(|()| png.finish())).map_err(Error::convert)?;
        Ok(file)
    }
}

/// Where the cells of a frame are shown.
struct Screen {
    rows: usize,
    columns: usize,
    /// Pixels along the side of a cell.
    zoom: usize,
}

impl Screen {
    fn new(shape: &[usize], side: usize) -> Result<Self, Error> {
        let (rows, columns) = match *shape {
            [.., rows, columns] if !shape.contains(&0) => (rows, columns),
            [sites] if sites > 0 => {
                let columns = (sites - 1).isqrt() + 1;
                (sites.div_ceil(columns), columns)
            }
            _ => return Err(Error::EmptyLattice),
        };
        Error::check_count("sites along a side", rows.max(columns), MAX_SIDE)?;
        let zoom = (side / rows.max(columns)).max(1);
        Ok(Self {
            rows,
            columns,
            zoom,
        })
    }

    /// The width and the height in pixels.
    fn size(&self) -> (u16, u16) {
        (
            (self.columns * self.zoom) as u16,
            (self.rows * self.zoom) as u16,
        )
    }

    /// Each pixel's place in the palette.
    fn pixels(&self, frame: &[i8]) -> Vec<u8> {
        let mut pixels = Vec::with_capacity(self.rows * self.columns * self.zoom * self.zoom);
        for row in 0..self.rows {
            let start = pixels.len();
            for cell in row * self.columns..(row + 1) * self.columns {
                let colour = match frame.get(cell) {
                    Some(1..) => UP,
                    Some(..=-1) => DOWN,
                    _ => HOLE,
                };
                pixels.resize(pixels.len() + self.zoom, colour);
            }
            for _ in 1..self.zoom {
                pixels.extend_from_within(start..start + self.columns * self.zoom);
            }
        }
        pixels
    }

    fn png_writer<W: Write>(&self, file: W, frames: Option<u32>) -> io::Result<png::Writer<W>> {
        let (width, height) = self.size();
        let mut encoder = png::Encoder::new(file, width.into(), height.into());
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_depth(png::BitDepth::Two);
        encoder.set_palette(&PALETTE[..]);
        encoder.set_compression(png::Compression::Default);
        encoder.set_filter(png::FilterType::NoFilter);
        if let Some(frames) = frames {
            encoder.set_animated(frames, 0)?;
            encoder.set_frame_delay(DELAY, 100)?;
        }
        Ok(encoder.write_header()?)
    }
}

/// Four pixels to a byte, with each row on bytes of its own.
fn packed(pixels: &[u8], width: u16) -> Vec<u8> {
    let byte = |four: &[u8]| {
        four.iter()
            .zip([6, 4, 2, 0])
            .map(|(pixel, shift)| pixel << shift)
            .sum::<u8>()
    };
    (pixels
        .chunks(width.into())
        .flat_map(|row| row.chunks(4).map(byte)))
    .collect()
}

fn is_gif(path: &Path) -> Result<bool, Error> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        Some("gif") => Ok(true),
        Some("png" | "apng") => Ok(false),
        _ => Err(unwritten(
            path,
            io::Error::other("a movie's name must end in .gif or .png"),
        )),
    }
}

fn unwritten(path: &Path, cause: io::Error) -> Error {
    let path = path.to_owned();
    Error::Write { path, cause }
}
