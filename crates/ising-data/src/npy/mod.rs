//! NumPy's `.npy` files of booleans, integers and floats, in either order of memory and of bytes.
//!
//! An [`Array`] is read whole or as [`Slices`] along its first axis, and a [`Writer`] adds frames
//! of spins to a file. Nothing is allocated for values that a header promises and a file lacks.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("frames.npy");
//! use ising_data::npy::{Array, Writer};
//!
//! let mut writer = Writer::create(&path, &[1, 2])?;
//! writer.push(&[1, -1])?;
//! writer.finish()?;
//!
//! let array = Array::open(&path)?;
//! assert_eq!(array.shape(), [1, 1, 2]);
//! assert_eq!(array.values()?, [1.0, -1.0]);
//! # Ok(()) }
//! ```

mod element;
mod error;
mod header;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use element::Kind;
pub use error::NpyError;
pub use header::begins;
pub use read::{Array, Slices};
pub use write::Writer;
