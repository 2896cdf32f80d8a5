//! Inputs that are no tables of numbers, as rows of text: edge lists, which may hold no number at
//! all, and matrices, in which an empty row counts.

mod cut;
mod margins;
mod matrix;
pub(crate) mod names;
mod rows;
mod text;

pub use matrix::Matrix;
pub(crate) use rows::{Row, Rows, Sheet};
