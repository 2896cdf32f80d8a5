//! Every observable at one point.

mod averages;
mod estimation;
mod measure;
mod plan;

pub use averages::{Averages, Frame};
pub use plan::Point;
