//! Tables, and Parquet files.
//!
//! A [`Table`] is a set of named columns, usually of rows declared with [`row!`]. Users' files are
//! read by [`ising_data`], which takes Parquet too if it is given [`read_options`].

mod decoder;
mod released;
pub mod table;

pub use decoder::{read_options, read_table, stored_metadata};
#[doc(hidden)]
pub use ising_data::internal;
pub use ising_data::{
    BadInput, Error, ErrorKind, Result, did_you_mean, npy, stream_atomically, write_atomically,
};
pub use released::{frames, reader};
pub use table::{Column, ColumnType, Row, Schema, Table};

/// The program's version, as recorded in every table.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
