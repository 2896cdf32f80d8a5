//! The one reading of users' data, which the command, the stages and Python all call.
//!
//! An [`Input`] is a file, an array or a data frame. The [`reader`] takes columns out of it, in
//! whatever dialect it was written. What those columns mean is decided here too, by four rules:
//!
//! 1. Say what was understood: each input adds a line to an [`Account`].
//! 2. Labels beat positions: names are matched by name, as [`Labels`], and a mismatch is an error.
//! 3. No row is dropped, and no doubt is settled, in silence.
//! 4. A format is read, or refused by its name.
//!
//! Whatever grows with the input is counted by [`memory`] before it is allocated.

mod account;
mod atomic;
mod cells;
pub mod codes;
mod error;
pub mod frames;
pub mod graph;
mod input;
mod labels;
#[doc(hidden)]
pub mod measurements;
pub mod memory;
pub mod npy;
pub mod reader;
pub mod schedule;
pub mod sites;
mod suggest;

pub use account::{Account, Understood};
pub use atomic::{stream_atomically, write_atomically};
pub use cells::{Cells, ColumnType};
pub use error::{BadInput, Error, ErrorKind, Result};
pub use input::{DataFrame, Input};
pub use labels::{Label, Labels};
pub use suggest::did_you_mean;

/// What `ising-tables` and `ising-pipeline` share with this crate. It is no part of the public interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::atomic::UNFINISHED;
    pub use crate::error::{contain, contain_quietly};
}

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
