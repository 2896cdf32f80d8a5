//! Files that are no tables of numbers: edge lists, which may hold no number at all, and matrices,
//! in which an empty row counts.

mod edges;
mod matrix;
mod rows;

pub use edges::{EdgeRow, read_edges};
pub use matrix::Matrix;
