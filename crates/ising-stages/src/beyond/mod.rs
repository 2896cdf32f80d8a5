//! The stage kinds that answer the questions which the paper leaves open.

pub(crate) mod series;
