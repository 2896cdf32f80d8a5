//! Every observable at one point.

mod averages;
mod estimation;
mod plan;

pub use averages::{Averages, Frame};
pub use plan::Point;
