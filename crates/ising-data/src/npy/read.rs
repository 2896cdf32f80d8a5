//! Reads an array's values, whole or a slice at a time, with the last index running fastest.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use super::element::{Element, Kind};
use super::error::NpyError;
use super::header::{Header, SIGNATURE, at_most, begins};
use crate::memory;

/// In Fortran's order a slice is strewn over the whole file. One pass gathers this many bytes of
/// slices, or [`FEWEST_GATHERED`] slices if that is more.
const GATHERED_BYTES: usize = 16 << 20;
const FEWEST_GATHERED: usize = 8;

/// The most values in a piece.
const PIECE: usize = 1 << 15;

/// An open array whose shape is known and whose values are still to be read.
pub struct Array {
    header: Header,
    source: Source,
}

enum Source {
    /// A file that is known to be long enough.
    File(BufReader<File>),
    Stream(Box<dyn Read>),
}

impl Array {
    /// Opens a file, and refuses it at once if it is shorter than its header says.
    pub fn open(path: &Path) -> Result<Self, NpyError> {
        Self::from_file(File::open(path)?)
    }

    /// The same as [`Array::open`], for an open file, which is read from its beginning.
    pub fn from_file(mut file: File) -> Result<Self, NpyError> {
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Self::from_stream(file);
        }
        file.rewind()?;
        let header = Header::read(&mut file)?;
        check_length(&header, metadata.len().saturating_sub(header.start))?;
        file.seek(SeekFrom::Start(header.start + header.value_bytes))?;
        check_end(&mut file)?;
        file.seek(SeekFrom::Start(header.start))?;
        let source = Source::File(BufReader::with_capacity(1 << 16, file));
        Ok(Self { header, source })
    }

    /// Opens a stream, such as a pipe or a decompressed file. That it is cut off shows only when
    /// it is read, and in Fortran's order it is held in memory whole.
    pub fn from_stream(mut stream: impl Read + 'static) -> Result<Self, NpyError> {
        let header = Header::read(&mut stream)?;
        let source = Source::Stream(Box::new(stream));
        Ok(Self { header, source })
    }

    /// Values with no header before them, of the type that NumPy describes as `element`.
    pub(crate) fn from_values(
        element: &str,
        shape: Vec<usize>,
        values: impl Read + 'static,
    ) -> Result<Self, NpyError> {
        let header = Header::new(Element::described(element)?, false, shape, 0)?;
        let source = Source::Stream(Box::new(values));
        Ok(Self { header, source })
    }

    /// The length of each axis. An axis of 0 leaves the others free to be absurdly long.
    pub fn shape(&self) -> &[usize] {
        &self.header.shape
    }

    /// The kind of number that the array holds.
    pub fn kind(&self) -> Kind {
        self.header.element.kind
    }

    /// All values, with the last index running fastest whatever the file's order.
    pub fn values(self) -> Result<Vec<f64>, NpyError> {
        let mut slices = self.slices();
        let mut values = Vec::new();
        while let Some(slice) = slices.next_slice()? {
            memory::reserve(&mut values, slice.len())?;
            values.extend_from_slice(slice);
        }
        Ok(values)
    }

    /// All values in the same order, in pieces that are short whatever the shape.
    pub(crate) fn pieces(mut self) -> Slices {
        let header = &mut self.header;
        if !header.fortran || header.shape.len() < 2 {
            let values: usize = header.shape.iter().product();
            let length = (1..=values.min(PIECE)).rfind(|&length| values.is_multiple_of(length));
            (header.shape, header.fortran) = (
                length.map_or(vec![0], |length| vec![values / length, length]),
                false,
            );
        }
        self.slices()
    }

    /// `array[0]`, `array[1]` and so on. An array without values has none, and a scalar has one.
    pub fn slices(self) -> Slices {
        let shape = &self.header.shape;
        let length = shape.iter().skip(1).product();
        let count = shape.first().map_or(1, |&count| count);
        Slices {
            count: if length == 0 { 0 } else { count },
            length,
            array: self,
            next: 0,
            gathered: 0..0,
            bytes: Vec::new(),
            ordered: Vec::new(),
            values: Vec::new(),
        }
    }
}

/// The slices of an [`Array`] along its first axis, of which only a few are in memory at a time.
pub struct Slices {
    array: Array,
    count: usize,
    /// The number of values in a slice.
    length: usize,
    next: usize,
    /// The slices that `bytes` holds, in the file's order.
    gathered: std::ops::Range<usize>,
    bytes: Vec<u8>,
    /// The bytes of one slice, turned from Fortran's order.
    ordered: Vec<u8>,
    values: Vec<f64>,
}

impl Slices {
    /// The next slice, with the last index running fastest, or none after the last.
    pub fn next_slice(&mut self) -> Result<Option<&[f64]>, NpyError> {
        if !self.advance()? {
            return Ok(None);
        }
        let mut values = std::mem::take(&mut self.values);
        values.clear();
        memory::reserve(&mut values, self.length)?;
        (self.array.header.element.decode)(self.last_bytes(), &mut values);
        self.values = values;
        Ok(Some(&self.values))
    }

