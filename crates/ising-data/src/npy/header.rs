//! The header: a Python dictionary of three keys, after a signature, a version and a length.
//!
//! The crates for this format parse any Python literal, at a cost that doubles with each open
//! bracket, and trust the lengths that they find. Only the one form that is written is read here.

use std::io::{self, Read};

use super::element::Element;
use super::error::NpyError;

pub(super) const SIGNATURE: &[u8] = b"\x93NUMPY";

/// NumPy's own limit.
const MAX_AXES: usize = 64;

/// Whether a file that starts with `head` is a `.npy` file.
pub fn begins(head: &[u8]) -> bool {
    head.starts_with(SIGNATURE)
}

#[derive(Clone, Debug)]
pub(super) struct Header {
    pub element: Element,
    /// Whether the first index runs fastest.
    pub fortran: bool,
    pub shape: Vec<usize>,
    /// The size of all the values. It fits a `usize`, and so does the product of any of the axes.
    pub value_bytes: u64,
    /// Where the values begin.
    pub start: u64,
}

impl Header {
    pub fn read(stream: &mut dyn Read) -> Result<Self, NpyError> {
        let opening = at_most(stream, 8)?;
        let length_bytes = match opening.strip_prefix(SIGNATURE) {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            Some(&[version, _]) => return Err(NpyError::Version(version)),
            _ => return Err(NpyError::NotNpy),
        };
        let length = at_most(stream, length_bytes)?;
        let length = (length.iter().rev()).fold(0, |sum, &byte| sum << 8 | u64::from(byte));
        let text = at_most(stream, length.min(1 << 20))?;
        if (text.len() as u64) < length {
            return Err(NpyError::Header("it is cut off, or far too long"));
        }
        let text: String = text.iter().map(|&byte| char::from(byte)).collect();
        Self::parse(&text, 8 + length_bytes + length)
    }

    fn parse(text: &str, start: u64) -> Result<Self, NpyError> {
        let description = after_key(text, "descr").ok_or(NpyError::Header("it has no descr"))?;
        if description.starts_with('[') {
            return Err(NpyError::Elements("records with named fields".to_owned()));
        }
        let description = between(description, '\'', '\'').or(between(description, '"', '"'));
        let element = Element::described(description.ok_or(NpyError::Header("descr is no text"))?)?;
        let fortran = match after_key(text, "fortran_order") {
            Some(value) if value.starts_with("True") => true,
            Some(value) if value.starts_with("False") => false,
            _ => return Err(NpyError::Header("fortran_order is neither True nor False")),
        };
        let shape = after_key(text, "shape").and_then(shape);
        let shape = shape.ok_or(NpyError::Header("shape is no tuple of lengths"))?;
        Self::new(element, fortran, shape, start)
    }

    pub fn new(
        element: Element,
        fortran: bool,
        shape: Vec<usize>,
        start: u64,
    ) -> Result<Self, NpyError> {
        let room = (shape.iter()).try_fold(size_of::<f64>(), |room, &axis| {
            room.checked_mul(axis.max(1))
        });
        if room.is_none() {
            return Err(NpyError::Header("its shape is larger than any file"));
        }
        Ok(Self {
            value_bytes: (shape.iter().product::<usize>() * element.bytes) as u64,
            element,
            fortran,
            shape,
            start,
        })
    }
}

/// The header of an int8 array of `frames` frames. Its length does not depend on their number, so
/// that it can be rewritten in place.
pub(super) fn of_int8(frames: u64, frame_shape: &[usize]) -> Vec<u8> {
    let axes: String = frame_shape.iter().map(|axis| format!(" {axis},")).collect();
    let text = |frames| {
        format!("{{'descr': '|i1', 'fortran_order': False, 'shape': ({frames},{axes}), }}")
    };
    let opening = SIGNATURE.len() + 4;
    let length = (opening + text(u64::MAX).len() + 1).next_multiple_of(64) - opening;
    let padded = format!("{:1$}\n", text(frames), length - 1);
    let length = (length as u16).to_le_bytes();
    [SIGNATURE, &[1, 0], &length, padded.as_bytes()].concat()
}

/// The next `count` bytes, or as many as there are. Memory grows only with what really comes.
pub(super) fn at_most(stream: &mut dyn Read, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn after_key<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let quoted = |quote| text.split_once(&format!("{quote}{key}{quote}"));
    let (_, rest) = quoted('\'').or_else(|| quoted('"'))?;
    Some(rest.trim_start().strip_prefix(':')?.trim_start())
}

fn between(text: &str, open: char, close: char) -> Option<&str> {
    Some(text.strip_prefix(open)?.split_once(close)?.0)
}

fn shape(text: &str) -> Option<Vec<usize>> {
    let axes = between(text, '(', ')')?.trim().split_terminator(',');
    // Python 2 wrote `10L`.
    let axes = axes.map(|axis| axis.trim().trim_end_matches('L').parse().ok());
    axes.collect::<Option<Vec<_>>>()
        .filter(|shape| shape.len() <= MAX_AXES)
}
