//! Tests of the reading of users' data.

mod geometry;
mod panels;
mod reader;
