//! The stage kinds, run through real pipelines.

mod figures;
mod sampling;
mod series;
mod theory;
