//! Incremental pipelines of typed stages: RON specs, a Parquet store and executors.
//!
//! A kind of stage is a struct of parameters that implements [`Stage`]. Its [`Input`] fields name
//! other stages, and it gives a [`Table`], usually of rows declared with [`row!`]. Whatever is
//! costly is cut into [`Unit`]s, which a [`Work`] takes from the cache or runs, here or on a cluster.

pub mod codes;
mod context;
mod event;
mod foreseen_tables;
mod hash;
mod input;
mod meter;
mod registry;
mod released;
mod run;
mod slurm;
mod spec;
mod stage;
mod store;
mod work;

pub use context::{Context, InputOrigin, Provenance};
pub use event::Event;
pub use foreseen_tables::Foresight;
pub use input::{AnyStage, AnyTable, File, Input, Takes};
pub use ising_diagnostics::Invalid;
pub use ising_tables::{
    BadInput, Column, ColumnType, Error, ErrorKind, Result, Row, Schema, Table, did_you_mean,
    reader, row, stream_atomically, table, write_atomically,
};
pub use meter::{Meter, MeterReading};
pub use registry::Registry;
#[doc(hidden)]
pub use released::*;
pub use run::{Action, Plan, RunOptions, RunOutcome, StageOutcome, StagePlan, Status};
pub use slurm::{Slurm, run_slurm_task};
pub use spec::Pipeline;
#[doc(hidden)]
pub use spec::spelling;
pub use stage::{Declared, Gives, MAX_POINTS, Need, Source, Stage};
pub use store::{Cleaned, clean};
pub use work::{Checkpoint, Payload, Stop, Unit, Work, check_memory, is_saving, stop_flag};

/// The program's version, as recorded in every table.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// This crate's source text, from which a cache can tell that the code has changed.
#[doc(hidden)]
pub static SOURCE: include_dir::Dir<'_> = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
