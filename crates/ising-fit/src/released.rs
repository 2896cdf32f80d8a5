//! The names that some types had in earlier releases.

pub use crate::{FitData as Data, FitWarning as Warning};
