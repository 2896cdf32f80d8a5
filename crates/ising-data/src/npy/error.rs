//! Why an array could not be read.

/// A file that is no array of numbers, or is damaged. The caller adds the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum NpyError {
    /// The file does not begin as the format demands.
    #[error("this is not a .npy file")]
    NotNpy,
    /// A later version of the format.
    #[error("this is version {0} of the .npy format, and only 1 to 3 are known")]
    Version(u8),
    /// The header is not what NumPy writes.
    #[error("the header of this .npy file is damaged: {0}")]
    Header(&'static str),
    /// The elements are not real numbers.
    #[error("the array holds {0}; save booleans, integers or floats, as array.astype(float) gives")]
    Elements(String),
    /// The file is shorter than its header says.
    #[error(
        "the file is cut off: its header promises {promised} bytes of values, and it holds {held}"
    )]
    CutOff {
        /// The size of the values, by the header.
        promised: u64,
        /// What follows the header.
        held: u64,
    },
    /// `numpy.save` was called more than once on an open file.
    #[error(
        "the file holds several arrays, one after another; join them with numpy.stack and save that"
    )]
    SeveralArrays,
    /// The system refused.
    #[error("cannot be read: {0}")]
    Io(#[from] std::io::Error),
}

impl From<crate::memory::OutOfMemory> for NpyError {
    fn from(error: crate::memory::OutOfMemory) -> Self {
        Self::Io(std::io::Error::other(error))
    }
}
