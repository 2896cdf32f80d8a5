//! `cargo xtask`: every `ising` verb, plus `ci` and `bench`.

fn main() {}
