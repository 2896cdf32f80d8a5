//! Movies, read back by the formats' own decoders.

use std::fs::File;
use std::path::PathBuf;

use ising_figures::Movie;

const FRAMES: [[i8; 6]; 3] = [
    [1, -1, 0, 1, 1, -1],
    [-1, -1, 0, 1, 1, 1],
    [1, 1, 0, -1, 1, 1],
];

fn written(name: &str) -> File {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let mut movie = Movie::create(&path, &[2, 3]).unwrap();
    FRAMES.iter().for_each(|frame| movie.push(frame).unwrap());
    movie.finish().unwrap();
    File::open(path).unwrap()
}

/// The spins in the middles of the 2×3 cells, from the red of each pixel.
fn spins(pixels: &[u8], width: usize, channels: usize) -> [i8; 6] {
    let zoom = width / 3;
    std::array::from_fn(|cell| {
        let (x, y) = (cell % 3 * zoom + zoom / 2, cell / 3 * zoom + zoom / 2);
        match pixels[channels * (y * width + x)] {
            0 => 1,
            255 => -1,
            _ => 0,
        }
    })
}

#[test]
fn a_gif_holds_every_frame() {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let frames = options
        .read_info(written("movie.gif"))
        .unwrap()
        .into_iter()
        .map(Result::unwrap);
    assert_eq!(
        Vec::from_iter(frames.map(|f| spins(&f.buffer, f.width.into(), 4))),
        FRAMES
    );
}

#[test]
fn an_animated_png_holds_and_counts_every_frame() {
    let mut decoder = png::Decoder::new(written("movie.png"));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    assert_eq!(reader.info().animation_control.unwrap().num_frames, 3);
    let mut pixels = vec![0; reader.output_buffer_size()];
    for frame in FRAMES {
        let width = reader.next_frame(&mut pixels).unwrap().width;
        assert_eq!(spins(&pixels, width as usize, 3), frame);
    }
    reader.finish().unwrap();
}
