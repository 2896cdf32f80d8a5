//! The names that some types had in earlier releases.

pub use crate::{ListingEntry as Entry, NoValue as Undefined, SeriesProgress as Progress};
