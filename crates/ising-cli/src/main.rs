//! The `ising` command.

fn main() {}
