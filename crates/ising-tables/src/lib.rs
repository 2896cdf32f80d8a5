//! Tables, Parquet files, and the reader of users' files.
//!
//! A [`Table`] is a set of named columns, usually of rows declared with [`row!`]. The [`reader`]
//! takes columns out of the files that people have, in whatever dialect they were written.

mod atomic;
mod error;
pub mod frames;
pub mod npy;
pub mod reader;
mod suggest;
pub mod table;

pub use atomic::{stream_atomically, write_atomically};
pub use error::{BadInput, Error, ErrorKind, Result};
pub use suggest::did_you_mean;
pub use table::{Column, ColumnType, Row, Schema, Table};

/// What `ising-pipeline` shares with this crate. It is no part of the public interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::atomic::UNFINISHED;
    pub use crate::error::contain;
}

/// The program's version, as recorded in every table.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
