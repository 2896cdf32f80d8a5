//! The stage kinds, run through real pipelines.

mod figures;
mod formats;
mod inferred_line;
mod run;
mod sampling;
mod scorecard;
mod series;
mod synthetic;
mod theory;
