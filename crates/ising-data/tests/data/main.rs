//! Tests of the reading of users' data.

mod reader;
