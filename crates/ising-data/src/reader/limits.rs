//! The sizes beyond which a file is refused.

/// The size of the largest file that is read, after it is unpacked.
pub(crate) const MAX_FILE_BYTES: u64 = 4 << 30;
/// The length of the longest line that is read.
pub(crate) const MAX_LINE_BYTES: usize = 1 << 20;
/// The length of the longest line that is read as a column.
pub(crate) const MAX_TURNED_LINE_BYTES: usize = 256 << 20;
/// The most lines of text, or rows of a binary table, that are read.
pub(crate) const MAX_LINES: usize = 50_000_000;
/// The layout of a file is judged from this many rows.
pub(crate) const SAMPLE_ROWS: usize = 1000;
