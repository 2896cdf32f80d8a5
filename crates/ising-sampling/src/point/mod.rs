//! Every observable at one point.

mod averages;
mod estimation;
mod graph;
mod plan;
mod run;
mod torus;

pub use averages::{Averages, Frame};
pub use graph::GraphBatch;
pub use plan::Point;