    /// The same without floats, or none unless the elements are signed bytes.
    pub(crate) fn next_i8(&mut self) -> Result<Option<&[i8]>, NpyError> {
        let has_more = self.array.header.element.is_i8 && self.advance()?;
        Ok(has_more.then(|| bytemuck::cast_slice(self.last_bytes())))
    }

    /// Reads the bytes of the next slice, if there is one.
    fn advance(&mut self) -> Result<bool, NpyError> {
        if self.next == self.count {
            return Ok(false);
        }
        if self.is_turned() {
            if !self.gathered.contains(&self.next) {
                self.gather()?;
            }
            self.reorder()?;
        } else {
            self.read_on(self.next..self.next + 1)?;
        }
        self.next += 1;
        Ok(true)
    }

    fn is_turned(&self) -> bool {
        self.array.header.fortran && self.array.header.shape.len() > 1
    }

    fn last_bytes(&self) -> &[u8] {
        if self.is_turned() {
            &self.ordered
        } else {
            &self.bytes
        }
    }

    /// The next slice as text, in which large integers are exact.
    pub(crate) fn next_texts(&mut self) -> Result<Option<Vec<String>>, NpyError> {
        if self.next_slice()?.is_none() {
            return Ok(None);
        }
        memory::claim(self.length, 64)?;
        let (elements, _) = self.last_bytes().as_chunks();
        Ok(Some(match self.array.header.element.exact {
            Some(exact) => elements
                .iter()
                .map(|&bytes| exact(bytes).to_string())
                .collect(),
            None => self.values.iter().map(f64::to_string).collect(),
        }))
    }

    /// The slice that was last given.
    pub(crate) fn last_slice(&self) -> &[f64] {
        &self.values
    }

    pub(crate) fn last_slice_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }

    /// Reads as many bytes as `slices` take, from where the source stands.
    fn read_on(&mut self, slices: std::ops::Range<usize>) -> Result<(), NpyError> {
        let header = &self.array.header;
        let slice_bytes = self.length * header.element.bytes;
        let wanted = slices.len() * slice_bytes;
        let source: &mut dyn Read = match &mut self.array.source {
            Source::File(file) => file,
            Source::Stream(stream) => stream,
        };
        self.bytes.clear();
        let got = memory::read_to_end(source.take(wanted as u64), &mut self.bytes)?;
        if got < wanted {
            check_length(header, (slices.start * slice_bytes + got) as u64)?;
        }
        if slices.end == self.count {
            check_end(source)?;
        }
        self.gathered = slices;
        Ok(())
    }

    /// Collects the next few slices of an array in Fortran's order.
    fn gather(&mut self) -> Result<(), NpyError> {
        let header = &self.array.header;
        let size = header.element.bytes;
        let at_once = (GATHERED_BYTES / (self.length * size)).max(FEWEST_GATHERED);
        let file = match &mut self.array.source {
            Source::File(file) if at_once < self.count => file,
            _ => return self.read_on(0..self.count),
        };
        self.gathered = self.next..self.count.min(self.next + at_once);
        let run = self.gathered.len() * size;
        self.bytes.clear();
        memory::reserve(&mut self.bytes, run * self.length)?;
        self.bytes.resize(run * self.length, 0);
        file.seek(SeekFrom::Start(header.start + (self.next * size) as u64))?;
        for bytes in self.bytes.chunks_exact_mut(run) {
            file.read_exact(bytes)?;
            file.seek_relative((self.count * size - run) as i64)?;
        }
        Ok(())
    }

    /// Picks the next slice out of those gathered, counting through its indices like an odometer.
    fn reorder(&mut self) -> Result<(), NpyError> {
        let size = self.array.header.element.bytes;
        let axes = &self.array.header.shape[1..];
        let mut strides = vec![self.gathered.len() * size; axes.len()];
        for axis in 1..axes.len() {
            strides[axis] = strides[axis - 1] * axes[axis - 1];
        }
        let mut index = vec![0; axes.len()];
        let mut at = (self.next - self.gathered.start) * size;
        self.ordered.clear();
        memory::reserve(&mut self.ordered, self.length * size)?;
        self.ordered.resize(self.length * size, 0);
        for element in self.ordered.chunks_exact_mut(size) {
            element.copy_from_slice(&self.bytes[at..at + size]);
            for axis in (0..axes.len()).rev() {
                index[axis] += 1;
                at += strides[axis];
                if index[axis] < axes[axis] {
                    break;
                }
                index[axis] = 0;
                at -= strides[axis] * axes[axis];
            }
        }
        Ok(())
    }
}

fn check_length(header: &Header, held: u64) -> Result<(), NpyError> {
    let promised = header.value_bytes;
    if held < promised {
        return Err(NpyError::CutOff { promised, held });
    }
    Ok(())
}

/// Other bytes may follow the values, as when a writer was killed; a second array may not.
fn check_end(source: &mut dyn Read) -> Result<(), NpyError> {
    if begins(&at_most(source, SIGNATURE.len() as u64)?) {
        return Err(NpyError::SeveralArrays);
    }
    Ok(())
}
