//! The stage kinds, run through real pipelines.

mod figures;
mod theory;
mod sampling;
