//! Why a figure could not be drawn or saved.

use std::path::PathBuf;

/// Why a figure could not be drawn or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An axis has no usable range.
    #[error("the axis \"{label}\" cannot run from {min:?} to {max:?}: {reason}")]
    Range {
        /// The axis's label, as plain text.
        label: String,
        /// The lower end.
        min: f64,
        /// The upper end.
        max: f64,
        /// What is wrong with them.
        reason: &'static str,
    },
    /// There is more to draw than a figure can show.
    #[error("too many {what} to draw: {count}, and the limit is {limit}")]
    TooMany {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        count: usize,
        /// How many there may be.
        limit: usize,
    },
    /// A snapshot has no spins.
    #[error("a snapshot needs at least one spin")]
    EmptyLattice,
    /// A file name does not say which format to write.
    #[error("cannot tell the format of {}: its name must end in .svg, .pdf or .png", .0.display())]
    UnknownFormat(PathBuf),
    /// A file could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// The SVG could not be turned into a PDF or a PNG.
    #[error("cannot convert the figure: {0}")]
    Convert(String),
}

impl Error {
    pub(crate) fn check_count(what: &'static str, count: usize, limit: usize) -> Result<(), Self> {
        if count > limit {
            return Err(Self::TooMany { what, count, limit });
        }
        Ok(())
    }

    pub(crate) fn convert(cause: impl std::fmt::Display) -> Self {
        Self::Convert(cause.to_string())
    }
}
