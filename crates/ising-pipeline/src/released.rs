//! The names that some types had in earlier releases.

pub use crate::{
    InputOrigin as Origin, MeterReading as Reading, RunOptions as Options, RunOutcome as Outcome,
};
