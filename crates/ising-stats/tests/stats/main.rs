//! The estimators on synthetic data with known answers. Every test is seeded.

mod awkward;
mod crossing;
mod jackknife;
mod own_runs;
mod own_tables;
mod series;
mod synthetic;
mod tau;
