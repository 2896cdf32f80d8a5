//! Tests of tables and of the reader of users' files.

mod reader;
