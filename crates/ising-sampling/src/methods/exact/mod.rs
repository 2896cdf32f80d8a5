//! The results of a [`Point`](crate::Point) and a [`Search`](crate::Search) from theory, in the
//! cases that need no sampling. They are the yardstick of the samplers.

mod strips;
mod torus;
mod watched;

pub use strips::{StripRoot, TransferMatrix};
pub use torus::averages;
pub(crate) use torus::solve;
